"""The registry of accuracy standards. Code outside this package never asks which standard it has.

The command's help reads this package, so it must load without NumPy and Pydantic.
"""

from flanklab.standards.din_3962 import DIN_3962
from flanklab.standards.iso_1328_1995 import ISO_1328_1995
from flanklab.standards.iso_1328_2013 import ISO_1328_2013
from flanklab.standards.standard import Standard

STANDARDS: list[Standard] = [
    DIN_3962,
    ISO_1328_2013,
    ISO_1328_1995,
]

DEFAULT_STANDARD = DIN_3962
# The measuring machines that we know evaluate by DIN, so their own results are checked under its recipe.
MACHINE_RECIPE = DIN_3962.recipe
# A plant's own tolerance tables name no standard: they are cells of this one.
PLANT_TABLE_STANDARD = DIN_3962


def standard_named(name: str) -> Standard:
    """Return the standard that `name` spells, whatever its case and spacing. Raises `ValueError` for any other."""
    for standard in STANDARDS:
        if name == standard.name or _letters_and_digits(name) in map(
            _letters_and_digits, (standard.name, *standard.short_names)
        ):
            return standard
    raise ValueError(f"unknown standard {name!r}: use {' or '.join(map(repr, standard_names()))}")


def standard_names() -> list[str]:
    return [standard.name for standard in STANDARDS]


def all_classes() -> range:
    """Return the classes from the finest that any standard has to the coarsest."""
    return range(min(each.classes.start for each in STANDARDS), max(each.classes.stop for each in STANDARDS))


def _letters_and_digits(name: str) -> str:
    return "".join(filter(str.isalnum, name.lower()))
