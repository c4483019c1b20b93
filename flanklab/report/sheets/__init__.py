"""What a protocol shows, for any renderer: the PDF and the dashboard both draw from here, so they cannot disagree."""

from flanklab.report.sheets.cells import BASIS_MEANINGS, Cell
from flanklab.report.sheets.drawn_traces import DrawnTrace
from flanklab.report.sheets.topographies import (
    NET_HEIGHT,
    NET_WIDTH,
    TOPOGRAPHY_NOTE,
    TopographyChart,
    topography_charts,
)
from flanklab.report.sheets.trace_charts import FlankGroup, TraceChart, TraceColumn, trace_chart
from flanklab.report.sheets.trace_rows import TraceRow
from flanklab.report.sheets.value_rows import ValueRow, other_rows, pitch_rows, single_flank_notes, single_flank_rows
from flanklab.report.sheets.verdicts import VerdictText, verdict_text

__all__ = [
    "BASIS_MEANINGS",
    "NET_HEIGHT",
    "NET_WIDTH",
    "TOPOGRAPHY_NOTE",
    "Cell",
    "DrawnTrace",
    "FlankGroup",
    "TopographyChart",
    "TraceChart",
    "TraceColumn",
    "TraceRow",
    "ValueRow",
    "VerdictText",
    "other_rows",
    "pitch_rows",
    "single_flank_notes",
    "single_flank_rows",
    "topography_charts",
    "trace_chart",
    "verdict_text",
]
