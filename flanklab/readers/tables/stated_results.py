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
from flanklab.readers.tables.statements import Statement, statements_in
from flanklab.readers.tables.titles import label_key, titles_in
from flanklab.readers.tables.unused import not_used
from flanklab.readers.text.names import (
    Doubtful,
    Named,
    Unrelated,
    is_statistic,
    is_surely_of_gear,
    meaning_of,
    without_unit,
)
from flanklab.readers.text.units import spelt_unit, um_per_unit
from flanklab.readers.text.words import folded, is_summary, meanings_of

# Words that make a number a setting of the instrument, or a figure of the drawing.
_NOT_MEASURED = re.compile(
    r"filter|cut.?off|accuracy|genauig|auflos|aufloes|scale|massstab|magnif|gradu|skal|teilstrich|division|backlash|spiel"
    r"|stylus|taster|tast|allowance|abmass|stock|aufmass|mpe\b|unsicher|relief|rucknahme|ruecknahme|crown|ballig|\br[az]\b"
    r"|rough|rauh?(?:heit|tiefe)|modif|soudeck|beczk|step|schritt|drawing|zeichnung|design"
)
_LARGEST_DEVIATION_UM = 300


def stated_results(rows: list[Row], column_map: ColumnMap) -> tuple[list[Result], list[Shortfall]]:
    """Return the results among the rows, and a shortfall for each number without a known name that could be one.

    A result that cannot be taken as it stands has a doubtful meaning, which says why.
    """
    results, shortfalls = [], []
    unit_of_values = titles_in(rows[:TITLE_ROWS]).get("unit")
    for statement in _measured_statements(rows, column_map):
        name = mapped_label(statement.label, column_map)
        meaning = meaning_of(without_unit(name))
        if isinstance(meaning, Named | Doubtful) and meaning.needs_other_gear_rows and not statement.is_set_apart:
            meaning = meaning if statement.unit else Unrelated()
        unit = statement.unit or _unit_in(statement.label) or _unit_in(column_map.name_of(statement.label))
        unit = unit or (unit_of_values if is_surely_of_gear(meaning) else None)
        size_um, value = um_per_unit(unit or ""), next(iter(statement.numbers), None)
        is_small = size_um and value is not None and abs(value) * size_um <= _LARGEST_DEVIATION_UM
        if unit and not is_small and not (is_surely_of_gear(meaning) and (size_um or unit == "other_unit")):
            continue
        if isinstance(meaning, Named):
            doubt = (
                "it is a formula without a value: open the file in a spreadsheet and save it"
                if value is None
                else "it states no unit that is understood: add [µm] or [mm]"
                if not size_um
                else "it may be a limit and not a result: say which"
                if len(statement.numbers) > 1 or _is_maximum(name)
                else None
            )
            meaning = Doubtful((meaning.name,), doubt) if doubt else meaning
        if isinstance(meaning, Named | Doubtful):
            if is_surely_of_gear(meaning) or is_small or "runout" in getattr(meaning, "candidates", ("runout",)):
                results.append(Result(statement.label, statement.line, meaning, value, unit, None, None, None))
        elif is_small and value and _is_nameless(statement.label):
            remedy = "Name it in the column map, as ignore or as a characteristic such as Fr or 'fHa left'"
            shortfalls.append(not_used(f"{statement.label[:60]!r} in line {statement.line}", remedy))
    return results, shortfalls


def _measured_statements(rows: list[Row], column_map: ColumnMap) -> Iterator[Statement]:
    """Leave out gear data, labels and limits. A title such as `Tolerances` holds for the rows right below it."""
    limits_line = -2
    for row in rows:
        statements = list(statements_in(row))
        first = without_unit(row.filled[0]) if len(row.filled) > 1 else row.filled[0]
        is_limit = "limit" in meanings_of(re.split(r"[0-9]", first)[0]) or bool(re.search("[≤<]", first))
        is_title = is_limit and not statements and "value" not in meanings_of(" ".join(row.filled))
        if is_title or (statements and row.line == limits_line + 1):
            limits_line = row.line
        for each in statements:
            found = meanings_of(without_unit(each.label))
            if column_map.ignores(each.label) or quantity_named(each.label) or label_key(each.label):
                continue
            is_named_limit = is_limit or row.line == limits_line or found & {"limit", "nominal"}
            is_place = meanings_of(each.label.split()[-1] if each.label else "") & {"tooth", "gap", "number"}
            if column_map.names(each.label) or not (is_named_limit or is_place or _is_setting(each.label)):
                yield each


def _unit_in(label: str) -> str | None:
    return spelt_unit(*unit_in_heading(label))


def _is_maximum(label: str) -> bool:
    return bool(re.search(r"(?i)\bmax", without_unit(label)))


def _is_setting(label: str) -> bool:
    return bool(_NOT_MEASURED.search(folded(label))) and not is_surely_of_gear(meaning_of(without_unit(label)))


def _is_nameless(label: str) -> bool:
    """Tell a label that says nothing known from that of a table's own summary, or of a temperature."""
    found = meanings_of(label := without_unit(label))
    return bool(found) and not (found & {"aside", "unit"} or is_summary(label) or is_statistic(label))
