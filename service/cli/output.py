"""What the commands print, and the status that they end with."""

import sys
from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, TypeVar

from flanklab import InputError

if TYPE_CHECKING:
    from pydantic import BaseModel
    from rich.console import Console, RenderableType

_Result = TypeVar("_Result", bound="BaseModel")

EXIT_NOT_PASSED = 1
EXIT_REFUSED = 2


def printable(text: str) -> str:
    """A file's name or content must not be able to steer the terminal."""
    return "".join(character if character.isprintable() else "?" for character in text)


def print_refusal(error: InputError) -> None:
    print(f"flanklab: {printable(str(error))}", file=sys.stderr)


def plain_console() -> "Console":
    """Takes no text for markup, and is so wide that no number is ever cut short to fit."""
    from rich.console import Console

    return Console(markup=False, emoji=False, highlight=False, width=240)


def print_result(result: _Result, as_text: "Callable[[_Result], Iterable[RenderableType]]", *, as_json: bool) -> None:
    if as_json:
        print(result.model_dump_json())
        return
    console = plain_console()
    for block in as_text(result):
        console.print(block)
