"""Whatever is done to a table, the outcome is a result or an `InputError`."""

import random

import numpy as np
import pytest

import flanklab
from flanklab.evaluation import analyse
from tests.support import SPUR
from tests.table_files import FACE_MM, SINGLE_UM, TEETH, ods, pitch_rows, profile_rows, rows_of, text, xls, xlsx

PART = SPUR | {"tolerance": {"class": 10}}
ANGLE_DEG = np.arange(0.0, 360, 2)
TABLES = {
    "pitch": pitch_rows(["Serial", "17"], ["Zahn", "Fp", "", "Fr"], ["", "links", "rechts"], ["", "µm", "µm", "µm"]),
    "singles": [["tooth", "fp"], *rows_of(TEETH, SINGLE_UM)],
    "profiles": profile_rows()[::4],
    "helices": [["face_mm", "1 left", "1 right"], *rows_of(FACE_MM, FACE_MM / 4, FACE_MM / 5)[::3]],
    "roll": [["angle_deg", "deviation_um"], *rows_of(ANGLE_DEG, np.sin(ANGLE_DEG).round(2))],
    "encoders": [["gear_angle_deg", "master_angle_deg"], *rows_of(ANGLE_DEG, ANGLE_DEG / 2)],
}
CELLS = [
    *("", "0", "-", "1e999", "99999999", "-7", ".0001", "NaN", '"', "\n", "\x00", "1,234", "²", "٣", ";", "#", "max"),
    *("tooth", "flank", "left", "serial", "x", "y", "z", "Fp", "mm", "deg", "roll", "diameter", "3 mm", "position"),
]


def outcome(content):
    try:
        analyses = [analyse(each) for each in flanklab.read_all(content, PART)]
    except flanklab.InputError as error:
        return error.cause
    analyses[0].curves.model_dump_json()
    return flanklab.Evaluation.model_validate_json(analyses[0].evaluation.model_dump_json()).verdict


def damaged(rows, chance):
    rows = [list(row) for row in rows]
    for _ in range(chance.randint(1, 3)):
        line = chance.randrange(chance.choice([min(4, len(rows)), len(rows)]))
        match chance.randrange(8):
            case 0:
                rows.insert(chance.randrange(len(rows)), list(rows[line]))
            case 1:
                rows = rows[: line + 1]
            case 2:
                chance.shuffle(rows[line] if chance.random() < 0.7 else rows)
            case 3:
                rows[line].append(chance.choice(CELLS))
            case _:
                rows[line][chance.randrange(len(rows[line]))] = chance.choice(CELLS)
    return text(rows, *chance.choice([",.", ";,", " ."]))


@pytest.mark.parametrize("name", TABLES)
@pytest.mark.slow
def test_corrupted_tables(name):
    chance = random.Random(name)
    for _ in range(80):
        assert outcome(damaged(TABLES[name], chance))


def test_no_cut_of_a_pitch_table_passes():
    content = text(pitch_rows())
    assert outcome(content) == outcome(content[:-1]) == "pass"
    for end in (*range(0, len(content) - 30, 7), *range(len(content) - 30, len(content) - 1)):
        assert outcome(content[:end]) != "pass"


@pytest.mark.parametrize("saved", [xlsx, xls, ods])
def test_corrupted_workbooks(saved):
    chance, whole = random.Random(2), saved({"A": pitch_rows()})
    for _ in range(10):
        content = bytearray(whole)
        for _ in range(4):
            content[chance.randrange(len(content))] = chance.randrange(256)
        assert outcome(bytes(content))
