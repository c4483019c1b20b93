"""The sheets in their order, and the file."""

from collections.abc import Iterable
from io import BytesIO

from matplotlib.backends.backend_pdf import PdfPages

from flanklab.report.pdf.flow import Flow
from flanklab.report.pdf.heads import frame_sheets, identification, verdict_block
from flanklab.report.pdf.notes import closing_notes, every_tooth, other_results, sizes
from flanklab.report.pdf.page import Page
from flanklab.report.pdf.pitch_sheet import pitch_sheet
from flanklab.report.pdf.roll_sheet import roll_sheet
from flanklab.report.pdf.subject import Subject
from flanklab.report.pdf.topography_sheet import topography_sheet
from flanklab.report.pdf.trace_sheet import MOST_COLUMNS, trace_sheet
from flanklab.report.sheets import trace_chart, verdict_text
from flanklab.version import __version__
from flanklab.vocabulary import TRACE_NAMES


def protocol_pdf(subjects: Iterable[Subject]) -> bytes:
    """One protocol after the other. It holds no time of printing, so the same results give the same bytes."""
    content = BytesIO()
    metadata = {"Title": "Gear inspection protocol", "Creator": f"flanklab {__version__}", "CreationDate": None}
    with PdfPages(content, metadata=metadata) as pdf:
        for subject in subjects:
            for page in protocol_pages(subject):
                pdf.savefig(page.as_figure(), facecolor="white")
    return content.getvalue()


def protocol_pages(subject: Subject) -> list[Page]:
    """A section starts a new sheet where it does not fit beneath the last, so one without curves shares a sheet."""
    evaluation, curves, flow = subject.evaluation, subject.curves, Flow()
    verdict = verdict_text(evaluation, subject.caveats)
    charts = [chart for kind in TRACE_NAMES if (chart := trace_chart(kind, evaluation, curves, MOST_COLUMNS))]
    verdict_block(flow, verdict, len(evaluation.warnings))
    identification(flow, subject)
    trace_sheet(flow, charts, subject.part.gear if subject.part else None)
    pitch_sheet(flow, evaluation, curves)
    sizes(flow, evaluation)
    roll_sheet(flow, evaluation, curves)
    if evaluation.bevel:
        topography_sheet(flow, evaluation)
    else:
        other_results(flow, evaluation)
    closing_notes(flow, subject, verdict)
    for chart in charts:
        if any(group.selection for group in chart.groups) and (whole := trace_chart(chart.kind, evaluation, curves)):
            for shown, group in zip(chart.groups, whole.groups, strict=True):
                if shown.selection:
                    every_tooth(flow, whole, group)
    frame_sheets(flow.pages, subject)
    return flow.pages
