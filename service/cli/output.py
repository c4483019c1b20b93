"""What the commands print, and the status that they end with."""

import sys
from collections.abc import Callable, Iterable, Iterator
from typing import TYPE_CHECKING, TypeVar

from flanklab import InputError
from flanklab.printable import printable
from flanklab.remedies import with_how_to

if TYPE_CHECKING:
    from pydantic import BaseModel
    from rich.console import Console, RenderableType

_Result = TypeVar("_Result", bound="BaseModel")
_Step = TypeVar("_Step")

EXIT_NOT_PASSED = 1
EXIT_REFUSED = 2


def print_refusal(error: InputError) -> None:
    print(f"flanklab: {printable(with_how_to(str(error), 'command'))}", file=sys.stderr)


def plain_console() -> "Console":
    """Make a console that takes no text for markup, and is so wide that no number is ever cut short to fit."""
    from rich.console import Console

    return Console(markup=False, emoji=False, highlight=False, width=240)


def print_result(result: _Result, as_text: "Callable[[_Result], Iterable[RenderableType]]", *, as_json: bool) -> None:
    print(result.model_dump_json() if as_json else rendered(as_text(result)))


def rendered(blocks: "Iterable[RenderableType]") -> str:
    console = plain_console()
    with console.capture() as captured:
        for block in blocks:
            console.print(block)
    return captured.get().removesuffix("\n")


def with_progress(steps: Iterable[_Step], doing: str, total: int) -> Iterator[_Step]:
    """Show a bar on standard error, if that is a terminal. What is printed meanwhile goes above it, or to its pipe."""
    if total < 2 or not sys.stderr.isatty():
        yield from steps
        return
    from rich.console import Console
    from rich.progress import MofNCompleteColumn, Progress

    console, columns = Console(stderr=True, soft_wrap=True), (*Progress.get_default_columns(), MofNCompleteColumn())
    with Progress(*columns, console=console, transient=True, redirect_stdout=sys.stdout.isatty()) as progress:
        yield from progress.track(steps, total, description=doing)
