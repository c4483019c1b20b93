"""One failing gear in every layout, unit and language: the same values from each, and no pass once it is damaged."""

import itertools
import random
import string

import numpy as np
import pytest

import flanklab
from tests.support import SPUR
from tests.table_files import CUMULATIVE_UM, RUNOUT_UM, TEETH, ods, rows_of, text, xls, xlsx

PART = SPUR | {"tolerance": {"class": 7}}
# Each gear fails by one column alone, so that losing that column would pass it.
GEARS = {
    "runout": (CUMULATIVE_UM, CUMULATIVE_UM / 2, 6 * RUNOUT_UM),
    "left pitch": (5 * CUMULATIVE_UM, CUMULATIVE_UM / 2, RUNOUT_UM),
}
ROUNDS = 2
LIMITS_UM = (36, 36, 28)
# Tooth, three headings, three labels of results, a result table's headings, and how a title gives the unit.
LANGUAGES = {
    "English": "Tooth|Cumulative pitch left|Cumulative pitch right|Runout|Total pitch left|Total pitch right|Runout"
    "|Characteristic|Nominal|Upper tol|Lower tol|Actual|Unit|All values in",
    "German": "Zahn|Summenteilung links|Summenteilung rechts|Rundlauf|Fp links|Fp rechts|Rundlauf Fr"
    "|Merkmal|Nennwert|OTol|UTol|Istwert|Einheit|Alle Werte in",
    "Czech": "Zub|Součtová úchylka vlevo|Součtová úchylka vpravo|Házení|Fp vlevo|Fp vpravo|Obvodové házení"
    "|Parametr|Jmenovitá|Horní tolerance|Dolní tolerance|Naměřeno|Jednotka|Hodnoty v",
    "Polish": "Ząb|Odchyłka sumaryczna lewa|Odchyłka sumaryczna prawa|Bicie|Fp lewa|Fp prawa|Bicie promieniowe"
    "|Cecha|Nominalna|Górna tolerancja|Dolna tolerancja|Zmierzona|Jednostka|Wartości w",
}
UNITS_UM = {"µm": 1, "mm": 1000, "inch": 25400, "tenths": 2.54, "1/100 mm": 10}


class Heading(str):
    """A cell that may be damaged."""


def forms(gear, language, unit):
    """Return the gear's rows in each layout."""
    words = [Heading(word) for word in LANGUAGES[language].split("|")]
    tooth, headings, labels, (name, *numbers, unit_word, phrase) = words[0], words[1:4], words[4:7], words[7:]
    columns = [(values_um / UNITS_UM[unit]).round(9) for values_um in GEARS[gear]]
    body, title = rows_of(TEETH, *columns), [Heading(f"{phrase} {unit}")]
    with_unit, labels_with_unit = ([Heading(f"{each} [{unit}]") for each in some] for some in (headings, labels))
    results = [round(float(np.ptp(each)), 9) for each in columns]
    limits = [round(each / UNITS_UM[unit], 9) for each in LIMITS_UM]
    long = [[label, 0.0, limit, 0.0, result] for label, limit, result in zip(labels, limits, results, strict=True)]
    plain = [[tooth, *with_unit], *body]
    layouts = {
        "unit in the headings": plain,
        "unit in a row": [[tooth, *headings], ["", *[Heading(unit)] * 3], *body],
        "unit in a title": [title, [tooth, *headings], *body],
        "unit in a column": [[tooth, *headings, unit_word], *([*row, unit] for row in body)],
        "teeth across the top": [list(row) for row in zip(*plain, strict=True)],
        "two halves": [[*plain[0], "", *plain[0]], *([*body[at], "", *body[at + 12]] for at in range(12))],
        "a table for each column": [[row[0], row[at]] for at in (1, 2, 3) for row in plain],
        "runout as a result above": [[labels_with_unit[2], results[2]], *(row[:3] for row in plain)],
        "long results": [[name, *numbers, unit_word], *([*row, unit] for row in long)],
        "long results under a title": [title, [name, *numbers], *long],
        "wide results": [["Serial", *labels_with_unit], [numbers[1], *limits], ["17", *results]],
    }
    return {layout: [list(row) for row in rows] for layout, rows in layouts.items()}


def fixed_columns(rows):
    def shown(cell):
        return f"{cell:.9f}" if isinstance(cell, float) else str(cell)

    return "".join(f"{row[0]:<28}{''.join(f'{shown(cell):>20}' for cell in row[1:])}\n" for row in rows).encode()


def saved(rows, layout, chance):
    ways = [lambda: text(rows), lambda: text(rows, ";", ",", "utf-8-sig"), lambda: text(rows, "\t", ",", "utf-16")]
    return chance.choice(ways + [lambda: fixed_columns(rows)] * ("long" in layout))()


def evaluated(content):
    return [flanklab.evaluate(each) for each in flanklab.read_all(content, PART)]


def assert_whole(content, gear, form):
    (evaluation,) = evaluated(content)
    found = [each.value_um for each in evaluation.characteristics if each.name in ("total_pitch", "runout")]
    assert found == pytest.approx([np.ptp(each) for each in GEARS[gear]], abs=0.001), form
    assert (evaluation.verdict, evaluation.incomplete_because) == ("fail", []), form


@pytest.mark.parametrize("language", LANGUAGES)
def test_every_undamaged_form_gives_the_same_values(language):
    chance = random.Random(language)
    for gear, unit in itertools.product(GEARS, UNITS_UM):
        for layout, rows in forms(gear, language, unit).items():
            assert_whole(saved(rows, layout, chance), gear, (gear, unit, layout))


@pytest.mark.slow
@pytest.mark.parametrize("workbook", [xlsx, xls, ods])
def test_every_layout_in_a_workbook(workbook):
    chance = random.Random(workbook.__name__)
    for layout in forms("runout", "English", "mm"):
        gear, language, unit = (chance.choice(list(each)) for each in (GEARS, LANGUAGES, UNITS_UM))
        rows = [
            [str(cell) if isinstance(cell, str) else cell for cell in row]
            for row in forms(gear, language, unit)[layout]
        ]
        assert_whole(workbook({"A": rows}), gear, (gear, language, unit, layout))


def damaged(word, chance):
    at, letter = chance.randrange(len(word)), chance.choice(string.ascii_letters + "?")
    return chance.choice(
        [
            word[:at] + word[at + 1 :],
            word[:at] + letter + word[at + 1 :],
            word[:at] + letter + word[at:],
            word[:at],
            word.upper(),
            word.lower(),
            word.replace(" ", ""),
            word.encode("ascii", "replace").decode(),
            "".join(chance.sample(string.ascii_lowercase, 6)),
            f"{word} {chance.choice(['(tol. 28)', 'new', 'B', '2', 'time', 'OK', 'max', 'check'])}",
        ]
    )


@pytest.mark.parametrize("language", LANGUAGES)
def test_no_damage_to_headings_gives_a_pass(language):
    chance, passes = random.Random(language), []
    for gear, unit, _ in itertools.product(GEARS, UNITS_UM, range(ROUNDS)):
        for layout, rows in forms(gear, language, unit).items():
            places = [(row, at) for row in rows for at, cell in enumerate(row) if isinstance(cell, Heading)]
            for row, at in chance.sample(places, chance.randint(1, 3)):
                # A file that has lost the only statement of a unit is no longer damaged, but another gear's.
                word, found, end = row[at].rpartition(f" {unit}" if "title" in layout else f" [{unit}]")
                is_only = found and len(row) < 3 and layout != "a table for each column"
                row[at] = damaged(word, chance) + found + end if is_only else damaged(row[at], chance)
            try:
                verdicts = [each.verdict for each in evaluated(saved(rows, layout, chance))]
            except flanklab.InputError:
                continue
            passes += [(gear, unit, layout, [row[at] for row, at in places])] * ("pass" in verdicts)
    assert passes == []
