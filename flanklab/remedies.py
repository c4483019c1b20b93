"""How to do what a message advises, in the place where the user is. The messages themselves fit every place."""

from collections.abc import Iterable
from typing import Literal

Place = Literal["command", "api", "browser"]

# By the words with which a message advises it.
_HOW: dict[str, dict[Place, str]] = {
    "column map": {
        "command": "Give the column map as --column 'HEADING=NAME', once for each heading",
        "api": 'Give the column map in the parameter columns, as {"HEADING": "NAME"}',
        "browser": 'Enter the column map in the options for the upload, as {"HEADING": "NAME"}, and upload again',
    },
    "give the part": {
        "command": "Name it with --part",
        "api": "Register it with POST /api/v1/parts, and name it in the parameter part",
        "browser": "Register it on the page Parts, and choose it in the options for the upload",
    },
    "give the stylus diameter": {
        "command": "Use --stylus-diameter MM",
        "api": "Use the parameter stylus_diameter_mm",
        "browser": "Enter it in the options for the upload",
    },
    "as one measurement": {
        "command": "Use --merge",
        "api": "Send them as several fields named file in one request",
        "browser": "Tick “All the files are one measurement” in the options for the upload",
    },
}


def how_to(messages: Iterable[str], place: Place) -> list[str]:
    """Return a sentence for each thing that the messages advise."""
    text = " ".join(messages)
    return [f"{sentences[place]}." for words, sentences in _HOW.items() if words in text]


def with_how_to(message: str, place: Place) -> str:
    return " ".join([f"{message}.", *sentences]) if (sentences := how_to([message], place)) else message
