"""A part whose proportions suggest that inches were typed as millimetres. Its classes' limits would be wrong."""

from flanklab.model.inches import MM_PER_INCH
from flanklab.model.measurement import Shortfall
from flanklab.model.part import INCH_ADVICE, Part
from flanklab.model.results import Notice
from flanklab.vocabulary import SYMBOLS

# Face widths in modules. Gears of sheet metal can be narrower than the first, and hardly any than the second.
_UNUSUAL_WIDTH = 1.5
_UNBELIEVABLE_WIDTH = 0.5


def doubts_of_units(part: Part | None) -> tuple[list[Notice], list[Shortfall]]:
    """Warn of a face that is too narrow for its module, and hold up the pass where it is far too narrow."""
    if part is None or part.face_width_mm >= _UNUSUAL_WIDTH * part.module_mm:
        return [], []
    message = (
        f"The part's face is only {part.face_width_mm:g} mm wide, at a module of {part.module_mm:g} mm. Were "
        f"{part.face_width_mm:g} in ({part.face_width_mm * MM_PER_INCH:g} mm) or a diametral pitch of "
        f"{part.module_mm:g} meant? If so, {INCH_ADVICE}."
    )
    is_unbelievable = part.face_width_mm < _UNBELIEVABLE_WIDTH * part.module_mm
    shortfalls = [Shortfall(tuple(SYMBOLS), None, message)] if is_unbelievable else []
    return [Notice(code="part_may_be_in_inches", message=message)], shortfalls
