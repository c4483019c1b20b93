"""What `upload` and `watch` print: verdicts on standard output, and all else on standard error."""

import json
import sys
import time
from dataclasses import dataclass
from typing import Any

from flanklab.printable import printable
from service.cli.output import EXIT_NOT_PASSED, EXIT_REFUSED
from service.station.results import Result, verdict_lines

_WORD_OF_STATUS = {"refused": "REFUSED", "unsent": "NOT SENT"}
_WORD_WIDTH = 11


@dataclass
class StationOutput:
    as_json: bool
    with_time: bool = False
    exit_status: int = 0

    def tell(self, message: str) -> None:
        print(f"{self._time() or 'flanklab: '}{printable(message)}", file=sys.stderr, flush=True)

    def show(self, result: Result) -> None:
        if self.as_json:
            print(json.dumps(result.document()), flush=True)
        if result.evaluation is None:
            # A failed job is never called FAILED, which could be taken for a verdict on the gear.
            word = _WORD_OF_STATUS.get(result.status, "NO VERDICT")
            place = (
                "" if (result.error or "").startswith((f"{result.title}:", f"{result.title},")) else f"{result.title}: "
            )
            self.tell(f"{word} {place}{result.error or result.status}" + (f" (id {result.id})" if result.id else ""))
            self.exit_status = EXIT_REFUSED
        else:
            if not self.as_json:
                lines = [self._time() + _first_line(result, result.evaluation)]
                lines += [f"{'':{_WORD_WIDTH}} {line}" for line in verdict_lines(result.evaluation)]
                print("\n".join(map(printable, lines)), flush=True)
            if result.verdict not in ("pass", "ungraded"):
                self.exit_status = max(self.exit_status, EXIT_NOT_PASSED)
        for note in result.notes:
            self.tell(f"{result.title}: {note}")

    def _time(self) -> str:
        return time.strftime("%Y-%m-%d %H:%M:%S ") if self.with_time else ""


def _first_line(result: Result, evaluation: dict[str, Any]) -> str:
    labels = {"part": evaluation.get("part"), "serial": evaluation.get("serial"), "id": result.id}
    said = ", ".join(f"{name} {value}" for name, value in labels.items() if value is not None)
    return f"{str(result.verdict).upper():{_WORD_WIDTH}} {result.title}: {said}" + " (repeat)" * result.repeat
