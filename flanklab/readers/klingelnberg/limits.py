"""The limits and nominal sizes that the measuring program carried."""

from flanklab.model.measurement import FileLimit
from flanklab.model.results import Notice, Size
from flanklab.readers.klingelnberg.header import Header
from flanklab.readers.klingelnberg.settings import has_din_helix_sign
from flanklab.vocabulary import Flank, SizeName

_Key = tuple[str, Flank | None]

_SLOPES: dict[int, _Key] = {
    82: ("profile_slope", "left"),
    83: ("profile_slope", "right"),
    89: ("helix_slope", "left"),
    90: ("helix_slope", "right"),
}
_CROWNINGS: dict[int, _Key] = {
    96: ("profile_crowning", "left"),
    97: ("profile_crowning", "right"),
    98: ("helix_crowning", "left"),
    99: ("helix_crowning", "right"),
}
_MAGNITUDES: dict[int, _Key] = {
    210: ("single_pitch", "left"),
    211: ("single_pitch", "right"),
    212: ("pitch_jump", "left"),
    213: ("pitch_jump", "right"),
    214: ("total_pitch", "left"),
    215: ("total_pitch", "right"),
    216: ("sector_pitch", "left"),
    217: ("sector_pitch", "right"),
    218: ("runout", None),
    219: ("thickness_variation", None),
}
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
    """The limit of `limit : class`. Were it passed over as unreadable, the class would be taken for it."""
    fields = [field.strip() for field in header.text(code).split(":")][-2:]
    numbers = header.fields(code)
    if len(numbers) < sum(map(bool, fields)) or (numbers and (not fields[0] or min(numbers) < 0)):
        raise header.error(code, f"{header.text(code)[:40]!r} is not a limit and a class")
    return numbers[0] if numbers else None


def slope_length_mm(header: Header, name: str, flank: Flank | None) -> float | None:
    """The length that the machine states a slope over."""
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
