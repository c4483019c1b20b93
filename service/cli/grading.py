"""Many files graded without a server: found in their folders, and shared out among the cores."""

import multiprocessing
import os
import signal
import sys
from collections.abc import Iterable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from contextlib import contextmanager
from dataclasses import dataclass, field
from multiprocessing.process import BaseProcess
from pathlib import Path
from threading import Thread
from typing import TYPE_CHECKING

from flanklab import InputError, Part
from flanklab.evaluation import analyse
from flanklab.readers import ReadContext, ReadingOptions, SourceFile, read_merged
from flanklab.standards.tables import ToleranceTable
from service.cli.output import rendered
from service.cli.report_file import subject_of
from service.station.folder import Folder

if TYPE_CHECKING:
    from flanklab.report.pdf import Subject

# Protocols and pictures often lie beside the measurements.
_NO_MEASUREMENTS = ("*.pdf", "*.png", "*.jpg", "*.jpeg", "*.svg", "*.bmp")
# With fewer, starting a process takes longer than its share of the work.
_GROUPS_PER_PROCESS = 4


@dataclass
class Graded:
    """What became of one group of files. The results before a refusal still count."""

    texts: list[str] = field(default_factory=list)
    subjects: "list[Subject]" = field(default_factory=list)
    has_passed: bool = True
    refusal: InputError | None = None


@dataclass(frozen=True, kw_only=True)
class Grader:
    part: Part | None
    reading: ReadingOptions
    class_required: int | None
    standard: str | None
    tables: ToleranceTable | None
    uncertainty_um: float | None
    as_json: bool
    for_protocol: bool

    def __call__(self, paths: Sequence[Path]) -> Graded:
        graded, title = Graded(), " + ".join(map(str, paths))
        try:
            # Read once, so that the protocol's hashes are those of the bytes that were graded.
            files = [SourceFile.at(path) for path in paths]
            for measurement in read_merged(files, ReadContext(self.part, options=self.reading)):
                analysis = analyse(
                    measurement,
                    class_required=self.class_required,
                    standard=self.standard,
                    tables=self.tables,
                    uncertainty_um=self.uncertainty_um,
                )
                evaluation = analysis.evaluation
                if self.as_json:
                    graded.texts.append(evaluation.model_dump_json())
                else:
                    from flanklab.report.terminal import evaluation_text

                    graded.texts.append(rendered(evaluation_text(evaluation, analysis.curves, measurement.part, title)))
                if self.for_protocol:
                    graded.subjects.append(subject_of(analysis, measurement, files))
                graded.has_passed &= evaluation.verdict not in ("fail", "incomplete")
        except InputError as error:
            graded.refusal = error.in_file(title)
        return graded


def files_among(paths: Iterable[Path], but: Iterable[Path]) -> list[Path]:
    """A folder stands for the files in and below it, by name. `but` are files there that the call uses otherwise."""
    found, others = [], {each.resolve() for each in but}
    for path in paths:
        if not path.is_dir():
            found.append(path)
            continue
        listing = Folder(path, exclude=_NO_MEASUREMENTS).listing()
        for name, cause in listing.unreadable.items():
            raise InputError(f"cannot be read: {cause}", file=str(path / name))
        for name in listing.links_not_followed:
            raise InputError(
                "a link to a folder, or to nothing, is not followed: name its target", file=str(path / name)
            )
        if not (files := [path / name for name in sorted(listing.stamps) if (path / name).resolve() not in others]):
            raise InputError("the folder holds no measurement files", file=str(path))
        found += files
    return found


def _follow_parent() -> None:
    """Ctrl+C is the parent's to answer. If that is killed, a child must not stay behind with its pipes open."""

    def end_with(parent: BaseProcess) -> None:
        parent.join()
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    Thread(target=end_with, args=(multiprocessing.parent_process(),), daemon=True).start()


@contextmanager
def grading(grader: Grader, groups: Sequence[Sequence[Path]]) -> Iterator[Iterator[Graded]]:
    """Grade the groups, on several cores where they are many, and give the results in their order."""
    cores = len(os.sched_getaffinity(0)) if sys.platform == "linux" else min(os.cpu_count() or 1, 61)
    if (processes := min(cores, len(groups) // _GROUPS_PER_PROCESS)) < 2:
        yield map(grader, groups)
        return
    # A fork has the library loaded already. No thread runs yet, which makes it safe.
    start = multiprocessing.get_context("fork" if sys.platform == "linux" else "spawn")
    pool = ProcessPoolExecutor(processes, start, _follow_parent)
    try:
        yield pool.map(grader, groups)
    except BrokenProcessPool:
        raise InputError(
            "a process was killed, perhaps for lack of memory: the remaining files were not graded"
        ) from None
    finally:
        pool.shutdown(cancel_futures=True)
