import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import flanklab
from flanklab.model.results import Characteristic, OtherResult, Size
from flanklab.report import wording
from flanklab.report.model.scales import thinned
from flanklab.report.model.sections import sections
from flanklab.report.model.trace_charts import trace_charts
from flanklab.report.model.value_tables import other_rows, pitch_rows, single_flank_rows, size_table
from flanklab.report.model.verdict import verdict_text
from tests.protocol_cases import BAD_TEETH, CASES, sloped, subject_of
from tests.support import encoded, profile


def chart_of(subject, most_columns=None):
    return trace_charts(subject.evaluation, subject.curves, most_columns)[0]


def slope(**members):
    return Characteristic(**{"name": "profile_slope", "symbol": "fHα", "flank": "left", "value_um": 5} | members)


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
    values = [slope(tooth=tooth, upper_um=upper, ok=upper > 5, basis="file") for tooth, upper in ((1, 9), (7, 3))]
    chart, _ = trace_charts(subject.evaluation.model_copy(update={"characteristics": values}), subject.curves)
    assert [(row.limit, row.worst.outcome.text) for row in chart.groups[0].rows] == [("≤ 9", "ok"), ("≤ 3", "OUT")]


@pytest.mark.parametrize("case", CASES)
def test_every_characteristic_is_shown_once(case):
    subject = CASES[case]()
    charts = trace_charts(subject.evaluation, subject.curves)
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
    barely = OtherResult(label="Bore\u30001", value=40.0250001, unit="mm", lower=40, upper=40.025, ok=False)
    evaluation = CASES["passed"]().evaluation.model_copy(update={"other_results": [barely], "verdict": "fail"})
    assert [(row.value.text, row.limit) for row in other_rows(evaluation)] == [("40.0250001", "40 to 40.025")]
    assert verdict_text(evaluation).reasons == ("Out: Bore 1: 40.0250001 mm, limit 40 to 40.025",)


@pytest.mark.parametrize(
    ("verdict", "values", "ending"),
    [
        ("pass", [(1, True, "table"), (2, True, "file")], "; judged by the class's and the file's limits"),
        ("fail", [(1, True, "table"), (2, False, "file")], "; failed by the file's limits; 1 of 2 traced teeth out"),
        ("fail", [(1, False, "drawing"), (1, False, "drawing")], "the drawing's limits; 1 of 1 traced tooth out"),
        ("fail", [(1, False, "file"), (2, True, "file"), (None, False, "file")], "at least 1 of 2 traced teeth out"),
        ("fail", [(1, True, "file"), (None, False, "file")], "; failed by the file's limits"),
        ("ungraded", [(1, None, None)], " achieved"),
    ],
)
def test_the_headline_says_whose_limits_decided_and_how_many_teeth_are_out(verdict, values, ending):
    characteristics = [slope(tooth=tooth, ok=ok, basis=basis) for tooth, ok, basis in values]
    changed = {"verdict": verdict, "characteristics": characteristics}
    assert verdict_text(CASES["results only"]().evaluation.model_copy(update=changed)).headline.endswith(ending)


@pytest.mark.parametrize(
    ("value_mm", "lower_mm", "texts"),
    [
        (16.8104, 16.801, ["16.810", "16.801", "16.822"]),
        (16.8262, 16.801, ["16.826", "16.801", "16.822", "outside"]),
        (16.8223, 16.801, ["16.8223", "16.8010", "16.8220", "outside"]),
        (16.801, 16.801 + 4e-15, ["16.801", "16.801", "16.822"]),
    ],
)
def test_a_size_has_three_decimals_unless_they_would_hide_that_it_is_outside(value_mm, lower_mm, texts):
    (row,) = size_table([Size(name="span", value_mm=value_mm, lower_mm=lower_mm, upper_mm=16.822)]).rows
    assert [cell.text for cell in row[1:]] == texts


def test_the_scale_of_the_traces_does_not_depend_on_how_many_are_shown():
    # The widest trace keeps its limit, so a selection of one goes to the other.
    subject = subject_of(flanklab.read(encoded(profiles=[profile(sloped(60), 1), profile(sloped(4), 2)])))
    values = [slope(tooth=1, upper_um=90, ok=True), slope(tooth=2, upper_um=3, ok=False)]
    evaluation = subject.evaluation.model_copy(update={"characteristics": values})
    (some,), (whole,) = (trace_charts(evaluation, subject.curves, most) for most in (1, None))
    assert [column.tooth for column in some.groups[0].columns] == [2]
    assert (some.column_um, some.along_mm) == (whole.column_um, whole.along_mm)


def test_charts_side_by_side_share_a_scale_that_holds_an_overlaid_curve_too():
    small, large = CASES["with tester"](), CASES["failed"]()
    shown = sections(small.evaluation, small.curves, (large.evaluation, large.curves))
    rows = [row for section in shown for row in section.charts]
    assert len(rows) == 7
    for row in rows:
        ((low, high),) = {chart.y_span for chart in row}
        assert all(low <= series.y.min() and series.y.max() <= high for chart in row for series in chart.series)


def test_thinning_keeps_peaks_and_gaps():
    values = np.random.default_rng(0).normal(size=10_001)
    values[[17, 5000, 9000]] = 9, -9, np.nan

    kept = thinned(values, 200)

    assert {17, 5000, 9000} <= set(kept.tolist())
    assert len(kept) <= 202
