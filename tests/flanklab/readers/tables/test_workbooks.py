import io
import zipfile

import pytest
from numpy.testing import assert_allclose

import flanklab
from tests.support import SPUR
from tests.table_files import CUMULATIVE_UM, FACE_MM, ods, pitch_rows, profile_rows, rows_of, xls, xlsx


def changed(content, change):
    file = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as old, zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as new:
        for name in old.namelist():
            new.writestr(name, change(name, old.read(name)))
    return file.getvalue()


@pytest.mark.parametrize("saved", [xlsx, xls, ods])
def test_sheets_merge(saved):
    sheets = {
        "Notes": [["Serial", "0417"], ["Teeth", 24], ["Measured after lunch"]],
        "Pitch": [["", *row] for row in pitch_rows()],
        "Profiles": profile_rows(),
        "Helix tooth 5 right": [["position_mm", "deviation_um"], *rows_of(FACE_MM, FACE_MM / 4)],
    }
    measurement = flanklab.read(saved(sheets), SPUR)
    assert_allclose(measurement.pitch["left"].cumulative_um, CUMULATIVE_UM)
    assert (measurement.serial, len(measurement.traces)) == ("0417", 5)
    assert str(measurement.traces[-1]) == "the right helix of tooth 5"
    assert [notice.code for notice in measurement.notices] == ["sheet_ignored"]


def test_a_sheet_with_misspelt_headings_is_not_passed_over():
    sheets = {"Profiles": profile_rows(), "More": pitch_rows(["toth", "cumulativ_l", "cumulativ_r", "runot"])}
    with pytest.raises(flanklab.InputError, match=r"line 1, sheet 'More'.*looks like measured data"):
        flanklab.read(xlsx(sheets), SPUR)


def test_a_workbook_that_unpacks_too_far():
    content = changed(xlsx({"A": pitch_rows()}), lambda name, data: b" " * 2**26 if "theme" in name else data)
    with pytest.raises(flanklab.InputError, match="unpacks to more than"):
        flanklab.read(content, SPUR)


@pytest.mark.parametrize("corner", [b"XFD1048576", b"Z300000"])
def test_a_workbook_that_claims_a_huge_sheet(corner):
    content = changed(xlsx({"A": pitch_rows()}), lambda _, data: data.replace(b'r="D25"', b'r="%s"' % corner))
    with pytest.raises(flanklab.InputError, match="more than the limit"):
        flanklab.read(content, SPUR)


@pytest.mark.parametrize("saved", [xlsx, xls, ods])
def test_a_cut_workbook(saved):
    content = saved({"A": pitch_rows()})
    with pytest.raises(flanklab.InputError, match="cut off"):
        flanklab.read(content[: len(content) // 2], SPUR)


def test_a_workbook_that_repeats_its_cells_without_end():
    def repeated(_, data):
        data = data.replace(b"<table:table-row>", b'<table:table-row table:number-rows-repeated="1000000">', 1)
        return data.replace(b"<table:table-cell ", b'<table:table-cell table:number-columns-repeated="16000" ', 1)

    with pytest.raises(flanklab.InputError, match="too large"):
        flanklab.read(changed(ods({"A": pitch_rows()}), repeated), SPUR)
