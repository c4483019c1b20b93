"""The registry of formats. A reader is loaded only when its turn comes, which can take longer than an evaluation."""

from collections.abc import Sequence
from dataclasses import dataclass
from importlib import import_module
from types import ModuleType

from flanklab.errors import InputError
from flanklab.model.measurement import CylindricalMeasurement, Measurement
from flanklab.readers.foreign import foreign_format
from flanklab.readers.source import ReadContext, SourceFile


@dataclass(frozen=True)
class Format:
    """A name for messages, and the module that has `recognises(source)` and reads the format."""

    name: str
    module: str

    @property
    def reader(self) -> ModuleType:
        return import_module(self.module, __package__)


class FileFormat(Format):
    """Its module has `read(source, context)`. Each file is read by itself, and then merged with the call's others."""

    def read(self, source: SourceFile, context: ReadContext) -> Sequence[CylindricalMeasurement]:
        return list(self.reader.read(source, context))


class GroupFormat(Format):
    """Its module has `read_together(files, context)`, which gets all the call's files if it recognises one."""

    def read(self, files: Sequence[SourceFile], context: ReadContext) -> Sequence[Measurement]:
        return list(self.reader.read_together(files, context))


# In the order of trying. Tables come last, as they take any rows of numbers.
FORMATS: tuple[FileFormat | GroupFormat, ...] = (
    FileFormat("Klingelnberg .mka", ".klingelnberg.curve_file"),
    FileFormat("Klingelnberg .mew", ".klingelnberg.result_file"),
    GroupFormat("bevel gears", ".bevel"),
    FileFormat("flanklab/1", ".document"),
    FileFormat("Zeiss GEAR PRO", ".results.gear_pro"),
    FileFormat("Q-DAS .dfq", ".results.qdas"),
    FileFormat("Klingelnberg contour", ".points.contour_file"),
    FileFormat("tables (CSV, .xlsx, .xls, .ods)", ".tables"),
)


def format_of(source: SourceFile) -> FileFormat | GroupFormat | None:
    """Return the first format that recognises the file's content, if any does."""
    if foreign_format(source.text):
        return None
    return next((each for each in FORMATS if each.reader.recognises(source)), None)


def unknown_format(source: SourceFile) -> InputError:
    if not source.text.strip():
        return InputError("the file is empty")
    if refusal := foreign_format(source.text):
        return refusal
    known = ", ".join(each.name for each in FORMATS)
    return InputError(f"unknown format, starting {source.text.lstrip()[:24]!a}. Known formats: {known}", line=1)
