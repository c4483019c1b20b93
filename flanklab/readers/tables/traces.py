"""Tables of profiles and helices: one row a sample, or one column a trace."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from flanklab.errors import InputError
from flanklab.model.measurement import CurveMeasurement, Shortfall, Trace
from flanklab.model.part import Part
from flanklab.readers.tables.columns import Column
from flanklab.readers.tables.table import Series, Table
from flanklab.readers.tables.unit_conversion import angle_rad, deviations_um, length_mm, spread
from flanklab.readers.tables.unused import not_used
from flanklab.readers.text.numbers import with_plain_marks
from flanklab.readers.text.words import flank_of
from flanklab.readers.validation import validated
from flanklab.schema import MAX_SAMPLES_PER_TRACE, MAX_TRACES, Floats, Integers
from flanklab.vocabulary import FLANKS, TraceKind

ALONG_PROFILE = ("roll_length", "roll", "roll_angle", "diameter", "radius", "angle")
_RANGE_ENDS = ("range_start", "range_end")
# Places closer than this are one plane, as a machine reports where it really was.
_PLANE_MM = 0.05


def trace_measurement(table: Table, part: Part, *, filtered: bool) -> CurveMeasurement:
    if table.having("position", "x") and (is_helix := table.filled_down("trace_kind")) is not None:
        # One column of positions then holds two different things.
        kinds = [(kind, is_helix == code) for code, kind in enumerate(("profile", "helix")) if (is_helix == code).any()]
        found = [trace_measurement(_rows_of_kind(table, *each), part, filtered=filtered) for each in kinds]
        return replace(found[0], traces=tuple(trace for each in found for trace in each.traces))
    roll_mm, face_mm = _places(table, part)
    traces: list[Trace] = []
    for column, values_um in deviations_um(table, table.having("deviation"), part):
        is_placed = np.isfinite(roll_mm) | np.isfinite(face_mm)
        if len(stray := table.lines[~is_placed & np.isfinite(values_um)]):
            raise InputError("the deviation has no position beside it", line=int(stray[0]), field=column.heading)
        teeth, signs = _teeth(column, table), table.flank_signs(column)
        keys = ((teeth * 2 + (signs > 0)) * 2 + np.isfinite(roll_mm)) * 2 + np.isfinite(face_mm)
        for group in _groups(np.flatnonzero(is_placed), keys, 0.5):
            if np.isnan(values_um[group]).all() and len(table.having("deviation")) > 1:
                continue
            kind = _kind(column, roll_mm[group], face_mm[group], table)
            along_mm, across_mm = (roll_mm, face_mm) if kind == "profile" else (face_mm, roll_mm)
            for rows in _groups(group, across_mm, _PLANE_MM):
                plane_mm = column.plane_mm
                if np.isfinite(across_mm[rows[0]]):
                    middle_mm = float(np.median(across_mm[rows]))
                    plane_mm = middle_mm if kind == "profile" else round(part.gear.diameter_mm(middle_mm), 9)
                rows = _in_order(rows, along_mm, values_um, column, table)
                tooth, flank = int(teeth[rows[0]]), flank_of(signs[rows[0]])
                traces.append(Trace(kind, tooth, flank, along_mm[rows], values_um[rows], plane_mm, filtered))
                if len(traces) > MAX_TRACES:
                    raise InputError(f"the table holds more than the limit of {MAX_TRACES} traces")
    table.shortfalls.extend(_far_beyond_flank(traces, part))
    return CurveMeasurement(_with_stated_range(part, traces, table), traces=tuple(traces))


def _rows_of_kind(table: Table, kind: str, rows: np.typing.NDArray[np.bool_]) -> Table:
    series = [(column, values[rows]) for column, values in table.series if column.role != "trace_kind"]
    titles = {key: text for key, text in table.titles.items() if key not in _RANGE_ENDS} | {"topic": kind}
    return replace(
        table, series=[each for each in series if np.isfinite(each[1]).any()], lines=table.lines[rows], titles=titles
    )


def _far_beyond_flank(traces: list[Trace], part: Part) -> Iterator[Shortfall]:
    """A stylus may overrun the flank a little. Samples far beyond it are of something else, and would be lost."""
    for trace in traces:
        end_mm = part.face_width_mm if trace.kind == "helix" else part.gear.tip_roll_mm
        if trace.along_mm[0] < end_mm and trace.along_mm[-1] > 1.5 * end_mm + 2 * part.module_mm:
            what = (
                f"The part of {trace} that runs to {trace.along_mm[-1]:g} mm, far beyond the flank's {end_mm:.1f} mm,"
            )
            yield not_used(what, "If the table holds both profiles and helices, add a column that says which")
            return


def _with_stated_range(part: Part, traces: list[Trace], table: Table) -> Part:
    """Take a title's evaluation range where the part has none. Its ends are in the terms of the table's positions."""
    kinds = {each.kind for each in traces}
    if not table.titles.keys() >= set(_RANGE_ENDS) or len(kinds) != 1:
        return part
    is_profile, ends = (
        kinds == {"profile"},
        np.array([float(with_plain_marks(table.titles[end])) for end in _RANGE_ENDS]),
    )
    key = "profile_diameters_mm" if is_profile else "helix_mm"
    along = table.one(*(ALONG_PROFILE if is_profile else ("face",)), "position", "x")
    if not along or any(getattr(part.evaluation.on(flank), key) for flank in FLANKS):
        return part
    if not np.nanmin(along[1]) - 1e-6 <= ends[0] < ends[1] <= np.nanmax(along[1]) + 1e-6:
        return part
    places = (along[0], np.append(along[1], ends))
    ends_mm = (_roll_mm(places, table, part) if is_profile else length_mm(places))[-2:].tolist()
    ends_mm = [round(part.gear.diameter_mm(end) if is_profile else end, 6) for end in ends_mm]
    message = f"The part states no range for the {kinds.pop()}, so the table's was taken: {ends[0]:g} to {ends[1]:g}."
    table.warn("range_from_table", message)
    return validated(Part, dict(part) | {"evaluation": part.evaluation.model_copy(update={key: tuple(ends_mm)})})


def _groups(rows: Integers, keys: Floats, least_step: float) -> Iterator[Integers]:
    rows = rows[np.argsort(keys[rows], kind="stable")]
    yield from filter(len, np.split(rows, np.flatnonzero(np.diff(keys[rows]) > least_step) + 1))


def _in_order(rows: Integers, along_mm: Floats, values_um: Floats, column: Column, table: Table) -> Integers:
    if not 2 <= len(rows) <= MAX_SAMPLES_PER_TRACE:
        cause = f"a trace needs 2 to {MAX_SAMPLES_PER_TRACE} samples, and the one of this row has {len(rows)}"
        raise InputError(cause, line=int(table.lines[rows[0]]), field=column.heading)
    rows = rows[np.argsort(along_mm[rows], kind="stable")]
    is_repeat = np.diff(along_mm[rows]) < 1e-9
    for row in rows[1:][is_repeat & (np.diff(np.nan_to_num(values_um[rows], nan=1e12)) != 0)][:1]:
        raise InputError(
            f"the position {along_mm[row]:g} mm stands twice in one trace: tell traces apart by the columns tooth "
            "and flank, and planes by face_mm or diameter_mm",
            line=int(table.lines[row]),
            field=column.heading,
        )
    distinct: Integers = rows[np.append(True, ~is_repeat)]
    if len(distinct) < 2:
        raise InputError("the trace stays at one position", line=int(table.lines[rows[0]]), field=column.heading)
    return distinct


def _teeth(column: Column, table: Table) -> Floats:
    if column.tooth is None and (teeth := table.filled_down("tooth")) is not None:
        return teeth
    if column.tooth is None and "tooth" not in table.titles:
        table.warn("tooth_assumed", f"No tooth is stated for {column.heading!r}, so it was taken for tooth 1.")
    return np.full(len(table.lines), float(table.titles.get("tooth", 1) if column.tooth is None else column.tooth))


def _kind(column: Column, roll_mm: Floats, face_mm: Floats, table: Table) -> TraceKind:
    """With both places given, a trace runs along the one that changes more often."""
    rolls, faces = (len(np.unique((each[np.isfinite(each)] / _PLANE_MM).round())) for each in (roll_mm, face_mm))
    kind: TraceKind = "profile" if rolls > faces else "helix"
    stated = column.kind or table.titles.get("topic")
    if rolls and faces and stated in ("profile", "helix") and min(rolls, faces) > 1:
        return "profile" if stated == "profile" else "helix"
    if column.kind not in (None, kind) or (rolls == faces):
        cause = "a profile needs roll_mm, roll_angle_deg or diameter_mm to run along, and a helix face_mm"
        raise InputError(cause, field=column.heading)
    return kind


def _places(table: Table, part: Part) -> tuple[Floats, Floats]:
    """Return each row's roll length and height."""
    along, face = table.one(*ALONG_PROFILE), table.one("face")
    if position := table.one("position", "x"):
        kinds = {column.kind or table.titles.get("topic") for column, _ in table.having("deviation")}
        if kinds == {"helix"} and not face:
            face = position
        elif kinds == {"profile"} and not along:
            along = position
        elif not (along and face) and not any(spread(each[1]) > _PLANE_MM for each in (along, face) if each):
            raise InputError(
                "the heading does not say what the position is: name it, there or in the column map, as roll_mm or "
                "diameter_mm for a profile, or as face_mm for a helix",
                field=position[0].heading,
            )
    none = np.full(len(table.lines), np.nan)
    roll_mm = _roll_mm(along, table, part) if along else none
    # A helix may state its diameter in a column that the profiles leave empty.
    if (diameter := table.one("diameter")) and along and diameter[0] != along[0]:
        roll_mm = np.where(np.isnan(roll_mm), _roll_mm(diameter, table, part), roll_mm)
    return roll_mm, length_mm(face) if face else none


def _roll_mm(series: Series, table: Table, part: Part) -> Floats:
    (column, values), gear = series, part.gear
    role, largest = column.role, float(np.nanmax(values))
    if role in ("position", "x"):
        role = "diameter" if largest > 2 * gear.base_radius_mm else "roll_length"
        table.warn("position_assumed", f"By its size, {column.heading!r} was read as the {role.replace('_', ' ')}.")
    if role == "roll" and column.unit is None:
        tip_deg = np.degrees(gear.tip_roll_mm / gear.base_radius_mm)
        fits_length, fits_angle = (0.75 < largest / tip < 1.25 for tip in (gear.tip_roll_mm, tip_deg))
        if fits_length == fits_angle:
            raise InputError(
                "it may be roll length or roll angle: end its heading with mm or deg", field=column.heading
            )
        role = "roll_angle" if fits_angle else role
        if fits_length:
            table.warn("unit_assumed", f"{column.heading!r} has no unit. By its size it was read in mm.")
    if role in ("roll_angle", "angle"):
        return angle_rad(series, "deg" if largest > 3 else "rad", table) * gear.base_radius_mm
    if role not in ("diameter", "radius"):
        return length_mm(series)
    over_base_mm = length_mm(series) / (2 if role == "diameter" else 1) - gear.base_radius_mm
    if np.nanmax(over_base_mm) <= 0:
        cause = (
            f"the whole column lies inside the base circle of {2 * gear.base_radius_mm:.3f} mm: is it the right part?"
        )
        raise InputError(cause, field=column.heading)
    # Inside the base circle there is no involute. A negative roll length keeps those samples apart and out of range.
    roll_mm: Floats = np.sign(over_base_mm) * np.sqrt(np.abs(over_base_mm * (over_base_mm + 2 * gear.base_radius_mm)))
    return roll_mm
