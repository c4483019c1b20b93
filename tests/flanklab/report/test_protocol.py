from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from io import BytesIO

import numpy as np
import pytest
from fontTools.fontBuilder import FontBuilder
from fontTools.pens.t2CharStringPen import T2CharStringPen
from fontTools.ttLib import TTFont
from pypdf import PdfReader

import flanklab
from flanklab.report.pdf import fonts, protocol_pdf
from tests.protocol_cases import CASES, HOSTILE, sheet_texts, subject_of

pytestmark = pytest.mark.filterwarnings("error")


def texts(case):
    return sheet_texts(protocol_pdf([CASES[case]()]))


def text_boxes_mm(page):
    """Left, bottom, right and top of each piece of text, from the sheet's lower left corner, and the text's bytes."""
    boxes, pen = [], {}

    def follow(operator, operands, to_sheet, to_text):
        if operator == b"Tf":
            pen["widths"], pen["size"] = page["/Resources"]["/Font"][operands[0]]["/Widths"], float(operands[1])
        elif operator in (b"BT", b"Tm", b"Td", b"T*"):
            pen["advance"] = 0
        elif operator == b"Tj":
            codes = getattr(operands[0], "original_bytes", operands[0])
            left, bottom = to_sheet[4] + to_text[4] + pen["advance"], to_sheet[5] + to_text[5]
            width = sum(pen["widths"][code] for code in codes) * pen["size"] / 1000
            pen["advance"] += width
            if codes.strip():
                corners = (left, bottom, left + width, bottom + 0.76 * pen["size"])
                boxes.append((*(each * 25.4 / 72 for each in corners), codes))

    page.extract_text(visitor_operand_before=follow)
    return boxes


def assert_legible(subject):
    """Return the number of sheets."""
    pages = PdfReader(BytesIO(protocol_pdf([subject]))).pages
    for page in pages:
        boxes = text_boxes_mm(page)
        assert len(boxes) > 5
        for left, bottom, right, top, text in boxes:
            assert 14.9 <= left <= right <= 200, text
            assert 8 < bottom < top < 289, text
        corners = np.array([box[:4] for box in boxes])
        overlaps_mm = np.minimum(corners[:, None, 2:], corners[:, 2:]) - np.maximum(
            corners[:, None, :2], corners[:, :2]
        )
        clashes = np.argwhere(np.triu(overlaps_mm.min(axis=2) > 0.01, 1))
        assert [(boxes[one][4], boxes[other][4]) for one, other in clashes] == []
    return len(pages)


@pytest.mark.parametrize("case", CASES)
@pytest.mark.slow
def test_no_text_overlaps_another_or_leaves_the_sheet(case):
    assert_legible(CASES[case]())


@pytest.mark.parametrize("pattern", ["hobbed-helical.mka", "plastic-wheel.m*", "steel-pinion.m*"])
def test_a_real_gear_takes_three_legible_sheets(shared, pattern):
    subject = subject_of(flanklab.read(sorted((shared / "samples/klingelnberg").glob(pattern))), sources=2)
    assert assert_legible(subject) == 3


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


@pytest.mark.parametrize("reasons", [["tooth 7, " * 3000], ["A reason."] * 400, [*["One."] * 9, "tooth 7, " * 3000]])
def test_reasons_longer_than_a_sheet_run_on_and_leave_the_serial_on_the_first(reasons):
    subject = CASES["results only"]()
    evaluation = subject.evaluation.model_copy(update={"verdict": "incomplete", "incomplete_because": reasons})
    sheets = sheet_texts(protocol_pdf([replace(subject, evaluation=evaluation)]))
    assert all(each in sheets[0] for each in ("INCOMPLETE", f"Serial {evaluation.serial}"))
    text = " ".join(sheets)
    assert (text.count("Incomplete: "), text.count("7,")) == (len(reasons), " ".join(reasons).count("7,"))


def test_each_protocol_counts_its_own_sheets():
    sheets = sheet_texts(protocol_pdf([CASES["passed"](), CASES["results only"]()]))
    assert [sheet[-12:] for sheet in sheets] == ["Sheet 1 of 3", "Sheet 2 of 3", "Sheet 3 of 3", "Sheet 1 of 1"]


def forget_fonts():
    fonts.font_runs.cache_clear()
    fonts._installed.cache_clear()


@pytest.fixture
def font_folder(tmp_path, monkeypatch):
    """Stands for all the fonts that are installed."""
    monkeypatch.setattr("matplotlib.font_manager.findSystemFonts", lambda: list(map(str, tmp_path.iterdir())))
    forget_fonts()
    yield tmp_path
    forget_fonts()


def install_cff_font(path, characters):
    """Write a font with PostScript outlines, as Noto CJK has, whose every glyph is a drop 700 units wide."""
    pen, builder, names = T2CharStringPen(1000, None), FontBuilder(1000, isTTF=False), [".notdef", "drop"]
    pen.moveTo((100, 0))
    pen.curveTo((100, 800), (800, 800), (800, 0))
    pen.closePath()
    builder.setupGlyphOrder(names)
    builder.setupCharacterMap(dict.fromkeys(map(ord, characters), "drop"))
    builder.setupCFF("Drops", {}, dict.fromkeys(names, pen.getCharString()), {})
    builder.setupHorizontalMetrics(dict.fromkeys(names, (1000, 100)))
    builder.setupHorizontalHeader(ascent=800, descent=-200)
    builder.setupNameTable({"familyName": "Drops", "styleName": "Regular"})
    builder.setupOS2()
    builder.setupPost()
    builder.save(path)


def printed(station):
    return protocol_pdf([replace(CASES["results only"](), station=station)])


def fallback_glyphs(content):
    """The outline of the one glyph in each embedded font other than DejaVu Sans."""
    embedded = PdfReader(BytesIO(content)).pages[0]["/Resources"]["/Font"].values()
    files = (each["/FontDescriptor"]["/FontFile2"] for each in embedded if "DejaVu" not in each["/BaseFont"])
    tables = (TTFont(BytesIO(file.get_data()))["glyf"] for file in files)
    return [table[table.glyphOrder[-1]] for table in tables]


def test_text_stays_text_and_what_no_font_has_is_spelled(font_folder):
    assert "$\\frac{$ <U+6B6F><U+8ECA> <b><U+202E><U+0007>" in sheet_texts(printed(HOSTILE))[0]
    assert "<font size=40>R&amp;D</i> &#65;" in sheet_texts(printed("<font size=40>R&amp;D</i> &#65;"))[0]


@pytest.mark.parametrize("word", ["齿轮", "はぐるま", "기어", "ฟน"])
def test_a_script_prints_from_an_installed_font_and_can_be_selected(font_folder, word):
    install_cff_font(font_folder / "drops.otf", word)
    (font_folder / "damaged.ttf").write_bytes(b"no font")

    content = printed(f"A-{word}-7")

    assert f"A-{word}-7" in sheet_texts(content)[0]
    assert [(glyph.xMin, glyph.xMax) for glyph in fallback_glyphs(content)] == [(100, 800)] * len(word)


def test_cyrillic_and_greek_need_no_installed_font(font_folder):
    assert "Шестерня γρανάζι" in sheet_texts(printed("Шестерня γρανάζι"))[0]


def test_arabic_runs_from_right_to_left_in_joined_forms(font_folder):
    runs = fonts.font_runs("7 ببب س", fonts.REGULAR)

    assert "".join(text for _, text in runs) == "7 س ببب"
    assert len({font for font, text in runs if text == "ب"}) == 3


def test_threads_draw_the_same_bytes():
    subject = CASES["pitch only"]()
    with ThreadPoolExecutor(4) as threads:
        assert set(threads.map(protocol_pdf, [[subject]] * 4)) == {protocol_pdf([subject])}
