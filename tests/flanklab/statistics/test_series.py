from datetime import UTC, datetime, timedelta

import numpy as np
import pytest

from flanklab.statistics.capability import capability
from flanklab.statistics.capability_indices import indices
from flanklab.statistics.control_chart import control_chart
from flanklab.statistics.run_rules import signals
from flanklab.statistics.series import MeasurementLabels, Series
from flanklab.statistics.trend import trend

# NIST/SEMATECH e-Handbook of Statistical Methods, 6.3.2.2.
FLOW_RATES = [49.6, 47.6, 49.9, 51.3, 47.8, 51.2, 52.6, 52.4, 53.6, 52.1]


def series(*teeth, lower=None, upper=None, flanks=1, name="profile_slope", part=lambda _gear: "G"):
    """One run of values for each tooth. The rest broadcasts against (tooth, gear)."""
    values = np.array(teeth, float)
    tooth, gear = np.indices(values.shape)
    columns = np.broadcast_arrays(gear, flanks, tooth + 1, values, np.array(lower, float), np.array(upper, float))
    start = datetime(2026, 3, 2, tzinfo=UTC)
    measurements = [
        MeasurementLabels(str(k), start + timedelta(k), str(k), part(k), None, None) for k in gear[0].tolist()
    ]
    return Series.of(name, measurements, np.column_stack([each.ravel() for each in columns])[::-1])


def codes(group):
    return {each.code for each in group.warnings}


def test_the_individuals_chart_of_the_nist_handbook():
    chart = control_chart({}, series(FLOW_RATES))
    limits = chart.control_limits
    assert (chart.centre, limits.moving_range_mean) == pytest.approx((50.81, 1.8778), abs=5e-5)
    assert (limits.lower, limits.upper) == pytest.approx((45.8159, 55.8041), abs=1e-4)
    assert [each["moving_range"] for each in chart.points[:3]] == [None, pytest.approx(2.0), pytest.approx(2.3)]
    assert not any(each["signals"] for each in chart.points)
    assert codes(chart) == {"small_sample"}


def test_the_capability_example_of_the_nist_handbook():
    """6.1.6: limits of 8 and 20, a mean of 16 and s = 2. Its indices use s, and so are our Pp and Ppk."""
    found = capability({}, series([14, 16, 18], lower=8, upper=20))
    assert (found.pp, found.ppk) == pytest.approx((1.0, 0.6667), abs=5e-5)
    assert (found.cp, found.cpk) == pytest.approx((1.128, 1.128 * 2 / 3))
    assert codes(found) == {"small_sample"}


@pytest.mark.parametrize(("limit", "ppk"), [({"upper": 20}, 2 / 3), ({"lower": 8}, 4 / 3)])
def test_one_limit_gives_no_cp(limit, ppk):
    found = capability({}, series([14, 16, 18], **limit))
    assert (found.cp, found.pp, found.ppk) == (None, None, pytest.approx(ppk))
    assert "one_sided" in codes(found)


def test_zero_is_no_lower_limit_of_a_magnitude():
    found = capability({}, series([1, 2, 3], lower=0, upper=14, name="runout"))
    assert (found.pp, found.ppk) == (None, pytest.approx(4))


def test_the_intervals_cover_the_true_index_95_times_in_100():
    found = [indices(values, -np.inf, 4) for values in np.random.default_rng(0).normal(size=(2000, 30))]
    for intervals in ([each.cpk_interval for each in found], [each.ppk_interval for each in found]):
        assert np.mean([each.low < 4 / 3 < each.high for each in intervals]) == pytest.approx(0.95, abs=0.015)


@pytest.mark.parametrize("seed", range(5))
def test_no_index_is_better_than_that_of_any_tooth(seed):
    random = np.random.default_rng(seed)
    teeth = random.normal(random.uniform(-3, 3, (8, 1)), random.uniform(0.2, 1.5, (8, 1)), (8, 60))
    found = capability({}, series(*teeth, lower=-9, upper=9, flanks=[[1]] * 4 + [[2]] * 4))
    for values in (*teeth, teeth.max(axis=0), teeth.min(axis=0)):
        alone = indices(values, -9, 9)
        assert all(getattr(found, name) <= getattr(alone, name) + 1e-12 for name in ("cp", "cpk", "pp", "ppk"))


def test_a_steady_high_tooth_does_not_hide_a_scattering_one():
    found = capability({}, series([7.9, 8, 8.1], [2, 4, 6], upper=10))
    assert (found.ppk, found.streams[0].tooth) == (pytest.approx(1), 2)


def test_a_flank_stuck_outside_its_limit_is_not_hidden_by_the_other():
    found = capability({}, series([20, 20, 20], [1, 2, 3], upper=[[10], [30]], flanks=[[1], [2]]))
    assert (found.ppk, found.streams[0].mean) == (None, 20)
    assert "zero_spread" in codes(found)


def test_each_flank_is_held_against_its_own_limits():
    both = series([3, 4, 5], [-3, -4, -5], lower=[[0], [-7]], upper=[[10], [0]], flanks=[[1], [2]])
    found = capability({}, both)
    assert (found.ppk, found.streams[0].flank) == (pytest.approx(1), "right")
    assert "limits_changed" not in codes(found)


def test_of_changed_limits_the_tightest_hold():
    found = capability({}, series([1, 2, 3], upper=[5, 5, 50], part=str))
    assert found.ppk == pytest.approx(1)
    assert {"limits_changed", "mixed_parts"} <= codes(found)
    crossed = capability({}, series([1, 2, 8], lower=[0, 0, 7], upper=[5, 5, 9]))
    assert (crossed.cp, crossed.ppk) == (None, None)
    assert "limits_conflict" in codes(crossed)


@pytest.mark.parametrize("values", [[0.1], [0.1] * 7, [0.3, 0.1 + 0.2]])
def test_no_spread_gives_no_figures(values):
    found, chart = capability({}, series(values, lower=-9, upper=9)), control_chart({}, series(values))
    assert (found.cp, found.cpk, found.pp, found.ppk, chart.control_limits) == (None,) * 5
    assert "zero_spread" in codes(found) & codes(chart)


def test_drift_and_skew_are_named():
    random = np.random.default_rng(1)
    assert codes(capability({}, series(random.normal(size=200), lower=-9, upper=9))) == set()
    assert codes(capability({}, series(np.linspace(0, 5, 60), lower=-9, upper=9))) == {"unstable"}
    assert codes(capability({}, series(random.exponential(size=200), lower=-9, upper=9))) == {"skewed"}


def test_a_point_is_the_value_with_the_least_room():
    found = trend({}, series([4, 4], [-2.5, 0], lower=-3, upper=5))
    assert [(each["value"], each["tooth"], each["min"], each["max"]) for each in found.points] == [
        (-2.5, 2, -2.5, 4),
        (4, 1, 0, 4),
    ]
    assert codes(found) == {"worst_changes_side"}
    assert trend({}, series([2], [-3])).points[0]["value"] == -3


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize(
    ("rule", "scores"),
    [
        ("beyond_3_sigma", [3, 3.1]),
        ("two_of_three_beyond_2_sigma", [2.1, 0, 0, -2.1, 2.1, 0, 2.1]),
        ("four_of_five_beyond_1_sigma", [1.1, 0, 0, 1.1, 1.1, 0, 1.1, 1.1]),
        ("eight_on_one_side", [0.5] * 7 + [0] + [0.5] * 8),
        ("six_trending", [0, 0, 0.1, 0.2, 0.3, 0.4, 0.5]),
        ("fourteen_alternating", [0.5, -0.5] * 7),
        ("moving_range_beyond_limit", [1.8, -1.8, 1.9]),
    ],
)
def test_each_rule_signals_at_the_point_that_completes_it(rule, scores, sign):
    assert np.flatnonzero(signals(sign * np.array(scores))[rule]).tolist() == [len(scores) - 1]


def test_an_outlier_is_marked_on_the_chart():
    points = control_chart({}, series([0, 1, 1, 0] * 7 + [9])).points
    assert points[-1]["signals"] == ["beyond_3_sigma", "moving_range_beyond_limit"]
