from datetime import datetime

import numpy as np
import pytest

import flanklab
from tests.klingelnberg_files import SAMPLES, UNDEFINED, mew, mka, rising, trace
from tests.support import SPUR, codes, found, value


def evaluate(*texts, part=None, **options):
    return flanklab.evaluate(flanklab.read([text.encode() for text in texts], part), **options)


def test_header_signs_and_slopes():
    measurement = flanklab.read(mka().encode())
    assert (measurement.part.number, measurement.serial, measurement.stage) == ("K-24", "A:17", "honed")
    assert measurement.measured_at == datetime(2026, 3, 2, 6, 41, 7)
    evaluation = flanklab.evaluate(measurement)
    slopes = [value(evaluation, f"{kind}_slope", flank) for kind in ("profile", "helix") for flank in ("left", "right")]
    assert slopes == pytest.approx([4, -2, 3, 5], abs=1e-3)
    assert evaluation.verdict == "pass"
    assert found(evaluation, "total_pitch").basis == "file"
    assert found(evaluation, "helix_slope").ok is None


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8-sig", "cp1252", "utf-16", "utf-16-be"])
def test_however_it_was_saved(encoding, newline):
    saved = mka().replace("\n", newline).encode(encoding)
    assert flanklab.evaluate(flanklab.read(saved)) == evaluate(mka())


@pytest.mark.parametrize("entry", ["Shift x...: .25", "Shift xm [mm]...: .75"])
def test_profile_shift_as_a_factor_or_in_mm(entry):
    assert flanklab.read(mka({25: entry}).encode()).part.profile_shift == 0.25


def test_undefined_samples_keep_their_slots_and_the_marker_goes():
    samples = rising(-5)
    samples[:10] = [UNDEFINED] * 9 + [samples[10] + 5]
    samples[60] = UNDEFINED
    evaluation = evaluate(mka(left_profile=samples, entries={42: "From..: 68.3"}))
    assert value(evaluation, "profile_form") == pytest.approx(0, abs=0.002)


def test_a_true_sample_may_equal_an_edited_undefined_value():
    samples = rising(-5)
    measurement = flanklab.read(mka(left_profile=["-2.521"] * 4 + samples[4:], undefined="-2.521").encode())
    assert f"{samples[60]:.3f}" == "-2.521"
    assert np.flatnonzero(np.isnan(measurement.traces[2].deviation_um)).tolist() == [0, 1, 2, 3, 4, SAMPLES - 1]
    assert "suspect_undefined_value" in codes(flanklab.evaluate(measurement))


@pytest.mark.parametrize(("replaced", "outcome"), [(0, "no sample is missing"), (1, "counts as missed")])
def test_stray_text_shifts_nothing(replaced, outcome):
    samples = rising(-5)
    samples[50 : 50 + replaced] = ["xy"]
    evaluation = evaluate(mka(left_profile=samples))
    assert value(evaluation, "profile_form") == pytest.approx(0, abs=0.002)
    assert outcome in evaluation.warnings[0].message


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (mka(units="inch"), "line 2, UNITS: files in inch are not supported"),
        (mka({22: "Count..: 24 Innenverzahnung"}), "code 22: this is an internal gear"),
        (mka({22: "Count..: -24"}), "internal gear"),
        (mka({272: "Root..: 85"}), "internal gear"),
        (mka({22: "Count..: 0"}), "line 14, code 22: teeth should be greater than or equal to 3"),
        (mka({21: "Module..: NaN"}), "code 21: 'NaN' is not a number"),
        (mka({26: None}), "code 26: the face width is missing"),
        (mka({23: "Lean..: 15 links"}), "the hand contradicts"),
        (mka().replace("ANGLE decimal", "TYPE SNE"), "only cylindrical gears"),
        (mka({24: "Angle..: 20 25"}), "flanks differ"),
        (mka({163: "Gaps :H: -1"}), "code 163: measurements that number the gaps"),
        (mka({214: "Sum left : x : 6"}), "code 214.*not a limit"),
        (mka({23: "Lean..: 11.42"}).replace("decimal", "sexagezimal"), "sexagezimal angles"),
        (mka(left_profile=rising(-5)[:-1]), "announces 120 values and has 119"),
        (mka(left_profile=["NaN", *rising(-5)[1:]]), r"line \d+: the left profile of tooth 1 holds 'NaN'"),
        (mka().replace("Nr.: 1 links", "Nr.: 25 links"), "tooth 25 cannot exist"),
        (mka().replace("  24  1.035  -0.000  2.300\n", ""), "23 rows for 24 teeth"),
        (mka().replace("0.136  4.000", "0.136  9.000"), "fp is not the step in Fp"),
        (mka(more=["Welligkeit:", " 1 2 3"]), "unknown block 'Welligkeit:'"),
        (mka()[:-200], "cut off"),
        (mew()[:-5], "cut off"),
    ],
    ids=lambda each: each if len(each) < 80 else "",
)
def test_refusals_name_the_place_and_the_cause(text, message):
    with pytest.raises(flanklab.InputError, match=message):
        flanklab.read(text.encode())


def test_a_file_that_stops_between_blocks_passes_only_for_a_part_that_needs_no_pitch():
    text = mka().partition("  linke Zahnflanke")[0]
    assert evaluate(text).verdict == "incomplete"
    assert evaluate(text, part=SPUR | {"tolerance": {"class": 7, "required": ["profile_slope"]}}).verdict == "pass"


def test_limits_that_cannot_be_read_prevent_a_pass_until_the_part_gives_them():
    text = mka({96: "Crown: E:3 : 6 : 0:0: 12"})
    assert evaluate(text).verdict == "incomplete"
    assert (
        evaluate(text, part=SPUR | {"tolerance": {"limits": {"profile_crowning": {"upper_um": 3}}}}).verdict == "pass"
    )


def test_another_sign_rule_is_named():
    assert "Code 165 is 0" in evaluate(mka({165: "Sign :I: 0"})).warnings[0].message


def test_slope_limits_over_another_length_are_restated():
    assert found(evaluate(mka({89: "Slope: C:2 : -2 : 0: 10"})), "helix_slope").upper_um == 4


def test_a_class_that_displaces_off_centre_limits_warns():
    assert "off_centre_limits_displaced" in codes(evaluate(mka({82: "Slope: A:8 : 2 : 0: 12"}), class_required=7))


def test_planes_and_twist_traces_stay_apart_and_give_twist():
    more = [
        *trace(f"Profil: Zahn-Nr.: 1a rechts / {SAMPLES} Werte z= 2", rising(5)),
        *trace(f"Zahn-Nr.: 1c rechts / {SAMPLES} Werte z= 18", rising(-10)),
        *trace(f"Verschränkung: Zahn-Nr.: 1f /Flankenlinie:2 links / {SAMPLES} Werte", rising(-1)),
        *trace(f"Verschränkung: Zahn-Nr.: 1k /Flankenlinie:3 links / {SAMPLES} Werte", rising(-7)),
        "TOPOGRAFIE",
        *trace(f"Zahn-Nr.: 1 links / {SAMPLES} Werte z= 3", rising(99)),
    ]
    evaluation = evaluate(mka(more=more))
    planes = [each for each in evaluation.characteristics if (each.name, each.flank) == ("profile_slope", "right")]
    assert {each.position_mm: each.value_um for each in planes} == pytest.approx({10: -2, 2: 4, 18: -8}, abs=1e-3)
    assert value(evaluation, "profile_twist", "right") == pytest.approx(12, abs=1e-3)
    assert value(evaluation, "helix_twist", "left") == pytest.approx(-6, abs=1e-3)
    assert "block_skipped" in codes(evaluation)


def test_a_result_file_cross_checks_the_curves():
    agreeing = evaluate(mka(), mew())
    assert agreeing.characteristics == evaluate(mka()).characteristics
    assert "differs_from_machine" not in codes(agreeing)
    assert (agreeing.sizes[0].value_mm, agreeing.sizes[0].upper_mm) == (23.141, 23.15)
    differing = evaluate(mew({20111: ("fHa links 1", 4.3)}), mka())
    assert "fHα left, tooth 1 is 4.00 µm here and 4.3 µm there" in differing.warnings[0].message


def test_a_bad_tooth_that_only_the_machine_reports_counts():
    evaluation = evaluate(mka(), mew({20112: ("fHa links 9", 30.0)}))
    assert evaluation.verdict == "fail"
    assert found(evaluation, "profile_slope", tooth=9).origin == "machine"


def test_a_placeholder_is_no_value():
    assert evaluate(mew({20111: ("fHa links 1", -9999.0)})).verdict == "incomplete"


def test_files_of_two_gears_are_not_merged():
    with pytest.raises(flanklab.InputError, match="the serial is 'B' here"):
        evaluate(mka(), mew(entries={7: "Piece..: B"}))


@pytest.mark.parametrize(
    ("start", "end"), [("  rechte Zahnflanke", "Teilung:"), (f"Zahn-Nr.: 1 links / {SAMPLES} Werte z", "  linke Zahn")]
)
def test_a_block_that_is_missing_from_the_middle_prevents_a_pass(start, end):
    text = mka()
    assert evaluate(text[: text.index(start)] + text[text.index(end) :], class_required=9).verdict == "incomplete"


def test_unfiltered_traces_are_named():
    assert codes(evaluate(mka().replace("FILTER LEAD: 1", "FILTER LEAD: 0")))[0] == "unverified_setting"


@pytest.mark.parametrize(
    "text", [mka({82: "Slope: A:3.5 : 1 : 0: 12"}), mew(entries={82: "Slope: A:3.5 : 1 : 0: 12"})], ids=["mka", "mew"]
)
def test_a_designed_slope_moves_the_value_and_the_files_limits_alike(text):
    slope = found(evaluate(text, part=SPUR | {"modifications": {"profile_slope_um": 2}}), "profile_slope")
    assert (slope.value_um, slope.lower_um, slope.upper_um) == pytest.approx((2, -1, 1.5), abs=1e-3)
    assert slope.ok is False


def test_a_machines_total_cannot_be_judged_against_a_design():
    part = SPUR | {"modifications": {"profile_crowning_um": 9}}
    evaluation = evaluate(mew({20411: ("Fa links 1", 1.0)}), part=part, class_required=7)
    assert evaluation.incomplete_because == ["Without its trace, the design cannot be taken out of the machine's Fα."]
