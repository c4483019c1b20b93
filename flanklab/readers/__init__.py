"""Files in, measurements out. A format is chosen by content, never by the file's name."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any

from flanklab.errors import InputError, naming_file
from flanklab.model.measurement import CylindricalMeasurement, Measurement
from flanklab.model.part import Part
from flanklab.readers.consistency import check_consistent, check_has_values
from flanklab.readers.formats import FileFormat, GroupFormat, format_of, unknown_format
from flanklab.readers.merge import joined
from flanklab.readers.options import ReadingOptions
from flanklab.readers.parts import part_from, read_part
from flanklab.readers.source import MAX_FILE_BYTES, ReadContext, SourceFile
from flanklab.readers.validation import validated

__all__ = ["MAX_FILE_BYTES", "ReadContext", "ReadingOptions", "SourceFile", "read", "read_all", "read_merged"]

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
            of_file = file_format.read(source, context)
            measurements = joined(measurements, of_file) if measurements else of_file
            for measurement in measurements:
                check_consistent(measurement)
    with naming_file(files[0].name):
        for measurement in measurements:
            check_has_values(measurement)
        return _with_serial(measurements, context.options.serial)


def _with_serial(measurements: Sequence[Measurement], serial: str | None) -> list[Measurement]:
    if serial and len(measurements) > 1:
        raise InputError(f"one serial cannot stand for the {len(measurements)} measurements in it", field="serial")
    return [replace(measurements[0], serial=serial)] if serial else list(measurements)


def _source(path_or_bytes: PathOrBytes) -> SourceFile:
    if isinstance(path_or_bytes, bytes | bytearray):
        return SourceFile("<bytes>", bytes(path_or_bytes))
    return SourceFile.at(Path(path_or_bytes))
