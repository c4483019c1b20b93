"""A program of its own: a workbook on standard input, its cells as JSON on standard output.

Calamine lays each sheet out in full and ends the process where that fails. A few damaged bytes can claim billions of
cells, so it runs apart from the caller, with capped memory.
"""

import contextlib
import io
import json
import math
import runpy
import sys
from itertools import islice
from pathlib import Path

MOST_CELLS = 5_000_000
TOO_LARGE = 3
_MEMORY_BYTES = 2**30


def _cap_memory() -> None:
    if sys.platform != "win32":
        import resource

        with contextlib.suppress(ValueError, OSError):
            resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
            resource.setrlimit(resource.RLIMIT_AS, (_MEMORY_BYTES, _MEMORY_BYTES))


def _plain(cell: object) -> str | float:
    if isinstance(cell, int | float) and not isinstance(cell, bool) and math.isfinite(cell):
        return float(cell)
    return str(cell).strip()


def main() -> None:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    _cap_memory()
    content = sys.stdin.buffer.read()
    workbook = CalamineWorkbook.from_filelike(io.BytesIO(content))
    sheets, cells = [], 0
    for index, about in enumerate(workbook.sheets_metadata):
        if about.typ != SheetTypeEnum.WorkSheet or (sheet := workbook.get_sheet_by_index(index)).end is None:
            continue
        cells += (sheet.total_height + 1) * (sheet.total_width + 1)
        if cells > MOST_CELLS:
            sys.exit(TOO_LARGE)
        rows = enumerate(sheet.to_python(skip_empty_area=False), 1)
        filled = [(line, [_plain(cell) for cell in row]) for line, row in rows if any(cell != "" for cell in row)]
        sheets.append((about.name, about.visible == SheetVisibleEnum.Visible, filled))
    # Run as a program, this file is in no package. Importing flanklab would take longer than reading the workbook.
    formats = runpy.run_path(str(Path(__file__).with_name("workbook_formats.py")))
    sys.stdout.write(json.dumps([sheets, list(islice(formats["findings_in"](content), MOST_CELLS))]))


if __name__ == "__main__":
    main()
