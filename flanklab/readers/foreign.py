"""Formats that flanklab knows and does not read, so that a refusal can name them."""

import re

from flanklab.errors import InputError

_HEAD_CHARACTERS = 4000
_XML = r"(?=\s*<[?!\w])"
_EXPORT = "Export the results as a table or as Q-DAS .dfq, or the points as x, y and z"
_NOMINAL = "Give the gear's data as a part, and export what was measured as a table or as points"
# Each pattern must match at the file's start. The first that does holds.
_FORMATS = (
    (rf"{_XML}.*<(\w+:)?QIFDocument\b", "a QIF document", _EXPORT),
    (rf"(?i){_XML}.*(gear.?data.?exchange|VDI.{{0,6}}2610|<gde\b|\bgde[\w.-]*\.xsd)", "a VDI 2610 GDE file", _EXPORT),
    (r"\s*%PDF-\d", "a PDF", _EXPORT),
    (r"(\s*\$\$[^\n]*\n)*+\s*(FILNAM|DMISMN|DMISMD) */", "a DMIS program or its output", _EXPORT),
    (r"\s*ISO-10303-21 *;", "a STEP model", _NOMINAL),
    (r"[^\n]{72}S[ 0]{6}1\n", "an IGES model", _NOMINAL),
    (r"\s*solid\b[^\n]*\n\s*facet normal", "an STL mesh", _NOMINAL),
    (r"\s*(999\n[^\n]*\n\s*)?0\nSECTION\n|AC10\d\d\x00", "a DXF or DWG drawing", _NOMINAL),
    (r"\{\\rtf\d", "an RTF document", _EXPORT),
    (r".PNG\n\x1a|.{6}(JFIF|Exif)\x00|GIF8[79]a|II\*\x00|MM\x00\*", "a picture", _EXPORT),
    (r"\x1f.\x08|7z..'\x1c|Rar!\x1a", "a compressed archive", "Unpack it, and give its files"),
)


def foreign_format(text: str, advice: str | None = None) -> InputError | None:
    """Return the refusal for a format that is known and not read, with its usual advice or with this one."""
    for pattern, name, usual_advice in _FORMATS:
        if re.match(pattern, text[:_HEAD_CHARACTERS], re.DOTALL):
            return InputError(f"this is {name}, which flanklab does not read. {advice or usual_advice}")
    return None
