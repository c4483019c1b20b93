"""Planted deviations come back from Cartesian points, and points of another gear are refused."""

import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import flanklab
from flanklab.evaluation import analyse
from tests.point_clouds import Cloud, as_csv
from tests.support import codes, value

pytestmark = pytest.mark.filterwarnings("error")
SIDES = {"left": -1, "right": 1}
TEETH = np.arange(1, 25)


def planted(tooth, side, roll, face):
    return 4 * np.sin(2 * np.pi * tooth / 24 + side) + (0.3 + 0.1 * side) * roll + 0.01 * tooth * face


def assert_planted(cloud, measurement, within_um=0.002, traces=12):
    assert len(measurement.traces) == traces
    for trace in measurement.traces:
        at_mm = trace.position_mm if trace.kind == "profile" else cloud.part().gear.roll_mm(trace.position_mm)
        roll_mm, face_mm = (trace.along_mm, at_mm) if trace.kind == "profile" else (at_mm, trace.along_mm)
        assert np.all(np.diff(trace.along_mm) > 0)
        assert np.ptp(trace.deviation_um - planted(trace.tooth, SIDES[trace.flank], roll_mm, face_mm)) < within_um
    for flank, side in SIDES.items():
        arc_um = side * planted(TEETH, side, cloud.middle_roll, 10) / np.cos(cloud.alpha)
        assert np.ptp(measurement.pitch[flank].cumulative_um - arc_um) < within_um
    assert not measurement.shortfalls


def notices(measurement):
    return {notice.code: notice.message for notice in measurement.notices}


@pytest.mark.parametrize("helix_deg", [0, 18, -32])
@pytest.mark.parametrize("stylus_mm", [0, 2])
@pytest.mark.parametrize("turn_rad", [0, 1.57, -1.6])
def test_planted_deviations(helix_deg, stylus_mm, turn_rad):
    cloud = Cloud(helix_deg, stylus_mm, turn_rad, excess_um=planted)
    measurement = cloud.read(cloud.whole())
    assert_planted(cloud, measurement)
    assert not measurement.notices
    evaluation = flanklab.evaluate(measurement)
    assert value(evaluation, "helix_slope", "left", 9) == pytest.approx(1.8, abs=0.002)
    assert value(evaluation, "helix_slope", "right", 9) == pytest.approx(-1.8, abs=0.002)


def test_slope_of_a_parabola_converges():
    cloud = Cloud(15, 2, excess_um=lambda tooth, side, roll, face: -0.05 * (face - 6) ** 2)
    slopes_um = [value(flanklab.evaluate(cloud.read(cloud.whole(n))), "helix_slope", tooth=1) for n in (12, 2000)]
    assert slopes_um == pytest.approx([-8, -8], abs=0.01)


def test_reference(shared):
    folder = shared / "reference" / "points"
    evaluation = flanklab.evaluate(flanklab.read(folder / "points.csv", folder / "part.json", stylus_diameter_mm=1.5))
    for each in json.loads((folder / "expected.json").read_text())["characteristics"]:
        found_um = value(evaluation, each["name"], each["flank"], each["tooth"])
        assert found_um == pytest.approx(each["value_um"], abs=0.02)


@pytest.mark.parametrize(("stylus_mm", "with_flanks"), [(0, True), (2, True), (5.2, True), (5.2, False)])
def test_eccentricity_gives_twice_its_size_as_runout(stylus_mm, with_flanks):
    cloud = Cloud(-20, stylus_mm)
    balls = cloud.balls(5.2)
    upper = np.linspace(cloud.middle_roll + 1, cloud.tip_roll - 0.1, 50)
    flanks = [cloud.at(1, side, upper, 10.0) for side in (-1, 1)] if with_flanks else []
    measurement = cloud.read(np.vstack([*flanks, balls]) + 0.02 * balls[3] * [1, 1, 0] / np.hypot(*balls[3, :2]))
    assert value(flanklab.evaluate(measurement), "runout", None) == pytest.approx(40, abs=0.01)
    assert measurement.runout_um.argmax() == 3
    assert not measurement.pitch


def test_a_stylus_that_nearly_fills_the_gap_still_gives_pitch():
    cloud = Cloud(0, 4.6, excess_um=planted)
    measurement = cloud.read(np.vstack([cloud.probes(-1), cloud.probes(1)]))
    assert_planted(cloud, measurement, traces=0)
    assert measurement.runout_um is None


@pytest.mark.parametrize("count", [8, 200, 20_000])
def test_wandering_scans(count):
    cloud, random = Cloud(18, 2, excess_um=planted), np.random.default_rng(1)
    scans = [cloud.probes(-1), cloud.probes(1)]
    for side in (-1, 1):
        roll_mm, face_mm = np.linspace(cloud.start_roll + 0.1, cloud.tip_roll - 0.1, count), np.linspace(19, 1, count)
        jitter_mm = random.normal(0, 0.02, (3, count))
        scans += [cloud.at(3, side, roll_mm + jitter_mm[0], at_mm + jitter_mm[1]) for at_mm in (4, 10, 16)]
        scans.append(cloud.at(3, side, cloud.middle_roll + jitter_mm[2], face_mm))
    assert_planted(cloud, cloud.read(np.vstack(scans)), 0.1, traces=8)


def test_shuffled_points():
    cloud = Cloud(-18, 2, excess_um=planted)
    xyz_mm = cloud.whole()
    np.random.default_rng(2).shuffle(xyz_mm[1:])
    measurement = cloud.read(xyz_mm)
    assert_planted(cloud, measurement, 0.02)
    assert "points_out_of_order" in notices(measurement)


def test_repeated_scans_and_probes_between_them():
    cloud = Cloud(10, 2, excess_um=planted)
    scans = []
    for tooth in TEETH:
        for side in (-1, 1):
            scans.append(cloud.at(tooth, side, cloud.middle_roll, 10.0))
            if tooth == 5:
                scans += [cloud.profile(5, side, count=12), cloud.profile(5, side, count=12)[::-1] + 1e-7]
    measurement = cloud.read(np.vstack(scans))
    assert_planted(cloud, measurement, traces=2)
    assert [len(trace.along_mm) for trace in measurement.traces] == [12, 12]
    assert "scans_averaged" in notices(measurement)


def test_a_long_scan_is_thinned():
    cloud = Cloud(excess_um=planted)
    (trace,) = cloud.read(cloud.profile(1, 1, count=250_000)).traces
    assert 50_000 < len(trace.along_mm) <= 100_000
    assert np.ptp(trace.deviation_um - 0.4 * trace.along_mm) < 0.002


def contour(cloud, teeth=TEETH, chamfer_mm=0.5):
    """Over whole teeth, with fillet, chamfer and top land."""

    def edged(tooth, side, roll, face):
        chamfer_um = 400 * np.maximum(roll - cloud.tip_roll + chamfer_mm, 0)
        return cloud.excess_um(tooth, side, roll, face) - chamfer_um + 150 * np.maximum(cloud.start_roll - roll, 0) ** 2

    shape, roll_mm = replace(cloud, excess_um=edged), np.linspace(cloud.start_roll - 2, cloud.tip_roll, 300)
    pieces = []
    for tooth in teeth:
        up, down = shape.at(tooth, -1, roll_mm, 10.0), shape.at(tooth, 1, roll_mm[::-1], 10.0)
        across = cloud.tooth_rad(tooth, 10.0) + np.linspace(0.015, -0.015, 20)
        root = cloud.tooth_rad(tooth + np.linspace(0.4, 0.6, 20), 10.0)
        pieces += [up, cloud.polar(np.hypot(*up[-1, :2]), across), down, cloud.polar(cloud.radius - 3.2, root)]
    return np.vstack(pieces)


def test_a_contour_over_all_teeth_gives_pitch():
    cloud = Cloud(12, excess_um=planted)
    measurement = cloud.read(contour(cloud))
    evaluation = flanklab.evaluate(measurement)
    assert max(each.value_um for each in evaluation.characteristics if each.name == "profile_form") < 0.1
    arc_um = planted(TEETH, 1, cloud.middle_roll, 10) / np.cos(cloud.alpha)
    assert np.ptp(measurement.pitch["right"].cumulative_um - arc_um) < 0.002
    assert notices(measurement).keys() == {"pitch_from_traces", "points_set_aside"}
    assert np.isnan(cloud.read(contour(cloud, TEETH[:20])).pitch["left"].cumulative_um).sum() == 4


@pytest.mark.parametrize(
    ("fault_um", "name", "least_um"),
    [
        (lambda roll, face: 400.0 * (abs(roll - 12) < 0.3), "profile_total", 300),
        (lambda roll, face: -500.0 * np.maximum(roll - 19, 0), "profile_total", 300),
        (lambda roll, face: 90.0 * (face > 19.4), "helix_total", 70),
        (lambda roll, face: 600.0 + 0 * roll, "total_pitch", 600),
        (lambda roll, face: -600.0 + 0 * roll, "total_pitch", 600),
    ],
)
def test_faults_are_kept(fault_um, name, least_um):
    cloud = Cloud(15, 2, excess_um=lambda tooth, side, roll, face: (tooth == 9) * fault_um(roll, face))
    part = cloud.part(tolerance={"standard": "ISO 1328-1:2013", "class": 8})
    evaluation = flanklab.evaluate(cloud.read(cloud.whole(), part=part))
    assert evaluation.verdict == "fail"
    assert max(each.value_um for each in evaluation.characteristics if each.name == name) > least_um


def test_missing_and_stray_points_give_no_pass():
    cloud = Cloud(15, 2)
    part, xyz_mm = cloud.part(tolerance={"standard": "DIN 3962", "class": 7}), cloud.whole()
    burr = replace(cloud, excess_um=lambda *_: 80.0).at(4, 1, 9.0, 5.0)
    damaged = [np.delete(xyz_mm, 5, axis=0), xyz_mm[:-100], xyz_mm[:-397], np.vstack([burr, xyz_mm])]
    verdicts = [flanklab.evaluate(cloud.read(each, part=part)).verdict for each in (xyz_mm, *damaged)]
    assert verdicts == ["pass", *["incomplete"] * 4]


def test_labels_are_kept_and_checked():
    cloud = Cloud(excess_um=planted, shift=0, thinning_mm=0)
    xyz_mm, flanks = np.vstack([cloud.probes(-1), cloud.probes(1)]), np.repeat([-1, 1], 24)
    teeth = np.tile((6 - TEETH) % 24 + 1, 2)
    for labels in ({"teeth": teeth}, {"teeth": teeth, "flanks": flanks}):
        measurement = cloud.read(xyz_mm, **labels)
        assert measurement.numbering == "counterclockwise"
        if "flanks" in labels:
            arc_um = -planted(TEETH, 1, cloud.middle_roll, 10) / np.cos(cloud.alpha)
            assert np.ptp(measurement.pitch["right"].cumulative_um[teeth[:24] - 1] - arc_um) < 0.002
    teeth[30] = 12
    with pytest.raises(flanklab.InputError, match="line 32: this point is labelled tooth 12"):
        cloud.read(xyz_mm, teeth=teeth, flanks=flanks)
    with pytest.raises(flanklab.InputError, match="labelled left, but lies on a right"):
        cloud.read(cloud.profile(1, 1), flanks=np.full(200, -1))


def test_one_circle_of_points_may_not_show_the_flank():
    cloud = Cloud(shift=0)
    assert "flank_assumed" in notices(cloud.read(np.vstack([cloud.probes(-1), cloud.probes(1)])))
    with pytest.raises(flanklab.InputError, match="add a flank column"):
        cloud.read(cloud.probes(1))
    for flank, side in SIDES.items():
        assert list(cloud.read(cloud.probes(side), flanks=np.full(24, side)).pitch) == [flank]


@pytest.mark.parametrize(
    ("changes", "moved", "cause"),
    [
        ({"module_mm": 2.75}, None, "module is 3 mm"),
        ({"teeth": 25}, None, "has 24 teeth"),
        ({"helix_angle_deg": -15}, None, "wrong hand"),
        ({"helix_angle_deg": 14}, None, "helix angle is about 15°"),
        ({"helix_angle_deg": 0}, None, "helix angle is about 15°"),
        ({"pressure_angle_deg": 22.5}, None, "pressure angle is about 20°"),
        ({}, lambda xyz: xyz / 25.4, "inches"),
        ({}, lambda xyz: xyz[:, [2, 0, 1]], "axis is x"),
        ({}, lambda xyz: np.add(xyz, [120, -40, 0]), "off-centre"),
        ({}, lambda xyz: np.add(xyz, [0.9, 0, 0]), "off-centre"),
        ({}, lambda xyz: np.add(xyz, [0, 0, -10]), "z = 0 on the bottom face"),
    ],
)
@pytest.mark.slow
def test_points_of_another_gear_are_refused(changes, moved, cause):
    cloud = Cloud(15, 2, excess_um=planted)
    with pytest.raises(flanklab.InputError, match=cause):
        cloud.read(moved(cloud.whole()) if moved else cloud.whole(), part=cloud.part(**changes))


@pytest.mark.parametrize(("used_mm", "given_mm"), [(2, 0), (1, 0), (0, 2), (2, 1), (3, 0)])
def test_a_wrong_stylus_is_refused(used_mm, given_mm):
    with pytest.raises(flanklab.InputError, match="stylus"):
        Cloud(15, given_mm).read(Cloud(15, used_mm).whole())


def test_a_slightly_wrong_stylus_is_remarked_on():
    assert "tooth_thickness_unusual" in notices(Cloud(15, 1.7).read(Cloud(15, 2).whole()))


def contour_file(cloud):
    rows = (f"{n:4};{x:10.4f};{y:10.4f};{z + 70:10.3f}; \n" for n, (x, y, z) in enumerate(contour(cloud, [1]), 1))
    return ("[B]\n" + "".join(rows)).encode()


def test_a_contour_file_never_passes():
    cloud = Cloud(excess_um=planted)
    part = cloud.part(tolerance={"standard": "DIN 3962", "class": 9})
    evaluation = flanklab.evaluate(flanklab.read(contour_file(cloud), part, stylus_diameter_mm=2))
    assert evaluation.verdict == "incomplete"
    assert {"contour_axis_unknown", "contour_height_unknown", "stylus_ignored"} <= set(codes(evaluation))
    slope_um = 0.4 * 0.92 * (cloud.tip_roll - cloud.start_roll)
    assert value(evaluation, "profile_slope", "right") == pytest.approx(slope_um, abs=0.05)
    with pytest.raises(flanklab.InputError, match="line 8: expected"):
        flanklab.read(contour_file(cloud).replace(b"   7;", b"   7;;"), part)


def test_real_contour(shared):
    folder = shared / "samples" / "klingelnberg"
    measurement = flanklab.read(folder / "tooth-contour.dat", flanklab.read(folder / "steel-pinion.mka").part)
    # Four whole flanks, and the start of a fifth.
    assert len(measurement.traces) == 5
    forms_um = [each.value_um for each in flanklab.evaluate(measurement).characteristics if each.name == "profile_form"]
    assert len(forms_um) == 4
    assert max(forms_um) < 6


@pytest.mark.parametrize("seed", range(60))
def test_damaged_files(seed):
    random, cloud = np.random.default_rng(seed), Cloud(15, 2 * (seed % 2), excess_um=planted)
    head, *rows = (as_csv(cloud.whole(30)) if seed % 3 else contour_file(replace(cloud, stylus_mm=0))).split(b"\n")
    words = [b"", b"0", b"-", b"1e999", b"99999", b"NaN", b";", b"\x00", b"1e300", b"7"]
    for index in random.integers(len(rows), size=random.integers(3)):
        at = random.integers(len(rows[index]) + 1)
        rows[index] = rows[index][:at] + words[random.integers(len(words))] + rows[index][at + random.integers(4) :]
    if random.random() < 0.4:
        random.shuffle(rows)
    content = b"\n".join([head, *rows[: random.choice([1, 3, 40, 200, len(rows)])]])
    try:
        analysis = analyse(flanklab.read(content, cloud.part(), stylus_diameter_mm=cloud.stylus_mm))
    except flanklab.InputError as error:
        outcome = error.cause
    else:
        outcome = analysis.evaluation.model_dump_json() and analysis.curves.model_dump_json()
    assert outcome


def test_the_example_passes():
    examples = Path(__file__).parents[3] / "examples"
    measurement = flanklab.read(examples / "points.csv", examples / "part.toml", stylus_diameter_mm=2)
    assert flanklab.evaluate(measurement).verdict == "pass"
