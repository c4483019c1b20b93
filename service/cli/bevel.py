"""`flanklab bevel …`"""

from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any

import typer

import flanklab
from service.cli.bevel_inspect import inspect
from service.cli.options import JsonOption, StylusOption
from service.cli.tool_run import PlotOption, document_in, files_beside, run_tool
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
        try:
            cases[key] = validated(BevelCase, (dict(cases["nominal"]) if cases else {}) | document_in(path))
        except flanklab.InputError as error:
            raise error.in_file(str(path)) from None
    run_tool("bevel_compare", other, plot=plot, as_json=as_json, document=cases)


app.command()(inspect)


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
