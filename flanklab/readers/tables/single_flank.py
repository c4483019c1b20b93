"""Tables from a single-flank tester: deviations over the gear's angle, or two encoders."""

from dataclasses import replace

import numpy as np

from flanklab.errors import InputError
from flanklab.model.measurement import CurveMeasurement, MeasuredRoll
from flanklab.model.part import Part
from flanklab.readers.roll_curve import is_tooth_count_of_master, roll_from_deviations, roll_from_encoders
from flanklab.readers.tables.table import Series, Table
from flanklab.readers.tables.unit_conversion import angle_rad, deviations_um, spread
from flanklab.readers.text.words import flank_of
from flanklab.schema import Floats
from flanklab.vocabulary import Flank

_WHICH_IS_THE_GEAR = (
    "neither the headings nor the encoders' ratio show which angle is the gear's: name the columns gear_angle_deg "
    "and master_angle_deg, in their headings or in the column map"
)


def is_roll(table: Table) -> bool:
    """Tell a tester's curve from a profile over roll angle, which is of one tooth and far from a whole turn."""
    if table.having("master_angle", "encoder"):
        return True
    if (angle := table.one("angle", "roll_angle")) is None or table.having("roll", "roll_length", "diameter", "face"):
        return False
    if spread(angle[1]) > (5 if angle[0].unit == "rad" else 270):
        return True
    of_tooth = any(column.tooth or column.kind for column, _ in table.having("deviation")) or table.having("tooth")
    return angle[0].role == "angle" and not of_tooth and table.titles.get("topic") != "profile"


def roll_measurement(table: Table, part: Part) -> CurveMeasurement:
    if table.having("encoder") and not (table.having("angle", "roll_angle") and table.having("deviation")):
        table = _with_named_encoders(table, part)
    if (gear := table.one("angle", "roll_angle")) is None:
        raise InputError("the master's angle needs the gear's beside it: name that column gear_angle_deg")
    gear_rad = _angle_rad(gear, table)
    deviations, master = table.having("deviation"), table.one("master_angle")
    if deviations:
        found = deviations_um(table, deviations, part, may_be_angles=True)
    elif master:
        found = [(master[0], _angle_rad(master, table, gear[0].unit or _unit_by_size(gear[1])))]
    else:
        raise InputError("the angle has no column deviation_um or master_angle_deg beside it")
    rolls: dict[Flank, MeasuredRoll] = {}
    for column, values in found:
        signs = table.flank_signs(column)
        for sign in np.unique(signs[np.isfinite(values)]):
            rows, flank = signs == sign, flank_of(sign)
            if flank in rolls:
                cause = f"two columns hold the {flank} flank's curve: state their flanks, or map one to ignore"
                raise InputError(cause, field=column.heading)
            if deviations:
                rolls[flank] = roll_from_deviations(gear_rad[rows], values[rows], part)
            else:
                rolls[flank], notices = roll_from_encoders(gear_rad[rows], values[rows], part)
                table.notices.extend(notices)
    return CurveMeasurement(part, rolls=rolls)


def _with_named_encoders(table: Table, part: Part) -> Table:
    encoders = table.having("encoder")
    if len(encoders) != 2 or table.having("angle", "roll_angle", "master_angle"):
        raise InputError(_WHICH_IS_THE_GEAR)
    angles_rad = np.array([_angle_rad(each, table) for each in encoders])
    first_rad, second_rad = np.abs(np.diff(np.unwrap(angles_rad[:, np.isfinite(angles_rad).all(axis=0)])).sum(axis=1))
    if min(first_rad, second_rad) < 1e-6:
        raise InputError("an encoder column does not turn")
    is_first = is_tooth_count_of_master(part.teeth * first_rad / second_rad, part)
    if is_first == is_tooth_count_of_master(part.teeth * second_rad / first_rad, part):
        raise InputError(_WHICH_IS_THE_GEAR)
    gear, master = encoders if is_first else encoders[::-1]
    table.warn("columns_assumed", f"By the encoders' ratio, {gear[0].heading!r} was read as the gear's angle.")
    named = [(replace(gear[0], role="angle"), gear[1]), (replace(master[0], role="master_angle"), master[1])]
    return replace(table, series=[each for each in table.series if each[0].role != "encoder"] + named)


def _angle_rad(series: Series, table: Table, unit_if_none: str | None = None) -> Floats:
    return angle_rad(series, unit_if_none or _unit_by_size(series[1]), table)


def _unit_by_size(angles: Floats) -> str | None:
    """Return the unit that the span shows. Any other may be part of a turn in degrees, or many turns in radians."""
    return "deg" if spread(angles) > 340 else "rad" if 5.9 < spread(angles) < 6.5 else None
