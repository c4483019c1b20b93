"""What a gear accuracy standard has to say. Each standard's module fills in one `Standard`."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from flanklab.errors import InputError
from flanklab.geometry.gear import Gear
from flanklab.standards.tables import ToleranceTable
from flanklab.vocabulary import Basis, TraceKind


def eighth_of_the_teeth(teeth: int) -> int:
    """Return the number of pitches in an eighth of the gear, rounded half up."""
    return max((teeth + 4) // 8, 1)


@dataclass(frozen=True)
class Recipe:
    """How a standard turns traces and pitch into values, wherever the part does not say."""

    # The share of the active profile's roll length that is evaluated.
    profile_share: float
    # These slopes are stated up to the tip, or over the whole face width. Others go by their evaluation range.
    slopes_over_whole_flank: tuple[TraceKind, ...]
    # Whether material that stands out beyond the evaluation range adds to the total and form deviations.
    counts_excess: bool
    # From the number of teeth, the number of pitches in the sector of Fpk.
    sector_pitches: Callable[[int], int] = eighth_of_the_teeth
    # Fpk is the largest range within a sector, and not the step between its ends.
    sector_is_range: bool = False


@dataclass(frozen=True)
class Estimate:
    """Says that a standard's printed tables are binding, and that its formulas only come close to them."""

    formula_name: str
    # From a formula's limit in µm, the finer and the coarser value that the printed table may have in its place.
    neighbours_um: Callable[[float], tuple[float, float]]
    # The printed cells that ship with flanklab. They go before the formulas, and a plant's own cells before them.
    printed_cells: Callable[[], ToleranceTable]


class ClassLimit(NamedTuple):
    tolerance_um: float
    basis: Basis


@dataclass(frozen=True, eq=False)
class Standard:
    # Results and parts are stored under this name, so it can never change.
    name: str
    # What users may type instead, the shortest first. Case, spaces and punctuation do not matter.
    short_names: tuple[str, ...]
    # From the finest to the coarsest. The finest may be 0, so test a class with `is None`, never by its truth.
    classes: range
    recipe: Recipe
    # Why the standard has no classes for a gear, or None where it has.
    out_of_scope: Callable[[Gear], str | None]
    # By characteristic, the limit of each class in µm, from the finest class on.
    formula_limits_um: Callable[[Gear], Mapping[str, Sequence[float]]]
    # The same for limits that depend on the total contact ratio with the master, too.
    limits_in_mesh_um: Callable[[Gear, float], Mapping[str, Sequence[float]]] | None = None
    # These get a class, but a required class applies to them only where the part asks for them by name.
    optional_names: tuple[str, ...] = ()
    # None where the formulas themselves define the limits.
    estimate: Estimate | None = None

    @property
    def classes_text(self) -> str:
        return f"{self.name} has classes {self.classes[0]} to {self.classes[-1]}"

    def check_class(self, class_: int | None, field: str = "class") -> None:
        """Raise `InputError` for a class that this standard does not have."""
        if class_ is not None and (isinstance(class_, bool) or class_ not in self.classes):
            raise InputError(f"{self.classes_text}, not {class_!r}", field=field)
