from datetime import UTC, datetime, timedelta

import pytest

from flanklab import InputError
from flanklab.statistics.stages import StageRecord, compare_stages

SLOPE, RUNOUT = ("helix_slope", "left"), ("runout", None)


def record(serial, stage, hours, slope_um, class_=6, part="G"):
    time = datetime(2026, 3, 2, tzinfo=UTC) + timedelta(hours=hours)
    return StageRecord(
        part, serial, stage, time, "DIN 3962", class_, {SLOPE: (slope_um, class_), RUNOUT: (2 * abs(slope_um), class_)}
    )


def test_paired_gears_give_the_mean_distortion_and_its_scatter():
    records = [record("a", "shaved", 0, 1), record("b", "shaved", 1, 3), record("c", "shaved", 2, 90)]
    records += [record("a", "hardened", 3, -99), record("a", "hardened", 4, -5, 8), record("b", "hardened", 5, -7, 8)]
    (step,) = compare_stages(records).steps
    slope, runout = step.changes
    assert (step.from_, step.to, step.gears_before, step.class_before, step.class_after) == (
        "shaved",
        "hardened",
        2,
        6,
        8,
    )
    assert (slope.change_um, slope.correction_um, slope.change_deviation_um) == pytest.approx((-8, 8, 8**0.5))
    assert (runout.change_um, runout.correction_um) == (8, None)


def test_a_serials_own_history_orders_the_stages():
    early = [record("a", "hobbed", 0, 0), record("a", "honed", 1, 0)]
    later = [record(serial, "hobbed", 9, 0) for serial in "bcd"]
    assert compare_stages(early + later).stages == ["hobbed", "honed"]
    assert compare_stages(early, "honed, hobbed").stages == ["honed", "hobbed"]


def test_different_gears_are_compared_by_their_means_with_a_warning():
    stages = compare_stages([record("a", "x", 0, 1), record(None, "y", 1, 4), record(None, "y", 2, 6)])
    assert (stages.steps[0].paired, stages.steps[0].changes[0].change_um) == (False, 4)
    assert [each.code for each in stages.warnings] == ["unpaired", "small_sample"]


def test_refusals():
    with pytest.raises(InputError, match="2 parts"):
        compare_stages([record("a", "x", 0, 1), record("a", "y", 1, 1, part="H")])
    with pytest.raises(InputError, match="no measurement has the stage 'z'"):
        compare_stages([record("a", "x", 0, 1)], "x,z")
