import numpy as np
import pytest

import flanklab
from flanklab.errors import InputError
from flanklab.model.part import Part
from tests.table_files import CUMULATIVE_UM, TEETH, rows_of, text

PART = Part(teeth=24, module_mm=3, face_width_mm=20)
HEADING = ["Tooth", "Fp left"]
ANGLE_DEG = np.arange(0, 720, 0.5)


@pytest.fixture
def read(tmp_path):
    def read(rows):
        (path := tmp_path / "table.csv").write_bytes(text(rows, ";"))
        return flanklab.read_all(path, part=PART)

    return read


def placed(unit, place, unit_um=10):
    rows, title = rows_of(TEETH, (CUMULATIVE_UM / unit_um).round(9)), [f"All values in {unit}"]
    return {
        "title": [title, HEADING, *rows],
        "label": [[f"Units: {unit}"], HEADING, *rows],
        "footer": [HEADING, *rows, title],
        "row": [HEADING, ["", unit], *rows],
        "heading": [["Tooth", f"Fp left ({unit})"], *rows],
    }[place]


@pytest.mark.parametrize("place", ["title", "label", "footer", "row", "heading"])
class TestStatedUnit:
    @pytest.mark.parametrize(
        ("unit", "unit_um"),
        [("0.0001 in", 2.54), ("1/100 mm", 10), ("0,01 mm", 10), ("tenths", 2.54), ("thousandths of an inch", 25.4)],
    )
    def test_a_scale_is_applied(self, read, place, unit, unit_um):
        assert read(placed(unit, place, unit_um))[0].pitch["left"].cumulative_um == pytest.approx(CUMULATIVE_UM)

    @pytest.mark.parametrize("unit", ["thousandths", "1/64 mm", "tenths of an inch"])
    def test_an_unknown_one_is_refused(self, read, place, unit):
        with pytest.raises(InputError, match=r"unit|not understood"):
            read(placed(unit, place, 2))


@pytest.mark.parametrize("serials", ["AB", "DA", "Z"])
def test_serials_spelt_like_headings(read, serials):
    rows = [[serial, *row] for serial in serials for row in rows_of(TEETH, CUMULATIVE_UM)]
    assert [each.serial for each in read([["Serial", *HEADING], *rows])] == list(serials)


def test_rows_of_values_are_never_dropped(read):
    rows = rows_of(TEETH, CUMULATIVE_UM)
    for first, second in ("AB", "BA"):
        with pytest.raises(InputError):
            read(
                [
                    ["Lot", *HEADING],
                    *([name, *row] for name in (first, second) for row in rows[: 3 if name == "B" else 24]),
                ]
            )


@pytest.mark.parametrize("order", [1, -1])
def test_tables_side_by_side(read, order):
    rows = rows_of(TEETH, CUMULATIVE_UM, [""] * 24, TEETH[::order], -CUMULATIVE_UM[::order])
    (found,) = read([["Tooth", "Index left (µm)", "", "Tooth", "Accumulated spacing right (µm)"], *rows])
    assert found.pitch["left"].cumulative_um == pytest.approx(CUMULATIVE_UM)
    assert found.pitch["right"].cumulative_um == pytest.approx(-CUMULATIVE_UM)


@pytest.mark.parametrize(("heading", "unit_um"), [("F'i [µm]", 1), ("TE (arcmin)", 36_000 * np.pi / 10_800)])
def test_curve_headings(read, heading, unit_um):
    (found,) = read([["Winkel [°]", heading], *rows_of(ANGLE_DEG, np.sin(np.radians(ANGLE_DEG)).round(6))])
    assert found.rolls["left"].deviation_um.max() == pytest.approx(unit_um)


def test_the_ratio_tells_encoders_apart(read):
    heading = ["Input (deg)", "Output (deg)"]
    for columns in ((ANGLE_DEG, ANGLE_DEG * 0.6), (ANGLE_DEG * 0.6, ANGLE_DEG)):
        assert read([heading, *rows_of(*columns)])[0].rolls["left"].whole_turns(24) == 2
    with pytest.raises(InputError, match="gear_angle_deg"):
        read([heading, *rows_of(ANGLE_DEG, ANGLE_DEG / 2)])
