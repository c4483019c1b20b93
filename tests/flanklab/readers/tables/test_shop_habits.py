"""Sheets as shops keep them: wordy headings, raw readings, printouts and lists of points."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import flanklab
from tests.support import SPUR
from tests.table_files import CUMULATIVE_UM, FACE_MM, ROLL_MM, RUNOUT_UM, SINGLE_UM, TEETH, rows_of, text

PART = SPUR | {"tolerance": {"class": 7}}
OPEN_PART = {"teeth": 24, "module_mm": 3, "face_width_mm": 20, "tolerance": {"class": 7}}
BASE_RADIUS_MM = 36 * np.cos(np.radians(20))


def read(rows, part=PART, **options):
    return flanklab.read(rows if isinstance(rows, bytes) else text(rows, ";"), part, **options)


@pytest.mark.parametrize(
    "heading",
    ["Runout (4.5 mm ball)", "Rundlauf (Kugel Ø9)", "Runout after hardening [µm]", "Radial dimension over ball (µm)"],
)
def test_wordy_headings(heading):
    assert_allclose(read([["Tooth", heading], *rows_of(TEETH, RUNOUT_UM)]).runout_um, RUNOUT_UM)


@pytest.mark.parametrize(
    ("heading", "cause"),
    [
        ("Runout Rasten", "may be one"),
        ("Runout of bore [µm]", "not understood"),
        ("Fp rihgt [µm]", "not understood"),
    ],
)
def test_words_that_may_change_the_meaning(heading, cause):
    with pytest.raises(flanklab.InputError, match=cause):
        read([["Tooth", heading], *rows_of(TEETH, RUNOUT_UM)])


@pytest.mark.parametrize(
    ("above", "keys", "values"),
    [
        ([["Zahn", "Teilungs-Einzelabw. Rechtsflanke"], ["Nr.", "[µm]"]], TEETH, SINGLE_UM),
        ([["DRIVE = RIGHT FLANK, COAST = LEFT FLANK"], ["TOOTH", "DRIVE ACCUM (UM)"]], TEETH, CUMULATIVE_UM),
        ([["Comparator set on the first pitch"], ["Pitch no.", "Reading right [µm]"]], TEETH, SINGLE_UM + 3),
        ([["Teeth", "fp right [µm]"]], [f"{(tooth - 2) % 24 + 1}-{tooth}" for tooth in TEETH], SINGLE_UM),
        ([["Tooth", "Actual pitch right [mm]"]], TEETH, 3 * np.pi + SINGLE_UM / 1000),
        ([["Tooth", "Right flank angle (deg)"]], TEETH, (300 + 15 * TEETH + np.degrees(CUMULATIVE_UM / 36e3)) % 360),
        ([["Tooth", "Right flank angle (deg)"]], TEETH, 360 - 15 * TEETH - np.degrees(CUMULATIVE_UM / 36e3)),
    ],
)
def test_ways_to_write_down_pitch(above, keys, values):
    measurement = read([*above, *rows_of(keys, np.round(values, 8))])
    assert_allclose(measurement.pitch["right"].single_um, SINGLE_UM, atol=0.001)


def test_a_column_for_each_gear():
    rows = [["PITCH LINE RUNOUT OVER .1728 PIN (INCH)"], ["Space", "S/N 001", "S/N 002"]]
    rows += [*rows_of(TEETH, (RUNOUT_UM / 25400).round(7), (RUNOUT_UM / 4000).round(7)), ["T.I.R.", 0.0004, 0.0025]]
    found = map(flanklab.evaluate, flanklab.read_all(text(rows), PART))
    assert [(each.serial, each.verdict) for each in found] == [("001", "pass"), ("002", "fail")]


def test_a_printout_over_two_pages():
    def page(number, teeth):
        lines = [f"  GEAR  PITCH{'Sheet':>30} {number}", "            left flank        right flank"]
        lines += [
            "  Tooth     fp       Fp       fp       Fp",
            "           [um]     [um]     [um]     [um]",
            "  " + "-" * 40,
        ]
        values = np.column_stack([SINGLE_UM, CUMULATIVE_UM, -SINGLE_UM, -CUMULATIVE_UM])
        return lines + [f"{tooth:5}" + "".join(f"{each:9.1f}" for each in values[tooth - 1]) for tooth in teeth]

    pitch = read("\n".join([*page(1, TEETH[:15]), *page(2, TEETH[15:]), "  Page 2 of 2", ""]).encode()).pitch
    assert_allclose([pitch["left"].cumulative_um, -pitch["right"].cumulative_um], [CUMULATIVE_UM] * 2)


def test_a_printed_matrix_of_results():
    report = """GEAR SUMMARY                 Units: micron
PROFILE     ---- LEFT FLANK ----             ---- RIGHT FLANK ----
Tooth          1      13     Avg     Tol        1      13     Avg
Fa           6.2    16.5*   11.4      15      6.5     5.0     5.8

PITCH         Actual     Tol
Fp left         18.3      43
20 characteristics, 1 out of tolerance
"""
    evaluation = flanklab.evaluate(flanklab.read(report.encode()))
    assert [(each.symbol, each.flank, each.tooth, each.value_um, each.ok) for each in evaluation.characteristics] == [
        ("Fα", "left", 1, 6.2, True),
        ("Fα", "left", 13, 16.5, False),
        ("Fα", "right", 1, 6.5, True),
        ("Fα", "right", 13, 5.0, True),
        ("Fp", "left", None, 18.3, True),
    ]


def test_a_titles_evaluation_range_fills_in_for_the_parts():
    rows = [
        ["Evaluate from", "4 mm", "to", "16 mm"],
        ["Face position (mm)", "Tooth 1 left (µm)"],
        *rows_of(FACE_MM, FACE_MM),
    ]
    assert read(rows, OPEN_PART).part.evaluation.helix_mm == (4, 16)
    assert read(rows, OPEN_PART | {"evaluation": {"helix_mm": [2, 18]}}).part.evaluation.helix_mm == (2, 18)
    rows = [["Auswertebereich 5,0 bis 18,0"], ["Wälzweg [mm]", "Zahn 1 links [µm]"], *rows_of(ROLL_MM, ROLL_MM)]
    assert read(rows, OPEN_PART).part.evaluation.profile_diameters_mm == pytest.approx(
        2 * np.hypot(BASE_RADIUS_MM, [5, 18])
    )


def test_profiles_and_helices_over_one_column_of_positions():
    diameters_mm = (2 * np.hypot(BASE_RADIUS_MM, ROLL_MM)).round(4)
    rows = [
        ["trace", "position_mm", "deviation_um"],
        *(["profile", *row] for row in rows_of(diameters_mm, 3 * ROLL_MM)),
    ]
    rows += [["lead", *row] for row in rows_of(FACE_MM, FACE_MM / 10)]
    assert [trace.kind for trace in read(rows).traces] == ["profile", "helix"]
    evaluation = flanklab.evaluate(read([["Lead"], *(row[1:] for row in rows)]))
    assert "far beyond the flank" in evaluation.incomplete_because[0]


def flank_points(roll_mm, face_mm, excess_um):
    """Return a point and its normal for each left flank, roll length and height, and their mirror images."""
    tooth, face_mm, roll_mm = (each.ravel() for each in np.meshgrid(TEETH - 1, face_mm, roll_mm, indexing="ij"))
    start_rad = np.pi / 48 + np.tan(np.radians(20)) - np.radians(20) - tooth * np.pi / 12
    tangent = np.exp(1j * (start_rad - (roll_mm - excess_um(tooth, face_mm) / 1000) / BASE_RADIUS_MM))
    point = tangent * (BASE_RADIUS_MM + 1j * roll_mm)
    left = np.column_stack([point.real, point.imag, face_mm]), np.column_stack([-tangent.imag, tangent.real, 0 * tooth])
    return [np.vstack([each, each * [1, -1, 1]]) for each in left]


class TestPoints:
    ROLL_MM = 36 * np.sin(np.radians(20))
    ACTUAL, NORMALS = flank_points([ROLL_MM], [10], lambda tooth, _: CUMULATIVE_UM[tooth] * np.cos(np.radians(20)))
    NOMINAL, _ = flank_points([ROLL_MM], [10], lambda tooth, _: 0 * tooth)
    NAMES = np.array([[f"PNT{tooth}"] for tooth in range(48)], dtype=object)

    def rows(self, *blocks):
        return [[cell if isinstance(cell, str) else round(float(cell), 7) for cell in row] for row in np.hstack(blocks)]

    def total_pitch_um(self, content):
        evaluation = flanklab.evaluate(read(content))
        assert evaluation.verdict == "pass"
        return next(each.value_um for each in evaluation.characteristics if each.name == "total_pitch")

    def test_every_form_gives_the_same_pitch(self):
        both = ["X nom", "Y nom", "Z nom", "X act", "Y act", "Z act", "I", "J", "K"]
        forms = [
            text(self.rows(self.ACTUAL, self.NORMALS), " "),
            text([["# surface points, Z is the axis of the bore"], *self.rows(self.ACTUAL)], " "),
            text([["# X Y Z"], *self.rows(self.ACTUAL)], " "),
            text(self.rows(self.NAMES, self.ACTUAL / 25.4, self.NORMALS)),
            [["Units: INCH"], ["Name", *"XYZIJK"], *self.rows(self.NAMES, self.ACTUAL / 25.4, self.NORMALS)],
            [["Nominal"], [*"XYZ"], *self.rows(self.NOMINAL), ["Actual"], [*"XYZ"], *self.rows(self.ACTUAL)],
            [[*"XYZ", "X meas", "Y meas", "Z meas"], *self.rows(self.NOMINAL, self.ACTUAL)],
            [both, *self.rows(self.NOMINAL, self.ACTUAL, self.NORMALS)],
            [["X", "Y", "Z"], *self.rows(self.ACTUAL - [0, 0, 20])],
        ]
        assert list(map(self.total_pitch_um, forms)) == pytest.approx([np.ptp(CUMULATIVE_UM)] * len(forms), abs=0.02)

    def test_nominal_points_never_pass(self):
        rows = self.rows(self.NOMINAL, self.NORMALS, np.tile(CUMULATIVE_UM, 2)[:, None] / 100)
        assert "'Dev' could be" in flanklab.evaluate(read([[*"XYZIJK", "Dev"], *rows])).incomplete_because[0]
        with pytest.raises(flanklab.InputError, match="nominal ones"):
            read([["X nom", "Y nom", "Z nom", *"IJK", "Dev"], *rows])
        with pytest.raises(flanklab.InputError, match="name its columns"):
            read(self.rows(self.NOMINAL, self.ACTUAL))

    @pytest.mark.parametrize(("slope_um", "verdict"), [(4, "pass"), (40, "incomplete")])
    def test_profiles_at_several_heights_show_the_helix(self, slope_um, verdict):
        points, _ = flank_points(ROLL_MM[::4], [3, 10, 17], lambda _, face_mm: slope_um * face_mm / 20)
        evaluation = flanklab.evaluate(read([["x", "y", "z"], *self.rows(points)]))
        assert evaluation.verdict == verdict
        assert ("helix slope of about 40 µm" in "".join(evaluation.incomplete_because)) == (slope_um == 40)
