"""A coordinate machine's points, sorted into teeth, flanks and traces."""

import numpy as np

from flanklab.errors import InputError
from flanklab.model.measurement import CurveMeasurement, Pitch
from flanklab.model.part import Part
from flanklab.model.results import Notice
from flanklab.readers.consistency import no_such_tooth
from flanklab.readers.points.cut_off import cut_off_shortfalls
from flanklab.readers.points.fitting import fitted_alignment
from flanklab.readers.points.helicoid import SIDES, Unwound, band_mm
from flanklab.readers.points.misfit_causes import misfit_error, shared_slope
from flanklab.readers.points.notices import (
    early_tip_shortfalls,
    scan_notices,
    set_aside_notices,
    stray_findings,
    thickness_notices,
    unused_ball_notices,
)
from flanklab.readers.points.pitch import pitch_of
from flanklab.readers.points.placing import Placed, check_flank_labels, numbered, placed
from flanklab.readers.points.runout import balls_alone, larger_balls, runout_of, seated_in_mid_gap, stylus_as_ball
from flanklab.readers.points.stacked_scans import unscanned_slopes
from flanklab.readers.points.traces import ZonesBySide, traces_of
from flanklab.readers.points.zones import Mask, zones_of
from flanklab.readers.text.words import flank_of
from flanklab.schema import Floats, Integers
from flanklab.vocabulary import Flank

_MOST_COORDINATE_MM = 1e7


def measurement_from_points(
    xyz_mm: Floats,
    *,
    teeth: Integers | None,
    flanks: Integers | None,
    lines: Integers,
    part: Part,
    stylus_diameter_mm: float | None,
) -> CurveMeasurement:
    """Sort points into a measurement. `teeth` has 0 for no label; `flanks` has −1 for left, 1 for right, 0 for none."""
    _check_values(xyz_mm, teeth, lines, part)
    stylus_mm = stylus_diameter_mm or 0.0
    points = Unwound.of(xyz_mm, part.gear, stylus_mm)
    no_flank = np.ones(len(xyz_mm), bool) if flanks is None else flanks == 0
    if no_flank.all() and (alignment := balls_alone(points)):
        return _runout_alone(points, placed(points, alignment, np.ones_like(lines)), teeth, lines, part)

    alignment, notices = fitted_alignment(xyz_mm, teeth, flanks, part, stylus_mm)
    places, zones = placed(points, alignment, flanks), {side: zones_of(part, flank_of(side)) for side in SIDES}
    in_mid_gap = seated_in_mid_gap(points, places, alignment) & no_flank
    balls, judged = larger_balls(in_mid_gap, places, part), _judged(places, zones)
    sure = judged & ~in_mid_gap & (np.abs(places.deviation_um) < 1000 * band_mm(part.gear))
    if flanks is not None:
        check_flank_labels(places, sure, flanks, lines)
    if teeth is not None:
        places = numbered(places, sure, teeth, lines, part.teeth)

    scans = traces_of(places, ~balls & (places.roll_mm > 0), zones, part)
    if finding := shared_slope(scans.traces, part):
        raise misfit_error(xyz_mm, part, stylus_mm, finding)
    if not balls.any():
        balls = stylus_as_ball(in_mid_gap & ~scans.scanned, points, places, alignment)
    runout_um, used_balls = runout_of(np.flatnonzero(balls), places.gap(part.teeth), points, part)
    lone, used = judged & ~scans.scanned & ~balls, scans.kept.copy()
    # One or two balls make no runout, but are no pitch probes either.
    may_be_probe = lone & ~(in_mid_gap & (places.deviation_um > 1000 * band_mm(part.gear)))
    pitch: dict[Flank, Pitch] = {}
    for side in SIDES:
        flank = flank_of(side)
        traces = [trace for trace in scans.traces if trace.flank == flank]
        on_side = np.flatnonzero(may_be_probe & (places.side == side))
        found, probes = pitch_of(side, on_side, traces, places, zones[side], part)
        used[probes] = True
        if found:
            pitch[flank] = found
            if not len(probes):
                message = f"The {flank} flanks have no pitch probes, so their pitch was read from the traces."
                notices.append(Notice(code="pitch_from_traces", message=message))
    if not scans.traces and not pitch and runout_um is None:
        raise InputError(
            "the points hold no profile (five or more at one height), no helix (five or more at one radius) and no "
            "pitch probes (one on each tooth, at one height and radius)"
        )

    # A tip that is lower than the drawing's puts its top land within the evaluation range.
    near_tip = places.roll_mm > part.gear.tip_roll_mm - 0.4 * part.module_mm
    lone &= ~(near_tip & (places.deviation_um < -1000 * band_mm(part.gear)))
    stray_notices, shortfalls = stray_findings(lone & ~used, used, places, lines, part)
    shortfalls += cut_off_shortfalls(xyz_mm, used | balls, places, scans, lines, part)
    shortfalls += unscanned_slopes(scans.traces, zones, part)
    notices += thickness_notices(alignment, part, stylus_mm) + scan_notices(scans) + stray_notices
    notices += set_aside_notices(~used & ~lone & ~balls, places, part)
    return CurveMeasurement(
        part,
        numbering=places.numbering,
        traces=tuple(scans.traces),
        pitch=pitch,
        runout_um=runout_um,
        shortfalls=(*shortfalls, *early_tip_shortfalls(scans.ending_early, part)),
        notices=(*notices, *unused_ball_notices(int(balls.sum()) - len(used_balls))),
    )


def _check_values(xyz_mm: Floats, teeth: Integers | None, lines: Integers, part: Part) -> None:
    if len(gaps := lines[np.isnan(xyz_mm).any(axis=1)]):
        raise InputError("the point lacks a coordinate: complete the row, or delete it", line=int(gaps[0]))
    if len(xyz_mm) < 2:
        raise InputError("the file holds fewer than two points")
    if (beyond := (np.abs(xyz_mm) > _MOST_COORDINATE_MM).any(axis=1)).any():
        raise InputError("this coordinate is too large to be in mm", line=int(lines[beyond.argmax()]))
    if teeth is not None and (beyond := (teeth < 0) | (teeth > part.teeth)).any():
        raise no_such_tooth(teeth[beyond.argmax()], part, int(lines[beyond.argmax()]))


def _judged(places: Placed, zones: ZonesBySide) -> Mask:
    left, right = (
        zones[side]["profile"].judges(places.roll_mm) & zones[side]["helix"].judges(places.face_mm) for side in SIDES
    )
    return np.where(places.side < 0, left, right)


def _runout_alone(
    points: Unwound, places: Placed, teeth: Integers | None, lines: Integers, part: Part
) -> CurveMeasurement:
    """Read the points as runout. Each ball is placed on the tooth before it, so label k is the gap after tooth k."""
    if teeth is not None:
        places = numbered(places, np.ones(len(lines), bool), teeth, lines, part.teeth)
    runout_um, used = runout_of(np.arange(len(lines)), places.tooth, points, part)
    if runout_um is None:
        raise InputError("the points lie in one gap, and runout needs a ball in each")
    message = "The stylus fills the gaps at these points, so they were read as a ball seated for runout, not as pitch."
    notices = (Notice(code="points_in_gaps", message=message), *unused_ball_notices(len(lines) - len(used)))
    return CurveMeasurement(part, numbering=places.numbering, runout_um=runout_um, notices=notices)
