"""One printed value, with its judgement."""

from collections.abc import Sequence
from dataclasses import dataclass

from flanklab.model.results import Characteristic
from flanklab.report import wording
from flanklab.standards.classes import coarsest_of
from flanklab.vocabulary import Basis, Origin

BASIS_MEANINGS: dict[Basis, str] = {
    "drawing": "the part's own limit or class",
    "plant": "the plant's own table",
    "table": "a cell of the standard's table",
    "formula": "computed by the standard's formula",
    "file": "the limit in the machine's file",
}


@dataclass(frozen=True)
class Cell:
    text: str
    # None where no limit applies.
    ok: bool | None = None
    class_: str = ""
    uncertain: bool = False
    origin: Origin = "measured"

    @property
    def outcome(self) -> str:
        return {None: "", True: "ok", False: "OUT"}[self.ok]


def cell_of(characteristics: Sequence[Characteristic], standard: str | None) -> Cell:
    """The worst value among them, with the coarsest class."""
    worst = wording.worst(characteristics)
    class_ = coarsest_of(each.class_ for each in characteristics)
    return Cell(
        wording.tenths(worst.value_um),
        worst.ok,
        wording.class_text(class_, standard),
        any(each.uncertain for each in characteristics),
        worst.origin,
    )
