"""flanklab's own export, read back."""

import csv
import json
from dataclasses import replace

import pytest

import flanklab
from flanklab.export.table import csv_pieces
from tests.example_gear import example_document
from tests.flanklab.export.test_writers import RECORD
from tests.result_files import chr_file, exported, graded
from tests.support import RANGED, SPUR, evaluated, profile, value

GEAR = graded(json.dumps(example_document()))


def facts(result):
    keys = {"name", "flank", "tooth", "position_mm", "value_um", "lower_um", "upper_um", "origin", "ok"}
    characteristics = [each.model_dump(include=keys) for each in result.characteristics]
    return result.verdict, result.part, result.serial, characteristics, result.other_results, result.summaries


def test_values_limits_labels_and_verdicts_come_back():
    results = [
        GEAR,
        graded(json.dumps(example_document("0418", scale=4))),
        *(graded(chr_file(**actual)) for actual in ({}, {"Ss": "4.8"}, {"MdK": "80.2"}, {"Fr": ""})),
        evaluated(runout_um=[0, 5] * 12),
    ]
    assert [each.verdict for each in results] == ["pass", "fail", "pass", "fail", "fail", "incomplete", "ungraded"]
    measurements = flanklab.read_all(exported(*results).encode())
    assert [facts(flanklab.evaluate(each)) for each in measurements] == list(map(facts, results))
    labels = {(each.station, each.stage, each.measured_at.isoformat()) for each in measurements}
    assert labels == {("cmm 50%41", "honed", "2026-03-02T05:41:00.250000+00:00")}


def test_with_the_part_simulated_values_still_do_not_count():
    again = graded(exported(GEAR), example_document()["part"])
    assert (facts(again), again.class_achieved, again.single_flank) == (facts(GEAR), GEAR.class_achieved, None)


def test_a_design_is_taken_out_exactly_once():
    part = RANGED | {"modifications": {"profile_slope_um": 4}, "tolerance": {"class": 7}}
    from_curves = evaluated(part, profiles=[profile(lambda roll_mm: roll_mm / 2)])
    assert facts(graded(exported(from_curves), part)) == facts(from_curves)
    direct = graded(chr_file(), part)
    for first in (graded(chr_file()), direct):
        again = graded(exported(first), part)
        assert [each.value_um for each in again.characteristics] == [each.value_um for each in direct.characteristics]


def test_a_failure_that_also_lacked_data_does_not_pass_a_coarser_class():
    again = graded(exported(graded(chr_file(Fr="", fp="0.010"))), SPUR, class_required=10)
    assert (again.verdict, value(again, "single_pitch")) == ("incomplete", 10)


def test_no_cut_loses_a_value():
    whole = graded(chr_file())
    text = exported(whole)
    for length in range(0, text.rindex("K0009"), 3):
        with pytest.raises(flanklab.InputError):
            graded(text[:length])


def test_the_csv_has_other_results_as_text():
    result = graded(chr_file(Ss="4.8").replace("Thickness", "=Thickness"))
    *_, row = csv.DictReader("".join(csv_pieces([replace(RECORD, evaluation=result)])).splitlines())
    cells = [row[key] for key in ("characteristic", "value", "upper", "ok", "origin")]
    assert cells == ["'=Thickness (Ss) (PID: 3)", "4.8", "4.71", "false", "other"]
