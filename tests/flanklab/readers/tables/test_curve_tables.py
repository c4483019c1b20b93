import random

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import flanklab
from flanklab.model.measurement import CurveMeasurement
from flanklab.readers import points
from tests.support import RANGED, SPUR, SPUR_GEAR, value
from tests.table_files import FACE_MM, ROLL_MM, profile_rows, rows_of, text

ANGLE_DEG = np.arange(1440) / 4
ROLL_UM = 5 * np.sin(np.radians(ANGLE_DEG)) + np.sin(24 * np.radians(ANGLE_DEG))
ROLL_RAD = ROLL_UM / 36_000


def read(rows, part=RANGED, **options):
    return flanklab.read(text(rows), part, **options)


def named(measurement):
    return [(trace.kind, trace.tooth, trace.flank, trace.position_mm) for trace in measurement.traces]


def test_samples_in_any_order():
    heading, *rows = profile_rows()
    random.Random(1).shuffle(rows)
    evaluation = flanklab.evaluate(read([heading, *rows]))
    assert value(evaluation, "profile_slope", "right", 9) == pytest.approx(3, abs=0.01)


@pytest.mark.parametrize(
    ("heading", "places"),
    [
        ("Wälzweg [mm]", ROLL_MM),
        ("roll_angle_deg", np.degrees(ROLL_MM / SPUR_GEAR.base_radius_mm)),
        ("Úhel odvalu [rad]", ROLL_MM / SPUR_GEAR.base_radius_mm),
        ("angle_deg", np.degrees(ROLL_MM / SPUR_GEAR.base_radius_mm)),
        ("Średnica", 2 * np.hypot(ROLL_MM, SPUR_GEAR.base_radius_mm)),
    ],
)
def test_profiles_over_each_abscissa(heading, places):
    (trace,) = read([[heading, "tooth 7 right [µm]"], *rows_of(places, ROLL_MM / 4)]).traces
    assert (trace.kind, trace.tooth, trace.flank) == ("profile", 7, "right")
    assert_allclose(trace.along_mm, ROLL_MM)


@pytest.mark.parametrize(
    "above",
    [
        [["face_mm", "1L um", "1R um", "Z9 links um", "t9_right_um"]],
        [["", "Zahn 1", "", "Zahn 9", ""], ["Breite [mm]", *["links [µm]", "rechts [µm]"] * 2]],
        [["Tooth", 1, 1, 9, 9], ["Flank", "L", "R", "L", "R"], ["z [mm]", *["deviation [µm]"] * 4]],
        [["", "left", "", "right", ""], ["face_mm", 1, 9, 1, 9], ["", *["µm"] * 4]],
    ],
)
def test_one_column_a_trace(above):
    measurement = read([*above, *rows_of(FACE_MM, *[FACE_MM / 4] * 4)])
    assert sorted(named(measurement)) == [("helix", n, flank, None) for n in (1, 9) for flank in ("left", "right")]
    assert not measurement.notices


def test_planes_and_both_kinds_in_one_table():
    rows = [["tooth", "flank", "roll_mm", "face_mm", "deviation_um"]]
    rows += [[1, "left", roll, face, roll * face / 60] for face in (2.0, 18.0) for roll in ROLL_MM.tolist()]
    rows += [[1, "left", "", face, face / 5] for face in FACE_MM.tolist()]
    expected = {("profile", 1, "left", 2), ("profile", 1, "left", 18), ("helix", 1, "left", None)}
    assert set(named(read(rows))) == expected


def test_blocks_under_titles():
    block = [["roll_mm", "deviation_um"], *rows_of(ROLL_MM, ROLL_MM / 4)]
    measurement = read([["Profile, tooth 3, right flank"], *block, [], ["Tooth", 9], ["Flank", "left"], *block])
    assert named(measurement) == [("profile", 3, "right", None), ("profile", 9, "left", None)]


def test_filtered_and_numbering_come_from_a_title_or_the_part():
    assert not read(profile_rows()).traces[0].filtered
    assert read([["Filtered: yes"], *profile_rows()]).traces[0].filtered
    measurement = read(profile_rows(), SPUR | {"tables": {"filtered": True, "numbering": "counterclockwise"}})
    assert (measurement.traces[0].filtered, measurement.numbering) == (True, "counterclockwise")


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ([[row[0], *row[2:]] for row in [*profile_rows(), [1, "", 3.0, 9.0]]], "stands twice in one trace"),
        ([*profile_rows(), [1, "up", 3.1, 1.0]], "not a flank"),
        ([*profile_rows(), [1, "left", "", 9.0]], "no position"),
        ([["position_mm", "deviation_um"], *rows_of(ROLL_MM, ROLL_MM)], "what the position is"),
        ([["angle_deg", "deviation_um"], *rows_of(ANGLE_DEG[:200], ROLL_UM[:200])], "whole turn"),
        ([["angle", "deviation_um"], *rows_of(ANGLE_DEG[:200], ROLL_UM[:200])], "deg or rad"),
        ([[1, 0.5, 0.2], [2, 0.1, 0.3], [3, 0.2, 0.1]], "no heading"),
    ],
)
def test_refusals(rows, cause):
    with pytest.raises(flanklab.InputError, match=cause):
        read(rows)


@pytest.mark.parametrize(
    ("heading", "columns"),
    [
        (["angle_deg", "deviation_um"], [ANGLE_DEG, ROLL_UM]),
        (["time_s", "angle_rad", "deviation_urad"], [ANGLE_DEG / 9, np.radians(ANGLE_DEG), ROLL_RAD * 1e6]),
        (["index", "Winkel [°]", "deviation_arcsec"], [np.arange(1440), ANGLE_DEG, np.degrees(ROLL_RAD) * 3600]),
        (["Wälzwinkel [°]", "Wälzabweichung [mm]"], [ANGLE_DEG, ROLL_UM / 1000]),
        (["gear_angle_deg", "master_angle_deg"], [ANGLE_DEG, (ANGLE_DEG + np.degrees(ROLL_RAD)) * 0.6]),
    ],
)
def test_single_flank_curves(heading, columns):
    measurement = read([heading, *rows_of(*columns)])
    assert_allclose(measurement.rolls["left"].deviation_um, ROLL_UM, atol=1e-4)
    assert "flank_assumed" in [notice.code for notice in measurement.notices]


def test_single_flank_curves_of_both_flanks():
    rows = [["angle_deg", "deviation_left_um", "deviation_right_um"], *rows_of(ANGLE_DEG, ROLL_UM, -ROLL_UM)]
    assert_allclose(read(rows).rolls["right"].deviation_um, -ROLL_UM)


@pytest.mark.parametrize(("separator", "mark"), [",.", ";,", " ."])
def test_a_long_point_list_is_handed_over_with_its_lines(monkeypatch, separator, mark):
    handed = {}

    def keep(xyz_mm, *, part, **more):
        handed.update(more, xyz_mm=xyz_mm)
        return CurveMeasurement(part, runout_um=np.zeros(24))

    monkeypatch.setattr(points, "measurement_from_points", keep)
    xyz_mm = np.random.default_rng(1).uniform(-40, 40, (12_000, 3)).round(4)
    teeth, signs = np.arange(12_000) % 24 + 1, np.arange(12_000) % 2 * 2 - 1
    rows = rows_of(teeth, np.where(signs < 0, "links", "rechts"), *xyz_mm.T)
    rows = [["Zahn", "Flanke", "X[mm]", "Y[mm]", "Z[mm]"], *rows[:5000], [], *rows[5000:], ["max", "-", 1.0, 1.0, 1.0]]
    flanklab.read(text(rows, separator, mark), SPUR, stylus_diameter_mm=2)
    assert_array_equal(handed["xyz_mm"], xyz_mm)
    assert_array_equal([handed["teeth"], handed["flanks"]], [teeth, signs])
    assert_array_equal(handed["lines"], np.arange(12_000) + 2 + (np.arange(12_000) >= 5000))
    assert handed["stylus_diameter_mm"] == 2
    rows[7000][3] = "1.2.3"
    with pytest.raises(flanklab.InputError, match="line 7001"):
        flanklab.read(text(rows, separator, mark), SPUR)
