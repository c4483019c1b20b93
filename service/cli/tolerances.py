"""`flanklab tolerances`"""

import json
from pathlib import Path
from typing import Annotated

import typer

from flanklab import InputError
from service.cli.options import JsonOption, StandardOption, TablesOption
from service.cli.output import plain_console


def tolerances(
    part: Annotated[Path, typer.Option(metavar="FILE", help="Drawing data, as JSON or TOML.")],
    class_: Annotated[int | None, typer.Option("--class", metavar="N", help="Default: the part's.")] = None,
    standard: StandardOption = None,
    tables: TablesOption = None,
    as_json: JsonOption = False,
) -> None:
    """Print the limits of a class for a part, and where each comes from."""
    from rich.table import Column, Table

    from flanklab.grading.requirement import limits_of_class
    from flanklab.readers.parts import read_part
    from flanklab.readers.source import SourceFile
    from flanklab.readers.tolerance_tables import load_plant_tables
    from flanklab.report.wording import gear_text
    from flanklab.vocabulary import SIGNED_NAMES, SYMBOLS

    drawing = read_part(SourceFile.at(part))
    class_ = drawing.tolerance.class_ if class_ is None else class_
    if class_ is None:
        raise InputError("the part has no class, so give one with --class", file=str(part))
    classes = limits_of_class(drawing, class_, standard, load_plant_tables(tables) if tables else None)
    limits = classes.of_class(class_)
    if as_json:
        print(json.dumps({name: limit._asdict() for name, limit in limits.items()}))
        return
    table = Table("Characteristic", "", Column("µm", justify="right"), "from", box=None, pad_edge=False)
    for name, limit in limits.items():
        table.add_row(name, SYMBOLS[name], f"{'±' if name in SIGNED_NAMES else ''}{limit.tolerance_um:g}", limit.basis)
    console = plain_console()
    console.print(f"{classes.standard.name}, class {class_}: {gear_text(drawing)}\n")
    console.print(table)
    if classes.standard.estimate and any(limit.basis == "formula" for limit in limits.values()):
        console.print("\nA limit from the formula can be one step off the printed table, such as 9 µm for 10.")
