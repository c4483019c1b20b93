"""Units of length and angle: their sizes, their spellings, and powers of ten before them, as in `0.001 in`."""

import math
import re
from decimal import Decimal
from functools import lru_cache
from itertools import pairwise

from flanklab.readers.text.words import BESIDE_THE_POINT, MEANINGS, folded, meanings_of, words_of

UM_PER_UNIT = {"um": 1.0, "mm": 1000.0, "inch": 25_400.0, "uin": 0.0254}
RAD_PER_UNIT = {
    "rad": 1.0,
    "deg": math.pi / 180,
    "mrad": 1e-3,
    "urad": 1e-6,
    "arcsec": math.pi / 648_000,
    "arcmin": math.pi / 10_800,
}
UNITS = {*UM_PER_UNIT, *RAD_PER_UNIT, "other_unit"}
# Before the text of a unit that is stated but not understood, so that none is guessed in its place.
NOT_UNDERSTOOD = "?"

# Among other words these may mean something else, as `in` and `Nm` do.
_UM_PER_UNIT_ALONE = {"in": 25_400.0, '"': 25_400.0, "my": 1.0, "cm": 10_000.0, "nm": 0.001}
_OF_VALUES = {"value", "deviation", "unit", "dimension"}
_IN = ("in", "v", "ve", "w")
_SCALE = re.compile(
    r"(?i)(?<![\w.,/^-])(?:[x×*] ?)?(?:0?[.,](?P<zeros>0{0,6})1|1 ?/ ?1(?P<parts>0{1,6})"
    r"|(?:1e|10\^)-0?(?P<power>[1-6]))"
    r" ?(?=[^\W\d_]|[°\"″”])"
)
_OF = r"(?: (?:of (?:an? )?|eines )?|-)?"
_INCH, _MM = r"(?:inch(?:es)?|in\b\.?)", r"(?:mm|mil+imet\w+)"
# Fractions in words, as shops say them. `thousandths` alone is missing: they may be of an inch or of a millimetre.
_FRACTIONS = {
    "0.1 um": rf"(?:tenths?|zehntel){_OF}(?:microns?|micromet\w+|mikromet\w+|[uµμ]m?\b)",
    "0.1 mm": rf"tenths?{_OF}{_MM}|zehntel(?:{_OF}{_MM})?",
    "0.0001 inch": rf"ten[ -]?thou(?:sandths?)?(?:{_OF}{_INCH})?|(?:tenths|10ths)(?:{_OF}thou(?:sandths?)?)?",
    "0.001 inch": rf"thousandths?{_OF}{_INCH}|thou|mils?",
    "0.01 mm": rf"(?:hundredths?|100(?:stel|ths)|hundertstel|setin(?:y|ach)|setn(?:e|ych))(?:{_OF}{_MM})?",
    "0.001 mm": rf"thousandths?{_OF}{_MM}|(?:tausendstel|1000stel|tisicin(?:y|ach)|tysieczn(?:e|ych))(?:{_OF}{_MM})?",
}
_FRACTION = re.compile(rf"(?i)(?<![^\W_])(?:{'|'.join(f'({each})' for each in _FRACTIONS.values())})(?![^\W_]| of\b)")
_NOT_OF_DEVIATIONS = {*BESIDE_THE_POINT, "diameter", "radius", "face"}
_SIZE = r"(?:[Øø⌀] ?|d ?= ?)?[0-9]*[.,]?[0-9]+ ?(?:mm|in\b|\")?"
_BALL = r"(?:balls?|pins?|wires?|(?:mess)?kugel|kuli[cč]k\w*|kulk\w*)"
# A limit, a class or a ball's size beside a quantity, as in `Runout (tol. 28)` or `Runout over 4.5 mm ball`.
QUOTED_FIGURE = re.compile(
    r"(?i)(?:(?<![^\W_])(?:tol\w*|max\w*|limit|spec|zul\w*|soll\w*|grenz\w*|mez|dop\w*)\.?\s*[:=]?\s*[≤<±]?=?|[≤<±]=?|\+/-)"
    rf"\s*[0-9]*[.,]?[0-9]+|{_SIZE} ?(?:dia\.? )?{_BALL}|{_BALL}(?: dia\.?)?[ :]*{_SIZE}"
    r"|(?<![^\W_])(?:q|class|grade|quality|qualit[aä]e?t|klasse)[ .:]?[0-9]{1,2}(?![0-9.,])"
)
# A power of ten that names no unit, as in `Rundlauf 1/100` or `x .0001`.
_BARE_SCALE = re.compile(r"(?<![\w.,/])(?:[x×*] ?)?(?:1? ?/ ?1(0{1,4})|0?[.,](0{1,4})1)(?![\w/.,]*\d)")
_DIVISION = re.compile(
    r"(?i)(?:\b1 ?(?==)|teilstrich|skt|div\w*|grad\w*|dilek|dzialka)\W+(\d*[.,]?\d+) ?(µm|μm|um|mm|in)\b"
)
_BRACKETS = re.compile(r"[\[(]([^\])]*)[\])]")


@lru_cache(maxsize=256)
def um_per_unit(text: str) -> Decimal | None:
    """Return the size of the unit in a field that holds nothing else, or None where that is no known length."""
    rest, scale = without_scale(text[:200])
    words = words_of(rest := rest.strip("[]() ."))
    name = MEANINGS.get(words[0], "") if len(words) == 1 else ""
    size_um = UM_PER_UNIT.get(name) or _UM_PER_UNIT_ALONE.get(rest.lower())
    return Decimal(f"{size_um * scale:g}") if size_um else None


def without_scale(text: str) -> tuple[str, float]:
    """Return the text with a plain unit in place of a scaled one, such as `0.01 mm` or `tenths`, and the scale."""
    if fraction := _FRACTION.search(plain := folded(text)):
        # Where folding has moved the places, the text loses its case.
        text = text if len(plain) == len(text) else plain
        before, after = text[: fraction.start()], text[fraction.end() :]
        # In `tenths (0.0001 in)`, the figure says it all.
        figure = "" if _SCALE.search(before + after) else list(_FRACTIONS)[(fraction.lastindex or 1) - 1]
        text = f"{before} {figure} {after}"
    for found in _SCALE.finditer(text):
        after = re.sub(r'(?i)^(in\b|["″”])', "inch ", text[found.end() :])
        if any(MEANINGS.get(word) in UNITS for word in words_of(after)[:1]):
            power = int(found["power"] or 0) or len(found["parts"] or "") or len(found["zeros"]) + 1
            return f"{text[: found.start()]} {after}", 10.0**-power
    return text, 1.0


def has_odd_unit(text: str) -> bool:
    """Tell whether a unit in brackets has a number beside it, as in `[2 µm]` or `(mm x 100)`."""
    inside = [words_of(each) for each in _BRACKETS.findall(text)]
    return any(
        any(map(str.isdigit, words))
        and (words[-1] == "in" or any(MEANINGS.get(word) in UNITS for word in words))
        and all(MEANINGS.get(word) != "tooth" for word in words)
        for words in inside
    )


def unit_stated(text: str, *, is_labelled: bool = False) -> str | None:
    """Return the unit that a title states, as `mm` or `0.01 mm`. `is_labelled` says that the text follows `Unit:`."""
    rest, scale = without_scale(text := text[:200])
    rest = re.sub(r"(?i)(^|\bin |[\[(])in\.?(?=[\])]|$)", r"\1inch", rest.strip())
    words, found = words_of(rest), meanings_of(rest)
    units = found & UNITS - {"deg", "rad"}
    after_in = [MEANINGS.get(after, "?") for word, after in pairwise(words) if word in _IN]
    is_of_values = is_labelled or bool(found & _OF_VALUES)
    is_said = is_labelled or bool(UNITS & {*after_in}) or has_odd_unit(text)
    if not is_said and found & _NOT_OF_DEVIATIONS:
        return None
    if len(units) == 1 and "other_unit" not in units and "0" not in found:
        # `Resolution 0.1 µm` states no unit.
        is_plain = "?" not in found and (scale == 1 or not found & _NOT_OF_DEVIATIONS)
        if is_plain or is_of_values or (is_said and not found & _NOT_OF_DEVIATIONS):
            return units.pop() if scale == 1 else f"{scale:g} {units.pop()}"
        return NOT_UNDERSTOOD + text if is_said and scale != 1 else None
    if not units and found & {"deg", "rad"}:
        return None
    if "other_unit" in units:
        is_odd = is_of_values or is_said or found == {"other_unit"}
    else:
        is_scaled = bool(units) and (scale != 1 or "0" in found)
        is_odd = is_labelled or (is_of_values and (is_scaled or "?" in after_in))
        is_odd = is_odd or (is_scaled and "?" in after_in and found <= {"0", *UNITS})
    return NOT_UNDERSTOOD + text if is_odd else None


def spelt_unit(unit: str | None, scale: float) -> str | None:
    """Return a unit with its scale as `um_per_unit` reads it, such as `0.01 mm`."""
    return unit if unit is None or scale == 1 else f"{scale:f}".rstrip("0") + f" {unit}"


def is_unit(text: str) -> bool:
    """Tell whether a cell without a telling heading holds a unit of length. `in` may be the opposite of `out`."""
    return text.lower() != "in" and um_per_unit(text) is not None


def bare_scale(text: str) -> float | None:
    found = _BARE_SCALE.search(text)
    return None if found is None else 10.0 ** -(len(found[1]) if found[1] else len(found[2]) + 1)


def sizes_named_um(text: str) -> set[float]:
    """Return each size of a unit that a title may mean: its unit, a bare power of ten, or a dial's division."""
    rest, scale = without_scale(text := QUOTED_FIGURE.sub(" ", text[:200]))
    sizes_um = {UM_PER_UNIT[unit] * scale for unit in meanings_of(rest) & UM_PER_UNIT.keys()}
    if power := bare_scale(rest):
        sizes_um |= {power * UM_PER_UNIT["mm"], power * UM_PER_UNIT["inch"]}
    if division := _DIVISION.search(text):
        sizes_um.add(float(division[1].replace(",", ".")) * float(um_per_unit(division[2]) or 0))
    return {round(each, 6) for each in sizes_um}
