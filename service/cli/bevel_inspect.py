"""`flanklab bevel inspect`"""

from io import BytesIO
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from flanklab import InputError
from service.cli import options
from service.cli.output import EXIT_NOT_PASSED, plain_console, printable
from service.cli.report_file import ReportFile
from service.cli.tool_run import PlotOption

if TYPE_CHECKING:
    from flanklab.results import BevelFlanks

_PICTURES = (".png", ".svg", ".pdf")


def inspect(
    case: Annotated[
        Path, typer.Argument(metavar="CASE", help="The case, or a whole measurement as JSON.", readable=False)
    ],
    measured: Annotated[
        Path | None, typer.Argument(metavar="[MEASURED]", help="A table of points or deviations.", readable=False)
    ] = None,
    stylus_diameter: options.StylusOption = None,
    plot: PlotOption = None,
    report: Annotated[
        Path | None, typer.Option(metavar="OUT", help="Write the protocol to this PDF.", readable=False)
    ] = None,
    as_json: options.JsonOption = False,
) -> None:
    """Judge measured points or deviations: topography, pressure-angle and spiral-angle errors, and a verdict."""
    from flanklab.evaluation import analyse
    from flanklab.readers import ReadContext, ReadingOptions, SourceFile, read_merged
    from flanklab.readers.validation import validated
    from flanklab.report.terminal import evaluation_text

    if plot and plot.suffix.lower() not in _PICTURES:
        raise InputError(f"the name must end in {' or '.join(_PICTURES)}", file=str(plot))
    paths = [case, measured] if measured else [case]
    report_file = ReportFile(report, paths) if report else None
    sources = [SourceFile.at(path) for path in paths]
    context = ReadContext(options=validated(ReadingOptions, {"stylus_diameter_mm": stylus_diameter}))
    measurement = read_merged(sources, context)[0]
    if not measurement.bevel:
        raise InputError("this is no bevel gear's measurement: use `flanklab evaluate`", file=str(case))
    analysis = analyse(measurement)
    evaluation = analysis.evaluation
    if plot and evaluation.bevel:
        _save_plot(evaluation.bevel, plot)
    if report_file:
        report_file.add(analysis, measurement, sources)
        report_file.write()
    if as_json:
        print(evaluation.model_dump_json(), flush=True)
    else:
        console = plain_console()
        for block in evaluation_text(evaluation, None, printable(" + ".join(map(str, paths)))):
            console.print(block)
    raise typer.Exit(EXIT_NOT_PASSED if evaluation.verdict in ("fail", "incomplete") else 0)


def _save_plot(flanks: "BevelFlanks", path: Path) -> None:
    from matplotlib.figure import Figure

    from flanklab.report.topography_plot import draw_topographies

    figure, content = Figure(figsize=(10, 0.6 + 2.4 * len(flanks.topographies)), layout="constrained"), BytesIO()
    draw_topographies(figure, flanks.topographies)
    figure.savefig(content, format=path.suffix[1:].lower(), dpi=110)
    try:
        path.write_bytes(content.getvalue())
    except OSError as error:
        raise InputError(f"cannot be written: {error.strerror}", file=str(path)) from None
