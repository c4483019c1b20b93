"""The table that both GEAR PRO files are: a heading row, records, and `END`."""

import csv
import re
from collections.abc import Iterable
from dataclasses import dataclass

from flanklab.errors import InputError
from flanklab.readers.results.capacity import MAX_LINES, MAX_VALUES, check_count

_HEADING = re.compile(
    r"""^(?=.*\bpartnb\b)(?:.*[\t;,|])?[ "']*planid[ "']*(?:[\t;,|]|$)""", re.IGNORECASE | re.MULTILINE
)
_SEARCHED_CHARACTERS = 4000
_OF_FEATURES = {"id", "idsymbol", "featureid"}
_OF_RESULTS = {"actual", "uppertol", "lowertol", "deviation", "exceed"}
# Files may have been appended to each other.
_HEADING_OF_RESULTS = re.compile(r"\buppertol\b", re.IGNORECASE)


@dataclass(frozen=True)
class Record:
    line: int
    # How many `END` lines stand before it: files may have been appended to each other.
    section: int
    cells: dict[str, str]

    def __getitem__(self, column: str) -> str:
        return self.cells.get(column, "")


def heading_start(text: str) -> int | None:
    found = _HEADING.search(text[:_SEARCHED_CHARACTERS])
    return found.start() if found else None


def is_feature_table(text: str) -> bool:
    """Tell whether this is a `_fet.txt`: where the probed features lie, with no results and no limits."""
    if (start := heading_start(text)) is None:
        return False
    heading, _, rest = text[start:].partition("\n")
    columns = set(re.findall(r"\w+", heading.lower()))
    return bool(columns & _OF_FEATURES) and not columns & _OF_RESULTS and not _HEADING_OF_RESULTS.search(rest)


def records_in_text(text: str) -> list[Record]:
    check_count(text.count("\n"), MAX_LINES, "lines")
    skipped = text.count("\n", 0, heading_start(text))
    lines = text.split("\n")[skipped:]
    separator = max("\t;,|", key=lines[0].count)
    return records_in(
        ((line, _cells(each, separator, line)) for line, each in enumerate(lines, skipped + 1)), separator
    )


def records_in(rows: Iterable[tuple[int, list[str]]], separator: str = "\t") -> list[Record]:
    """Return the records among numbered rows of cells, the first of which is the heading."""
    records: list[Record] = []
    columns: list[str] = []
    section, has_ended, last_line = 0, False, 1
    for line, cells in rows:
        if not (filled := [cell.lower() for cell in cells if cell]):
            continue
        last_line, has_ended = line, filled == ["end"]
        if has_ended:
            section += 1
        elif "planid" in filled and "partnb" in filled:
            if records and records[-1].section == section:
                raise InputError("a new heading row comes before END: the run above is cut off", line=line)
            columns = _columns(cells, line)
        elif any(cells[len(columns) :]):
            cause = f"this row has more cells than the heading: is a {separator!r} inside a cell not quoted?"
            raise InputError(cause, line=line)
        else:
            records.append(Record(line, section, dict(zip(columns, cells, strict=False))))
            check_count(len(records), MAX_VALUES, "values")
    if not has_ended:
        raise InputError("the last line is not END, so the file is cut off: copy it again", line=last_line)
    return records


def _cells(content: str, separator: str, line: int) -> list[str]:
    """Split one line by itself, so that a stray quotation mark cannot swallow the rows after it."""
    try:
        return [cell.strip() for cell in next(csv.reader([content], delimiter=separator, skipinitialspace=True), [])]
    except csv.Error as error:
        raise InputError(f"cannot read this row: {error}", line=line) from None


def _columns(cells: list[str], line: int) -> list[str]:
    columns = [cell.lower() for cell in cells]
    for name in ("planid", "partnb", "id", "actual", "nominal", "uppertol", "lowertol"):
        if columns.count(name) > 1:
            raise InputError(f"the column {name!r} stands twice", line=line)
    if {"actual", "uppertol", "lowertol"} & set(columns):
        for name in ("id", "actual", "nominal", "uppertol", "lowertol"):
            if name not in columns:
                raise InputError(f"the column {name!r} is missing: switch it on in GEAR PRO's table output", line=line)
    return columns
