"""Excel and OpenDocument workbooks as sheets."""

import io
import json
import re
import subprocess
import sys
import zipfile
import zlib

from flanklab.errors import InputError
from flanklab.readers.source import MAX_FILE_BYTES, SourceFile
from flanklab.readers.tables import workbook_cells
from flanklab.readers.tables.delimited import text_sheet
from flanklab.readers.tables.sheet import Cell, Row, Sheet
from flanklab.readers.tables.workbook_formats import Finding
from flanklab.readers.text.numbers import is_number
from flanklab.readers.text.units import bare_scale, um_per_unit

_ZIP, _COMPOUND = b"PK\x03\x04", b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"
_MOST_MEMBERS = 10_000
_MOST_COLUMNS = 16_384
_TIME_LIMIT_S = 30
_DAMAGED = "the workbook is damaged, cut off, far too large or protected by a password: save it again as .xlsx or CSV"
_TOO_LARGE = (
    f"the workbook claims more than the limit of {workbook_cells.MOST_CELLS:,} cells: delete stray cells far from "
    "the table, or save it as CSV"
)


def is_workbook(source: SourceFile) -> bool:
    return source.content.startswith((_ZIP, _COMPOUND))


def sheets_of(source: SourceFile) -> list[Sheet]:
    """Return the sheets of a workbook, or the one sheet that a text file is."""
    if not is_workbook(source):
        return [text_sheet(source)]
    if source.content.startswith(_ZIP):
        _check_archive(source.content)
    # -P keeps the program's folder off the import path, where a module could hide one of the standard library.
    command = [sys.executable, "-P", workbook_cells.__file__]
    try:
        run = subprocess.run(command, input=source.content, capture_output=True, timeout=_TIME_LIMIT_S, check=False)
    except subprocess.TimeoutExpired:
        raise InputError(_DAMAGED) from None
    if b"ModuleNotFoundError" in run.stderr:
        raise RuntimeError("python-calamine or xlrd is not installed")
    if run.returncode:
        is_large = run.returncode == workbook_cells.TOO_LARGE or re.search(rb"(?i)memory|cell limit", run.stderr)
        raise InputError(_TOO_LARGE if is_large else _DAMAGED)
    sheets, findings = json.loads(run.stdout)
    cells = {name: dict(rows) for name, _, rows in sheets}
    for finding in map(Finding._make, findings):
        if finding.sheet in cells and finding.column < _MOST_COLUMNS:
            row = cells[finding.sheet].setdefault(finding.row + 1, [])
            row += [""] * (finding.column + 1 - len(row))
            row[finding.column] = finding.text or _as_shown(row[finding.column], finding)
    return [
        Sheet.of_rows(
            [Row(*row) for row in sorted(cells[name].items()) if any(cell != "" for cell in row[1])],
            name,
            is_hidden=not is_visible,
        )
        for name, is_visible, _ in sheets
    ]


def _as_shown(cell: Cell, finding: Finding) -> Cell:
    """Return a number with the unit or the leading zeros that its format gives it."""
    if isinstance(cell, str):
        return cell
    if finding.digits and cell.is_integer() and cell >= 0:
        return f"{cell:0{finding.digits}.0f}"
    unit_um = um_per_unit(finding.suffix) or um_per_unit(f"1{finding.suffix}")
    # With an exponent, the point cannot be taken for a thousands separator.
    shown = f"{cell:.14e} {finding.suffix}"
    # A scale without a unit makes the cell no number, which is refused where it matters.
    if finding.suffix and (is_number(shown) or (not unit_um and bare_scale(finding.suffix))):
        return shown
    return f"{cell * float(unit_um):.14e} um" if unit_um else cell


def _check_archive(content: bytes) -> None:
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            members = archive.infolist()
            is_large = len(members) > _MOST_MEMBERS or sum(each.file_size for each in members) > MAX_FILE_BYTES
            # A member that is larger than it says fails its checksum.
            is_damaged = not is_large and archive.testzip() is not None
    except (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError, OverflowError):
        raise InputError(_DAMAGED) from None
    if is_large:
        raise InputError(f"the workbook unpacks to more than the limit of {MAX_FILE_BYTES // 2**20} MiB")
    if is_damaged:
        raise InputError(_DAMAGED)
    if not any(each.filename.lower().startswith(("xl/", "xl\\", "content.xml")) for each in members):
        raise InputError("unknown format: a ZIP archive that is no workbook. Unpack it, and give its files")
