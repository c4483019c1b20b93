"""`flanklab geometry`, `stiffness`, `contact` and `fatigue`."""

from pathlib import Path
from typing import Annotated

import typer

from service.cli.options import JsonOption
from service.cli.tool_run import PlotOption, run_tool

CaseArgument = Annotated[Path, typer.Argument(metavar="CASE", help="As JSON or TOML.", readable=False)]


def geometry(
    pair: Annotated[Path, typer.Argument(metavar="PAIR", help="As JSON or TOML.", readable=False)],
    plot: PlotOption = None,
    dxf: Annotated[Path | None, typer.Option(metavar="OUT", help="Write the tooth outlines as DXF.")] = None,
    as_json: JsonOption = False,
) -> None:
    """Work out a spur or helical pair: sizes, contact ratios, limits of the profile shifts, tooth outlines."""
    run_tool("geometry", pair, plot=plot, export=dxf, as_json=as_json)


def stiffness(
    case: CaseArgument,
    method: Annotated[
        str | None, typer.Option(metavar="fe|network", help="Finite elements, or the network. Default: the case's.")
    ] = None,
    plot: PlotOption = None,
    as_json: JsonOption = False,
) -> None:
    """Work out a spur pair's stiffness along the path of contact."""
    run_tool("stiffness", case, method=method, plot=plot, as_json=as_json)


def contact(case: CaseArgument, plot: PlotOption = None, as_json: JsonOption = False) -> None:
    """Roll a gear under load: transmission error, load sharing, pressure, and the quietest torque.

    Files that the case names are found from the case's own folder.
    """
    run_tool("contact", case, plot=plot, as_json=as_json)


def fatigue(case: CaseArgument, plot: PlotOption = None, as_json: JsonOption = False) -> None:
    """Estimate flank pressure, case depth and pitting life. Advisory: no ISO 6336 rating."""
    run_tool("fatigue", case, plot=plot, as_json=as_json)
