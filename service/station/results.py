"""What became of a measurement, as a station knows it."""

from dataclasses import asdict, dataclass, field
from typing import Any


@dataclass(frozen=True)
class Result:
    """`status` is the API's, or `refused`, or `unsent`. The evaluation stays as it came: the server may be newer."""

    files: list[str]
    status: str
    id: str | None = None
    repeat: bool = False
    error: str | None = None
    notes: list[str] = field(default_factory=list)
    evaluation: dict[str, Any] | None = None

    @property
    def title(self) -> str:
        return " + ".join(self.files)

    @property
    def verdict(self) -> str | None:
        return self.evaluation["verdict"] if self.evaluation else None

    @property
    def is_pending(self) -> bool:
        return self.status in ("queued", "running")

    def document(self) -> dict[str, Any]:
        return {"files": self.files, "id": self.id, "status": self.status, "verdict": self.verdict} | asdict(self)
