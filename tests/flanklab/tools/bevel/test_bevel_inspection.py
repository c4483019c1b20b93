import json

import numpy as np
import pytest

import flanklab
from flanklab import InputError
from flanklab.geometry.bevel.topography import NominalFlank
from flanklab.model.bevel_case import BevelCase
from flanklab.report import wording
from tests.bevel_measurements import ALONG, CASE, EXAMPLES, SMALL_UM, UP, both, document, probed, table

CASE_FILE = json.dumps(CASE).encode()


def evaluated(*files, **options):
    return flanklab.evaluate(flanklab.read(files, **options))


def codes(evaluation):
    return [each.code for each in evaluation.warnings]


def planted(values_um, place, value_um):
    values_um = values_um.copy()
    values_um[place] = value_um
    return values_um


@pytest.mark.parametrize(("stylus_mm", "turn_rad", "scatter_mm"), [(0, 0, 0), (1.5, np.pi, 0.25), (2, -2.0, 0.1)])
def test_planted_deviations_come_back_from_any_slot_stylus_and_place(stylus_mm, turn_rad, scatter_mm):
    points = probed(5 * SMALL_UM, stylus_mm=stylus_mm, turn_rad=turn_rad, scatter_mm=scatter_mm)
    evaluation = evaluated(document(points, stylus_diameter_mm=stylus_mm))
    for topography in evaluation.bevel.topographies.values():
        np.testing.assert_allclose(topography.deviation_um, 5 * SMALL_UM, atol=0.05)
    assert (evaluation.verdict, codes(evaluation)) == ("fail", [])


def test_the_pressure_angle_is_as_far_off_as_the_blade_is_tilted():
    tilted = CASE | {"cutter": CASE["cutter"] | {"inside": CASE["cutter"]["inside"] | {"angle_deg": 22.2}}}
    points = probed(case=tilted, deviation_um=0 * ALONG, stylus_mm=1)
    convex = evaluated(document(points), stylus_diameter_mm=1).bevel.topographies["convex"]
    assert convex.pressure_angle_error_deg == pytest.approx(0.2, abs=0.002)


def test_a_good_gear_passes_without_a_class_in_every_form():
    for files in ([document(probed())], [CASE_FILE, table(probed())], [table(both(SMALL_UM)), CASE_FILE]):
        evaluation = evaluated(*files)
        assert (evaluation.verdict, evaluation.part) == ("pass", "DEMO-B51")
        assert evaluation.standard is evaluation.class_required is evaluation.class_achieved is None
        assert evaluation.other_results[0].value == pytest.approx(np.abs(SMALL_UM).max(), abs=0.05)


@pytest.mark.parametrize(
    ("deviation_um", "name"),
    [
        (planted(SMALL_UM, (0, 0), -20.01), "topography"),
        (planted(SMALL_UM, (1, 3), 21), "topography"),
        (9 * UP, "pressure_angle_error"),
        (-15 * ALONG, "spiral_angle_error"),
    ],
)
def test_each_limit_fails_alone(deviation_um, name):
    evaluation = evaluated(document({"convex": SMALL_UM, "concave": deviation_um}))
    assert evaluation.verdict == "fail"
    assert [(each.name, each.flank) for each in evaluation.other_results if each.ok is False] == [(name, "concave")]
    assert ": 20.0 µm" not in wording.failures(evaluation)[0]


@pytest.mark.parametrize(
    ("flanks", "reason"),
    [
        ({"convex": SMALL_UM}, "concave flank was not measured"),
        (both(planted(SMALL_UM, (0, slice(1, 4)), np.nan)), "lacks row 1, columns 2–4"),
        (both(planted(SMALL_UM, slice(1, 5), np.nan)), "too few points"),
        (both(planted(planted(0 * ALONG + 15, (2, 4), np.nan), (1, 4), -15)), "lacks row 3, column 5"),
        (both(0 * ALONG), "look like nominal"),
    ],
)
def test_what_is_lacking_never_passes(flanks, reason):
    evaluation = evaluated(document(flanks, CASE))
    assert evaluation.verdict == "incomplete"
    assert reason in " ".join(evaluation.incomplete_because)


@pytest.mark.parametrize("decimals", [3, 4, 6])
def test_the_nominal_export_is_no_measurement(decimals):
    assert evaluated(CASE_FILE, table(probed(0 * ALONG), decimals)).verdict == "incomplete"


def test_a_place_that_is_not_generated_is_named():
    case = CASE | {"cutter": CASE["cutter"] | {"inside": CASE["cutter"]["inside"] | {"height_mm": 4}}}
    evaluation = evaluated(document(both(SMALL_UM), case))
    assert evaluation.verdict == "incomplete"
    assert "convex flank has no nominal point (off blade) at row" in evaluation.incomplete_because[0]


def test_a_point_probed_in_place_of_another_is_left_out():
    points = probed()
    points["convex"][0, 0] = points["convex"][1, 0]
    evaluation = evaluated(document(points))
    assert (evaluation.verdict, codes(evaluation)) == ("incomplete", ["points_off_grid"])


def test_without_limits_nothing_is_graded():
    assert evaluated(document(probed(), CASE | {"limits": {}})).verdict == "ungraded"


@pytest.mark.parametrize(
    ("spoil", "stylus_mm", "cause"),
    [
        (lambda points: points, None, "a stylus's centres"),
        (lambda points: {"convex": points["convex"]}, None, "a stylus's centres"),
        (lambda points: {"convex": points["concave"], "concave": points["convex"]}, 1.5, "swapped"),
        (lambda points: {side: each * [1, -1, 1] for side, each in points.items()}, 1.5, "other hand"),
        (lambda points: {side: each[::-1] for side, each in points.items()}, 1.5, "Rows count from the root"),
        (lambda points: {side: each * 1.05 for side, each in points.items()}, 1.5, "right part"),
        (lambda points: {side: each / 25.4 for side, each in points.items()}, 1.5, "right part"),
        (lambda points: {side: each * 0 for side, each in points.items()}, 1.5, "right part"),
    ],
)
def test_mix_ups_are_refused(spoil, stylus_mm, cause):
    with pytest.raises(InputError, match=cause):
        evaluated(CASE_FILE, table(spoil(probed(stylus_mm=1.5))), stylus_diameter_mm=stylus_mm)


def test_a_stylus_that_is_far_off_gives_no_pass():
    evaluation = evaluated(document(probed(stylus_mm=1.5)), stylus_diameter_mm=2)
    assert (evaluation.verdict != "pass", codes(evaluation)) == (True, ["slot_width_far_off"])


def test_nominal_points_are_known_also_turned_and_rounded():
    turn = np.array([[np.cos(0.3), np.sin(0.3), 0], [-np.sin(0.3), np.cos(0.3), 0], [0, 0, 1]])
    nominal = {side: NominalFlank.of(BevelCase(**CASE), side).grid.points_mm for side in ("convex", "concave")}
    evaluation = evaluated(document({side: (each @ turn).round(3) for side, each in nominal.items()}))
    assert (evaluation.verdict, "nominal values" in evaluation.incomplete_because[0]) == ("incomplete", True)


def test_a_stylus_that_is_slightly_wrong_or_cannot_be_confirmed_is_told():
    points = probed(stylus_mm=1.1)
    assert codes(evaluated(document(points), stylus_diameter_mm=1)) == ["slot_width_differs"]
    assert codes(evaluated(document({"convex": points["convex"]}), stylus_diameter_mm=1.1)) == ["stylus_unchecked"]
    with pytest.raises(InputError, match="1 mm in the call"):
        evaluated(document(points, stylus_diameter_mm=1.1), stylus_diameter_mm=1)


def test_a_table_as_a_spreadsheet_saves_it():
    text = table(both(SMALL_UM), 2).decode().replace(",", ";").replace(".", ",").replace("deviation_um", "Abw. [µm]")
    saved = f"Serial: 0417\n\n{text}".replace("\n", "\r\n").encode("utf-16")
    evaluation = evaluated(CASE_FILE, saved, columns={"Abw. [µm]": "deviation_um"})
    assert (evaluation.verdict, evaluation.serial) == ("pass", "0417")


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("convex,1,1,3", "line 92: convex, row 1, column 1 stands in line 2 too"),
        ("convex,0,1,3", "line 92, row: '0' is not on the case's grid"),
        ("left,1,1,3", "no flank of a bevel gear"),
        ("convex,1,1,3,5", "more cells than headings"),
        ("Part: B-7", "names part 'B-7'"),
    ],
)
def test_a_bad_row_is_refused(line, cause):
    with pytest.raises(InputError, match=cause):
        evaluated(CASE_FILE, table(both(SMALL_UM)) + line.encode())


def test_half_a_measurement_or_a_class_is_refused():
    with pytest.raises(InputError, match="no measured values"):
        evaluated(CASE_FILE)
    with pytest.raises(InputError, match="need its case"):
        evaluated(table(probed()))
    with pytest.raises(InputError, match="goes by its case"):
        evaluated(document(probed()), part=EXAMPLES / "part.toml")
    for asked in ({"class_required": 7}, {"standard": "din"}):
        with pytest.raises(InputError, match="no accuracy class"):
            flanklab.evaluate(flanklab.read(document(probed())), **asked)


def test_the_example_fails_on_its_concave_spiral_angle():
    evaluation = evaluated(EXAMPLES / "bevel-measurement.json")
    assert [each.label for each in evaluation.other_results if each.ok is False] == ["concave spiral angle error"]
