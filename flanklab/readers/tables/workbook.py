"""Excel and OpenDocument workbooks as sheets."""

import io
import json
import re
import subprocess
import sys
import zipfile
import zlib

from flanklab.errors import InputError
from flanklab.model.results import Notice
from flanklab.readers.source import MAX_FILE_BYTES, SourceFile
from flanklab.readers.tables import workbook_cells
from flanklab.readers.tables.delimited import text_sheet
from flanklab.readers.tables.sheet import Row, Sheet

_ZIP, _COMPOUND = b"PK\x03\x04", b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"
_MOST_MEMBERS = 10_000
_TIME_LIMIT_S = 30
_DAMAGED = "the workbook is damaged, cut off, far too large or protected by a password: save it again as .xlsx or CSV"
_TOO_LARGE = (
    f"the workbook claims more than the limit of {workbook_cells.MOST_CELLS:,} cells: delete stray cells far from "
    "the table, or save it as CSV"
)


def is_workbook(source: SourceFile) -> bool:
    return source.content.startswith((_ZIP, _COMPOUND))


def sheets_of(source: SourceFile) -> tuple[list[Sheet], list[Notice]]:
    """Return the visible sheets of a workbook, or the one sheet that a text file is."""
    if not is_workbook(source):
        return [text_sheet(source)], []
    if source.content.startswith(_ZIP):
        _check_archive(source.content)
    # -P keeps the program's folder off the import path, where a module could hide one of the standard library.
    command = [sys.executable, "-P", workbook_cells.__file__]
    try:
        run = subprocess.run(command, input=source.content, capture_output=True, timeout=_TIME_LIMIT_S, check=False)
    except subprocess.TimeoutExpired:
        raise InputError(_DAMAGED) from None
    if b"ModuleNotFoundError" in run.stderr:
        raise RuntimeError("python-calamine is not installed")
    if run.returncode:
        is_large = run.returncode == workbook_cells.TOO_LARGE or re.search(rb"(?i)memory|cell limit", run.stderr)
        raise InputError(_TOO_LARGE if is_large else _DAMAGED)
    sheets, notices = [], []
    for name, is_visible, rows in json.loads(run.stdout):
        if is_visible:
            sheets.append(Sheet.of_rows([Row(*row) for row in rows if any(cell != "" for cell in row[1])], name))
        else:
            notices.append(Notice(code="sheet_ignored", message=f"The hidden sheet {name[:40]!r} was passed over."))
    return sheets, notices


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
