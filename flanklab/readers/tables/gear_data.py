"""The gear data in a sheet's title block, held against the part."""

import re
from collections import defaultdict
from collections.abc import Iterator

from flanklab.errors import InputError
from flanklab.model.inches import MM_PER_INCH
from flanklab.model.part import Part
from flanklab.readers.parts import leeways
from flanklab.readers.tables.sheet import Row
from flanklab.readers.tables.statements import Statement, statements_below_labels, statements_in
from flanklab.readers.text.units import um_per_unit
from flanklab.readers.text.words import folded, words_of

# For each quantity, its names in words and its symbols.
_NAMES = {
    "teeth": (
        r"(?:(?:no|nr|number|num) (?:of )?)?teeth(?: no)?|tooth count"
        r"|za?e?hnezahl|(?:anzahl (?:der )?)?za?e?hne|pocet zubu"
        r"|(?:liczba|ilosc) zebow",
        "z|n",
    ),
    "module_mm": (r"(?:normal\w* ?)?module?(?: normalny)?", "m|mn|m n"),
    "diametral_pitch": (r"(?:normal )?diametral pitch|n?dp|d p", "pd|pnd|p"),
    "pressure_angle_deg": (
        r"(?:normal )?pressure angle|(?:normal ?)?eingriffswinkel|uhel zaberu|kat (?:przyporu|zarysu)|n?pa",
        "α|αn|α n|alpha|alfa|alpha n",
    ),
    "helix_angle_deg": (
        r"helix angle|schra?e?gungswinkel|uhel sklonu(?: zubu)?|kat pochylenia(?: linii zeba)?",
        "β|beta",
    ),
    "face_width_mm": (r"face ?width|zahnbreite|verzahnungsbreite|sirka ozubeni|szerokosc (?:wienca|uzebienia)", "b|f"),
    "profile_shift": (r"profile shift (?:coefficient|coeff|factor)|profilverschiebungsfaktor", "x"),
}
_PATTERNS = {
    name: re.compile(rf"(?:(?:{symbols}) )?(?:{words})(?: (?:{symbols}))?|(?:{symbols})")
    for name, (words, symbols) in _NAMES.items()
}
# Alone, these stand for other things too often.
_VAGUE_SYMBOLS = {"n", "p", "pd", "f", "x"}
_AFTER_NUMBER = re.compile(
    r"(?<![\w.,/-])(\d+(?:[.,]\d+)?) ?(teeth|zahne|n?dp|n?pa)\b(?! ?[:=])"
    r"(?! \d+(?:[.,]\d+)?(?![\d.,]* ?(?:teeth|zahne|n?dp|n?pa)\b))"
)
_OF_A_FEW_TEETH = re.compile(
    r"span|over|across|every|meas|check|trac|ue?ber|gemessen|gepru|damag|burr|nick|\b(?:on|an|auf|of)\b"
)
_TEETH_AND_MODULE = re.compile(r"(?i)\bz(\d{1,4}),? +mn?(\d+(?:[.,]\d+)?)\b")
_UNIT_WORDS = {"mm", "in", "inch", "deg", "grad", "degrees", "gear", "pinion", "1", "2"}
_OTHER_GEAR = re.compile(r"master|\bmat(?:e|ing)\b|gegenrad|lehrzahnrad|meisterrad|protikol|wzorc")
_HAND = re.compile(
    r"(?:hand(?: of helix)?|flankenrichtung|schra?e?gungsrichtung|steigungsrichtung)\W*"
    r"(?:(?P<left>l(?:eft|inks\w*|h)?)|r(?:ight|echts\w*|h)?)\b"
)


def quantity_named(label: str) -> str | None:
    """Return the part's key for a label of gear data, such as `Zähnezahl z` or `Face width [mm]`."""
    words = _words(label)
    name = next((name for name, pattern in _PATTERNS.items() if pattern.fullmatch(words)), None)
    return None if words in _VAGUE_SYMBOLS else name


def states_gear_data(row: Row) -> bool:
    """Tell a row like `Teeth | 24 | Module | 3` from a table's heading, such as `Teeth | 1 | 7 | 13`."""
    if sum(len(cell) > 2 and quantity_named(cell) is not None for cell in row.filled[:20]) > 1:
        return True
    return any(
        quantity_named(each.label) and len(_words(each.label)) > 2 and each.is_set_apart and len(each.numbers) < 3
        for each in statements_in(row)
    )


def check_gear_data(rows: list[Row], part: Part) -> None:
    """Refuse a sheet that is of another gear. Where it lists several, such as pinion and wheel, one must fit."""
    rows = _of_this_gear(rows)
    stated: dict[str, list[Statement]] = defaultdict(list)
    for statement in _statements(rows):
        if statement.numbers and (name := quantity_named(statement.label)):
            stated[name].append(statement)
    # A lone letter counts only where teeth and module are both stated: `z` may be a height, and `b` anything.
    if not (stated.get("teeth") and (stated.get("module_mm") or stated.get("diametral_pitch"))):
        stated = {name: [each for each in found if len(_words(each.label)) > 1] for name, found in stated.items()}
    wrong = {
        name: found[0] for name, found in stated.items() if found and not any(_fits(name, each, part) for each in found)
    }
    differences = [
        f"{name} is {_of_part(name, part):g} there and {_as_stated(each)} in this file" for name, each in wrong.items()
    ]
    lines = [each.line for each in wrong.values()]
    hands = {bool(found["left"]): row.line for row in rows if (found := _HAND.search(folded(" ".join(row.filled))))}
    if part.helix_angle_deg and hands and (is_left := part.helix_angle_deg < 0) not in hands:
        there, here = ("left", "right") if is_left else ("right", "left")
        differences.append(f"the helix is {there}-handed there and {here}-handed in this file (left is negative)")
        lines += hands.values()
    if differences:
        which = f"part {part.number!r}" if part.number else "the given part"
        raise InputError(f"the gear data contradict {which}: {'; '.join(differences)}", line=min(lines))


def _words(label: str) -> str:
    return " ".join(word for word in words_of(label) if word not in _UNIT_WORDS)


def _of_this_gear(rows: list[Row]) -> list[Row]:
    """Leave out the rows that name a master or a mate, and all that follows a title that does."""
    kept = []
    for row in rows:
        if not _OTHER_GEAR.search(folded(row.filled[0][:500])):
            kept.append(row)
        elif not any(map(str.isdigit, "".join(row.filled))) and len(row.filled) == 1:
            break
    return kept


def _statements(rows: list[Row]) -> Iterator[Statement]:
    for row in rows:
        yield from statements_in(row)
        if short := _TEETH_AND_MODULE.search(" ".join(row.filled)[:500]):
            yield from statements_in(Row(row.line, ["z", short[1], "m", short[2]]))
        # As in `25 teeth, 8 DP`. Where the cell ends with a number, the labels stand before their numbers.
        for text in (folded(cell[:500]) for cell in row.filled[:20] if not cell[-1].isdigit()):
            for found in _AFTER_NUMBER.finditer(text) if not _OF_A_FEW_TEETH.search(text) else ():
                yield from statements_in(Row(row.line, [found[2], found[1]]))
    yield from statements_below_labels(rows)


def _unit_of(statement: Statement) -> str:
    return statement.unit or " ".join(words_of(statement.label)[-1:])


def _as_stated(statement: Statement) -> str:
    return f"{float(statement.numbers[0]):g}" + " inches" * (_unit_of(statement) in ("in", "inch"))


def _of_part(name: str, part: Part) -> float:
    value: float = MM_PER_INCH / part.module_mm if name == "diametral_pitch" else getattr(part, name)
    return value


def _fits(name: str, statement: Statement, part: Part) -> bool:
    if name == "profile_shift" and part.profile_shift is None:
        return True
    own = _of_part(name, part)
    # Fewer teeth than any gear has are those that were measured or spanned.
    if name == "teeth" and (statement.unit or max(statement.numbers) < 5 or (own > 8 and len(statement.numbers) > 2)):
        return True
    leeway = leeways(part).get(name, 0.001 * own)
    factors = [1.0]
    if name == "face_width_mm":
        unit_um = um_per_unit(_unit_of(statement))
        factors = [float(unit_um) / 1000] if unit_um else [1.0, MM_PER_INCH]
    for number in statement.numbers:
        # The last decimal may be rounded. A sheet gives the hand of a helix in words, and not by the sign.
        rounding = 0.5 * 10.0 ** int(number.as_tuple().exponent) if number % 1 else 0
        value, own = (abs(float(number)), abs(own)) if name == "helix_angle_deg" else (float(number), own)
        if any(abs(value * factor - own) <= max(leeway, rounding * factor) + 1e-9 for factor in factors):
            return True
    return False
