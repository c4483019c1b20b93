"""What a value of a result table is, by its row's names, its column's heading and the title above it."""

import re

from flanklab.readers.tables.column_map import ColumnMap
from flanklab.readers.tables.columns import column_of
from flanklab.readers.tables.results.blocks import Block, ValueRow
from flanklab.readers.tables.titles import titles_of_phrase
from flanklab.readers.text.names import (
    Doubtful,
    Meaning,
    Named,
    NamedSize,
    Unrelated,
    flanks_in,
    is_statistic,
    is_surely_of_gear,
    meaning_of,
    names_of_symbol,
    without_unit,
)
from flanklab.readers.text.numbers import is_blank, is_number
from flanklab.readers.text.words import label, tooth_number
from flanklab.vocabulary import SYMBOLS, WHOLE_GEAR_NAMES

_OF_PLAIN_HEADING = {"cumulative": "Fp", "single": "fp", "runout": "Fr"}
# PC-DMIS names a dimension in a line above its values: `DIM FR= RUNOUT OF CIR1  UNITS=MM`.
_DIMENSION = re.compile(r"(?i)(?:DIM|FCF)\s+([^=]+?)\s*=(.*?)(?:UNITS ?=.*)?")


def mapped_label(text: str, column_map: ColumnMap) -> str:
    """Return the name that the map gives a result. A plain heading stands for its symbol, as runout_um for Fr."""
    if (name := column_map.name_of(text)) != text and not isinstance(meaning_of(without_unit(name)), Named):
        column = column_of(name)
        return f"{_OF_PLAIN_HEADING[column.role]} {column.flank or ''}" if column.role in _OF_PLAIN_HEADING else name
    return name


def _name_in(title: str, column_map: ColumnMap) -> str:
    """Of a dimension's name and its description, take the one that says what it is."""
    if not (found := _DIMENSION.fullmatch(title)):
        return title
    is_described = isinstance(meaning_of(found[1]), Unrelated) and not isinstance(meaning_of(found[2]), Unrelated)
    return found[2].strip() if is_described and not column_map.names(found[1]) else found[1]


def label_and_meaning(
    block: Block, value_row: ValueRow, index: int, column_map: ColumnMap
) -> tuple[str, Meaning] | None:
    """Return the value's label and what it means, or None where the map says to ignore it."""
    row, section, _ = value_row
    title = " ".join(section.filled) if section else ""
    own = [each for each in block.name_indices if block.list_of(each) == block.list_of(index) and not block.is_wide]
    cells = [text for each in own if not is_number(text := row.text(each))]
    names = [text for text in cells if not is_blank(text)]
    if not block.is_wide and section and all(len(text) < 3 and not names_of_symbol(text) for text in names):
        names = [_name_in(title, column_map)]
        block.lines.add(section.line)
    places = [row.text(each) for each in block.indices("flank") if len(flanks_in(row.text(each))) == 1]
    teeth = (tooth_number(row.text(each)) for each in block.indices("tooth"))
    places += [f"tooth {tooth}" for tooth in teeth if tooth is not None]
    column = block.columns[index]
    whole = label(" ".join([*names, column.heading if block.is_wide else column.place, *places])) or f"line {row.line}"
    if any(map(column_map.ignores, [whole, *names])):
        return None
    if column_map.names(whole) and len(names) != 1:
        return whole, meaning_of(without_unit(mapped_label(whole, column_map)))
    names = [without_unit(mapped_label(name, column_map)) for name in names]
    values = sum(is_number(row.text(each)) for each in block.indices(column.role) if names)
    meaning = _meaning(names, " ".join([column.place, *places]), is_alone=values < 2)
    if isinstance(meaning, Doubtful) and not flanks_in(whole) and (flank := titles_of_phrase(title).get("flank")):
        return f"{whole} {flank}", _meaning(names, " ".join([column.place, *places, flank]), is_alone=False)
    # A single letter is as likely a datum as a flank.
    is_of_flank = flanks_in(" ".join(word for word in whole.split() if len(word) > 1)) and "Fr" not in whole.split()
    if isinstance(meaning, Unrelated) and is_of_flank and not is_statistic(whole):
        remedy = "it is of a flank, but its name is not understood: write it like 'fHa left tooth 7'"
        return whole, Doubtful(tuple(name for name in SYMBOLS if name not in WHOLE_GEAR_NAMES), remedy)
    return whole, meaning


def _meaning(names: list[str], place: str, *, is_alone: bool) -> Meaning:
    """Of a symbol and a description, one may be understood where both together are not."""
    bare = _meaning(names, "", is_alone=False) if is_alone and names else None
    # A figure of the whole gear has to stand in the column of one flank or tooth.
    if isinstance(bare, NamedSize) or (isinstance(bare, Named) and bare.flank is None and "tooth " not in place):
        return bare
    together = meaning_of(" ".join([*names, place]))
    for name in names if len(names) > 1 and not is_statistic(" ".join(names)) else []:
        alone = meaning_of(f"{name} {place}")
        is_same = isinstance(alone, Named) and (not isinstance(together, Doubtful) or alone.name in together.candidates)
        if not isinstance(together, Named) and (isinstance(alone, NamedSize) or (is_same and is_surely_of_gear(alone))):
            return alone
    return together
