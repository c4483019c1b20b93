"""A gear with 60 µm of runout against a limit of 28 must not pass, however its sheet is written."""

import io
import zipfile

import numpy as np
import openpyxl
import pytest
import xlwt

import flanklab
from tests.support import SPUR
from tests.table_files import CUMULATIVE_UM, RUNOUT_UM, TEETH, ods, rows_of, text, xlsx

PART = SPUR | {"tolerance": {"class": 7}}
BAD_UM = 6 * RUNOUT_UM
PITCH = [["Tooth", "Fp left [µm]"], *rows_of(TEETH, CUMULATIVE_UM)]


def evaluated(content, part=PART, **options):
    return flanklab.evaluate(
        flanklab.read(content if isinstance(content, bytes) else text(content, ";"), part, **options)
    )


def value_um(evaluation, name="runout"):
    return next((round(each.value_um, 1) for each in evaluation.characteristics if each.name == name), None)


def with_column(heading, values):
    return [[*row, cell] for row, cell in zip(PITCH, [heading, *np.asarray(values).tolist()], strict=True)]


def runout(heading, unit_um, *titles):
    return [*([title] for title in titles), ["Tooth", heading], *rows_of(TEETH, (BAD_UM / unit_um).round(9))]


def assert_incomplete(evaluation, reason):
    assert evaluation.verdict == "incomplete"
    assert reason in " ".join(evaluation.incomplete_because)


def formatted(rows, number_format, cells):
    workbook = openpyxl.load_workbook(io.BytesIO(xlsx({"A": rows})))
    for (cell,) in workbook["A"][cells]:
        cell.number_format = number_format
    workbook.save(file := io.BytesIO())
    return file.getvalue()


def replaced(content, old, new):
    file = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as before, zipfile.ZipFile(file, "w") as after:
        for name in before.namelist():
            after.writestr(name, before.read(name).replace(old, new))
    return file.getvalue()


class TestUnused:
    @pytest.mark.parametrize("heading", ["Schlag", "Gauge 2", "Runout (operator B)", "Index", "Thickness", "Radius"])
    def test_a_column(self, heading):
        rows = with_column(heading, BAD_UM)
        assert_incomplete(evaluated(rows), f"The column {heading!r} could be a measurement")
        assert evaluated(rows, columns={heading: "ignore"}).verdict == "pass"
        assert value_um(evaluated(rows, columns={heading: "runout_um"})) == 60

    def test_one_number_in_an_unknown_column(self):
        assert_incomplete(evaluated(with_column("Schlag", [60.0, *[""] * 23])), "'Schlag'")

    @pytest.mark.parametrize(
        ("heading", "values"),
        [
            ("Operator", ["Novák"] * 24),
            ("Whatever", ["burr", ""] * 12),
            ("Comment", [7, *[""] * 23]),
            ("Temp [°C]", 20 + RUNOUT_UM / 10),
            ("Fr tolerance", [28] * 24),
            ("Cavity", [3] * 24),
            ("Row", TEETH + 100),
            ("Angle", TEETH * 15.0),
            ("fu left [µm]", np.diff(CUMULATIVE_UM, 2, prepend=CUMULATIVE_UM[-2:]).round(1)),
        ],
    )
    def test_what_is_no_measurement_holds_nothing_up(self, heading, values):
        assert evaluated(with_column(heading, values)).verdict == "pass"

    @pytest.mark.parametrize("heading", ["Runout (tol. 28)", "Rundlauf max 28 µm", "Fr ≤ 28", "Radialschlag"])
    def test_a_heading_may_quote_its_limit(self, heading):
        assert value_um(evaluated(with_column(heading, BAD_UM))) == 60

    @pytest.mark.parametrize("place", [0, len(PITCH)])
    @pytest.mark.parametrize(
        "row", [["Rundlauf Fr [µm]", 60], ["Fr = 0.060 mm"], ["Runout", 60.0, "µm"], ["Fr", "µm", 60], ["Fr 60 µm"]]
    )
    def test_a_result_above_or_below_the_table_counts(self, row, place):
        evaluation = evaluated([*PITCH[:place], row, *PITCH[place:]])
        assert (evaluation.verdict, value_um(evaluation)) == ("fail", 60)

    def test_a_result_beside_the_table_counts(self):
        assert value_um(evaluated([*PITCH[:3], [*PITCH[3], "", "Fr [µm]", 60], *PITCH[4:]])) == 60

    @pytest.mark.parametrize("row", [["Fr", 60], ["Schlag [µm]", 60], ["Fr max [µm]", 60], ["fHa [µm]", 25]])
    def test_a_result_that_is_not_plain(self, row):
        assert_incomplete(evaluated([row, *PITCH]), row[0])
        assert evaluated([row, *PITCH], columns={row[0]: "ignore"}).verdict == "pass"
        assert evaluated([row, *PITCH], columns={row[0]: "fHa left [µm]"}).verdict == "fail"

    @pytest.mark.parametrize(
        "above",
        [
            [["Runout 60 µm (limit 28 µm)"]],
            [["Fr 60 µm > 28 µm NOK"]],
            [["Runout Fr [µm]", ">50"]],
            [["Fr", "Soll 28", "Ist 60"]],
            [["Runout", "24 tenths"]],
            [["Runout [mm]", 0.4]],
            [["fHa [µm]", "left", 25, "right", 3]],
            [["Tolerance: AGMA Q10"], ["Serial: 417"], ["Runout Fr [µm]", 60]],
            [["Serial", "Runout [µm]"], [417, 60], []],
            [["Fp [µm]", 50, 12]],
        ],
    )
    def test_a_result_in_any_other_form(self, above):
        assert evaluated([*above, *PITCH]).verdict in ("fail", "incomplete")

    @pytest.mark.parametrize("heading", ["Runout from nominal [µm]", "Rundlauf Ist-Soll [µm]", "Rundlauf (Soll 28)"])
    def test_a_deviation_from_nominal_is_no_nominal(self, heading):
        assert value_um(evaluated(with_column(heading, BAD_UM))) == 60

    def test_one_result_on_every_tooth(self):
        assert_incomplete(evaluated(with_column("Fr [µm]", [60.0] * 24)), "is 60 µm on every tooth")

    @pytest.mark.parametrize("note", ["Stylus 2.0 mm", "Temperature 20.5 C", "Chamfer,0.3 mm", "Repeatability,1 µm"])
    def test_a_footer_of_a_file_with_commas(self, note):
        evaluation = evaluated(text([*with_column("Runout [µm]", RUNOUT_UM), [note]]))
        assert (evaluation.verdict, value_um(evaluation)) == ("pass", 10)

    def test_a_result_that_is_worse_than_its_curve(self):
        assert_incomplete(
            evaluated([*with_column("Fr [µm]", RUNOUT_UM), ["Fr [µm]", 60]]), "Line 26 states 'Fr [µm]' as 60.0 µm"
        )

    def test_a_title_block_and_summaries_hold_nothing_up(self):
        above = [["Pitch report 2026"], ["Order", 4711], ["Ball diameter [mm]", 5.0], ["Temperature: 20.1 °C"]]
        above += [["Pitch diameter", 72], ["Resolution 0.1 µm"], ["Tolerances"], ["Fr [µm]", 40], ["Fp [µm]", 50], []]
        evaluation = evaluated([*above, *PITCH, ["Max", 8.1], ["Fp", 10.0], ["Fp left = 10 µm"], ["Limit Fr", 28]])
        assert (evaluation.verdict, value_um(evaluation)) == ("pass", None)

    def test_a_row_without_a_tooth(self):
        assert evaluated([*PITCH, ["", float(CUMULATIVE_UM.max())]]).verdict == "pass"
        assert_incomplete(evaluated([*PITCH, ["", 60.0]]), "Line 26, which names no tooth")

    @pytest.mark.parametrize("heading", [["Zahn", "Schlag"], ["Dent", "Saut"]])
    def test_a_table_above_or_on_another_sheet(self, heading):
        unknown = [heading, *rows_of(TEETH, BAD_UM)]
        assert_incomplete(evaluated([*unknown, [], *PITCH]), "could be a measurement")
        workbook = xlsx({"Pitch": PITCH, "More": unknown})
        assert_incomplete(evaluated(workbook), "could be a measurement")
        assert evaluated(workbook, columns={"More": "ignore"}).verdict == "pass"

    def test_a_hidden_sheet(self):
        workbook = xlsx({"Pitch": PITCH, "More": runout("Fr [µm]", 1)})
        hidden = replaced(
            workbook, b'name="More" sheetId="3" state="visible"', b'name="More" sheetId="3" state="hidden"'
        )
        assert_incomplete(evaluated(hidden), "The hidden sheet 'More'")

    def test_formulas_without_values(self):
        workbook = xlsx({"A": with_column("Runout [µm]", [f"={each}*1" for each in BAD_UM])})
        assert_incomplete(evaluated(workbook), "'Runout [µm]' has formulas without a value, the first in line 2")
        assert_incomplete(evaluated(replaced(workbook, b"<v></v>", b"<v>0</v>")), "formulas without a value")
        assert evaluated(xlsx({"A": [*PITCH, ["Max", "=MAX(B2:B25)"], ["Fp", "=B26-MIN(B2:B25)"]]})).verdict == "pass"
        assert_incomplete(evaluated(xlsx({"A": [["Fr [µm]", "=Z1"], *PITCH]})), "formula without a value")

    def test_a_column_of_errors(self):
        assert_incomplete(evaluated(xlsx({"A": with_column("Runout [µm]", ["#REF!"] * 24)})), "as failed")

    @pytest.mark.parametrize("lost", [[["RIGHT FLANK"]], [["RIGHT FLANK"], ["Tooth", "Fp [µm]"]]])
    def test_a_file_that_ends_with_a_heading(self, lost):
        rows = [["LEFT FLANK"], ["Tooth", "Fp [µm]"], *PITCH[1:], []]
        assert evaluated(rows).verdict == "pass"
        assert_incomplete(evaluated(rows + lost), "seems cut off")


class TestUnits:
    @pytest.mark.parametrize(
        ("unit", "unit_um"), [("IN", 25400), ("tenths", 2.54), ("thou", 25.4), ("Hundertstel", 10), ("mm", 1000)]
    )
    def test_a_map_leaves_a_heading_its_unit(self, unit, unit_um):
        heading = f"Wobble ({unit})"
        assert value_um(evaluated(runout(heading, unit_um), columns={heading: "runout_um"})) == 60

    def test_a_map_leaves_a_title_its_unit(self):
        assert value_um(evaluated(runout("Wobble", 25400, "Units: inch"), columns={"Wobble": "runout_um"})) == 60
        assert value_um(evaluated(runout("Wobble", 1, "Units: mm"), columns={"Wobble": "runout_um"})) == 60

    def test_only_brackets_in_a_map_replace_a_unit_that_is_not_understood(self):
        rows = with_column(heading := "Wobble (mm x 100)", BAD_UM / 10)
        assert_incomplete(evaluated(rows, columns={heading: "runout_um"}), "its unit is not understood")
        assert value_um(evaluated(rows, columns={heading: "runout [0.01 mm]"})) == 60

    @pytest.mark.parametrize(
        ("title", "unit_um"),
        [
            ("All dimensions in inches", 25400),
            ("Runout check in inches", 25400),
            ('Readings in tenths (.0001")', 2.54),
            ("Werte in Hundertstel", 10),
            ("Dimensions in mm", 1),
            ("Dimensions in mm, deviations in µm", 1),
        ],
    )
    def test_a_title(self, title, unit_um):
        assert value_um(evaluated(runout("Runout", unit_um, title))) == 60

    def test_a_title_with_a_scale_is_no_result(self):
        rows = [["Werte in 0,01 mm"], ["Zahn", "Rundlauf"], *rows_of(TEETH, (RUNOUT_UM / 10).round(2))]
        assert evaluated(rows).verdict == "pass"

    @pytest.mark.parametrize("title", ["Messuhr 1/100", "Werte x 0,01", "1 Teilstrich = 10 µm"])
    def test_a_title_that_only_hints_at_the_unit(self, title):
        assert_incomplete(evaluated(runout("Runout", 10, title)), "In units of 10 µm it would span 60 µm")

    @pytest.mark.parametrize(
        ("heading", "unit_um"),
        [("Rundlauf 1/100", 10), ("Runout [.0001]", 2.54), ("Rundlauf [Skt]", 10), ("R/O", 1000)],
    )
    def test_a_map_does_not_settle_a_unit_that_is_in_doubt(self, heading, unit_um):
        evaluation = evaluated(with_column(heading, (BAD_UM / unit_um).round(6)), columns={heading: "runout_um"})
        assert_incomplete(evaluation, "unit")

    def test_a_unit_column(self):
        rows = [[*row, "Unit" if row[0] == "Tooth" else "in"] for row in runout("Runout", 25400)]
        assert value_um(evaluated(rows)) == 60

    @pytest.mark.parametrize(("shown", "unit_um"), [('0.0000" in"', 25400), ('0.0000\\"', 25400), ('0.0 "thou"', 25.4)])
    def test_a_number_format(self, shown, unit_um):
        assert value_um(evaluated(formatted(runout("Runout", unit_um), shown, "B2:B25"))) == 60
        workbook, style = xlwt.Workbook(), xlwt.easyxf(num_format_str=shown)
        sheet = workbook.add_sheet("A")
        for line, (tooth, value) in enumerate(runout("Runout", unit_um)):
            sheet.write(line, 0, tooth)
            sheet.write(line, 1, value, style)
        workbook.save(file := io.BytesIO())
        assert value_um(evaluated(file.getvalue())) == 60

    def test_what_an_opendocument_cell_shows(self):
        rows = [["Tooth", "Runout"], *([f"Z{tooth}", value] for tooth, value in runout("Runout", 25400)[1:])]
        workbook = ods({"A": [[row[0], row[1] if isinstance(row[1], str) else round(row[1], 4)] for row in rows]})
        for digit in b"0123456789":
            end = b"</text:p></table:table-cell></table:table-row>"
            workbook = replaced(workbook, b"%c%s" % (digit, end), b"%c in%s" % (digit, end))
        assert value_um(evaluated(workbook)) == 61

    def test_a_serial_keeps_the_zeros_that_its_cell_shows(self):
        assert evaluated(formatted([["Serial", 417], *PITCH], "0000", "B1:B1")).serial == "0417"

    def test_tenths_are_believable_beside_tenths_or_on_an_inch_gear(self):
        rows = runout("Runout", 2.54)
        beside = [["Tooth", "Fp left (tenths)"], *rows_of(TEETH, CUMULATIVE_UM / 4)]
        assert_incomplete(evaluated(beside + rows), "In 0.0001 inches it would span 60 µm")
        assert_incomplete(evaluated(rows, PART | {"module_mm": 25.4 / 8}), "In 0.0001 inches")

    def test_millimetres_or_inches(self):
        assert_incomplete(evaluated(runout("Runout", 25400)), "In inches it would span 60 µm")
        # Good in either unit; and far too bad to be inches.
        assert evaluated(runout("Runout", 25400 * 4)).verdict == evaluated(runout("Runout", 3000)).verdict == "pass"


class TestKindOfPitch:
    def test_a_comparators_readings(self):
        evaluation = evaluated([["Zahn", "Teilung links [µm]"], *rows_of(TEETH, [0.0] * 12 + [-8.0] * 12)])
        assert (evaluation.verdict, value_um(evaluation, "total_pitch")) == ("fail", 48)

    def test_two_readings_with_different_verdicts(self):
        rows = [["Tooth", "Pitch left [µm]"], *rows_of(TEETH, CUMULATIVE_UM * 1.5)]
        assert_incomplete(evaluated(rows), "may hold single ones")
        assert evaluated(rows, columns={"Pitch left [µm]": "cumulative_left_um"}).verdict == "pass"
        assert evaluated(rows, SPUR | {"tolerance": {"class": 10}}).verdict == "pass"


class TestGearData:
    @pytest.mark.parametrize(
        ("block", "cause"),
        [
            ([["Zähnezahl z", 25], ["Modul mn", 1.5]], "teeth is 24 there and 25 in this file; module_mm is 3"),
            ([["z = 24, m = 2.5"]], "module_mm"),
            ([["Zähnezahl", "z", 25]], "teeth"),
            ([["Spur gear, 25 teeth"]], "teeth"),
            ([["Gear Z25 M3"]], "teeth"),
            ([["Pressure angle", "14 1/2°"]], "pressure_angle_deg"),
            ([["Diametral pitch: 8"]], "diametral_pitch is 8.46667 there and 8"),
            ([["Teeth", "Module", "Pressure angle"], [24, 3, "14.5°"]], "pressure_angle_deg"),
            ([["Helix angle", "15°30'"]], "helix_angle_deg is 0 there and 15.5"),
            ([["Face width [in]", 20]], "face_width_mm is 20 there and 20 inches"),
        ],
    )
    def test_a_contradiction_is_refused(self, block, cause):
        with pytest.raises(flanklab.InputError, match=f"line [12]: the gear data contradict part 'T-24': {cause}"):
            evaluated([*block, [], *PITCH])

    def test_what_fits_or_is_of_something_else(self):
        block = [["No. of teeth", 24, "", "Module", 3], ["Pressure angle", 20, "", "Face width", 0.787], ["DP", 8.47]]
        block += [["Teeth measured", 12], ["Master gear teeth", 40], ["Helix angle", "0°"], ["Hand", "right"], []]
        assert evaluated([*block, *PITCH]).verdict == "pass"

    def test_the_hand_is_no_flank_and_must_fit(self):
        rows = [["Flankenrichtung", "rechts"], ["Schrägungswinkel 15° rechts"], ["Zahn", "Fp [µm]"], *PITCH[1:]]
        assert list(flanklab.read(text(rows, ";"), PART | {"helix_angle_deg": 15}).pitch) == ["left"]
        with pytest.raises(flanklab.InputError, match="left-handed there and right-handed in this file"):
            evaluated(rows, PART | {"helix_angle_deg": -15})


def test_a_table_in_two_halves():
    rows = rows_of(TEETH[:12], BAD_UM[:12], [""] * 12, TEETH[12:], BAD_UM[12:])
    assert value_um(evaluated([["Tooth", "Runout [µm]", "", "Tooth", "Runout [µm]"], *rows])) == 60


def test_each_flank_of_a_testers_curve_has_its_own_angles():
    angle_deg = np.arange(0.0, 360, 0.5)
    left_deg, right_deg = (np.degrees(size_um / 72e3 * np.sin(np.radians(angle_deg))).round(9) for size_um in (8, 6))
    rows = [["pos_a", "err_a", "pos_b", "err_b"], *rows_of(angle_deg, left_deg, 359.9 - angle_deg, right_deg)]
    names = {"pos_a": "angle_deg", "err_a": "deviation_left_deg", "pos_b": "angle_deg", "err_b": "deviation_right_deg"}
    rolls = flanklab.read(text(rows), PART, columns=names).rolls
    assert [np.ptp(rolls[flank].deviation_um) for flank in ("left", "right")] == pytest.approx([8, 6], abs=0.01)


def test_more_rows_than_any_gear_has_are_refused_before_the_rest_is_read():
    content = b"tooth,runout_um\n" + b"1,2.5\n" * 50_000 + b"1,not read\n"
    with pytest.raises(flanklab.InputError, match="over 10,000 rows for one gear"):
        flanklab.read(content, PART)
