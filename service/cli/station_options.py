"""Options that `upload` and `watch` share."""

import math
from typing import Annotated

import typer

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
    if math.isnan(seconds) or not 0 <= seconds <= _LONGEST_SECONDS:
        raise typer.BadParameter(f"give a number of seconds from 0 to {_LONGEST_SECONDS}")
    return seconds
