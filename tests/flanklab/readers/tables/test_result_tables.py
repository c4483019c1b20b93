import pytest

import flanklab
from tests.support import SPUR
from tests.table_files import pitch_rows, text, xlsx

PART = SPUR | {"tolerance": {"class": 7}}
VALUES_UM = {
    ("profile_slope", "left", 1): 3.1,
    ("profile_slope", "right", 13): -14.2,
    ("total_pitch", "left", None): 20.1,
    ("runout", None, None): 17.8,
}

TABLES = {
    "German, with a unit column": """Messbericht
Seriennummer;0417
Merkmal;Nennwert;OTol;UTol;Istwert;Abweichung;Einheit
fHa links Zahn 1;0,0;9,0;-9,0;3,1;3,1;µm
fHa rechts Zahn 13;0,0;9,0;-9,0;-14,2;-14,2;µm
Fp links;0,0;0,036;0,0;0,0201;0,0201;mm
Fr ;0,0;28,0;0,0;17,8;17,8;µm
""",
    "columns for flank and tooth, and merged names": """Symbol,Description,Flank,Tooth,Actual [µm],Tolerance,Result
fHα,Profile slope deviation,L,1,3.1,±9,OK
,,R,13,-14.2,±9,NOK
Fp,Total cumulative pitch deviation,L,-,20.1,36,OK
Fr,Radial runout,-,-,17.8,max 28,OK
""",
    "absolute limits in inches": """Units: inch
No.,Characteristic,LSL,USL,Measured,Status
1,FHA_L_T1,-0.000354,0.000354,0.000122047,PASS
2,FHA_R_T13,-0.000354,0.000354,-0.000559055,FAIL
3,Index error left,0,0.0014,0.000791339,PASS
4,Pitch line runout,0,0.0011,0.000700787,PASS
""",
    "deviations alone, under titles of flanks": """All values in µm
Parametr;Tolerance;Odchylka
Levý bok
fHα zub 1;-9…9;3,1
Fp;36;20,1
Pravý bok
fHα zub 13;-9…9;-14,2
Fr;28;17,8
""",
    "a column for each flank": """;;Left flank;;Right flank;
Characteristic;Unit;Actual;Tol.;Actual;Tol.
fHa tooth 1;µm;3.1;9;;
fHa tooth 13;µm;;;-14.2;9
Fp;µm;20.1;36;;
Fr;µm;17.8;28;;
""",
    "a column for each tooth": """Merkmal [µm];Flanke;Toleranz [µm];Zahn 1;Zahn 13;Mittel;Q
fHa;links;9;3,1;;3,1;4
fHa;rechts;9;;-14,2;-14,2;9
Fp;links;36;20,1;;;6
Fr;;28;17,8;;;6
""",
    "a row for each gear": """Serial,Operator,fHa left tooth 1,fHa right tooth 13,Fp left,Runout
Unit,,mm,mm,mm,mm
Nominal,,0,0,0,0
Upper tol,,0.009,0.009,0.036,0.028
Lower tol,,-0.009,-0.009,0,0
0417,JS,0.0031,-0.0142,0.0201,0.0178
Mean,,0.0031,-0.0142,0.0201,0.0178
""",
    "fixed columns with empty cells": """ GEAR REPORT            Serial: 0417      Unit: mm
 ---------------------------------------------------------------------------
 Characteristic          Nominal   Upper tol  Lower tol    Actual   Out of tol
 ---------------------------------------------------------------------------
 fHa left tooth 1         0,0000      0,0090    -0,0090    0,0031
 fHa right tooth 13       0,0000      0,0090    -0,0090   -0,0142      -0,0052
 Fp left                  0,0000      0,0360               0,0201
 Fr                                   0,0280               0,0178
 Page 1 of 1
""",
    "fixed columns with a name above each heading": """PART NAME  : 4711
SER NUMBER : 0417

DIM FHA_L_T1= GENERIC  UNITS=MM
AX    NOMINAL       +TOL       -TOL       MEAS        DEV     OUTTOL
M      0.0000     0.0090     0.0090     0.0031     0.0031     0.0000 -----#---
DIM FHA_R_T13= GENERIC  UNITS=MM
AX    NOMINAL       +TOL       -TOL       MEAS        DEV     OUTTOL
M      0.0000     0.0090     0.0090    -0.0142    -0.0142     0.0052 <--------
DIM FP_TOTAL_L= GENERIC  UNITS=MM
AX    NOMINAL       +TOL       -TOL       MEAS        DEV     OUTTOL
M      0.0000     0.0360     0.0000     0.0201     0.0201     0.0000 -----#---
DIM FR= RUNOUT OF CIR1  UNITS=MM
AX    NOMINAL       +TOL       -TOL       MEAS        DEV     OUTTOL
M      0.0000     0.0280     0.0000     0.0178     0.0178     0.0000 -----#---
""",
}
HEADING = ["Characteristic", "Nominal", "Upper tol", "Lower tol", "Actual", "Unit"]
GOOD = [HEADING, ["Fp left", 0, 36, 0, 20.1, "µm"], ["Fr", 0, 28, 0, 17.8, "µm"]]


def evaluated(content, part=None, **options):
    return flanklab.evaluate(
        flanklab.read(content if isinstance(content, bytes) else text(content, ";"), part, **options)
    )


def values_um(evaluation):
    return {(each.name, each.flank, each.tooth): each.value_um for each in evaluation.characteristics}


@pytest.mark.parametrize("part", [None, PART])
@pytest.mark.parametrize("name", TABLES)
def test_layouts(name, part):
    evaluation = evaluated(TABLES[name].encode(), part)
    assert values_um(evaluation) == pytest.approx(VALUES_UM, abs=0.001)
    assert (evaluation.verdict, evaluation.incomplete_because, evaluation.other_results) == ("fail", [], [])
    assert [(each.name, each.tooth) for each in evaluation.characteristics if not each.ok] == [("profile_slope", 13)]
    assert evaluation.serial == ("0417" if "0417" in TABLES[name] else None)


def test_a_workbook_with_results_on_one_sheet_and_pitch_on_another():
    results = [HEADING, ["fHa left tooth 1", 0, 9, -9, 25.0, "µm"], ["Fr", 0, 28, 0, 10.0, "µm"]]
    evaluation = evaluated(xlsx({"Results": results, "Pitch": pitch_rows()}), PART)
    origins = {each.name: each.origin for each in evaluation.characteristics}
    assert (evaluation.verdict, origins["profile_slope"], origins["runout"]) == ("fail", "machine", "measured")


@pytest.mark.parametrize(
    "rows",
    [
        [["Characteristic", "Tolerance [µm]", "SN A1", "SN A2"], ["Fp left", 36, 20.1, 21.0], ["Fr", 28, 17.8, 60.0]],
        [["Serial", "Fp left [µm]", "Fr [µm]"], ["Limit", 36, 28], ["A1", 20.1, 17.8], ["A2", 21.0, 60.0]],
        [["Serial", *HEADING], *(["A1", *row] for row in GOOD[1:]), ["A2", "Fr", 0, 28, 0, 60.0, "µm"]],
        [["Serial: A1"], *GOOD, ["Serial: A2"], HEADING, ["Fr", 0, 28, 0, 60.0, "µm"]],
    ],
)
def test_several_gears(rows):
    found = map(flanklab.evaluate, flanklab.read_all(text(rows, ";")))
    assert [(each.serial, each.verdict) for each in found] == [("A1", "pass"), ("A2", "fail")]


@pytest.mark.parametrize(
    ("heading", "limits"),
    [(["Upper tol", "Lower tol"], [0.0, -0.1]), (["Max", "Min"], [78.0, 77.9]), (["+Tol", "-Tol"], [0.0, 0.1])],
)
def test_a_size_outside_its_limits_fails(heading, limits):
    rows = [["Name", "Nominal", *heading, "Actual [mm]"], ["Fr", 0, 0.028, 0, 0.0178]]
    evaluation = evaluated([*rows, ["Tip diameter", 78.0, *limits, 78.02]])
    assert (evaluation.verdict, evaluation.sizes[0].lower_mm, evaluation.sizes[0].upper_mm) == ("fail", 77.9, 78.0)


@pytest.mark.parametrize(
    ("row", "reason"),
    [
        (["Schlag", "", "", "", 60.0, "µm"], "'Schlag' (line 4) could be a measurement"),
        (["fHx left", 0, 90, -90, 60.0, "µm"], "its name is not understood"),
        (["Fa left", 0, 14, 0, "", "µm"], "no valid value"),
        (["Fa left", 0, 14, 0, "#DIV/0!", "µm"], "no valid value"),
        (["Fa left", 0, 14, 0, 1.0, "div"], "no known length"),
        (["Burrs", "", 0, "", "NOK", ""], "rejects 'Burrs'"),
    ],
)
def test_what_is_not_understood_allows_no_pass(row, reason):
    evaluation = evaluated([*GOOD, row], PART)
    assert evaluation.verdict == "incomplete"
    assert reason in " ".join(evaluation.incomplete_because)
    assert evaluated([*GOOD, row], PART, columns={row[0]: "ignore"}).verdict == "pass"


@pytest.mark.parametrize(
    ("tolerance", "limits_mm"),
    [
        ("0 -0.05", (23.1, 23.15)),
        ("-0.05", (23.1, 23.15)),
        ("+0.05", (23.15, 23.2)),
        ("0.05", (23.1, 23.2)),
        ("23.1-23.3", (23.1, 23.3)),
    ],
)
def test_tolerances_in_one_cell(tolerance, limits_mm):
    rows = [["Name", "Nominal", "Tolerance", "Actual [mm]"], ["Fr", 0, 0.028, 0.02], ["Span", 23.15, tolerance, 23.15]]
    (size,) = evaluated(rows).sizes
    assert (size.lower_mm, size.upper_mm) == pytest.approx(limits_mm)


@pytest.mark.parametrize(
    "content",
    [
        "Merkmal;Toleranz;Links;Rechts;Einheit|Fp;36;20;15;µm|fHa;9;3;n.i.O.;µm",
        "Merkmal;Toleranz;Links;Rechts;Einheit|Fp;36;20;15;µm|fHa;9;3;NaN;µm",
        "Characteristic;Actual;Unit|Fp left;20;µm|Fr;NOK;",
        "Characteristic;Actual;Unit;Status|Fp left;20;µm;OK|Nicks and burrs;;;NOK",
        "Characteristic;Actual;Unit|Fp left;20;µm|Fr (Q7);60;µm",
        "Serial;Wobble;Fp left [µm];Fp right [µm]|101;60;20;15",
        "Characteristic;Actual;;Characteristic;Actual|Fp left [µm];20;;fp left [µm];25|Fp right [µm];15;;Fr [µm];20",
        "Characteristic;Tolerance;Tooth 1;Tooth 7;Worst;Unit|fHa left;±9;3;-2;14;µm",
        "Characteristic;Upper tol;Meas 1;Meas 2;Unit|Fr;28;57;58;µm",
        "Characteristic;Actual|Fp left;0.0008|Fr;0.0024|All values in inches",
    ],
)
def test_no_cell_is_lost(content):
    assert evaluated(f"{content}|".replace("|", "\n").encode(), PART).verdict in ("fail", "incomplete")


def test_the_map_names_rows_and_columns():
    rows = [["Cote", "Valeur [µm]", "Tol."], ["Faux-rond", 60.0, 28], ["Pas cumulé G", 20.1, 36]]
    names = {"Cote": "name", "Valeur [µm]": "actual", "Faux-rond": "runout_um", "Pas cumulé G": "Fp left"}
    assert values_um(evaluated(rows, columns=names)) == {
        ("total_pitch", "left", None): 20.1,
        ("runout", None, None): 60,
    }


def test_an_unknown_column_of_numbers_allows_no_pass():
    rows = [[*row, extra] for row, extra in zip(GOOD, ["Gauge B", 50.2, 61.0], strict=True)]
    assert "'Gauge B' could be a measurement" in evaluated(rows).incomplete_because[0]


def test_a_cut_within_the_last_value_allows_no_pass():
    content = b"Name;Tol [mm];Actual [mm]\nFp left;0.036;0.0201\nFr;0.028;0.0601\n"
    assert {evaluated(content[:-cut]).verdict for cut in range(1, 9)} == {"fail", "incomplete"}


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ([*GOOD, ["fHa left", 0, 9, 9, 1.0, "µm"]], "line 4.*lacks its minus sign"),
        ([*GOOD, ["Fa left", 0, 14, 0, "1.O", "µm"]], "line 4, Actual.*not a number"),
        ([HEADING[:5], ["Fr", 0, 0.0011, 0, 0.0007], ["Fp left", 0, 0.0014, 0, 0.0008]], "no unit.*inches"),
        ([HEADING, ["Bore", 20, 0.1, 0, 20.05, "mm"], ["Length", 50, 0.1, 0, 50.0, "mm"]], "no gear characteristic"),
    ],
)
def test_refusals_name_their_cause(rows, cause):
    with pytest.raises(flanklab.InputError, match=cause):
        evaluated(rows)
