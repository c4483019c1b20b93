"""`flanklab bevel inspect`"""

from pathlib import Path
from typing import Annotated

import typer

from flanklab import InputError
from service.cli import options
from service.cli.output import EXIT_NOT_PASSED, print_result
from service.cli.report_file import ReportFile, subject_of
from service.cli.tool_run import PlotOption, check_plot_name, save_plots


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
    from flanklab.model.measurement import BevelMeasurement
    from flanklab.readers import ReadContext, ReadingOptions, SourceFile, read_merged
    from flanklab.readers.validation import validated
    from flanklab.report.terminal import evaluation_text
    from flanklab.tools.bevel.compare_tool import topography_plot

    check_plot_name(plot)
    paths = [case, measured] if measured else [case]
    report_file = ReportFile(report, paths) if report else None
    sources = [SourceFile.at(path) for path in paths]
    context = ReadContext(options=validated(ReadingOptions, {"stylus_diameter_mm": stylus_diameter}))
    measurement = read_merged(sources, context)[0]
    if not isinstance(measurement, BevelMeasurement):
        raise InputError("this is no bevel gear's measurement: use `flanklab evaluate`", file=str(case))
    analysis = analyse(measurement)
    evaluation = analysis.evaluation
    if plot and evaluation.bevel:
        save_plots([topography_plot("Topography", evaluation.bevel.topographies)], plot)
    if report_file:
        report_file.subjects.append(subject_of(analysis, measurement, sources))
        report_file.write()
    title = " + ".join(map(str, paths))
    print_result(evaluation, lambda result: evaluation_text(result, analysis.curves, None, title), as_json=as_json)
    raise typer.Exit(EXIT_NOT_PASSED if evaluation.verdict in ("fail", "incomplete") else 0)
