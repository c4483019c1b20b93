"""What a protocol is about: an evaluation, its curves, and where they came from."""

from dataclasses import dataclass
from datetime import datetime

from flanklab.model.curves import Curves
from flanklab.model.part import Part
from flanklab.model.results import Evaluation


@dataclass(frozen=True)
class Source:
    name: str
    sha256: str


@dataclass(frozen=True)
class Subject:
    evaluation: Evaluation
    curves: Curves
    part: Part | None
    sources: tuple[Source, ...]
    station: str | None = None
    stage: str | None = None
    measured_at: datetime | None = None
    # Only the service knows these.
    measurement_id: str | None = None
    part_revision: int | None = None
    # Beside those that follow from the evaluation.
    caveats: tuple[str, ...] = ()
