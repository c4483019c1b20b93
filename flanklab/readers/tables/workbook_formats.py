"""What Calamine does not tell of a workbook's cells: their number formats, and formulas that have no value.

Each function yields a sheet's name, a row and a column counted from 0, and what was found for that cell. This module
runs in the program that opens workbooks.
"""

import io
import re
import zipfile
from collections.abc import Iterator
from typing import NamedTuple
from xml.etree import ElementTree

# Only a format with text or with leading zeros says more than the number does.
_TELLING = re.compile(r'"|\\[^\s()-]|[µμ°]|^0{2,}$')
_LITERAL = re.compile(r'"([^"]*)"|\\(.)|([µμ°])')
_ODS = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"


class Finding(NamedTuple):
    sheet: str
    row: int
    column: int
    # The text in place of a cell that has no value: a formula or an error.
    text: str = ""
    # What the cell shows after its number, and the least count of its digits.
    suffix: str = ""
    digits: int = 0


def findings_in(content: bytes) -> Iterator[Finding]:
    if not content.startswith(b"PK"):
        return _in_xls(content)
    archive = zipfile.ZipFile(io.BytesIO(content))
    names = archive.namelist()
    return _in_ods(archive) if "content.xml" in names else _in_xlsx(archive) if "xl/workbook.xml" in names else iter(())


def _shown(sheet: str, row: int, column: int, number_format: str) -> Finding:
    positive = number_format.split(";")[0]
    suffix = "".join(map("".join, _LITERAL.findall(positive))).strip()
    return Finding(sheet, row, column, suffix=suffix, digits=len(positive) if set(positive) == {"0"} else 0)


def _in_xlsx(archive: zipfile.ZipFile) -> Iterator[Finding]:
    def elements(member: str, path: str) -> list[ElementTree.Element]:
        return ElementTree.fromstring(archive.read(member)).findall(path) if member in archive.namelist() else []

    codes = {each.get("numFmtId"): each.get("formatCode", "") for each in elements("xl/styles.xml", ".//{*}numFmt")}
    styles = (codes.get(each.get("numFmtId"), "") for each in elements("xl/styles.xml", "{*}cellXfs/{*}xf"))
    formats = {str(index): code for index, code in enumerate(styles) if _TELLING.search(code)}
    targets = {each.get("Id"): each.get("Target", "") for each in elements("xl/_rels/workbook.xml.rels", "*")}
    is_uncomputed = any(each.get("fullCalcOnLoad") for each in elements("xl/workbook.xml", "{*}calcPr"))
    for sheet in elements("xl/workbook.xml", ".//{*}sheet"):
        target = targets[next(value for key, value in sheet.items() if key.endswith("}id"))]
        xml = archive.read(target[1:] if target.startswith("/") else f"xl/{target}")
        if formats or re.search(rb'<(?:\w+:)?f[ >/]|t="e"', xml):
            yield from _in_xlsx_sheet(xml, sheet.get("name", ""), formats, is_uncomputed=is_uncomputed)


def _in_xlsx_sheet(xml: bytes, name: str, formats: dict[str, str], *, is_uncomputed: bool) -> Iterator[Finding]:
    formulas: list[tuple[Finding, str]] = []
    row = -1
    for _, element in ElementTree.iterparse(io.BytesIO(xml)):
        if not element.tag.endswith("}row"):
            continue
        row, column = int(element.get("r", row + 2)) - 1, -1
        for cell in element:
            letters = cell.get("r", "").rstrip("0123456789")
            column = (
                sum(26**place * (ord(each) - 64) for place, each in enumerate(letters[::-1])) - 1
                if letters
                else column + 1
            )
            value, formula = cell.findtext("{*}v") or "", cell.findtext("{*}f")
            if cell.get("t") == "e":
                yield Finding(name, row, column, text=value)
            elif formula is not None and cell.get("t") not in ("str", "inlineStr"):
                formulas.append((Finding(name, row, column, text=f"={formula or '…'}"), value))
            if code := formats.get(cell.get("s", "")):
                yield _shown(name, row, column, code)
        element.clear()
    # Some programs write 0 for every formula, and leave the computing to the spreadsheet.
    are_all_zero = is_uncomputed and all(value in ("", "0") for _, value in formulas)
    yield from (finding for finding, value in formulas if not value or are_all_zero)


def _in_ods(archive: zipfile.ZipFile) -> Iterator[Finding]:
    """The file keeps what each cell shows, so its format need not be understood."""
    name, row = "", 0
    for event, element in ElementTree.iterparse(archive.open("content.xml"), ("start", "end")):
        if event == "start" and element.tag == f"{_ODS}table":
            name, row = element.get(f"{_ODS}name", ""), 0
        elif event == "end" and element.tag == f"{_ODS}table-row":
            rows, column = int(element.get(f"{_ODS}number-rows-repeated", 1)), 0
            for cell in element:
                columns = int(cell.get(f"{_ODS}number-columns-repeated", 1))
                if found := _in_ods_cell(cell):
                    places = ((row + down, column + right) for down in range(rows) for right in range(columns))
                    yield from (Finding(name, down, right, *found) for down, right in places)
                column += columns
            row += rows
            element.clear()


def _in_ods_cell(cell: ElementTree.Element) -> tuple[str, str, int] | None:
    shown = "".join("".join(each.itertext()) for each in cell.findall("{*}p")).strip()
    has_value = any(key.endswith("}value") for key in cell.attrib)
    if (formula := cell.get(f"{_ODS}formula")) and shown.startswith(("#", "Err:")):
        return "#VALUE!", "", 0
    if formula and not has_value and not cell.findall("{*}p"):
        return f"={formula.partition('=')[2] or '…'}", "", 0
    if has_value and (found := re.fullmatch(r"(0\d+)|[-+−\d.,\s]*\d\s*(\D+)", shown)):
        return "", found[2] or "", len(found[1] or "")
    return None


def _in_xls(content: bytes) -> Iterator[Finding]:
    import xlrd

    book = xlrd.open_workbook(file_contents=content, formatting_info=True, logfile=io.StringIO(), ragged_rows=True)
    formats = [getattr(book.format_map.get(each.format_key), "format_str", None) or "" for each in book.xf_list]
    for sheet in book.sheets():
        for row in range(sheet.nrows):
            for column, cell in enumerate(sheet.row(row)):
                if cell.ctype == xlrd.XL_CELL_ERROR:
                    yield Finding(sheet.name, row, column, text=xlrd.error_text_from_code.get(cell.value, "#VALUE!"))
                elif cell.ctype == xlrd.XL_CELL_NUMBER and _TELLING.search(formats[cell.xf_index]):
                    yield _shown(sheet.name, row, column, formats[cell.xf_index])
