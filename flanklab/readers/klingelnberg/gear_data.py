"""The gear and the occasion of measuring, as the header states them."""

import re
from typing import TypeVar

from flanklab.errors import InputError
from flanklab.model.measurement import CylindricalMeasurement
from flanklab.model.part import Part
from flanklab.readers.klingelnberg import settings
from flanklab.readers.klingelnberg.header import Header
from flanklab.readers.klingelnberg.limits import file_limits
from flanklab.readers.parts import choose_part
from flanklab.readers.source import ReadContext
from flanklab.readers.text.dates import read_date
from flanklab.readers.text.words import label
from flanklab.readers.validation import validated
from flanklab.vocabulary import FLANKS, Flank

_Kind = TypeVar("_Kind", bound=CylindricalMeasurement)
_INTERNAL = re.compile(r"innen|intern|inner|int[eé]rieur|vnit|wewn", re.IGNORECASE)
_HAND = re.compile(r"links|rechts|left|right")
_CODE_OF_FIELD = {
    "teeth": 22,
    "module_mm": 21,
    "helix_angle_deg": 23,
    "pressure_angle_deg": 24,
    "profile_shift": 25,
    "face_width_mm": 26,
    "tip_diameter_mm": 27,
    "profile_diameters_mm": 42,
    "tip_relief_diameters_mm": 431,
    "helix_mm": 62,
}


def described_measurement(kind: type[_Kind], header: Header, context: ReadContext) -> _Kind:
    """Return a measurement of this kind with everything that the header says, and no measured values yet."""
    settings.check_supported(header)
    machine_part = _part(header)
    limits, notices = file_limits(header)
    start_time = header.text(3).partition("/")[0]
    measured_at, date_notices = read_date(header.text(2) and f"{header.text(2)} {start_time}")
    return kind(
        part=choose_part(machine_part, context),
        serial=label(header.text(7)),
        stage=label(header.text(10)),
        measured_at=measured_at,
        numbering=settings.numbering(header),
        machine_part=machine_part,
        file_limits=limits,
        notices=(*settings.setting_notices(header), *notices, *date_notices),
    )


def _part(header: Header) -> Part:
    module_mm, teeth = header.required(21, "the module"), header.required(22, "the number of teeth")
    tip_mm, root_mm = header.number(27), header.number(272)
    if teeth < 0 or _INTERNAL.search(header.text(22)) or (tip_mm and root_mm and abs(root_mm) > abs(tip_mm)):
        raise header.error(22, "this is an internal gear, and internal gears are not supported")
    for code in (21, 23, 24):
        if header.number(code, "left") != header.number(code, "right"):
            raise header.error(code, "gears whose left and right flanks differ are not supported")
    helix_deg, hands = header.required(23, "the helix angle"), set(_HAND.findall(header.text(23).lower()))
    if hands and helix_deg and hands <= ({"rechts", "right"} if helix_deg < 0 else {"links", "left"}):
        raise header.error(23, "the hand contradicts the sign of the helix angle, which is negative for a left hand")
    shift = header.number(25)
    if shift and module_mm and "[mm]" in header.entries[25][1].replace(" ", "").lower():
        shift /= module_mm
    data = {
        "number": label(header.text(6)),
        "teeth": teeth,
        "module_mm": module_mm,
        "helix_angle_deg": helix_deg,
        "pressure_angle_deg": header.required(24, "the pressure angle"),
        "profile_shift": shift,
        "face_width_mm": header.required(26, "the face width"),
        "tip_diameter_mm": tip_mm or None,
        "evaluation": {flank: _ranges(header, flank) for flank in FLANKS},
    }
    try:
        return validated(Part, data)
    except InputError as error:
        name = (error.field or "").rpartition(".")[2]
        if name in _CODE_OF_FIELD:
            raise header.error(_CODE_OF_FIELD[name], f"{name} {error.cause}") from None
        raise InputError(error.cause, line=header.entries[21][0], field="gear data") from None


def _ranges(header: Header, flank: Flank) -> dict[str, tuple[float, float]]:
    ranges = {}
    for name, codes in (
        ("profile_diameters_mm", (42, 43)),
        ("tip_relief_diameters_mm", (431, 432)),
        ("helix_mm", (62, 63)),
    ):
        if any(header.number(code, flank) for code in codes):
            start, end = (header.required(code, "an end of an evaluation range", flank) for code in codes)
            ranges[name] = (start, end)
    return ranges
