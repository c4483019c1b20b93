import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import flanklab
from flanklab.model.results import Characteristic, OtherResult
from flanklab.report import wording
from flanklab.report.sheets import other_rows, pitch_rows, single_flank_rows, trace_chart, verdict_text
from tests.protocol_cases import BAD_TEETH, CASES, sloped, subject_of
from tests.support import encoded, profile


def chart_of(subject, kind="profile", most_columns=None):
    return trace_chart(kind, subject.evaluation, subject.curves, most_columns)


def test_more_material_is_drawn_away_from_the_tooth_on_both_flanks():
    profiles = [profile(sloped(8), flank=flank) for flank in ("left", "right")]
    chart = chart_of(subject_of(flanklab.read(encoded(profiles=profiles))))
    for group, side in zip(chart.groups, (-1, 1), strict=True):
        trace = group.columns[0].trace
        assert group.plus_side == side
        assert np.interp([6, 18], trace.along_mm, trace.across_um) == pytest.approx([-4 * side, 4 * side], abs=0.05)
        assert np.abs(trace.across_um).max() < chart.column_um / 2


def test_a_selection_has_the_worst_teeth_and_counts_the_failures_that_it_leaves_out():
    left, right = chart_of(CASES["all teeth"](), most_columns=6).groups
    # The higher a bad tooth's number, the steeper its slope.
    assert tuple(column.tooth for column in left.columns) == BAD_TEETH[-6:]
    assert left.selection == "6 of 24 shown, chosen by their worst values. Of the others, 3 are out too."
    assert "out" not in right.selection


def test_each_plane_has_its_column_and_twist_stands_under_the_middle_one():
    (left,) = chart_of(CASES["twisted"]()).groups
    assert [(each.tooth, each.plane) for each in left.columns] == [(1, "h 2.0"), (1, "h 10.0"), (1, "h 18.0"), (7, "")]
    cells = {row.symbol: [cell and cell.text for cell in row.cells] for row in left.rows}
    assert cells["fHα"] == ["2.0", "10.0", "18.0", "3.0"]
    assert cells["Sα"] == [None, "-16.0", None, None]


def test_a_tooth_with_a_limit_of_its_own_gets_a_row_of_its_own():
    subject = CASES["passed"]()
    slope = {"name": "profile_slope", "symbol": "fHα", "flank": "left", "value_um": 5, "basis": "file"}
    values = [Characteristic(**slope, tooth=tooth, upper_um=upper, ok=upper > 5) for tooth, upper in ((1, 9), (7, 3))]
    chart = trace_chart("profile", subject.evaluation.model_copy(update={"characteristics": values}), subject.curves)
    assert [(row.limit, row.worst.outcome) for row in chart.groups[0].rows] == [("≤ 9", "ok"), ("≤ 3", "OUT")]


@pytest.mark.parametrize("case", CASES)
def test_every_characteristic_is_shown_once(case):
    subject = CASES[case]()
    charts = filter(None, (chart_of(subject, kind) for kind in ("profile", "helix")))
    cells = [cell for chart in charts for group in chart.groups for row in group.rows for cell in row.cells if cell]
    cells += [row.value for row in pitch_rows(subject.evaluation) + single_flank_rows(subject.evaluation) if row.symbol]
    expected = [(wording.tenths(each.value_um), str(each.ok)) for each in subject.evaluation.characteristics]
    assert sorted((cell.text, str(cell.ok)) for cell in cells) == sorted(expected)


@given(st.integers(-20_000, 20_000), st.floats(-0.06, 0.06), st.sampled_from(["lower_um", "upper_um"]))
def test_a_printed_limit_judges_a_printed_value_as_the_true_limit_does(tenths, offset_um, end):
    value_um = tenths / 10
    limit_um = value_um + offset_um
    text = wording.limit_text(Characteristic(name="runout", symbol="Fr", value_um=value_um, **{end: limit_um}))
    printed_um = float(text[2:])
    if end == "upper_um":
        assert (value_um > printed_um) == (value_um > limit_um)
    else:
        assert (value_um < printed_um) == (value_um < limit_um)


def test_another_result_that_is_barely_out_shows_the_digits_that_decide():
    barely = OtherResult(label="Bore", value=40.0250001, unit="mm", lower=40, upper=40.025, ok=False)
    evaluation = CASES["passed"]().evaluation.model_copy(update={"other_results": [barely], "verdict": "fail"})
    assert [(row.value.text, row.limit) for row in other_rows(evaluation)] == [("40.0250001", "40 to 40.025")]
    assert verdict_text(evaluation).reasons == ("Out: Bore: 40.0250001 mm, limit 40 to 40.025",)
