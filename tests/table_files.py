"""Made-up tables for the gear `SPUR`, as rows and saved in each kind of file."""

import io

import numpy as np

CUMULATIVE_UM = (4 * np.sin(np.arange(24) * np.pi / 12) + np.arange(24) % 3 + 2.1).round(1)
SINGLE_UM = (CUMULATIVE_UM - np.roll(CUMULATIVE_UM, 1)).round(1)
RUNOUT_UM = (5 * np.cos(np.arange(24) * np.pi / 12)).round(1)
TEETH = np.arange(1, 25)
PLAIN = ["tooth", "cumulative_left_um", "cumulative_right_um", "runout_um"]
ROLL_MM = np.linspace(3, 19.4, 83).round(3)
FACE_MM = np.linspace(0, 20, 81)


def rows_of(*columns):
    return [list(row) for row in zip(*(np.asarray(column).tolist() for column in columns), strict=True)]


def pitch_rows(*above):
    return [*(above or [PLAIN]), *rows_of(TEETH, CUMULATIVE_UM, -CUMULATIVE_UM, RUNOUT_UM)]


def profile_rows():
    samples = [(tooth, flank, roll) for tooth in (1, 9) for flank in ("left", "right") for roll in ROLL_MM.tolist()]
    return [["tooth", "flank", "roll_mm", "deviation_um"], *([*each, round(each[2] / 4, 2)] for each in samples)]


def text(rows, separator=",", mark=".", encoding="utf-8"):
    def written(cell):
        return str(cell).replace(".", mark) if isinstance(cell, float) else str(cell)

    return "".join(separator.join(map(written, row)) + "\n" for row in rows).encode(encoding)


def _saved(workbook):
    file = io.BytesIO()
    workbook.save(file)
    return file.getvalue()


def xlsx(sheets):
    import openpyxl

    workbook = openpyxl.Workbook()
    for name, rows in sheets.items():
        sheet = workbook.create_sheet(name)
        for row in rows:
            sheet.append(row)
    return _saved(workbook)


def xls(sheets):
    import xlwt

    workbook = xlwt.Workbook()
    for name, rows in sheets.items():
        sheet = workbook.add_sheet(name)
        for line, row in enumerate(rows):
            for index, cell in enumerate(row):
                sheet.write(line, index, cell)
    return _saved(workbook)


def ods(sheets):
    from odf.opendocument import OpenDocumentSpreadsheet
    from odf.table import Table, TableCell, TableRow
    from odf.text import P

    workbook = OpenDocumentSpreadsheet()
    for name, rows in sheets.items():
        workbook.spreadsheet.addElement(table := Table(name=name))
        for row in rows:
            table.addElement(cells := TableRow())
            for value in row:
                kind = {"valuetype": "string"} if isinstance(value, str) else {"valuetype": "float", "value": value}
                cells.addElement(cell := TableCell(**kind))
                cell.addElement(P(text=str(value)))
    return _saved(workbook)
