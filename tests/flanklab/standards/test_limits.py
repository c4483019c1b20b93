import csv
import math
from itertools import pairwise

import pytest

from flanklab import InputError
from flanklab.geometry.gear import Gear
from flanklab.readers.tolerance_tables import load_plant_tables
from flanklab.standards import DIN_3962 as DIN
from flanklab.standards import ISO_1328_2013 as ISO
from flanklab.standards.classes import class_limits
from tests.support import SPUR_GEAR


def rows(shared, name):
    with (shared / "reference" / name).open() as file:
        return list(csv.DictReader(file))


def sizes(row, size, usual):
    """Just inside both ends of a cell's range."""
    if not row[f"{size}_over"]:
        return [usual]
    return [max(float(row[f"{size}_over"]) + 0.001, 0.5), float(row[f"{size}_to"] or 900)]


def gear(module_mm, diameter_mm, width_mm=20):
    return Gear(diameter_mm / module_mm, module_mm, 20, 0, width_mm)


def test_every_labelled_cell_is_met(shared):
    labelled = [row for row in rows(shared, "din-cells.csv") if row["placed"] == "labelled"]
    assert len(labelled) == 313
    for row in labelled:
        for end in (0, -1):
            module_mm, diameter_mm, width_mm = (
                sizes(row, *each)[end] for each in (("module", 3), ("diameter", 72), ("width", 20))
            )
            limit = class_limits(gear(module_mm, diameter_mm, width_mm), DIN).limits[row["name"]][int(row["class"])]
            assert limit == (float(row["tolerance_um"]), "table"), row


def test_the_formulas_match_as_the_docs_say(shared):
    exact = {"labelled": [], "inferred": []}
    for row in rows(shared, "din-cells.csv"):
        if not row["name"].startswith("helix"):
            by_class = DIN.formula_limits_um(gear(float(row["module_to"]), float(row["diameter_to"] or 72)))[
                row["name"]
            ]
            limit_um, printed_um = by_class[int(row["class"]) - 1], float(row["tolerance_um"])
            assert printed_um in (limit_um, *DIN.estimate.neighbours_um(limit_um)), row
            exact[row["placed"]].append(printed_um == limit_um)
    assert [(sum(each), len(each)) for each in exact.values()] == [(114, 133), (173, 209)]


def test_every_iso_value_is_met(shared):
    for row in rows(shared, "iso-1328-values.csv"):
        teeth, module_mm, diameter_mm = int(row["teeth"]), float(row["module_mm"]), float(row["diameter_mm"])
        helix_deg = math.degrees(math.acos(min(teeth * module_mm / diameter_mm, 1)))
        limits = ISO.formula_limits_um(Gear(teeth, module_mm, 20, helix_deg, float(row["face_width_mm"])))
        assert limits[row["name"]][int(row["class"]) - 1] == float(row["tolerance_um"]), row


def test_iso_by_hand():
    """m 3, d 72: fp = 0.072 + 1.2 + 5 = 6.272 in class 5, and each way of rounding occurs."""
    by_class = class_limits(SPUR_GEAR, ISO).limits["single_pitch"]
    assert [by_class[class_].tolerance_um for class_ in (3, 5, 7)] == [3.1, 6.5, 13]


def test_din_by_hand():
    """m = √(2 × 3.55) = 2.665: ff = 1.5 + 0.25 (2.665 + 9 × 1.632) = 5.84; then × 1.4 a class, and × 1.6 past 9."""
    by_class = class_limits(SPUR_GEAR, DIN).limits["profile_form"]
    assert [by_class[class_] for class_ in (5, 7, 10)] == [(6, "formula"), (11, "formula"), (36, "formula")]


def test_ranges_include_their_upper_end_and_module_one():
    def total_pitch_um(module_mm, diameter_mm):
        return class_limits(gear(module_mm, diameter_mm), DIN).limits["total_pitch"][6]

    assert [total_pitch_um(*each) for each in ((1, 50), (2, 50), (2, 50.01))] == [
        (18, "table"),
        (18, "table"),
        (25, "table"),
    ]


@pytest.mark.parametrize("module_mm", [1, 3, 8, 70])
@pytest.mark.parametrize("diameter_mm", [9, 40, 100, 400, 3000, 10000])
def test_a_coarser_class_never_has_a_finer_limit(module_mm, diameter_mm):
    for by_class in class_limits(gear(module_mm, diameter_mm), DIN).limits.values():
        assert list(by_class) == list(range(1, 13))
        assert all(finer.tolerance_um <= coarser.tolerance_um for finer, coarser in pairwise(by_class.values()))


@pytest.mark.parametrize(
    "text",
    [
        "name,module_over,module_to,class,tolerance_um\nhelix_form,2,3.55,7,7.5\nrunout,6,10,7,99\n",
        "\ufeffOur tables\r\n\r\nClass;Name;Tolerance_um;placed\r\n7; helix_form ;7,5;\r\n;;;\r\n7;runout;99;inferred",
    ],
)
def test_a_plants_cells_win(tmp_path, text):
    (tmp_path / "plant.csv").write_text(text, encoding="utf-8", newline="")
    limits = class_limits(SPUR_GEAR, DIN, load_plant_tables(tmp_path / "plant.csv")).limits
    assert (limits["helix_form"][7], limits["helix_form"][8].basis, limits["runout"][7].basis) == (
        (7.5, "plant"),
        "table",
        "formula",
    )


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("name,class,tolerance_um\nrunout,13,5", "line 2: a row needs a class"),
        ("name,class,tolerance_um\nrunot,7,5", "line 2: unknown characteristic"),
        ("name,class,tolerance_um\nrunout,7,5,5", "line 2: this row has more fields"),
        ("name,modul_to,class,tolerance_um\nrunout,2,7,5", "line 1: the column 'modul_to'"),
        ("name;diameter_to;class;tolerance_um\nrunout;1.000;7;5", "thousands or a decimal"),
        ("name,class,tolerance_um\nrunout,7,5\nrunout,7,6", "line 3: line 2 gives another limit"),
        ("", "no heading row"),
    ],
)
def test_bad_plant_tables(tmp_path, text, message):
    (tmp_path / "plant.csv").write_text(text)
    with pytest.raises(InputError, match=message):
        class_limits(SPUR_GEAR, DIN, load_plant_tables(tmp_path / "plant.csv"))
