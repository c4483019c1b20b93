from concurrent.futures import ThreadPoolExecutor
from io import BytesIO
from itertools import combinations

import pytest
from pypdf import PdfReader

import flanklab
from flanklab.report.pdf import protocol_pdf
from flanklab.report.pdf.document import protocol_pages
from flanklab.report.pdf.lettering import MM_PER_POINT, width_mm
from flanklab.report.pdf.page import LEFT_MM, PAGE_MM, RIGHT_MM
from tests.protocol_cases import CASES, sheet_texts, subject_of

pytestmark = pytest.mark.filterwarnings("error")


def texts(case):
    return sheet_texts(protocol_pdf([CASES[case]()]))


def assert_legible(subject):
    for page in protocol_pages(subject):
        boxes = [
            (left, baseline - 0.76 * style.size_pt * MM_PER_POINT, left + width_mm(text, style), baseline, text)
            for left, baseline, text, style in page.letterings
        ]
        for left, top, right, bottom, text in boxes:
            assert LEFT_MM - 0.1 <= left < right <= RIGHT_MM + 1, text
            assert 8 < top < bottom < PAGE_MM[1] - 8, text
        for one, other in combinations(boxes, 2):
            apart = one[2] <= other[0] or other[2] <= one[0] or one[3] <= other[1] or other[3] <= one[1]
            assert apart, (one[4], other[4])


@pytest.mark.parametrize("case", CASES)
def test_no_text_overlaps_another_or_leaves_the_sheet(case):
    assert_legible(CASES[case]())


@pytest.mark.parametrize("pattern", ["hobbed-helical.mka", "plastic-wheel.m*", "steel-pinion.m*"])
def test_a_real_gear_takes_three_legible_sheets(shared, pattern):
    subject = subject_of(flanklab.read(sorted((shared / "samples/klingelnberg").glob(pattern))), sources=2)
    assert_legible(subject)
    assert len(protocol_pages(subject)) == 3


def test_three_a4_sheets_of_vectors_with_the_verdict_first():
    content = protocol_pdf([CASES["passed"]()])
    for page in PdfReader(BytesIO(content)).pages:
        assert (round(page.mediabox.width), round(page.mediabox.height), len(page.images)) == (595, 842, 0)
    first, second, third = sheet_texts(content)
    assert first.startswith("PASS DIN 3962: class 7 required")
    assert all(each in first for each in ("Profile", "Helix", "0" * 64, f"flanklab {flanklab.__version__}", "formula"))
    assert "Pitch and runout" in second
    assert "Single-flank test, simulated" in third


def test_a_failure_is_said_in_words_on_every_sheet():
    sheets = texts("failed")
    assert all("FAIL" in sheet for sheet in sheets)
    assert "Out: fHα left, tooth" in sheets[0]
    assert "OUT" in sheets[0]
    assert not any("OUT" in sheet for sheet in texts("passed"))


def test_no_failing_tooth_is_dropped_from_an_all_teeth_measurement():
    text = " ".join(texts("all teeth"))
    assert "6 of 24 shown" in text
    assert "fHα, limit ±9, is OUT on teeth 2–4, 9, 11, 15, 17–18, 23." in text
    assert all(f"#{tooth} " in text for tooth in range(1, 25))


def test_a_result_file_gets_its_values_and_no_chart():
    text = " ".join(texts("results only"))
    assert "without traces" in text
    assert "more material" not in text


def test_missing_data_is_named():
    text = " ".join(texts("with holes"))
    assert text.startswith("INCOMPLETE")
    assert all(each in text for each in ("no value for tooth 10", "× not measured", "Right flank: not measured"))


def test_a_measured_curve_is_told_from_a_simulated_one():
    text = " ".join(texts("with tester"))
    assert all(each in text for each in ("left flank, measured", "right flank, simulated", "61 (ghost)"))


def test_text_stays_text():
    assert "$\\frac{$ <U+6B6F><U+8ECA>" in texts("wordy")[0]


def test_threads_draw_the_same_bytes():
    subject = CASES["pitch only"]()
    with ThreadPoolExecutor(4) as threads:
        assert set(threads.map(protocol_pdf, [[subject]] * 4)) == {protocol_pdf([subject])}
