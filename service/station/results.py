"""What became of a measurement, as a station knows it."""

from dataclasses import asdict, dataclass, field
from typing import Any

from flanklab.model import results
from flanklab.remedies import how_to
from flanklab.report.model.verdict import verdict_text
from flanklab.schema import OutputDocument

_LISTS: dict[str, type[OutputDocument]] = {
    "characteristics": results.Characteristic,
    "other_results": results.OtherResult,
    "sizes": results.Size,
    "not_measured": results.Unmeasured,
    "warnings": results.Notice,
}
_UNKNOWN = "The server's release differs from this station's. Its page, or --json, has the reasons."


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


def verdict_lines(document: dict[str, Any]) -> list[str]:
    """Word a server's evaluation as every report does, as far as this release understands it."""
    try:
        text = verdict_text(_unchecked(document))
    except (ArithmeticError, AttributeError, LookupError, TypeError, ValueError):
        return [_UNKNOWN]
    warnings = (f"Warning: {message}" for message in text.warnings if message not in text.caveats)
    return [
        text.headline,
        *([] if text.reasons else [_UNKNOWN]),
        *text.lines,
        *how_to(text.reasons, "command"),
        *warnings,
    ]


def _unchecked(document: dict[str, Any]) -> results.Evaluation:
    """Build what the verdict's wording reads. Validation would refuse a later release's standards and names."""
    members: dict[str, Any] = {
        name: [kind.model_construct(**each) for each in document.get(name) or []] for name, kind in _LISTS.items()
    }
    rolls, dirt = document.get("single_flank") or {}, document.get("possible_dirt")
    members["single_flank"] = {flank: results.FlankRoll.model_construct(**roll) for flank, roll in rolls.items()}
    members["possible_dirt"] = dirt and results.PossibleDirt.model_construct(**dirt)
    return results.Evaluation.model_construct(**document | members)
