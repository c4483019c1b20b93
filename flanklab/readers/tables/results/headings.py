"""What the columns of a result table hold. In a wide table, the same words label the rows."""

import re
from dataclasses import dataclass, replace
from functools import lru_cache

from flanklab.readers.tables.column_map import ColumnMap
from flanklab.readers.tables.columns import ANGLES, LABELS, PLACES, SERIAL_AS_HEADING, column_of, unit_in_heading
from flanklab.readers.tables.sheet import Row
from flanklab.readers.tables.titles import label_key
from flanklab.readers.text.names import (
    Unrelated,
    is_characteristic,
    is_surely_of_gear,
    meaning_of,
    names_of_symbol,
    without_unit,
)
from flanklab.readers.text.numbers import is_number
from flanklab.readers.text.units import spelt_unit
from flanklab.readers.text.words import MEANINGS, folded, meanings_of, words_of

LIMITS = ("upper", "lower", "tolerance")
VALUES = ("actual", "deviation")
NUMERIC = (*VALUES, *LIMITS, "nominal")


@dataclass(frozen=True)
class ResultColumn:
    heading: str
    # Besides the groups above and the labels: name, flank, tooth, unit, status, worst, aside, unknown; and max and min
    # until the other columns have shown whether they are limits.
    role: str
    # What the heading adds to the label of each row: a flank, a tooth or a whole characteristic.
    place: str = ""
    serial: str | None = None
    unit: str | None = None
    # The heading says that the limits are distances from the nominal, and not sizes of their own.
    is_relative: bool = False
    # As `-TOL` does, the heading carries the sign.
    is_negated: bool = False
    # `Result` may head values, or OK and NOK.
    may_be_status: bool = False


_TOL = r"tol(?:eran\w*)?|abmass|allowance|(?:mezni )?[ou]d?chylka|dev(?:iation)?|abw(?:eichung)?"
_LIMIT = r"(?:spec |tol\w* )?(?:limit|lim|spec)|grenz\w*|mez\w*|granica"
_UPPER = r"\+|plus|pos|upper|upp?|high|hi|ob(?:ere?[sr]?)?|o|horni|gorn\w+|max\w*"
_LOWER = r"-|minus|neg|lower|low?|l|unt(?:ere?[sr]?)?|dolni|doln\w+|min\w*"
_ROLES = {
    "status": r"out ?(?:of )?tol\w*|o ?o ?t|out|exceed\w*|ue?berschr\w*|ausser\w*(?: tol\w*)?|status|ok(?: ?n?ok| ng)?"
    r"|i ?o(?: n ?i ?o)?|pass(?: fail)?|p f|in ?tol\w*|bewertung|befund|judge?ment|verdict"
    r"|eval(?:uation)?|hodnoceni|ocena",
    "upper": rf"(?:{_UPPER}) ?(?:{_TOL}|{_LIMIT})|(?:{_TOL}|{_LIMIT}) ?(?:{_UPPER})|upper|oben|high|\+"
    r"|usl|ul|ogw|otg|osg|og|ot|es|hmt|hoe?chstmass",
    "lower": rf"(?:{_LOWER}) ?(?:{_TOL}|{_LIMIT})|(?:{_TOL}|{_LIMIT}) ?(?:{_LOWER})|lower|unten|low|-"
    r"|lsl|ll|ugw|utg|usg|ug|ei|dmt|mindestmass",
    # U is upper in English, and lower in German.
    "upper_or_lower": r"u ?(?:tol\w*|t|abmass)",
    "worst": r"worst(?: \w+)?",
    "max": r"max(?:imum)?|maks\w*",
    "min": r"min(?:imum)?",
    "result": r"results?|ergebnis|messergebnis|vysledek|wynik(?: pomiaru)?",
    "name": r"(?:gear )?(?:characteristics?|char|features?|parameters?|dimensions?|dim|elements?)(?: name| id)?|name"
    r"|description|designation|label|item|sym(?:bol)?|ax(?:is)?|check|inspection item|(?:prue?f)?merkmal\w*|bezeichnung"
    r"|benennung"
    r"|(?:kenn|mess)?groe?sse|kurzzeichen|zeichen|znak|charakteristika|charakterystyka|parametr|velicina|nazev|popis"
    r"|oznaceni|cecha|nazwa|opis|wielkosc|oznaczenie",
    "aside": r"(?:\w+ )?(?:class|grade|quality|qualitae?t|klasse|klasa|trida|stupen)(?: \w+)?|q|din|iso|agma|bonus"
    r"|mean|average|avg|mittel\w*|mw|prumer|sredni\w+|range|spread|var|variation|streuung|spannweite|line|zeile"
    r"|pos|graph\w*|grafik|histogram\w*|balloon(?: no)?|(?:item|char|feature|merkmal|lfd) (?:no|nr)|.*%.*",
}
_PATTERNS = {role: re.compile(pattern) for role, pattern in _ROLES.items()}
_REJECTED = re.compile(
    r"n\W?\.? ?i\W? ?o\W?|nok|not ok|ng|fail\w*|out\b.*|oot|reject\w*|ausschuss|rej|nc|no.?go|not passed|n/ok|bad"
    r"|rework|nacharbeit|nevyhov\w*|niezgod\w*"
)
_LABELLED = re.compile(r"[^\[(]*[:=]")
_OF_PLACE = {"left", "right", "flank", "tooth", "number", "0", "deviation", "value"}
_BY_MEANING = {"nominal": "nominal", "limit": "tolerance", "value": "actual", "deviation": "deviation"}


@lru_cache(maxsize=4096)
def result_column(heading: str) -> ResultColumn:
    column = ResultColumn(heading, "unknown", unit=spelt_unit(*unit_in_heading(heading)))
    text = without_unit(heading[:200])
    sides = [word for word in re.findall(r"\w+", text) if MEANINGS.get(folded(word)) in ("left", "right", "flank")]
    for rest, place in ((text, ""), (" ".join(word for word in text.split() if word not in sides), " ".join(sides))):
        plain = " ".join(re.findall(r"[^\W_]+|%|\+(?!/?-)|(?<![\w+/])-|-(?!\w)", folded(rest).replace("+/-", "")))
        if role := next((role for role, pattern in _PATTERNS.items() if pattern.fullmatch(plain)), None):
            is_relative = bool(re.search(rf"{_TOL}|^[-+]$|^(?:[ou]t|e[si])$", plain)) and not re.search(_LIMIT, plain)
            is_negated = role == "lower" and bool(re.search("-|minus|neg", plain))
            column, role = replace(column, may_be_status=role == "result"), "actual" if role == "result" else role
            return replace(column, role=role, place=place, is_relative=is_relative, is_negated=is_negated)
    return _by_words(column, text)


def _by_words(column: ResultColumn, text: str) -> ResultColumn:
    if key := label_key(text):
        return replace(column, role=key if key in (*LABELS, "unit", "flank", "tooth") else "aside")
    found = meanings_of(text)
    if not found:
        return replace(column, role="unit_alone" if column.unit else "unknown")
    role = next((role for meaning, role in _BY_MEANING.items() if meaning in found), "actual")
    if found >= {"value", "deviation"} and role == "actual":
        role = "deviation"
    # What is left once the words for nominal, limit and value are gone says where, or what, was measured.
    words = [word for word in text.split() if not meanings_of(word) <= {"nominal", "limit", "value"}]
    if not isinstance(meaning_of(place := " ".join(words)), Unrelated) and found - _OF_PLACE:
        return replace(column, role="actual" if role == "deviation" else role, place=place)
    place = " ".join(word for word in words if meanings_of(word) != {"deviation"})
    if serial := SERIAL_AS_HEADING.fullmatch(place):
        return replace(column, role=role, serial=serial[1])
    rest = {
        "tooth" if word in ("t", "z") else "0" if word.isdigit() else MEANINGS.get(word) for word in words_of(place)
    }
    if rest <= _OF_PLACE and rest != {"number"} and sum(map(str.isdigit, words_of(place))) < 2:
        # `Meas 1` and `Meas 2` are repeats, and not teeth.
        place = "" if rest == {"0"} and "value" in found else place
        return replace(column, role=role, place=place, is_relative=role == "tolerance")
    if role == "tolerance" and "value" not in found:
        return replace(column, role=role)
    is_aside = "aside" in found or found <= {"number", "position"}
    return replace(column, role="aside" if is_aside else "unknown")


def names_a_characteristic(column: ResultColumn) -> bool:
    is_named = is_characteristic(meaning_of(column.place))
    return column.role == "actual" and bool(is_named or names_of_symbol(column.place))


def columns_under(heading: Row, above: Row | None, column_map: ColumnMap) -> tuple[list[ResultColumn], bool] | None:
    """Return the columns if the row could head a result table, and whether the row above is part of the heading."""
    if is_number(heading.cells[0]):
        return None
    texts = [heading.text(index) for index in range(len(heading.cells))]
    if len(heading.filled) < 2 or any(is_number(text) and not text.isdigit() for text in texts):
        return None
    if any(map(_LABELLED.match, texts)) or re.match(r"#.", texts[0]):
        return None
    is_joined = bool(above and above.line == heading.line - 1 and _is_upper_row(above, heading))
    if above and is_joined:
        texts = _joined(above, texts)
    roles = {column_of(text).role for text in texts}
    if roles & {*PLACES, *ANGLES} - {"position", "z"}:
        return None
    columns = _with_context([_mapped(text, column_map) for text in texts])
    values = [each for each in columns if each.role in VALUES]
    # Whole numbers head columns only as teeth or serials, several of them, after a heading such as `Characteristic`.
    if (numbers := sum(map(is_number, texts))) and (numbers < 2 or columns[0].role != "name"):
        return None
    if numbers and ("0" in texts or len({*filter(is_number, texts)}) < 2):
        return None
    return (columns, is_joined) if values else None


def _mapped(heading: str, column_map: ColumnMap) -> ResultColumn:
    if column_map.ignores(heading):
        return ResultColumn(heading, "aside")
    own, named = result_column(heading), result_column(column_map.name_of(heading))
    return replace(named, heading=heading, unit=own.unit or named.unit)


def _is_upper_row(above: Row, heading: Row) -> bool:
    cells = above.filled
    if any(map(is_number, cells)) or any(map(_LABELLED.match, cells)) or (len(cells) == 1 and above.text(0)):
        return False
    known = [result_column(cell).role != "unknown" for cell in cells]
    return all(known) or (sum(known) > len(cells) / 2 and len(cells) > 2)


def _joined(above: Row, below: list[str]) -> list[str]:
    """Join a heading's two rows. A cell above holds for the empty ones to its right, as a merged cell does."""
    texts, merged = [], ""
    for index in range(max(len(above.cells), len(below))):
        lower = below[index] if index < len(below) else ""
        merged = above.text(index) or (merged if lower and result_column(merged).role != "name" else "")
        is_own = above.text(index) or result_column(f"{merged} {lower}").role in NUMERIC
        texts.append(f"{merged if is_own else ''} {lower}".strip())
    return texts


def _with_context(columns: list[ResultColumn]) -> list[ResultColumn]:
    """Settle the headings that mean one thing in one table, and another in the next."""
    roles = {each.role for each in columns}
    has_plain_actual = any(each.role == "actual" and not each.place for each in columns)
    are_limits = has_plain_actual and not roles & {*LIMITS, "upper_or_lower"}
    changes = {
        "upper_or_lower": "upper" if "lower" in roles else "lower",
        "max": "upper" if are_limits else "aside" if has_plain_actual else "worst",
        "min": "lower" if are_limits else "aside",
        "unit_alone": "unknown" if roles & {*VALUES} else "actual",
    }
    columns = [replace(each, role=changes.get(each.role, each.role)) for each in columns]
    first = columns[0]
    if (
        first.role == "actual"
        and meanings_of(first.place) - _OF_PLACE
        and not is_surely_of_gear(meaning_of(first.place))
        and not first.unit
    ):
        # A section's title, such as `Pitch`, stands over the names.
        columns[0] = ResultColumn(first.heading, "name")
    if starts := [index for index, each in enumerate(columns) if names_a_characteristic(each)]:
        # In a wide table, a heading that is not understood is the label of a result.
        columns = [
            replace(each, role="actual", place=each.heading)
            if each.role == "unknown" and each.heading and (index > starts[0] or each.unit)
            else each
            for index, each in enumerate(columns)
        ]
    if not any(re.match(r"#?\d", each.place) for each in columns):
        return columns
    # Bare numbers are teeth where the row says so, and else the serials of the gears.
    if are_teeth := columns[0].role == "tooth":
        columns[0] = replace(columns[0], role="name")
    return [
        replace(each, place="", serial=each.heading) if each.heading.isdigit() and not are_teeth else each
        for each in columns
    ]


def is_rejection(text: str) -> bool:
    return _REJECTED.fullmatch(folded(text)) is not None
