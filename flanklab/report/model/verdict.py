"""The verdict in words: what decided it, and what qualifies it."""

from collections.abc import Iterator
from dataclasses import dataclass

from flanklab.model.results import Evaluation
from flanklab.report import wording
from flanklab.report.model.trace_rows import is_traced
from flanklab.vocabulary import SYMBOLS, Basis, Verdict, flanks_of

_BEVEL_DOUBTS = ("slot_width_differs", "within_uncertainty")
_LIMIT_OWNERS: dict[str, tuple[Basis, ...]] = {
    "the class's": ("table", "formula", "plant"),
    "the drawing's": ("drawing",),
    "the file's": ("file",),
}


@dataclass(frozen=True)
class VerdictText:
    verdict: Verdict
    # The classes, whose limits decided, and how many teeth are out.
    headline: str
    # What decided it, one line each.
    reasons: tuple[str, ...]
    # What qualifies it: values not measured, values near a limit, possible dirt, sizes that are out.
    caveats: tuple[str, ...]
    warnings: tuple[str, ...]

    @property
    def lines(self) -> tuple[str, ...]:
        """What stands beneath the headline in every report."""
        return (*self.reasons, *self.caveats)

    @property
    def warnings_pointer(self) -> str:
        return f"Warnings: {len(self.warnings)}, listed at the end." if self.warnings else ""


def verdict_text(evaluation: Evaluation, further_caveats: tuple[str, ...] = ()) -> VerdictText:
    """Word an evaluation's verdict. `further_caveats` are those that only the service knows."""
    headline = "; ".join(filter(None, [wording.classes_text(evaluation), _decider(evaluation), _teeth_out(evaluation)]))
    caveats = (*further_caveats, *_caveats(evaluation))
    warnings = tuple(each.message for each in evaluation.warnings)
    return VerdictText(evaluation.verdict, headline, tuple(_reasons(evaluation)), caveats, warnings)


def _bases(evaluation: Evaluation, ok: bool) -> list[Basis | None]:
    """Return the basis of each value that has this outcome."""
    bases = [each.basis for each in evaluation.characteristics if each.ok is ok]
    return bases + ["drawing" if each.name else "file" for each in evaluation.other_results if each.ok is ok]


def _decider(evaluation: Evaluation) -> str:
    """Say whose limits were broken, or else whose limits were kept."""
    has_failed = evaluation.verdict == "fail"
    bases = set(_bases(evaluation, ok=not has_failed))
    owners = " and ".join(owner for owner, own_bases in _LIMIT_OWNERS.items() if bases & set(own_bases))
    return owners and f"{'failed' if has_failed else 'judged'} by {owners} limits"


def _teeth_out(evaluation: Evaluation) -> str:
    """Count among the traced teeth only: a pitch or runout value belongs to the whole gear."""
    traced = [each for each in evaluation.characteristics if is_traced(each)]
    teeth, out = {each.tooth for each in traced if each.tooth}, {each.tooth for each in traced if each.ok is False}
    if not out & teeth:
        return ""
    # A result file may fail a value without naming its tooth.
    count = f"{'at least ' if out - teeth else ''}{len(out & teeth)} of {len(teeth)}"
    return f"{count} traced {'tooth' if len(teeth) == 1 else 'teeth'} out"


def _reasons(evaluation: Evaluation) -> Iterator[str]:
    yield from (f"Out: {failure}" for failure in wording.failures(evaluation))
    yield from (f"Incomplete: {reason}" for reason in evaluation.incomplete_because)
    if evaluation.verdict == "ungraded":
        remedy = "the case limits" if evaluation.bevel else "a class or a part with limits"
        yield f"Nothing was required. Give {remedy} for a verdict."
    if evaluation.verdict == "pass":
        yield f"Every value that counts keeps its limit ({len(_bases(evaluation, ok=True))} checked)."


def _caveats(evaluation: Evaluation) -> Iterator[str]:
    if evaluation.bevel:
        yield "One slot's flank form only: pitch, runout and tooth thickness are not judged."
        yield from (each.message for each in evaluation.warnings if each.code in _BEVEL_DOUBTS)
    if evaluation.not_measured:
        yield f"Not measured: {_not_measured(evaluation)}"
    if near := dict.fromkeys(each.symbol for each in evaluation.characteristics if each.uncertain):
        yield f"Within the measuring uncertainty of a limit: {', '.join(near)}"
    if any(each.code == "near_formula_limit" for each in evaluation.warnings):
        yield "A value is near a limit that comes from a formula, not from the printed table."
    if dirt := evaluation.possible_dirt:
        without = f" Without the specks the verdict would be: {dirt.verdict_without}."
        yield "Possible dirt: clean the gear and measure again." + without * (
            dirt.verdict_without != evaluation.verdict
        )
    if sizes := ", ".join(size.name.replace("_", " ") for size in evaluation.sizes if wording.is_outside(size)):
        # A size that a result file itself fails does count, so only another verdict proves that none did.
        lead = "Sizes outside" if evaluation.verdict == "fail" else "Sizes are not judged. Outside"
        yield f"{lead} the file's own limits: {sizes}."


def _not_measured(evaluation: Evaluation) -> str:
    missing = [(each.name, each.flank) for each in evaluation.not_measured]
    groups: dict[str, dict[str, None]] = {}
    for name, flank in missing:
        wholly = flank is None or all((name, side) in missing for side in flanks_of(name))
        groups.setdefault("" if wholly else f"{flank} flank: ", {})[SYMBOLS.get(name, name)] = None
    return "; ".join(prefix + ", ".join(symbols) for prefix, symbols in sorted(groups.items()))
