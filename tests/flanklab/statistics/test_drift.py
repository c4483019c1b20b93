import numpy as np
import pytest
from scipy.stats import linregress

from flanklab.statistics.drift import _fitted_line, drift_of


def test_a_straight_line_reaches_its_limit_where_arithmetic_says():
    highest_um = 1 + 0.25 * np.arange(10)

    drift = drift_of("profile_slope", highest_um - 1, highest_um, -6, 6)

    assert (drift.from_um, drift.to_um, drift.limit_um) == pytest.approx((1, 3.25, 6))
    assert drift.gears_left == pytest.approx(11)


def test_downward_it_is_the_lowest_tooth_that_counts():
    highest_um = -0.5 * np.arange(10)

    drift = drift_of("profile_slope", highest_um - 2, highest_um, -6, 6)

    assert (drift.to_um, drift.limit_um, drift.gears_left) == pytest.approx((-6.5, -6, 0))


def test_the_chance_is_that_of_students_test():
    values_um = np.random.default_rng(1).normal(0.1 * np.arange(20))

    assert _fitted_line(values_um)[2] == pytest.approx(linregress(np.arange(20), values_um).pvalue)


def test_a_drift_since_the_last_dressing_is_seen_behind_a_sawtooth():
    values_um = np.random.default_rng(2).normal(0.3 * (np.arange(44) % 16), 0.2)

    assert len(drift_of("profile_total", values_um, values_um, None, 8).values_um) == 10


@pytest.mark.parametrize(
    "values_um", [5 - 0.3 * np.arange(10), 3 + 0.01 * np.arange(40), np.arange(9.0), np.full(40, 3.0)]
)
def test_what_improves_is_slight_short_or_still_is_no_drift(values_um):
    assert drift_of("profile_total", values_um, values_um, None, 8) is None


def test_scatter_alone_seldom_raises_an_alarm():
    runs_um = np.random.default_rng(3).normal(0, 2, (2000, 40))

    assert sum(drift_of("profile_slope", run, run, -6, 6) is not None for run in runs_um) <= 3
