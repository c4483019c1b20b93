"""A bevel gear's measurement: one document, or its case together with tables of points or deviations."""

import re
from collections.abc import Sequence
from typing import Any

from flanklab.errors import InputError, naming_file
from flanklab.geometry.bevel.grid import FlankPoints
from flanklab.geometry.bevel.settings import SIDES, Side
from flanklab.geometry.bevel.topography import NominalFlank
from flanklab.model.bevel_case import BevelCase
from flanklab.model.measurement import BevelMeasurement
from flanklab.readers.bevel.document import case_and_readings
from flanklab.readers.bevel.readings import measurement_of
from flanklab.readers.bevel.table import is_grid_table, read_table
from flanklab.readers.source import ReadContext, SourceFile
from flanklab.readers.validation import parse_document

# Keys that only a bevel case has. They are long, and so quickly found absent from any other file.
_KEYS = ("outer_pitch_diameter_mm", "point_radius_mm")


def recognises(source: SourceFile) -> bool:
    return _has_case(source) or is_grid_table(source)


def read_together(files: Sequence[SourceFile], context: ReadContext) -> list[BevelMeasurement]:
    files = list({source.content: source for source in files}.values())
    cases = [source for source in files if _has_case(source)]
    if not cases:
        cause = "a bevel gear's points need its case: give both files as one measurement"
        raise InputError(cause, file=next(source.name for source in files if is_grid_table(source)))
    if len(cases) > 1:
        raise InputError(f"the files are not one measurement: {cases[0].name} holds a case too", file=cases[1].name)
    with naming_file(cases[0].name):
        if context.part:
            raise InputError("a bevel gear goes by its case, not by a cylindrical gear's part", field="part")
        case, readings = case_and_readings(parse_document(cases[0].text))
        nominal = _grids(case)
    tables = [source for source in files if source is not cases[0]]
    for source in tables:
        with naming_file(source.name):
            readings = readings.joined(read_table(source, case, context.options.columns))
    with naming_file(" + ".join(source.name for source in tables or cases)):
        return [measurement_of(case, nominal, readings, context.options.stylus_diameter_mm)]


def measurement_from(data: Any) -> BevelMeasurement:
    """Return the measurement in a whole document that has been parsed already."""
    case, readings = case_and_readings(data)
    return measurement_of(case, _grids(case), readings, None)


def _grids(case: BevelCase) -> dict[Side, FlankPoints]:
    return {side: NominalFlank.of(case, side).grid for side in SIDES}


def _has_case(source: SourceFile) -> bool:
    return any(key in source.text and re.search(rf"{key}[\"']?\s*[:=]", source.text) for key in _KEYS)
