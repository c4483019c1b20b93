"""The cells of result tables as rows of results, gear by gear."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from decimal import Decimal

import numpy as np

from flanklab.errors import InputError
from flanklab.model.measurement import Shortfall
from flanklab.readers.results.capacity import MAX_MEASUREMENTS, check_count
from flanklab.readers.results.rows import Row
from flanklab.readers.results.stated_units import meaning_with_unit, shortfalls_of_unit
from flanklab.readers.tables.column_map import ColumnMap
from flanklab.readers.tables.columns import LABELS, unit_in_heading
from flanklab.readers.tables.results.blocks import Block, ValueRow
from flanklab.readers.tables.results.headings import LIMITS, VALUES, ResultColumn, is_rejection, result_column
from flanklab.readers.tables.results.labels import label_and_meaning
from flanklab.readers.tables.results.limits import Entry, limits_of
from flanklab.readers.tables.titles import Titles
from flanklab.readers.tables.unused import column_not_used, could_be_measured, is_formula, not_used, number_or_nan
from flanklab.readers.text.names import Doubtful, Named, NamedSize, Unrelated, is_statistic, without_unit
from flanklab.readers.text.numbers import FAILURE_NUMBERS, is_blank, is_failure_word, is_number, typed_number
from flanklab.readers.text.units import spelt_unit, um_per_unit
from flanklab.readers.text.words import meanings_of
from flanklab.vocabulary import SYMBOLS

# A nominal this large is that of a size, such as the base pitch itself, and not of a deviation.
_LARGEST_NOMINAL_UM = 300


@dataclass
class GearResults:
    titles: Titles
    # The row of a wide table, where nothing else tells its gears apart.
    line: int | None = None
    rows: list[Row] = field(default_factory=list)
    shortfalls: list[Shortfall] = field(default_factory=list)
    # By line, the label of each row whose status says that it is bad.
    rejected: dict[int, str] = field(default_factory=dict)


def results_by_gear(
    blocks: list[Block], units: Titles, column_map: ColumnMap, open_line: int | None
) -> list[GearResults]:
    gears: dict[str | int | None, GearResults] = {}
    for block in blocks:
        of_block = [*_unused_columns(block), *_cut_off(block, open_line)]
        for value_row in _with_merged_cells(block, units):
            for index in _value_indices(block, value_row):
                titles = _titles(block, value_row, block.columns[index])
                is_own_gear = block.is_wide and len(block.rows) > 1 and not block.indices("tooth", "flank")
                line = value_row.row.line if is_own_gear and not titles.get("serial") else None
                gear = gears.setdefault(line or titles.get("serial"), GearResults(titles, line))
                check_count(len(gears), MAX_MEASUREMENTS, "measurements")
                _add(gear, block, value_row, index, column_map)
                found = [*of_block, *_no_gear(block, value_row)]
                gear.shortfalls += [each for each in found if each not in gear.shortfalls]
    # One status may stand for the values of both flanks, or of several gears.
    broken = {
        row.line for gear in gears.values() for row in gear.rows if row.value is not None and not row.admits(row.value)
    }
    reason = "The file rejects {!r} (line {}), though it gives no limit that the value breaks."
    for gear in gears.values():
        gear.shortfalls += [
            Shortfall((), None, reason.format(label, line))
            for line, label in gear.rejected.items()
            if line not in broken
        ]
    return list(gears.values())


def _no_gear(block: Block, value_row: ValueRow) -> Iterator[Shortfall]:
    """Among rows with serial numbers, one with a word or nothing there may hold limits or means."""
    keys = block.indices("serial") or block.name_indices
    if not (block.is_wide and keys) or _is_serial((row := value_row.row).text(keys[0])):
        return
    if any(_is_serial(each.row.text(keys[0])) for each in block.rows[:10]):
        reason = f"Line {row.line}, {row.text(keys[0])[:40]!r}, may be no gear. Give it a serial number, or label it"
        yield Shortfall((), None, f"{reason} nominal, upper limit, lower limit or mean.")


def _is_serial(text: str) -> bool:
    roles = {result_column(word).role for word in text.split() if word.isalpha() and len(word) > 2}
    return any(map(str.isdigit, text)) and not roles & {*LIMITS, "nominal", "upper_or_lower"}


def _with_merged_cells(block: Block, units: Titles) -> Iterator[ValueRow]:
    """A name, a flank or a serial holds for the empty cells below it, while the rows name further places."""
    keys = sorted({*block.name_indices, *block.indices("flank", "tooth", "serial")})
    last: dict[int, str] = {}
    for each in block.rows:
        row = each.row
        cells = [*row.cells, *[""] * (len(block.columns) - len(row.cells))]
        if any(map(is_number, cells[len(block.columns) :])):
            cause = "the row has more numbers than the table has headings"
            raise InputError(f"{cause}. If commas are both decimal marks and separators, use semicolons", line=row.line)
        first = next((index for index in keys if row.text(index)), -1)
        for index in keys:
            if not row.text(index) and (
                (index < first and block.list_of(first) == block.list_of(index))
                or (block.columns[index].role == "serial" and not block.is_wide)
            ):
                cells[index] = last.get(index, "")
        filled = row._replace(cells=cells)
        last = {index: filled.text(index) for index in keys}
        yield each._replace(
            row=filled, titles=each.titles if each.titles.keys() & {"unit", "length_unit"} else units | each.titles
        )


def _value_indices(block: Block, value_row: ValueRow) -> list[int]:
    """Return the columns of actual values, and those of deviations that have no actual one beside them."""
    actual = {(block.columns[index].place, block.columns[index].serial) for index in block.indices("actual")}
    indices = block.indices("actual") + [
        index
        for index in block.indices("deviation")
        if not actual or (block.columns[index].place, block.columns[index].serial) not in {*actual, ("", None)}
    ]
    row = value_row.row
    indices = [
        each for each in indices if not (block.columns[each].may_be_status and row.text(each)[:1].isalpha())
    ] or indices
    if block.is_wide or all(block.columns[index].serial for index in indices):
        return indices
    # A characteristic of the whole gear has no use for the column of the other flank, or of further teeth.
    filled = [index for index in indices if not is_blank(row.text(index)) or row.text(index).lower() in ("nan", "?")]
    # The worst value may be of a tooth that has no column.
    largest = max((abs(number_or_nan(row.text(index))) for index in filled), default=0)
    return (
        filled + [each for each in block.indices("worst") if abs(number_or_nan(row.text(each))) > largest]
        or indices[:1]
    )


def _titles(block: Block, value_row: ValueRow, column: ResultColumn) -> Titles:
    row = value_row.row
    stated = {block.columns[index].role: text for index in block.indices(*LABELS) if (text := row.text(index))}
    if block.is_wide and len(block.rows) > 1 and not block.indices("serial", "tooth", "flank"):
        parts = [each.row.text(index) for index in block.indices("part") for each in block.rows[:2]]
        if len(set(parts)) > 1:
            stated["serial"] = stated.pop("part", "")
        elif block.name_indices:
            stated["serial"] = row.text(block.name_indices[0])
        else:
            stated["serial"] = ""
    return value_row.titles | stated | ({"serial": column.serial} if column.serial else {})


def _entries(block: Block, value_row: ValueRow, index: int) -> dict[str, Entry]:
    """Return, by role, the cells that go with a value: those beside it, and in a wide table those above it."""
    row = value_row.row
    entries = {
        column.role if column.role not in ("max", "min", "upper_or_lower") else _end(column, block): Entry(
            above.text(index), column, above.line, column.unit
        )
        for column, above in block.specifications
    }
    for other in filter(row.text, block.beside(index)):
        column = block.columns[other]
        role = "actual" if other == index and column.role == "worst" else column.role
        if role == "actual" and other != index:
            role = "status" if column.may_be_status else "aside"
        entries[role] = Entry(row.text(other), column, row.line, column.unit)
    return entries


def _end(column: ResultColumn, block: Block) -> str:
    has_lower = any(each.role == "lower" for each, _ in block.specifications)
    return "upper" if column.role == "max" or (column.role == "upper_or_lower" and has_lower) else "lower"


def _add(gear: GearResults, block: Block, value_row: ValueRow, index: int, column_map: ColumnMap) -> None:
    line, entries = value_row.row.line, _entries(block, value_row, index)
    if (named := label_and_meaning(block, value_row, index, column_map)) is None:
        return
    label, meaning = named
    measured = next((entries[role] for role in VALUES if role in entries and not is_blank(entries[role].text)), None)
    if measured and measured.text[:1].isalpha() and (isinstance(meaning, Unrelated) or is_rejection(measured.text)):
        # A check by eye or by gauge has a word for its value.
        entries["status"], measured = measured, None
    unit, is_own = _unit(label, measured, entries, value_row.titles)
    if not is_own and not isinstance(meaning, Named | Doubtful) and (um_per_unit(unit or "") or 0) < 1000:
        unit = "mm" if isinstance(meaning, NamedSize) else None
    nominal = entries["nominal"].number(unit) if "nominal" in entries else None
    value = measured.number(unit) if measured else None
    if value is not None and float(value) in FAILURE_NUMBERS:
        value = None
    elif value is not None and measured and measured.column.role == "deviation":
        value += nominal or 0
    limit_roles = entries.keys() & LIMITS
    lower, upper = limits_of({role: entries[role] for role in limit_roles}, nominal or Decimal(0), unit)
    size_um = um_per_unit(unit or "")
    if isinstance(meaning, Named | Doubtful) and nominal and size_um and nominal * size_um > _LARGEST_NOMINAL_UM:
        # Without limits of its own, nothing would judge it.
        meaning = (
            Unrelated() if limit_roles else Doubtful((*SYMBOLS,), f"its nominal, {nominal}, is not that of a deviation")
        )
    is_limit_lost = any(is_failure_word(text) or is_formula(text) for text, *_ in map(entries.__getitem__, limit_roles))
    meaning = meaning_with_unit(meaning, unit or "mm")
    row = Row(label, line, meaning, value, unit, nominal, lower, upper, is_limit_lost)
    gear.shortfalls += shortfalls_of_unit(row)
    if "status" in entries and is_rejection(entries["status"].text):
        gear.rejected[line] = label
    if measured and is_formula(measured.text):
        reason = f"{label!r} (line {line}) is a formula without a value. Open the file in a spreadsheet and save it."
        gear.shortfalls.append(Shortfall((), None, reason))
    elif isinstance(meaning, Unrelated) and value and not row.has_limits and _may_be_deviation(row):
        remedy = "Give it limits, or name it in the column map, as a characteristic such as 'fHa left' or as ignore"
        gear.shortfalls.append(not_used(f"{label!r} (line {line})", remedy))
    if value is not None or row.has_limits or not isinstance(meaning, Unrelated):
        gear.rows.append(row)


def _unit(label: str, measured: Entry | None, entries: dict[str, Entry], titles: Titles) -> tuple[str | None, bool]:
    """Return the unit of a value, and whether its row states it, unlike a heading or a title."""
    in_cell = (number := measured and typed_number(measured.text)) and number[1]
    in_label = spelt_unit(*unit_in_heading(label))
    in_column = entries["unit"].text.strip("[]() ") if "unit" in entries else None
    if own := in_cell or (in_column if not is_blank(in_column or "") else None) or in_label:
        return own, True
    headings = (entries[role].unit for role in ("actual", "nominal", "deviation", *LIMITS) if role in entries)
    in_heading = (measured and measured.unit) or next(filter(None, headings), None)
    return in_heading or titles.get("unit") or titles.get("length_unit"), False


def _may_be_deviation(row: Row) -> bool:
    """Tell whether a result without a known name or limits could be a deviation of the teeth."""
    is_other_unit = row.unit is not None and not um_per_unit(row.unit)
    return not (
        abs(row.nominal or Decimal(0)) * (um_per_unit(row.unit or "mm") or 0) > _LARGEST_NOMINAL_UM
        or is_other_unit
        or is_statistic(without_unit(row.label))
        or meanings_of(row.label) & {"aside", "limit"}
    )


def _unused_columns(block: Block) -> Iterator[Shortfall]:
    for index in set(block.indices("unknown")) - set(block.name_indices):
        values = np.array([number_or_nan(each.row.text(index)) for each in block.rows])
        # Beside a wide table's results, a single small number may be one too. An order's number is larger.
        is_small = block.is_wide and np.nanmax(np.abs(values), initial=0) < 1000
        is_count = np.array_equal(values, np.arange(len(values)) + 1)
        if (is_small and np.nansum(values) and not is_count) or (not block.is_wide and could_be_measured(values)):
            examples = "Fr or 'fHa left'" if block.is_wide else "actual, nominal, upper limit"
            yield column_not_used(block.columns[index].heading, examples)


def _cut_off(block: Block, open_line: int | None) -> Iterator[Shortfall]:
    """A last line without a line end may have lost cells, or the last digits of its value."""
    if len(block.rows) > 1 and (last := block.rows[-1].row).line == open_line:
        shapes = [(len(row.filled), len(re.sub(r".*[.,]|^[^.,]*$", "", row.filled[-1]))) for row, _, _ in block.rows]
        if shapes[-1] < min(shapes[:-1]):
            yield Shortfall((), None, f"The file ends within line {last.line}, so it may be cut off.")
