"""The unit that a title or footer states for a whole table."""

import itertools
import re

from flanklab.readers.tables.scales import UNITS, has_odd_unit, without_scale
from flanklab.readers.tables.words import MEANINGS, meanings_of, words_of

# Before the text of a unit that is stated but not understood, so that none is guessed in its place.
NOT_UNDERSTOOD = "?"
_OF_VALUES = {"value", "deviation", "unit"}
_IN = ("in", "v", "ve", "w")


def unit_stated(text: str, *, is_labelled: bool = False) -> str | None:
    """As `mm` or `0.01 mm`. `is_labelled` says that the text follows `Unit:`."""
    rest, scale = without_scale(text := text[:200])
    rest = re.sub(r"(?i)(^|\bin |[\[(])in\.?(?=[\])]|$)", r"\1inch", rest.strip())
    words, found = words_of(rest), meanings_of(rest)
    units = found & UNITS - {"deg", "rad"}
    after_in = [MEANINGS.get(after, "?") for word, after in itertools.pairwise(words) if word in _IN]
    is_of_values = is_labelled or bool(found & _OF_VALUES)
    is_said = is_labelled or bool(UNITS & {*after_in}) or has_odd_unit(text)
    if not is_said and found & {"aside", "diameter", "radius", "face"}:
        return None
    if len(units) == 1 and "other_unit" not in units and "0" not in found:
        # `Resolution 0.1 µm` states no unit.
        is_plain = "?" not in found and (scale == 1 or not found & {"aside", "diameter", "radius", "face"})
        if is_plain or is_of_values:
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
