"""One engineering tool, from a case's file to its output."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

import flanklab
from flanklab.errors import InputError, naming_file
from flanklab.printable import printable
from service.cli.output import print_result

if TYPE_CHECKING:
    from rich.console import RenderableType

    from flanklab.model.sources import Sources
    from flanklab.tools.tool import AnyTool, Plot

PlotOption = Annotated[Path | None, typer.Option(metavar="OUT", help="Draw the plots into a .png, .svg or .pdf.")]
_PICTURES = (".png", ".svg", ".pdf")


def files_beside(case: Path) -> "Sources":
    from flanklab.model.sources import Sources
    from flanklab.readers.parts import read_part
    from flanklab.readers.source import SourceFile

    return Sources(
        part=lambda name: read_part(SourceFile.at(case.parent / name)),
        measurement=lambda name, part: flanklab.read(case.parent / name, part),
    )


def document_in(path: Path) -> dict[str, Any]:
    from flanklab.readers.source import SourceFile
    from flanklab.readers.validation import parse_document

    with naming_file(path):
        document: dict[str, Any] = parse_document(SourceFile.at(path).text)
    return document


def run_tool(
    name: str,
    path: Path,
    *,
    method: str | None = None,
    plot: Path | None,
    export: Path | None = None,
    as_json: bool,
    document: dict[str, Any] | None = None,
    sources: "Sources | None" = None,
) -> None:
    """Run a tool on the file at `path`, or on the `document` that the command has put together from it."""
    from flanklab.tools import tool_named

    tool = tool_named(name)
    check_plot_name(plot)
    if export:
        _check_ending(export, (Path(tool.exports[0].name).suffix,))
    document = (document or document_in(path)) | ({"method": method} if method else {})
    with naming_file(path):
        case, result = tool.run(document, sources or files_beside(path))
        if plot:
            save_plots(tool.plots(case, result), plot)
        if export:
            _write(export, tool.exports[0].content(case, result))
    print_result(result, lambda result: _as_text(tool, case, result), as_json=as_json)


def check_plot_name(path: Path | None) -> None:
    if path:
        _check_ending(path, _PICTURES)


def save_plots(plots: "Sequence[Plot]", path: Path) -> None:
    from flanklab.tools.plot_picture import picture

    _write(path, picture(plots, path.suffix[1:].lower()))


def _check_ending(path: Path, endings: tuple[str, ...]) -> None:
    """Refuse another ending, also so that a slip of the hand cannot write over a case or a measurement."""
    if path.suffix.lower() not in endings:
        raise InputError(f"the name must end in {' or '.join(endings)}", file=str(path))


def _write(path: Path, content: bytes) -> None:
    try:
        path.write_bytes(content)
    except OSError as error:
        raise InputError(f"cannot be written: {error.strerror}", file=str(path)) from None


def _as_text(tool: "AnyTool", case: Any, result: Any) -> "Iterator[RenderableType]":
    from flanklab.report.terminal import number_table, prose, warnings_text

    yield from map(prose, tool.findings(case, result))
    for each in tool.tables(case, result):
        table = number_table(*each.headings)
        for row in each.rows:
            table.add_row(*map(printable, row))
        yield from ("", each.title, table)
    yield from warnings_text([warning.message for warning in result.warnings])
