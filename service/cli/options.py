"""Options that several commands share."""

from pathlib import Path
from typing import Annotated

import typer

from flanklab import InputError
from flanklab.standards import STANDARDS

_STANDARD_NAMES = ", ".join(f'"{each.name}" (or "{each.short_names[0]}")' for each in STANDARDS)
StandardOption = Annotated[
    str | None,
    typer.Option(metavar="NAME", help=f"{_STANDARD_NAMES}. Default: the part's."),
]
TablesOption = Annotated[
    Path | None,
    typer.Option(metavar="CSV", envvar="FLANKLAB_TOLERANCE_TABLES", help="The plant's own DIN tables, which then win."),
]
PartFileOption = Annotated[Path | None, typer.Option(metavar="FILE", help="Drawing data, as JSON or TOML.")]
JsonOption = Annotated[bool, typer.Option("--json", help="Print JSON, one line for each result.")]
StylusOption = Annotated[
    float | None, typer.Option("--stylus-diameter", metavar="MM", help="Points are the centres of a ball of this size.")
]
ColumnOption = Annotated[
    list[str] | None,
    typer.Option("--column", metavar="HEADING=NAME", help="Read a table's column as the plain one. Can be repeated."),
]
ClassOption = Annotated[int | None, typer.Option("--class", metavar="N", help="The class to require.")]
UncertaintyOption = Annotated[
    float | None, typer.Option("--uncertainty", metavar="UM", help="Mark values within this many µm of a limit.")
]
MergeOption = Annotated[bool, typer.Option("--merge", help="Take all the files as one measurement.")]
SerialOption = Annotated[str | None, typer.Option(metavar="TEXT", help="Takes the place of the file's serial.")]

# Of `upload` and `watch`.
UrlOption = Annotated[str, typer.Option("--url", metavar="URL", envvar="FLANKLAB_URL", help="The service's address.")]
KeyOption = Annotated[
    str | None,
    typer.Option(
        "--key", metavar="KEY", envvar="FLANKLAB_API_KEY", help="Better set as FLANKLAB_API_KEY, out of sight."
    ),
]
PartNumberOption = Annotated[
    str | None, typer.Option(metavar="NUMBER", help="A part that is registered on the server. Default: the file's.")
]
StationOption = Annotated[str | None, typer.Option(metavar="NAME", help="Takes the place of the file's station.")]
StageOption = Annotated[str | None, typer.Option(metavar="NAME", help="Takes the place of the file's stage.")]
TimeZoneOption = Annotated[
    str | None,
    typer.Option(metavar="ZONE", envvar="FLANKLAB_TIME_ZONE", help="That of the files' times, such as Europe/Berlin."),
]

_LONGEST_SECONDS = 86_400


def checked_seconds(seconds: float) -> float:
    if not 0 <= seconds <= _LONGEST_SECONDS:
        raise typer.BadParameter(f"give a number of seconds from 0 to {_LONGEST_SECONDS}")
    return seconds


def column_map(pairs: list[str] | None) -> dict[str, str]:
    columns = {}
    for pair in pairs or []:
        heading, _, name = pair.rpartition("=")
        if not heading or heading in columns:
            raise InputError(f"write HEADING=NAME, once for each heading, and not {pair!r}", field="--column")
        columns[heading] = name
    return columns


def check_one_serial(serial: str | None, measurements: int) -> None:
    if serial and measurements > 1:
        raise InputError("one serial cannot stand for several gears: add --merge if they are one", field="--serial")
