"""The header's switches. One that changes the meaning of the numbers is honoured, refused or warned of by name."""

import re

from flanklab.errors import InputError
from flanklab.model.results import Notice
from flanklab.readers.klingelnberg.header import Header
from flanklab.readers.text.units import UM_PER_UNIT, um_per_unit
from flanklab.vocabulary import Numbering

# Code: the only value that is understood, and what another one means.
_REFUSED = {
    163: (0, "measurements that number the gaps instead of the teeth"),
    164: (0, "measurements that name the sides the US way"),
}
_WARNED = {
    165: (1, "the sign rule for fHβ is not DIN's, so the machine's protocol may show the other sign"),
    170: (0, "the machine allowed for feed marks, in a way that is not known"),
    178: (1, "the sign rule for helices is not DIN's, so the machine's protocol may show the other sign"),
    179: (1, "the machine does not state fHβ over the face width, as is done here"),
    180: (0, "the machine does not state fHα over the evaluation range, as is done here"),
    181: (0, "the machine counts excess material beyond the helix range, which DIN grading here does not"),
    182: (0, "the machine counts excess material beyond the profile range, which DIN grading here does not"),
    197: (0, "helix heights may count from the top face; they were read as counting from the bottom"),
    244: (0, "the gear was clamped turned over; flanks and faces were read as the file names them"),
}


def check_supported(header: Header) -> None:
    line, units = header.keys.get("UNITS", (None, ""))
    if um_per_unit(units) != UM_PER_UNIT["mm"]:
        cause = f"files in {units[:20]} are not supported: export in mm" if units else "the UNITS line is missing"
        raise InputError(cause, line=line, field="UNITS")
    line, kind = header.keys.get("TYPE", (None, "STI"))
    if kind.upper() != "STI":
        raise InputError(f"only cylindrical gears (STI) are supported, not {kind[:20]!r}", line=line, field="TYPE")
    line, profile = header.keys.get("PROFILE", (None, "diameter"))
    if profile.lower() != "diameter":
        raise InputError(f"profile ranges given as {profile[:20]!r} are not supported: export diameters", line=line)
    line, angle = header.keys.get("ANGLE", (None, "decimal"))
    if angle.lower() != "decimal" and not all(_whole_degrees(header.text(code)) for code in (23, 24)):
        raise InputError(f"{angle[:20]} angles are not supported: export decimal angles", line=line, field="ANGLE")
    for code, (understood, other) in _REFUSED.items():
        if header.switch(code) not in (understood, None):
            raise header.error(code, f"{other} are not supported")
    section = header.switch(183)
    # On a spur gear the normal section is the transverse one.
    if section and (section != 1 or header.number(23)):
        raise header.error(183, "deviations in the normal or axial section are not supported: export the transverse")


def _whole_degrees(text: str) -> bool:
    digits = [word.lstrip("+-") for word in text.split() if any(character.isdigit() for character in word)]
    return len(digits) == 1 and digits[0].isdigit()


def setting_notices(header: Header) -> list[Notice]:
    messages = [
        f"Code {code} is {header.switch(code):g}: {meaning}."
        for code, (understood, meaning) in _WARNED.items()
        if header.switch(code) not in (understood, None)
    ]
    if not all(re.search(r"[1-9]", header.keys.get(f"FILTER {kind}", (0, ""))[1]) for kind in ("LEAD", "PROFILE")):
        messages.append("The FILTER lines do not show that the traces were filtered; they were used as they are.")
    return [Notice(code="unverified_setting", message=message) for message in messages]


def has_din_helix_sign(header: Header) -> bool:
    return all(header.switch(code) in (1, None) for code in (165, 178))


def numbering(header: Header) -> Numbering:
    match header.switch(161):
        case 0:
            return "clockwise"
        case 1:
            return "counterclockwise"
    raise header.error(161, "the direction of numbering must be 0 or 1; the file may be cut off")
