"""The fields of a form that stands for a JSON document. Each is named by its path, such as `tolerance.class`."""

import json
from collections.abc import Container, Iterable, Mapping
from dataclasses import dataclass
from typing import Any, Literal

Values = dict[str, Any]

# The keys of a column map are users' text, dots included. The others are lists of any length.
_WHOLE_MEMBERS = {"columns", "required", "values_um", "without", "mates"}


@dataclass(frozen=True)
class Entry:
    path: str
    label: str
    kind: Literal["number", "text", "list", "json"] = "number"
    hint: str = ""
    choices: tuple[tuple[str, str], ...] = ()
    required: bool = False

    def text_in(self, values: Values) -> str:
        """Write the value with every digit, so that an untouched field sends back just what it was given."""
        if self.path not in values:
            return ""
        value = values[self.path]
        if self.kind == "json":
            return json.dumps(value, ensure_ascii=False)
        if self.kind == "list" and isinstance(value, list):
            return ", ".join(map(str, value))
        return str(value).removesuffix(".0") if self.kind == "number" else str(value)


Grid = dict[str, list[Entry | None]]
FLANK_CHOICES = (("", "both"), ("left", "left"), ("right", "right"))


def flattened(document: Mapping[str, Any], prefix: str = "", whole: Container[str] = ()) -> Values:
    """Key a document's values by their paths. `whole` has the paths that are one field each, whatever they hold."""
    values: Values = {}
    for key, value in document.items():
        if value and isinstance(value, dict | list) and key not in _WHOLE_MEMBERS and prefix + key not in whole:
            members = value if isinstance(value, dict) else {str(index): each for index, each in enumerate(value)}
            values |= flattened(members, f"{prefix}{key}.", whole)
        else:
            values[prefix + key] = value
    return values


def entries_of(*grids: Grid) -> list[Entry]:
    return [entry for grid in grids for row in grid.values() for entry in row if entry]


def other_entries(values: Values, known: Iterable[Entry]) -> list[Entry]:
    """Make an entry for each value that none of `known` stands for."""
    paths = {entry.path for entry in known}
    return [Entry(path, path, "json") for path in values if path not in paths]
