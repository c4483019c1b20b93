"""Options that several commands share."""

from pathlib import Path
from typing import Annotated

import typer

StandardOption = Annotated[
    str | None,
    typer.Option(metavar="NAME", help='"DIN 3962" or "ISO 1328-1:2013"; "din" and "iso" do too. Default: the part\'s.'),
]
TablesOption = Annotated[
    Path | None,
    typer.Option(metavar="CSV", envvar="FLANKLAB_TOLERANCE_TABLES", help="The plant's own DIN tables, which then win."),
]
JsonOption = Annotated[bool, typer.Option("--json", help="Print JSON, one line for each result.")]
