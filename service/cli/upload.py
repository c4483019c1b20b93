"""`flanklab upload`"""

import sys
from contextlib import closing
from pathlib import Path
from typing import Annotated

import typer

from service.cli import options
from service.cli.options import JsonOption, StandardOption


def upload(
    context: typer.Context,
    files: Annotated[list[Path], typer.Argument(metavar="FILE...", help="Measurement files.", readable=False)],
    url: options.UrlOption,
    key: options.KeyOption = None,
    part: options.PartNumberOption = None,
    class_: options.ClassOption = None,
    standard: StandardOption = None,
    station: options.StationOption = None,
    stage: options.StageOption = None,
    uncertainty_um: options.UncertaintyOption = None,
    time_zone: options.TimeZoneOption = None,
    stylus_diameter_mm: options.StylusOption = None,
    column: options.ColumnOption = None,
    serial: options.SerialOption = None,
    merge: options.MergeOption = False,
    wait: Annotated[
        float,
        typer.Option(metavar="SECONDS", callback=options.checked_seconds, help="For verdicts, after the last upload."),
    ] = 120,
    as_json: JsonOption = False,
) -> None:
    """Send measurement files to a server, and print their verdicts.

    Companions, such as a .mka and a .mew of the same name, are one measurement.
    """
    from rich.console import Console
    from rich.progress import BarColumn, MofNCompleteColumn, Progress, TimeElapsedColumn

    from flanklab.readers.companions import group_companions
    from service.cli.station_output import StationOutput
    from service.station.call_options import checked_parameters
    from service.station.sender import send_all
    from service.station.server import Server

    parameters = checked_parameters(context.params | {"columns": options.column_map(column) or None})
    groups = [files] if merge else group_companions(files)
    options.check_one_serial(serial, len(groups))
    output = StationOutput(as_json)
    progress = Progress(
        "Uploading",
        BarColumn(),
        MofNCompleteColumn(),
        TimeElapsedColumn(),
        console=Console(stderr=True, markup=False, emoji=False, highlight=False, soft_wrap=True),
        # Rich prints what it redirects above the bar, on standard error. A pipe must still get the results.
        redirect_stdout=sys.stdout.isatty(),
    )
    with closing(Server(url, key, parameters)) as server, progress:
        task = progress.add_task("", total=sum(map(len, groups)))
        for result in send_all(
            server, groups, wait_seconds=wait, tell=output.tell, advance=lambda count: progress.advance(task, count)
        ):
            output.show(result)
    raise typer.Exit(output.exit_status)
