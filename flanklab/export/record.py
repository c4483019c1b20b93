"""One measurement with its labels and its evaluation, as the writers take it."""

from dataclasses import dataclass
from datetime import datetime

from flanklab.model.results import Evaluation


@dataclass(frozen=True, kw_only=True)
class Record:
    id: str
    status: str
    part: str | None
    serial: str | None
    station: str | None
    stage: str | None
    measured_at: datetime | None
    received_at: datetime
    evaluation: Evaluation | None
