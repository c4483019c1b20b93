import pytest

import flanklab
from flanklab.readers.text.names import Named, meaning_of
from tests.result_files import COLUMNS, chr_rows, dfq_file, graded, table
from tests.support import SPUR, codes

FREE = ("", "")


@pytest.mark.parametrize(
    ("label", "meant"),
    [
        ("Index error left", ("total_pitch", "left", None)),
        ("Total accumulated pitch variation RF", ("total_pitch", "right", None)),
        ("Pitch line runout", ("runout", None, None)),
        ("Total involute error left", ("profile_total", "left", None)),
        ("Lead error fHb right", ("helix_slope", "right", None)),
        ("Teilungssummenfehler links", ("total_pitch", "left", None)),
        ("FpL", ("total_pitch", "left", None)),
        ("Fp vlevo", ("total_pitch", "left", None)),
        ("Fp P", ("total_pitch", "right", None)),
        ("fHa prawa strona ząb 7", ("profile_slope", "right", 7)),
        ("Obvodové házení", ("runout", None, None)),
        ("Úchylka tvaru profilu levý bok zub 3", ("profile_form", "left", 3)),
        ("Součtová úchylka rozteče vpravo", ("total_pitch", "right", None)),
        ("Bicie promieniowe", ("runout", None, None)),
        ("Całkowita odchyłka linii zęba lewa", ("helix_total", "left", None)),
    ],
)
def test_plain_names(label, meant):
    meaning = meaning_of(label)
    assert isinstance(meaning, Named)
    assert (meaning.name, meaning.flank, meaning.tooth) == meant


def beside_a_good_row(label):
    return graded(dfq_file({"Fp rechts": FREE, label: ("", 100)}, (5, 90)), SPUR, class_required=7)


@pytest.mark.parametrize(
    "label",
    [
        *("Lead error left", "Involute error left", "Lead variation R", "Total profile variation left", "Spacing"),
        *("Runout A", "Runout left", "Flankenabweichung links", "Fb Zugflanke", "Úchylka rozteče", "Błąd zarysu"),
    ],
)
def test_an_unclear_name_cannot_pass_a_class(label):
    result = beside_a_good_row(label)
    assert (result.verdict, "ambiguous_results" in codes(result)) == ("incomplete", True)


@pytest.mark.parametrize("label", ["Rundlauf Bohrung", "Pitch diameter", "Házení otvoru", "Length", "fHa left mean"])
def test_other_features_pass_with_a_warning(label):
    result = beside_a_good_row(label)
    assert (result.verdict, "unrecognised_results" in codes(result)) == ("pass", True)


def test_one_warning_says_how_unrecognised_rows_are_judged():
    text = dfq_file({"Fr": FREE, "Bore": (1, 3), "Length": FREE}, (5, 2, 2))
    (notice,) = flanklab.read(text.encode()).notices
    assert notice.message.endswith("own limits alone: 'Bore'. Not judged at all: 'Length'.")


def test_unclear_names_alone_make_no_gear():
    with pytest.raises(flanklab.InputError, match="no gear characteristic"):
        graded(dfq_file({"Profile of surface": FREE, "Runout A": FREE}, (5, 5)))


def test_an_unclear_gear_pro_row_is_ambiguous():
    row = ("T-24", "12", "Lead error (72.00; 5; Left-Coast)", "0.09", "0", "0", "0", "", "0", "x")
    assert "ambiguous_results" in codes(graded(table(COLUMNS, *chr_rows(), row)))
