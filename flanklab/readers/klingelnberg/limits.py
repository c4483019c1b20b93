"""The limits and nominal sizes that the measuring program carried."""

from flanklab.model.measurement import FileLimit
from flanklab.model.results import Notice, Size
from flanklab.readers.klingelnberg.header import Header
from flanklab.readers.klingelnberg.settings import has_din_helix_sign
from flanklab.vocabulary import FLANKS, Flank, SizeName

_Key = tuple[str, Flank | None]


def _by_flank(left_codes: dict[int, str]) -> dict[int, _Key]:
    """The code of a right flank follows that of the left one."""
    return {code + step: (name, flank) for code, name in left_codes.items() for step, flank in enumerate(FLANKS)}


_SLOPES = _by_flank({82: "profile_slope", 89: "helix_slope"})
_CROWNINGS = _by_flank({96: "profile_crowning", 98: "helix_crowning"})
_MAGNITUDES = _by_flank({210: "single_pitch", 212: "pitch_jump", 214: "total_pitch", 216: "sector_pitch"})
_MAGNITUDES |= {218: ("runout", None), 219: ("thickness_variation", None)}
_SIZE_CODES: dict[SizeName, int] = {"over_balls": 111, "span": 115, "root_diameter": 123, "tip_diameter": 124}
_UNREADABLE = FileLimit(None, None)


def file_limits(header: Header) -> tuple[dict[_Key, FileLimit], list[Notice]]:
    limits: dict[_Key, FileLimit] = {}
    unread: dict[int, str] = {}
    for code, key in _SLOPES.items():
        if code not in header.entries:
            continue
        if len(fields := header.fields(code)) != 4:
            raise header.error(code, "slope limits need four numbers: upper, lower, 0 and the reference length")
        upper_um, lower_um, _, length_mm = fields
        if lower_um > upper_um:
            raise header.error(code, "the upper limit is below the lower one")
        if key[0] == "helix_slope" and lower_um != -upper_um and not has_din_helix_sign(header):
            limits[key], unread[code] = _UNREADABLE, "off-centre helix limits under a sign rule other than DIN's"
        elif upper_um or lower_um:
            limits[key] = FileLimit(lower_um, upper_um, length_mm if length_mm > 0 else None)
    for code, key in _CROWNINGS.items():
        if any(header.fields(code)[:-1]):
            limits[key], unread[code] = _UNREADABLE, "crowning limits, whose order in the file is not known"
    for code, key in _MAGNITUDES.items():
        if limit_um := _first_field(header, code):
            limits[key] = FileLimit(None, limit_um)
    notices = [
        Notice(code="file_limit_unread", message=f"Code {code} holds {what}. Give them on the part to apply them.")
        for code, what in unread.items()
    ]
    return limits, notices


def _first_field(header: Header, code: int) -> float | None:
    """Return the limit of `limit : class`. Were it passed over as unreadable, the class would be taken for it."""
    fields = [field.strip() for field in header.text(code).split(":")][-2:]
    numbers = header.fields(code)
    if len(numbers) < sum(map(bool, fields)) or (numbers and (not fields[0] or min(numbers) < 0)):
        raise header.error(code, f"{header.text(code)[:40]!r} is not a limit and a class")
    return numbers[0] if numbers else None


def slope_length_mm(header: Header, name: str, flank: Flank | None) -> float | None:
    """Return the length that the machine states a slope over."""
    fields = next((header.fields(code) for code, key in _SLOPES.items() if key == (name, flank)), [])
    return fields[-1] if fields and fields[-1] > 0 else None


def size(header: Header, name: SizeName, value_mm: float, min_mm: float | None, max_mm: float | None) -> Size:
    measured = Size(name=name, value_mm=value_mm, min_mm=min_mm, max_mm=max_mm)
    fields = header.fields(_SIZE_CODES[name])
    if len(fields) != 3 or not fields[0]:
        return measured
    nominal_mm, lower_mm, upper_mm = fields
    limits = {"lower_mm": nominal_mm + lower_mm, "upper_mm": nominal_mm + upper_mm} if lower_mm or upper_mm else {}
    return measured.model_copy(update={"nominal_mm": nominal_mm, **limits})
