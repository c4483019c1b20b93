"""Q-DAS files as measuring programs write them."""

from datetime import date

import pytest

import flanklab
from flanklab.readers import ReadContext, SourceFile, read_merged
from tests.result_files import dfq_file, graded
from tests.support import SPUR, codes, value

HEAD = dfq_file({"fHa left": (-9, 9), "Fr": (0, 28)}, unit="um")
FILLER = "0\x14255\x0f0\x14256\n"


def gears(*texts, part=None):
    return flanklab.read_all([text.encode() for text in texts], part)


def verdicts(*texts, **options):
    return [flanklab.evaluate(each).verdict for each in gears(*texts, **options)]


@pytest.mark.parametrize(
    ("written", "days", "is_doubted"),
    [
        (["11.03.26.10:00:00"], [11], False),
        (["03.11.2026/10:00", "03.13.2026/10:00"], [11, 13], False),
        (["03/11/2026/10:00:00", "03/12/2026/10:00:00", "03/13/2026/10:00:00"], [11, 12, 13], False),
        (["11/03/2026/10:00:00", "13/03/2026/10:00:00"], [11, 13], False),
        (["03-11-2026/10:00:00", "03-13-2026/10:00:00"], [11, 13], False),
        (["03/13/2026", "14/03/2026", "11.03.2026"], [13, 14, 11], False),
        (["03/11/2026/10:00:00"], [11], True),
        (["26-03-11/10:00:00"], [11], True),
    ],
)
def test_dates_go_by_their_marks_unless_the_file_settles_them(written, days, is_doubted):
    found = gears(HEAD + "".join(f"2.4\x0f12.1\nK0004/0 {each}\n" for each in written))
    assert [each.measured_at.date() for each in found] == [date(2026, 3, day) for day in days]
    assert [[notice.code for notice in each.notices] for each in found] == [["date_ambiguous"] * is_doubted] * len(days)


@pytest.mark.parametrize(
    ("values", "expected"),
    [
        ("2.4\x140\x1402.03.2026/10:00:00\x0f12.1\x140\nK0014/0 A1\n", ["pass"]),
        ("2.4\x140\x1402.03.2026/10:00:00\x0f12.1\n", ["pass"]),
        ("K0001/1 2.4\nK0004/1 02.03.2026/10:00:00\nK0001/2 12.1\n", ["pass"]),
        ("2.4\x140\x1402.03.2026/10:00:00\x0f12.1", ["incomplete"]),
        ("K0001/1 2.4\nK0002/1 0\nK0001/2 12.1\n", ["incomplete"]),
    ],
)
def test_only_a_file_that_lacks_something_looks_cut_off(values, expected):
    assert verdicts(HEAD + values) == expected


@pytest.mark.parametrize("mark", ["K2008/1 1\n", "K5112/1 1\nK5102/1 2\n"])
@pytest.mark.parametrize(
    "values",
    [
        "K0001/2 2.4\nK0001/3 12.1\n",
        "K0001/1 0\nK0002/1 256\nK0001/2 2.4\nK0001/3 12.1\n",
        "0\x0f2.4\x0f12.1\n",
        "\x0f2.4\x0f12.1\n",
        "2.4\x0f12.1\n",
    ],
)
def test_a_group_heading_is_no_characteristic(mark, values):
    text = dfq_file({"Profile": ("", ""), "fHa left": (-9, 9), "Fr": (0, 28)}) + mark + values
    result = graded(text, SPUR, class_required=7)
    assert (result.verdict, value(result, "profile_slope"), value(result, "runout", None)) == ("pass", 2.4, 12.1)
    assert result.other_results == []


def test_a_group_with_limits_of_its_own_is_judged():
    head = dfq_file({"Position": (0, 5), "Fr": (0, 28)}) + "K2008/1 2\n"
    assert verdicts(head + "6\x0f12\n\x0f12\n") == ["fail", "incomplete"]


def test_a_field_for_the_nth_value_of_all_characteristics():
    text = HEAD + "2.4\x0f12.1\n9.9\x0f12.2\nK0014/0/1 A1\nK0014/0/2 A2\n"
    assert [(each.serial, flanklab.evaluate(each).verdict) for each in gears(text)] == [("A1", "pass"), ("A2", "fail")]
    assert verdicts(text + "K0002/0/1 1\n") == ["incomplete", "fail"]
    with pytest.raises(flanklab.InputError, match="no value number 3"):
        gears(text + "K0014/0/3 A3\n")


@pytest.mark.parametrize(
    ("values", "expected"),
    [
        (f"2.4\x0f12.1\n{FILLER}9.9\x0f12.1\n{FILLER}", ["pass", "fail"]),
        ("2.4\x0f12.1\nK0001/1 0\nK0001/2 0\nK0002/0 255\n", ["pass"]),
        ("2.4\x0f12.1\nK0001/1 0\nK0002/1 256\n", ["pass"]),
        ("2.4\x0f0\x14256\n", ["incomplete"]),
        ("2.4\x0f12.1\n0\x141\x0f0\x141\n", ["pass", "incomplete"]),
    ],
)
def test_fillers_make_no_gear_and_no_value(values, expected):
    assert verdicts(HEAD + values) == expected


def test_fillers_alone_are_no_gear_and_take_no_serial():
    with pytest.raises(flanklab.InputError, match="marked as fillers"):
        gears(HEAD + FILLER)
    assert flanklab.read(f"{HEAD}{FILLER}2.4\x0f12.1\n".encode(), serial="A").serial == "A"


@pytest.mark.parametrize("limits", ["K2101/1 0\nK2112/1 5\nK2113/1 5\n", "K2112/1 5\nK2113/1 3\n"])
def test_a_minus_tolerance_without_its_sign_can_fail_but_not_pass(limits):
    head = dfq_file({"fHa left": ("", "")}) + limits
    assert verdicts(head + "-2.0\n-6.0\n6.0\n") == ["incomplete", "fail", "fail"]
    assert "lack its sign" in graded(head + "-2.0\n").incomplete_because[0]


def test_a_band_above_the_nominal_is_taken_as_it_stands():
    assert verdicts(dfq_file({"Cb left": ("", "")}) + "K2112/1 3\nK2113/1 9\n5\n2\n") == ["pass", "fail"]


def test_a_garbled_label_names_the_code_page():
    text = HEAD.replace("T-24", "齿轮24") + "2.4\x0f12.1\n"
    (notice,) = flanklab.read(text.encode("gbk")).notices
    assert (notice.code, "'齿轮' in GBK" in notice.message) == ("code_page_assumed", True)
    with pytest.raises(flanklab.InputError, match=r"no gear characteristic.*code page"):
        flanklab.read(dfq_file({"径向跳动": (0, 28)}, [12], unit="um").encode("gbk"))


@pytest.mark.parametrize(
    ("number", "unit", "encoding"), [("齿轮24", "μm", "gbk"), ("齿轮24", "um", "utf-8"), ("Größe 24", "um", "cp1252")]
)
def test_a_code_page_that_the_file_shows_needs_no_warning(number, unit, encoding):
    found = flanklab.read(dfq_file({"Fr": (0, 28)}, [12], unit=unit, part=number).encode(encoding))
    assert (found.part_number, found.notices, found.machine_values[0].value_um) == (number, (), 12)


@pytest.mark.parametrize(
    ("name", "unit", "limit", "number", "verdict"),
    [
        ("Fr", "inch", 0.01, 0.0024, "fail"),
        ("Fr [inch]", "", 0.01, 0.0024, "fail"),
        ("Fr_in", "", 0.01, 0.0024, "fail"),
        ("Fr (mm)", "", 0.01, 0.0024, "pass"),
        ("Fr", "0.0001 in", 30, 24, "fail"),
        ("Fr [inch]", "mm", 0.01, 0.0024, "incomplete"),
        ("Fr", "", 0.01, 0.0024, "incomplete"),
        ("Fr", "", 0.028, 0.012, "pass"),
        ("Fr", "digits", 30, 24, "incomplete"),
    ],
)
def test_no_unit_is_lost(name, unit, limit, number, verdict):
    assert graded(dfq_file({name: (0, limit)}, [number], unit=unit), SPUR, class_required=7).verdict == verdict


@pytest.mark.parametrize(("name", "unit"), [("Fr", "tenths"), ("Fr (tenths)", "")])
def test_tenths_are_never_taken_for_micrometres(name, unit):
    assert graded(dfq_file({name: (0, 30)}, [24], unit=unit), SPUR, class_required=7).verdict in ("fail", "incomplete")


def test_an_unknown_unit_gives_no_pass_but_an_angle_keeps_its_own_limits():
    head = dfq_file({"Fr": (0, 28), "fHb left": (-9, 9)})
    assert [graded(f"{head}K2142/2 {unit}\n12\x0f3\n").verdict for unit in ("digits", "°")] == ["incomplete", "pass"]


def test_values_in_a_second_section_of_the_same_part_are_not_passed_over():
    text = HEAD.replace("K0100 2", "K0100 3") + "2.4\x0f12.1\nK1001/2 T-24\nK2002/3 Runout\nK2111/3 28\n60\n"
    result = graded(text)
    assert (result.verdict, "parts_left_out" in codes(result)) == ("incomplete", True)


@pytest.mark.parametrize("values", ["K0001 2.4\x0f12.1\r\n", "2.4\x0f12.1\r\n", "K0001/1 2.4\nK0001/2 12.1\n"])
def test_a_description_and_its_values_in_either_order(values):
    whole = graded(HEAD + values)
    for texts in ((HEAD, values), (values, HEAD.rstrip()), (HEAD, values, HEAD), (HEAD, HEAD + values)):
        assert [flanklab.evaluate(each) for each in gears(*texts)] == [whole]
    assert whole.verdict == "pass"


def test_values_of_one_characteristic_are_plain_numbers():
    assert verdicts("12.0\n30.0\n", dfq_file({"Fr": (0, 28)})) == ["pass", "fail"]


@pytest.mark.parametrize(
    ("files", "message"),
    [
        ({"g.dfx": "2.4\x0f12.1\n"}, "g.dfx: .*give the .dfd"),
        ({"g.dfd": HEAD}, "g.dfd: .*needs its .dfx"),
        ({"g.dfd": HEAD, "g.dfx": "2.4\x0f12.1\n2.4\x0fx\n"}, "g.dfx, line 2"),
        ({"g.dfd": HEAD.replace("28", "x"), "g.dfx": "2.4\x0f12.1\n"}, "g.dfd, line 8"),
        ({"g.dfd": HEAD, "g.dfx": "1\x0f2\x0f3\n"}, "3 values for 2 characteristics"),
        ({"g.dfd": HEAD, "g.dfx": "1\x0f2\n", "h.dfx": "3\x0f4\n"}, "one .dfd goes with one .dfx"),
    ],
)
def test_a_refused_pair_names_the_file_at_fault(files, message):
    with pytest.raises(flanklab.InputError, match=message):
        read_merged([SourceFile(name, text.encode()) for name, text in files.items()], ReadContext())
