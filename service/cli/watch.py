"""`flanklab watch`"""

import os
import signal
from contextlib import closing
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from flanklab import InputError
from service.cli import options
from service.cli.options import JsonOption, StandardOption
from service.cli.output import EXIT_REFUSED

if TYPE_CHECKING:
    from service.cli.station_output import StationOutput

_MOST_REFUSALS_RECALLED = 10


def watch(
    context: typer.Context,
    folder: Annotated[Path, typer.Argument(metavar="FOLDER", help="Where the machine writes.", readable=False)],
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
    settle: Annotated[
        float,
        typer.Option(metavar="SECONDS", callback=options.checked_seconds, help="How long a file must stay unchanged."),
    ] = 3,
    companion_wait: Annotated[
        float,
        typer.Option(metavar="SECONDS", callback=options.checked_seconds, help="How much longer half of a pair waits."),
    ] = 15,
    include: Annotated[
        list[str] | None, typer.Option(metavar="PATTERN", help="Take only such files, as in '*.mka'. Can be repeated.")
    ] = None,
    exclude: Annotated[
        list[str] | None, typer.Option(metavar="PATTERN", help="Skip such files and folders. Can be repeated.")
    ] = None,
    state: Annotated[
        Path | None,
        typer.Option(metavar="FOLDER", envvar="FLANKLAB_STATE_DIR", help="Where to remember what was sent."),
    ] = None,
    retry_refused: Annotated[bool, typer.Option("--retry-refused", help="Send refused files again.")] = False,
    once: Annotated[bool, typer.Option("--once", help="Send what is there now, and end.")] = False,
    as_json: JsonOption = False,
) -> None:
    """Send each file in a folder and its subfolders once it has stopped changing, and print the verdicts.

    Nothing in the folder is ever written, moved or deleted. Ctrl+C stops it.
    """
    # The state is safe at every moment, so a stop need not wait for a slow server or share.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        from service.cli.station_output import StationOutput
        from service.station.call_options import checked_parameters
        from service.station.courier import Courier
        from service.station.folder import Folder
        from service.station.memory import default_state_folder, open_memory
        from service.station.running import run_for_ever, run_once
        from service.station.server import Server
        from service.station.watcher import Watcher

        parameters = checked_parameters(context.params | {"columns": options.column_map(column) or None})
        _check_listable(folder)
        output = StationOutput(as_json, with_time=True)
        with (
            closing(Server(url, key, parameters)) as server,
            open_memory(state or default_state_folder(), watched=folder, url=server.url) as memory,
        ):
            if not server.is_up():
                output.tell(f"{server.url} does not answer as flanklab does. Files will wait until it does")
            if retry_refused:
                memory.forget_refusals()
            _recall({name: why for name, why in memory.refusals().items() if os.path.lexists(folder / name)}, output)
            watched = Folder(folder, tuple(include or ()), tuple(exclude or ()))
            watcher = Watcher(watched, Courier(server, memory, output.show), output.tell, settle, companion_wait)
            output.tell(f"Watching {folder} for {server.url} (Ctrl+C stops it)")
            if not once:
                run_for_ever(watcher)
            for result in run_once(watcher):
                output.show(result)
    except KeyboardInterrupt:
        # A single run that was cut short has not shown that all gears passed.
        raise typer.Exit(EXIT_REFUSED if once else 0) from None
    raise typer.Exit(output.exit_status)


def _check_listable(folder: Path) -> None:
    try:
        os.scandir(folder).close()
    except OSError as error:
        raise InputError(f"cannot be watched: {error.strerror}", file=str(folder)) from None


def _recall(refusals: dict[str, str], output: "StationOutput") -> None:
    if refusals:
        output.tell(
            f"Files refused earlier: {len(refusals)}. They are sent again when they change, or by --retry-refused"
        )
    for name, cause in list(refusals.items())[:_MOST_REFUSALS_RECALLED]:
        output.tell(f"  {cause}" if cause.startswith(name) else f"  {name}: {cause}")
