"""The verdict, and what decided it."""

from dataclasses import dataclass

from flanklab.model.results import Evaluation, Size
from flanklab.report import wording
from flanklab.vocabulary import Verdict

_BEVEL_DOUBTS = ("slot_width_differs", "within_uncertainty")


@dataclass(frozen=True)
class VerdictText:
    verdict: Verdict
    # The standard, with the class required and the class achieved.
    classes: str
    # What decided it, one line each.
    reasons: tuple[str, ...]
    # What qualifies it: values not measured, values near a limit, possible dirt.
    caveats: tuple[str, ...]


def verdict_text(evaluation: Evaluation, further_caveats: tuple[str, ...] = ()) -> VerdictText:
    reasons = [f"Out: {failure}" for failure in wording.failures(evaluation)]
    reasons += [f"Incomplete: {reason}" for reason in evaluation.incomplete_because]
    if evaluation.verdict == "ungraded":
        reasons.append(wording.ungraded_text(evaluation))
    if evaluation.verdict == "pass":
        judged = sum(each.ok is True for each in evaluation.characteristics)
        judged += sum(each.ok is True for each in evaluation.other_results)
        reasons.append(f"Every value that counts keeps its limit ({judged} checked).")
    caveats = (*further_caveats, *_caveats(evaluation))
    return VerdictText(evaluation.verdict, wording.classes_text(evaluation), tuple(reasons), caveats)


def _caveats(evaluation: Evaluation) -> tuple[str, ...]:
    caveats = [wording.BEVEL_SCOPE] if evaluation.bevel else []
    if evaluation.bevel:
        caveats += [each.message for each in evaluation.warnings if each.code in _BEVEL_DOUBTS]
    if evaluation.not_measured:
        caveats.append(f"Not measured: {wording.not_measured_text(evaluation)}")
    if near := dict.fromkeys(each.symbol for each in evaluation.characteristics if each.uncertain):
        caveats.append(f"Within the measuring uncertainty of a limit: {', '.join(near)}")
    if any(each.code == "near_formula_limit" for each in evaluation.warnings):
        caveats.append("A value is near a limit that comes from a formula, not from the printed table.")
    if (dirt := evaluation.possible_dirt) and dirt.verdict_without != evaluation.verdict:
        caveats.append(f"Possible dirt. Without the specks the verdict would be: {dirt.verdict_without}.")
    if evaluation.verdict != "fail" and (sizes := [size.name for size in evaluation.sizes if _is_outside(size)]):
        caveats.append(f"Sizes are not judged. Outside the file's own limits: {', '.join(sizes).replace('_', ' ')}.")
    return tuple(caveats)


def _is_outside(size: Size) -> bool:
    too_small = size.lower_mm is not None and (size.min_mm or size.value_mm) < size.lower_mm
    return too_small or (size.upper_mm is not None and (size.max_mm or size.value_mm) > size.upper_mm)
