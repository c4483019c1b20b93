"""Files in, measurements out. A format is chosen by content, never by the file's name."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any

from flanklab.errors import InputError, naming_file
from flanklab.model.measurement import CylindricalMeasurement, MachineResults, Measurement
from flanklab.model.part import Part
from flanklab.model.results import Notice
from flanklab.readers.consistency import check_consistent, check_has_values
from flanklab.readers.formats import FileFormat, GroupFormat, format_of, unknown_format
from flanklab.readers.merge import joined
from flanklab.readers.options import ReadingOptions
from flanklab.readers.parts import part_from, read_part
from flanklab.readers.source import MAX_FILE_BYTES, ReadContext, SourceFile
from flanklab.readers.text.decoding import code_page_doubt
from flanklab.readers.validation import validated

__all__ = [
    "MAX_FILE_BYTES",
    "ReadContext",
    "ReadingOptions",
    "SourceFile",
    "gears_by_place",
    "read",
    "read_all",
    "read_merged",
]

PathOrBytes = str | PathLike[str] | bytes
PartSource = Part | Mapping[str, Any] | PathOrBytes


def read(
    path_or_bytes: PathOrBytes | Iterable[PathOrBytes],
    part: PartSource | None = None,
    *,
    stylus_diameter_mm: float | None = None,
    columns: Mapping[str, str] | None = None,
    serial: str | None = None,
) -> Measurement:
    """Return the measurement in a file, or in a list of files that belong together. Raises `InputError`.

    `part` is a `Part`, its dictionary, or a part file; it takes the place of the file's own. Points are stylus
    centres where `stylus_diameter_mm` is given. `columns` maps a table's headings to plain ones.
    """
    measurements = read_all(path_or_bytes, part, stylus_diameter_mm=stylus_diameter_mm, columns=columns, serial=serial)
    if len(measurements) > 1:
        raise InputError(f"the file holds {len(measurements)} measurements: use read_all")
    return measurements[0]


def read_all(
    path_or_bytes: PathOrBytes | Iterable[PathOrBytes],
    part: PartSource | None = None,
    *,
    stylus_diameter_mm: float | None = None,
    columns: Mapping[str, str] | None = None,
    serial: str | None = None,
) -> list[Measurement]:
    """Return every measurement in a file that may hold several. The arguments are those of `read`."""
    several = [path_or_bytes] if isinstance(path_or_bytes, str | PathLike | bytes | bytearray) else path_or_bytes
    if isinstance(part, Mapping):
        part = part_from(part)
    elif part is not None and not isinstance(part, Part):
        part = read_part(_source(part))
    options = {"stylus_diameter_mm": stylus_diameter_mm, "columns": columns or {}, "serial": serial}
    return read_merged(
        [_source(each) for each in several], ReadContext(part, options=validated(ReadingOptions, options))
    )


def read_merged(files: Sequence[SourceFile], context: ReadContext) -> list[Measurement]:
    """Return the measurements that the files hold together. A file that is given twice counts once."""
    if not files:
        raise InputError("no file was given")
    for source in files:
        source.check_size()
    if len(files) > 1:
        # Loaded only now, as the readers are.
        from flanklab.readers.results.file_sets import files_to_read

        files = files_to_read(files)
    formats: dict[bytes, tuple[SourceFile, FileFormat | None]] = {}
    for source in files:
        if isinstance(found := format_of(source), GroupFormat):
            return _with_serial(found.read(files, context), context.options.serial)
        formats.setdefault(source.content, (source, found))
    measurements: Sequence[CylindricalMeasurement] = []
    for source, file_format in formats.values():
        with naming_file(source.name):
            if file_format is None:
                raise unknown_format(source)
            of_file = _read_one(source, file_format, context)
            measurements = joined(measurements, of_file) if measurements else of_file
            for measurement in measurements:
                check_consistent(measurement)
    with naming_file(files[0].name):
        for measurement in measurements:
            if not _is_filler(measurement):
                check_has_values(measurement)
        kept = measurements if context.keeps_fillers else list(gears_by_place(measurements).values())
        return _with_serial(kept, context.options.serial)


def gears_by_place(measurements: Sequence[Measurement]) -> dict[int, Measurement]:
    """Return the measurements that are no fillers, by their index among all. There must be one."""
    if not (gears := {index: each for index, each in enumerate(measurements) if not _is_filler(each)}):
        raise InputError("the file holds no gear: all its values are marked as fillers, by the attribute 255 or 256")
    return gears


def _is_filler(measurement: Measurement) -> bool:
    return isinstance(measurement, MachineResults) and measurement.is_filler


def _read_one(source: SourceFile, file_format: FileFormat, context: ReadContext) -> Sequence[CylindricalMeasurement]:
    """Read a file. Where its labels, or the words that a refusal quotes, come out garbled, name the code page."""
    content = (source.description or source).content
    try:
        measurements = file_format.read(source, context)
    except InputError as error:
        if doubt := code_page_doubt(content, [error.cause]):
            cause = f"{error.cause}. {doubt.removesuffix('.')}"
            raise InputError(cause, file=error.file, line=error.line, field=error.field) from None
        raise
    labels = {
        label
        for each in measurements
        for label in (
            each.part_number,
            each.serial,
            each.station,
            each.stage,
            *(row.label for row in each.other_results),
        )
    }
    if doubt := code_page_doubt(content, sorted(filter(None, labels))):
        notice = Notice(code="code_page_assumed", message=doubt)
        return [replace(each, notices=(*each.notices, notice)) for each in measurements]
    return measurements


def _with_serial(measurements: Sequence[Measurement], serial: str | None) -> list[Measurement]:
    if serial and (count := sum(not _is_filler(each) for each in measurements)) > 1:
        raise InputError(f"one serial cannot stand for the {count} measurements in it", field="serial")
    return [replace(each, serial=serial) if serial else each for each in measurements]


def _source(path_or_bytes: PathOrBytes) -> SourceFile:
    if isinstance(path_or_bytes, bytes | bytearray):
        return SourceFile("<bytes>", bytes(path_or_bytes))
    return SourceFile.at(Path(path_or_bytes))
