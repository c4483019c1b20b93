"""`flanklab bevel …`"""

from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any

import typer

import flanklab
from flanklab.errors import naming_file
from service.cli.options import JsonOption, StylusOption
from service.cli.output import EXIT_NOT_PASSED, print_result
from service.cli.report_file import ReportFile, subject_of
from service.cli.tool_run import PlotOption, check_plot_name, document_in, files_beside, run_tool, save_plots
from service.cli.tools import CaseArgument

app = typer.Typer(
    no_args_is_help=True, rich_markup_mode=None, help="Spiral bevel gears: flanks, inspection, correction."
)


@app.command()
def flanks(
    case: CaseArgument,
    method: Annotated[
        str | None, typer.Option(metavar="kinematic|cutting", help="Default: the case's, or else kinematic.")
    ] = None,
    csv: Annotated[Path | None, typer.Option(metavar="OUT", help="Write the nominal points for a CMM.")] = None,
    plot: PlotOption = None,
    as_json: JsonOption = False,
) -> None:
    """Work out both flanks' points and normals on the measuring grid."""
    run_tool("bevel_flanks", case, method=method, plot=plot, export=csv, as_json=as_json)


@app.command()
def compare(
    nominal: Annotated[Path, typer.Argument(metavar="NOMINAL", help="A case, as JSON or TOML.", readable=False)],
    other: Annotated[Path, typer.Argument(metavar="OTHER", help="The same gear, set otherwise.", readable=False)],
    plot: PlotOption = None,
    as_json: JsonOption = False,
) -> None:
    """Show what other settings do to the flanks, in µm."""
    from flanklab.model.bevel_case import BevelCase
    from flanklab.readers.validation import validated

    cases: dict[str, Any] = {}
    for key, path in (("nominal", nominal), ("other", other)):
        with naming_file(path):
            cases[key] = validated(BevelCase, (dict(cases["nominal"]) if cases else {}) | document_in(path))
    run_tool("bevel_compare", other, plot=plot, as_json=as_json, document=cases)


@app.command()
def inspect(
    case: Annotated[
        Path, typer.Argument(metavar="CASE", help="The case, or a whole measurement as JSON.", readable=False)
    ],
    measured: Annotated[
        Path | None, typer.Argument(metavar="[MEASURED]", help="A table of points or deviations.", readable=False)
    ] = None,
    stylus_diameter: StylusOption = None,
    plot: PlotOption = None,
    report: Annotated[
        Path | None, typer.Option(metavar="OUT", help="Write the protocol to this PDF.", readable=False)
    ] = None,
    as_json: JsonOption = False,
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
        raise flanklab.InputError("this is no bevel gear's measurement: use `flanklab evaluate`", file=str(case))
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


@app.command()
def correct(
    case: Annotated[Path, typer.Argument(metavar="CASE", help="A bevel measurement, or a case.", readable=False)],
    measured: Annotated[
        Path | None, typer.Argument(metavar="[MEASURED]", help="With a case, the CMM's table.", readable=False)
    ] = None,
    adjust: Annotated[
        list[str] | None, typer.Option(metavar="SETTING", help="Change only this one. Can be repeated.")
    ] = None,
    noise: Annotated[float | None, typer.Option(metavar="UM", help="A measured point's scatter. Default: 0.5.")] = None,
    stylus_diameter_mm: StylusOption = None,
    write: Annotated[Path | None, typer.Option(metavar="OUT", help="Write the corrected case, as JSON.")] = None,
    plot: PlotOption = None,
    as_json: JsonOption = False,
) -> None:
    """Find the change of settings that best cancels a measured topography."""
    files = [case, *([measured] if measured else [])]
    if write and write.exists():
        raise flanklab.InputError("is there already: choose another name", file=str(write))
    measurement = flanklab.read(files, stylus_diameter_mm=stylus_diameter_mm)
    given: dict[str, Any] = {"measurement": "given", "adjust": adjust, "noise_um": noise}
    run_tool(
        "bevel_correct",
        files[-1],
        plot=plot,
        export=write,
        as_json=as_json,
        document={key: value for key, value in given.items() if value is not None},
        sources=replace(files_beside(case), measurement=lambda _name, _part: measurement),
    )
