"""The parts of a protocol in their order, and the file."""

from collections.abc import Iterable, Iterator
from io import BytesIO
from threading import Lock

from reportlab import rl_config
from reportlab.lib.pagesizes import A4
from reportlab.lib.units import mm
from reportlab.pdfgen.canvas import Canvas
from reportlab.platypus import BaseDocTemplate, Flowable, Frame, PageTemplate

from flanklab.report.model.sections import sections
from flanklab.report.model.trace_charts import trace_charts
from flanklab.report.model.verdict import verdict_text
from flanklab.report.pdf import fonts, heads
from flanklab.report.pdf.heads import headed
from flanklab.report.pdf.lettering import SMALL, paragraph
from flanklab.report.pdf.plots import chart_row, net_drawing
from flanklab.report.pdf.sketch import WIDTH_MM
from flanklab.report.pdf.subject import Subject
from flanklab.report.pdf.tables import flowing_tables, height_mm
from flanklab.report.pdf.trace_sheet import MOST_COLUMNS, every_tooth, trace_sheet
from flanklab.version import __version__

# From the sheet's lower left corner.
_LEFT_MM, _BOTTOM_MM, _TOP_MM = 15.0, 20.0, 287.0
# A table of up to this height is not parted from its charts.
_KEPT_TABLE_MM = 70.0
# ReportLab's fonts belong to the process, and reading one is not safe from two threads.
_ONE_AT_A_TIME = Lock()
# Binary streams are a fifth smaller, and quicker to write.
rl_config.useA85 = 0


class _SharedCanvas(Canvas):
    def save(self) -> None:
        """Stay open for the next protocol."""


def protocol_pdf(subjects: Iterable[Subject]) -> bytes:
    """Draw one protocol after the other. They hold no time of printing, so the same results give the same bytes."""
    content = BytesIO()
    canvas = _SharedCanvas(content, A4, invariant=True, initialFontName=fonts.REGULAR)  # type: ignore[arg-type]
    canvas.setDateFormatter(lambda *_: "")
    with _ONE_AT_A_TIME:
        for subject in subjects:
            _add_protocol(canvas, subject)
        Canvas.save(canvas)
    return content.getvalue()


def _add_protocol(canvas: Canvas, subject: Subject) -> None:
    """Draw the sheets. Each refers to a form for its head and foot, which is filled in once their number is known."""

    def template(name: str, top_mm: float) -> PageTemplate:
        frame = Frame(_LEFT_MM * mm, _BOTTOM_MM * mm, WIDTH_MM * mm, (top_mm - _BOTTOM_MM) * mm, 0, 0, 0, 0)
        return PageTemplate(name, [frame], onPageEnd=_refer_to_margins, autoNextPageTemplate="later")

    first_page, head_mm = canvas.getPageNumber(), _TOP_MM - heads.RUNNING_HEAD_MM
    templates = [template("first", _TOP_MM), template("later", head_mm)]
    document = BaseDocTemplate(BytesIO(), pageTemplates=templates, pagesize=A4, author="", subject="")
    document.title, document.creator = "Gear inspection protocol", f"flanklab {__version__}"
    document.build(list(_story(subject)), canvasmaker=lambda *_, **__: canvas)
    pages = range(first_page, canvas.getPageNumber())
    for sheet, page in enumerate(pages, 1):
        canvas.beginForm(f"margins{page}")
        if sheet > 1:
            heads.running_head(subject).drawOn(canvas, _LEFT_MM * mm, head_mm * mm)
        heads.foot(subject, sheet, len(pages)).drawOn(canvas, _LEFT_MM * mm, (_BOTTOM_MM - heads.FOOT_MM) * mm)
        canvas.endForm()


def _refer_to_margins(canvas: Canvas, _document: BaseDocTemplate) -> None:
    canvas.doForm(f"margins{canvas.getPageNumber()}")


def _story(subject: Subject) -> Iterator[Flowable]:
    evaluation, curves = subject.evaluation, subject.curves
    verdict, charts = verdict_text(evaluation, subject.caveats), trace_charts(evaluation, curves, MOST_COLUMNS)
    top = [heads.verdict_block(verdict), heads.identification(subject)]
    room_mm = _TOP_MM - _BOTTOM_MM - height_mm(top) - 1
    # Reasons that fill the first sheet must not push the part and the serial off it.
    yield from top if room_mm > 0 else top[::-1]
    yield from trace_sheet(charts, subject.part.gear if subject.part else None, room_mm)
    for section in sections(evaluation, curves):
        drawings = [net_drawing(section.net)] if section.net else [chart_row(row) for row in section.charts]
        notes = [paragraph(note, SMALL) for note in section.notes]
        body = [*drawings, *flowing_tables(section.table), *notes]
        yield from headed(section.title, body, height_mm(drawings) + _KEPT_TABLE_MM)
    sources = [f"{source.name}: SHA-256 {source.sha256}" for source in subject.sources]
    for title, lines in (
        ("Warnings", verdict.warnings),
        ("Source files", sources * (len(sources) > heads.MOST_SOURCES)),
    ):
        if lines:
            yield from headed(title, [paragraph(line, SMALL, bullet="•") for line in lines])
    if any(group.selection for chart in charts for group in chart.groups):
        for chart in trace_charts(evaluation, curves):
            for group in (each for each in chart.groups if len(each.columns) > MOST_COLUMNS):
                yield from every_tooth(chart.kind, group)
