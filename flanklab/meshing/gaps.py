"""The gap between a perfect tooth and the master, for every point of the flank and every position of the mesh.

A position is the roll length at which the flanks' involutes touch on the line of action, also where the teeth end
before that. Gaps are turns of the gear, as arcs on its base circle. They depend on the nominal pair alone.
"""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from flanklab.geometry.pair import Pair
from flanklab.schema import Floats

# This stands for no contact. It is finite, so that it survives interpolation.
NO_CONTACT_UM = 1e9


@dataclass(frozen=True, eq=False)
class GapTable:
    samples_per_pitch: int
    # The first position, in steps from the pitch point.
    first_step: int
    position_mm: Floats
    # Points of the gear's flank, ending in its tip corner, and the gap of each (positions × points).
    roll_mm: Floats
    gap_um: Floats
    # The point of the master's flank that each of them faces.
    mate_roll_mm: Floats
    # Where the master's tip corner faces the gear's flank at each position, and its gap.
    corner_roll_mm: Floats
    corner_gap_um: Floats
    # Where a perfect flank comes closest to the master at each position.
    contact_roll_mm: Floats


def gap_table(pair: Pair, samples_per_pitch: int, reach_um: float) -> GapTable:
    """Tabulate the gaps along the path of contact, and past both its ends until they exceed `reach_um`."""
    gear, line_mm = pair.gear, pair.line_of_action_mm
    margins = []
    for own in (pair.mate, gear):
        # Past the end, a tip corner's gap grows as this factor times the square of the overrun.
        growth_per_mm = own.tip_roll_mm * line_mm / (2 * own.base_radius_mm**2 * (line_mm - own.tip_roll_mm))
        pitches = 1.3 * math.sqrt(reach_um / 1000 / growth_per_mm) / gear.base_pitch_mm
        pitches += max(1 - pair.transverse_contact_ratio, 0)
        # The margin is rounded up to quarter pitches, so that the gears of one part share a table.
        margins.append(min(math.ceil(4 * pitches + 0.1) / 4, 4.0))
    return _gap_table(pair, samples_per_pitch, margins[0], margins[1])


@lru_cache(maxsize=8)
def _gap_table(pair: Pair, samples_per_pitch: int, pitches_before: float, pitches_after: float) -> GapTable:
    gear, mate, line_mm = pair.gear, pair.mate, pair.line_of_action_mm
    step_mm, origin_mm = gear.base_pitch_mm / samples_per_pitch, pair.pitch_point_roll_mm

    def steps(start_mm: float, end_mm: float) -> range:
        return range(math.ceil((start_mm - origin_mm) / step_mm), math.ceil((end_mm - origin_mm) / step_mm))

    positions = steps(
        pair.start_roll_mm - pitches_before * gear.base_pitch_mm, gear.tip_roll_mm + pitches_after * gear.base_pitch_mm
    )
    position_mm = origin_mm + step_mm * np.array(positions)
    deepest_mm = gear.roll_mm(max(2 * pair.centre_distance_mm - mate.diameter_mm(mate.tip_roll_mm), 0))
    roll_mm = np.append(origin_mm + step_mm * np.array(steps(deepest_mm, gear.tip_roll_mm)), gear.tip_roll_mm)

    radii_mm = (gear.base_radius_mm, mate.base_radius_mm)
    mate_roll_mm, gap_mm, turn_sine, turn_cosine = _facing(position_mm[:, None], roll_mm, *radii_mm, line_mm)
    # Off the line of action the master's normal has another lever about the gear's axis than the base radius.
    lever_mm = line_mm * turn_sine + sum(radii_mm) * turn_cosine - mate.base_radius_mm
    touches = (mate_roll_mm > 0) & (mate_roll_mm <= mate.tip_roll_mm) & (lever_mm > 0.1 * gear.base_radius_mm)
    gap_um = np.full_like(gap_mm, NO_CONTACT_UM)
    np.divide(1000 * gear.base_radius_mm * gap_mm, lever_mm, out=gap_um, where=touches)

    corner_roll_mm, gap_mm, _, _ = _facing(line_mm - position_mm, mate.tip_roll_mm, *radii_mm[::-1], line_mm)
    touches = (corner_roll_mm > 0) & (corner_roll_mm <= gear.tip_roll_mm)
    corner_gap_um = np.where(touches, 1000 * gap_mm, NO_CONTACT_UM)
    contact_roll_mm = np.minimum(
        np.where(position_mm < pair.start_roll_mm, corner_roll_mm, position_mm), gear.tip_roll_mm
    )
    return GapTable(
        samples_per_pitch,
        positions.start,
        position_mm,
        roll_mm,
        gap_um,
        mate_roll_mm,
        corner_roll_mm,
        corner_gap_um,
        contact_roll_mm,
    )


def _facing(
    position_mm: Floats, roll_mm: Floats | float, own_radius_mm: float, other_radius_mm: float, line_mm: float
) -> tuple[Floats, Floats, Floats, Floats]:
    """For a point of one flank, return the other's roll length, the gap, and sine and cosine of its normal's turn.

    x runs along the line of action from the one gear's tangent point, and y from its axis to that line.
    """
    # The point is placed for position 0 and then turned, so that no sine is taken of the whole table.
    roll_rad, position_rad = roll_mm / own_radius_mm, position_mm / own_radius_mm
    start_x = roll_mm * np.cos(roll_rad) - own_radius_mm * np.sin(roll_rad)
    start_y = own_radius_mm * np.cos(roll_rad) + roll_mm * np.sin(roll_rad)
    sine, cosine = np.sin(position_rad), np.cos(position_rad)
    to_other_x = line_mm - (start_x * cosine + start_y * sine)
    to_other_y = own_radius_mm + other_radius_mm - (start_y * cosine - start_x * sine)
    distance_mm2 = np.maximum(to_other_x**2 + to_other_y**2, other_radius_mm**2)
    other_roll_mm = np.sqrt(distance_mm2 - other_radius_mm**2)
    turn_sine = (to_other_x * other_radius_mm - to_other_y * other_roll_mm) / distance_mm2
    turn_cosine = (to_other_y * other_radius_mm + to_other_x * other_roll_mm) / distance_mm2
    gap_mm = other_roll_mm + other_radius_mm * np.arctan2(turn_sine, turn_cosine) - (line_mm - position_mm)
    return other_roll_mm, gap_mm, turn_sine, turn_cosine
