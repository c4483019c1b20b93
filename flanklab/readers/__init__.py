"""Files in, measurements out. A format is chosen by content, never by the file's name."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any, Protocol

from flanklab.errors import InputError
from flanklab.model.measurement import CylindricalMeasurement, Measurement
from flanklab.model.part import Part
from flanklab.readers.consistency import check_consistent, check_has_values
from flanklab.readers.klingelnberg import curve_file, result_file
from flanklab.readers.merge import merged
from flanklab.readers.options import ReadingOptions
from flanklab.readers.parts import part_from, read_part
from flanklab.readers.results.headers import with_headers
from flanklab.readers.source import MAX_FILE_BYTES, ReadContext, SourceFile
from flanklab.readers.validation import validated

__all__ = ["MAX_FILE_BYTES", "ReadContext", "ReadingOptions", "SourceFile", "read", "read_all", "read_merged"]

PathOrBytes = str | PathLike[str] | bytes
PartSource = Part | Mapping[str, Any] | PathOrBytes


class _Format(Protocol):
    FORMAT: str

    def recognises(self, source: SourceFile) -> bool: ...

    def read(self, source: SourceFile, context: ReadContext) -> Sequence[CylindricalMeasurement]: ...


_KLINGELNBERG: tuple[_Format, ...] = (curve_file, result_file)


def _formats() -> Iterator[_Format]:
    """In the order of trying. The later ones take longer to load than a file to evaluate, so they wait their turn."""
    yield from _KLINGELNBERG
    from flanklab.readers import document, tables
    from flanklab.readers.points import contour_file
    from flanklab.readers.results import gear_pro, qdas

    yield from (document, gear_pro, qdas, contour_file, tables)


def read(
    path_or_bytes: PathOrBytes | Iterable[PathOrBytes],
    part: PartSource | None = None,
    *,
    stylus_diameter_mm: float | None = None,
    columns: Mapping[str, str] | None = None,
    serial: str | None = None,
) -> Measurement:
    """The measurement in a file, or in a list of files that belong together. Raises `InputError`.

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
    """Like `read`, for a file that may hold several measurements."""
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
    """What the files hold together."""
    for source in files:
        source.check_size()
    if not all(any(reader.recognises(source) for reader in _KLINGELNBERG) for source in files):
        from flanklab.readers import bevel

        if any(map(bevel.recognises, files)):
            return _with_serial([bevel.read(files, context)], context.options.serial)
    measurements: Sequence[CylindricalMeasurement] = []
    for index, source in enumerate(files):
        if any(source.content == earlier.content for earlier in files[:index]):
            continue
        try:
            found = _read_file(source, context)
            if measurements and (joined := with_headers(measurements, found)):
                found = joined
            elif measurements:
                if len(measurements) > 1 or len(found) > 1:
                    raise InputError("a file with several measurements cannot be merged with another")
                found = [merged(measurements[0], found[0])]
            for measurement in found:
                check_consistent(measurement)
        except InputError as error:
            raise error.in_file(source.name) from None
        measurements = found
    if not measurements:
        raise InputError("no file was given")
    try:
        for measurement in measurements:
            check_has_values(measurement)
        return _with_serial(measurements, context.options.serial)
    except InputError as error:
        raise error.in_file(files[0].name) from None


def _with_serial(measurements: Sequence[Measurement], serial: str | None) -> list[Measurement]:
    if serial and len(measurements) > 1:
        raise InputError(f"one serial cannot stand for the {len(measurements)} measurements in it", field="serial")
    return [replace(measurements[0], serial=serial)] if serial else list(measurements)


def _read_file(source: SourceFile, context: ReadContext) -> Sequence[CylindricalMeasurement]:
    for reader in _formats():
        if reader.recognises(source):
            return reader.read(source, context)
    if not source.text.strip():
        raise InputError("the file is empty")
    known = ", ".join(reader.FORMAT for reader in _formats())
    raise InputError(f"unknown format, starting {source.text.lstrip()[:24]!a}. Known formats: {known}", line=1)


def _source(path_or_bytes: PathOrBytes) -> SourceFile:
    if isinstance(path_or_bytes, bytes | bytearray):
        return SourceFile("<bytes>", bytes(path_or_bytes))
    return SourceFile.at(Path(path_or_bytes))
