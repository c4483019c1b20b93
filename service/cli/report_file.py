"""The file that `flanklab evaluate --report` writes."""

import hashlib
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from flanklab import InputError

if TYPE_CHECKING:
    from flanklab import Measurement
    from flanklab.evaluation import Analysis
    from flanklab.readers import SourceFile
    from flanklab.report.pdf import Subject

_PDF_MARK = b"%PDF"


def subject_of(analysis: "Analysis", measurement: "Measurement", files: Sequence["SourceFile"]) -> "Subject":
    from flanklab.report.pdf import Source, Subject

    sources = tuple(Source(Path(file.name).name, hashlib.sha256(file.content).hexdigest()) for file in files)
    labels = (measurement.station, measurement.stage, measurement.measured_at)
    return Subject(analysis.evaluation, analysis.curves, measurement.part, sources, *labels)


class ReportFile:
    """Collects the protocols. A place that is plainly wrong is refused before any work is done."""

    def __init__(self, path: Path, inputs: Iterable[Path]) -> None:
        self._path = path
        self.subjects: list[Subject] = []
        try:
            self._check(inputs)
        except OSError as error:
            raise self._refusal(error.strerror) from None

    def write(self) -> None:
        from flanklab.report.pdf import protocol_pdf

        if not self.subjects:
            raise self._refusal("no file could be evaluated")
        try:
            self._path.write_bytes(protocol_pdf(self.subjects))
        except OSError as error:
            raise self._refusal(error.strerror) from None

    def _check(self, inputs: Iterable[Path]) -> None:
        if self._path.is_dir():
            raise self._refusal("it is a folder; name the PDF file")
        if not self._path.parent.is_dir():
            raise self._refusal("its folder does not exist")
        if not self._path.is_file():
            return
        if any(each.exists() and self._path.samefile(each) for each in inputs):
            raise self._refusal("it is one of the inputs")
        # `--report *.mka`, with the name forgotten, must not destroy the first measurement.
        with self._path.open("rb") as file:
            if file.read(len(_PDF_MARK)) not in (_PDF_MARK, b""):
                raise self._refusal("it exists and is no PDF")

    def _refusal(self, cause: str | None) -> InputError:
        return InputError(f"the protocol was not written: {cause}", file=str(self._path))
