"""A bevel gear's values, and each flank's topography."""

from flanklab.model.results import Evaluation
from flanklab.report.pdf.flow import Flow
from flanklab.report.pdf.lettering import BLUE, BODY, GREY, NOTE, RED
from flanklab.report.pdf.marks import flagged
from flanklab.report.pdf.page import LEFT_MM, WIDTH_MM, Box, Page, Pen
from flanklab.report.pdf.tables import RULE, Column, table
from flanklab.report.sheets import NET_HEIGHT, TOPOGRAPHY_NOTE, Cell, TopographyChart, other_rows, topography_charts

_ROW_MM, _LABEL_MM = 3.9, 14.0
_COLUMNS = (
    Column("", 70),
    Column("value", 25, "right"),
    Column("unit", 20),
    Column("limit", 30, "right"),
    Column("from", 25),
    Column("", 14),
)


def topography_sheet(flow: Flow, evaluation: Evaluation) -> None:
    flow.heading("Largest deviations and angle errors")
    rows: list[list[str | Cell]] = [
        [row.label, row.value, row.unit, row.limit, row.basis or "", Cell(row.value.outcome, row.value.ok)]
        for row in other_rows(evaluation)
    ]
    table(flow, _COLUMNS, rows)
    for chart in topography_charts(evaluation):
        flow.heading(
            f"{chart.side.capitalize()} flank, {chart.reference}", NET_HEIGHT + _ROW_MM * (len(chart.rows) + 1)
        )
        top_mm = flow.take(NET_HEIGHT)
        _net(flow.page, chart, top_mm)
        _values(flow, chart)
    flow.y_mm += 1
    flow.paragraph(TOPOGRAPHY_NOTE, NOTE)


def _net(page: Page, chart: TopographyChart, top_mm: float) -> None:
    for heights, pen in ((chart.flat_y, Pen(0.3, GREY, (2, 2))), (chart.y, Pen(0.8, BLUE))):
        for line in chart.lines(heights):
            page.line(LEFT_MM + line[:, 0], top_mm + line[:, 1], pen)
    for x, flat_y, y, is_out in chart.pins:
        page.line(LEFT_MM + x, [top_mm + flat_y, top_mm + y], Pen(1.6, RED) if is_out else Pen(0.4, GREY))
    for text, corner, gap_mm in (("toe, root", (0, 0), 3), ("toe, tip", (-1, 0), 14)):
        page.text(LEFT_MM + chart.x[corner] - gap_mm, top_mm + chart.flat_y[corner] + 1, text, NOTE, "right")
    for text, corner, gap_mm in (("heel, root", (0, -1), 14), ("heel, tip", (-1, -1), 3)):
        page.text(LEFT_MM + chart.x[corner] + gap_mm, top_mm + chart.flat_y[corner] + 1, text, NOTE)
    page.line(LEFT_MM + 2, [top_mm + 6, top_mm + 6 + chart.rise], Pen(1))
    page.text(LEFT_MM + 3.5, top_mm + 7 + chart.rise / 2, f"{chart.scale_um:g} µm", NOTE)


def _values(flow: Flow, chart: TopographyChart) -> None:
    columns, page = chart.x.shape[1], flow.page
    width_mm = (WIDTH_MM - _LABEL_MM) / columns
    lefts_mm = [LEFT_MM + _LABEL_MM + index * width_mm for index in range(columns)]
    top_mm = flow.take(_ROW_MM)
    page.text(LEFT_MM, top_mm + 2.9, "column", NOTE)
    for number, left_mm in enumerate(lefts_mm, 1):
        page.text(left_mm + width_mm / 2, top_mm + 2.9, str(number), NOTE, "centre")
    for number, row in chart.rows.items():
        top_mm = flow.take(_ROW_MM)
        page.text(LEFT_MM, top_mm + 2.9, f"row {number}", NOTE)
        for entry, left_mm in zip(row, lefts_mm, strict=True):
            box = Box(left_mm, top_mm, left_mm + width_mm, top_mm + _ROW_MM)
            page.box(box, entry[1] if entry else None, RULE)
            style = flagged(page, box, entry[0].ok if entry else None, BODY)
            page.text(
                left_mm + width_mm / 2, top_mm + 2.9, entry[0].text if entry else "–", style, "centre", width_mm - 0.5
            )
