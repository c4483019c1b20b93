"""Results that stand with a label above, below or beside a table, such as `Runout Fr [µm] | 17.8`."""

import re
from collections.abc import Iterator

from flanklab.model.measurement import Shortfall
from flanklab.readers.results.rows import Row as Result
from flanklab.readers.tables.column_map import ColumnMap
from flanklab.readers.tables.columns import unit_in_heading
from flanklab.readers.tables.gear_data import quantity_named
from flanklab.readers.tables.results.labels import mapped_label
from flanklab.readers.tables.sheet import TITLE_ROWS, Row
from flanklab.readers.tables.statements import Statement, statements_below_labels, statements_in
from flanklab.readers.tables.titles import label_key, titles_in
from flanklab.readers.tables.unused import not_used
from flanklab.readers.text.names import (
    Doubtful,
    Named,
    is_statistic,
    is_surely_of_gear,
    meaning_of,
    names_of_symbol,
    without_unit,
)
from flanklab.readers.text.units import RAD_PER_UNIT, UNITS, spelt_unit, um_per_unit
from flanklab.readers.text.vague_names import is_of_other_feature
from flanklab.readers.text.words import BESIDE_THE_POINT, folded, is_summary, meanings_of

# Words that make a number a setting of the instrument, or a figure of the drawing.
_NOT_MEASURED = re.compile(
    r"filter|cut.?off|accuracy|genauig|auflos|aufloes|scale|massstab|magnif|gradu|skal|teilstrich|division|backlash|spiel"
    r"|stylus|taster|tast|allowance|abmass|stock|aufmass|mpe\b|unsicher|relief|rucknahme|ruecknahme|crown|ballig|\br[az]\b"
    r"|rough|rauh?(?:heit|tiefe)|modif|soudeck|beczk|step|schritt|drawing|zeichnung|design"
)
# A few words, and the number after them.
_WORDS_AND_NUMBER = re.compile(r"(\D*?)(\d*[.,]?\d+)")
# Symbols that are also words, or stand for other things.
_ALSO_WORDS = {"ca", "cb", "ch", "ff", "fa", "fb", "rp", "rs"}
_COUNTED = {"tooth", "gap", "number", "serial", "part", "date"}


def stated_results(rows: list[Row], column_map: ColumnMap) -> tuple[list[Result], list[Shortfall]]:
    """Return the results among the rows, and a shortfall for each number without a known name that could be one.

    A result that cannot be taken as it stands has a doubtful meaning, which says why.
    """
    results, shortfalls = [], []
    unit_of_values, contexts = titles_in(rows[:TITLE_ROWS]).get("unit"), _contexts(rows)
    rows = [row for row in rows if contexts[row.line] != "limits" or column_map.names(row.filled[0])]
    settled = {row.line for row in rows if column_map.ignores(row.filled[0])}
    for each in (*(each for row in rows for each in statements_in(row)), *statements_below_labels(rows)):
        if column_map.ignores(each.label):
            settled.add(each.line)
        elif column_map.names(each.label) or _may_be_result(each.label):
            may_be_limit = contexts[each.line] == "open" and not column_map.names(each.label)
            if result := _result(each, unit_of_values, column_map, may_be_limit=may_be_limit):
                results.append(result)
                settled.add(each.line)
            elif _is_like_deviation(each) and _is_nameless(each.label):
                remedy = "Name it in the column map, as ignore or as a characteristic such as Fr or 'fHa left'"
                shortfalls.append(not_used(f"{each.label[:60]!r} in line {each.line}", remedy))
    return results + [result for row in rows if row.line not in settled for result in _mentioned(row)], shortfalls


def _contexts(rows: list[Row]) -> dict[int, str]:
    """Tell for each line whether it stands right below a title of limits, or below one that only mentions them."""
    contexts, context, last_line = {}, "", -1
    for row in rows:
        found, has_number = meanings_of(" ".join(row.filled)) - UNITS, any(statements_in(row))
        if row.line != last_line + 1 or not has_number:
            context = ""
        contexts[row.line], last_line = context, row.line
        if not has_number and "limit" in found and "value" not in found and ":" not in " ".join(row.filled)[:-1]:
            context = "limits" if found == {"limit"} else "open"
    return contexts


def _may_be_result(label: str) -> bool:
    """Leave out gear data, labels, limits, settings, and the numbers of teeth."""
    last_word = (label.split() or [""])[-1]
    is_counted = meanings_of(last_word) & _COUNTED or last_word.lower() in ("in", "v", "w", "x")
    is_limit = meanings_of(without_unit(label)) & {"limit", "nominal"}
    return not (is_counted or is_limit or quantity_named(label) or label_key(label) or _is_setting(label))


def _result(
    statement: Statement, unit_of_values: str | None, column_map: ColumnMap, *, may_be_limit: bool
) -> Result | None:
    name = mapped_label(statement.label, column_map)
    if not isinstance(meaning := meaning_of(without_unit(name)), Named | Doubtful):
        return None
    unit = statement.unit or _unit_in(statement.label) or _unit_in(column_map.name_of(statement.label))
    names = (meaning.name,) if isinstance(meaning, Named) else meaning.candidates
    is_runout = names == ("runout",) and (statement.is_set_apart or unit)
    if not (is_surely_of_gear(meaning) or is_runout or _is_like_deviation(statement)) or unit in ("°", *RAD_PER_UNIT):
        return None
    unit, value = unit or unit_of_values, next(iter(statement.numbers), None)
    doubts = {
        "it is a formula without a value: open the file in a spreadsheet and save it": value is None,
        "it states no unit that is understood: add [µm] or [mm]": not um_per_unit(unit or ""),
        "it may be a limit: name it in the column map, as what it is or as ignore": (
            may_be_limit or len(statement.numbers) > 1 or _is_maximum(name)
        ),
    }
    if isinstance(meaning, Named) and any(doubts.values()):
        meaning = Doubtful(names, max(doubts, key=doubts.__getitem__))
    return Result(statement.label, statement.line, meaning, value, unit, None, None, None)


def _mentioned(row: Row) -> Iterator[Result]:
    """Yield a result in doubt for any other line that names a characteristic and a number that is no limit."""
    names: tuple[str, ...] = ()
    is_limit = False
    for words, number in _WORDS_AND_NUMBER.findall(" ".join(row.filled)[:500]):
        found, near = meanings_of(words) - UNITS, re.findall(r"[^\W\d_]+'?", words)[-5:]
        symbols = (names_of_symbol(word) for word in near if word.lower() not in _ALSO_WORDS)
        is_runout = "runout" in meanings_of(" ".join(near)) and not is_of_other_feature(folded(words))
        names = next(filter(None, symbols), ("runout",) if is_runout else names)
        is_limit = bool(found & {"limit", "nominal"} or re.search("[<≤±]", words)) or (is_limit and not found)
        is_other = meanings_of(" ".join(near[-1:])) & {*_COUNTED, *BESIDE_THE_POINT, "probe"} or is_statistic(words)
        if (
            names
            and not (is_limit or is_other or _is_setting(" ".join(near[-1:])))
            and len(re.split("[.,]", number)[0]) < 4
        ):
            doubt = "its value is not plain: write its label, its unit and one number, or ignore it in the column map"
            yield Result(row.filled[0][:60], row.line, Doubtful(names, doubt), None, None, None, None, None)
            return
        names = names if is_limit else ()


def _is_like_deviation(statement: Statement) -> bool:
    """Tell a length of a deviation's size from a drawing's `0.25 mm`, and from an instrument's `1 µm`."""
    unit_um = um_per_unit(statement.unit or _unit_in(statement.label) or "")
    if not (unit_um and statement.numbers):
        return False
    size_um = abs(statement.numbers[0]) * unit_um
    return 2 < size_um < 100 or (100 <= size_um <= 300 and size_um % 10 != 0)


def _unit_in(label: str) -> str | None:
    return spelt_unit(*unit_in_heading(label))


def _is_maximum(label: str) -> bool:
    return bool(re.search(r"(?i)\bmax", without_unit(label)))


def _is_setting(label: str) -> bool:
    is_of_gear = is_surely_of_gear(meaning_of(without_unit(label))) or "runout" in meanings_of(label)
    return bool(_NOT_MEASURED.search(folded(label))) and not is_of_gear


def _is_nameless(label: str) -> bool:
    """Tell a label that says nothing known from that of a table's own summary, or of a temperature."""
    found = meanings_of(label := without_unit(label))
    return bool(found) and not (found & {"aside", "unit"} or is_summary(label) or is_statistic(label))
