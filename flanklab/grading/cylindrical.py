"""The grading of a spur or helical gear, which holds each value against its limit."""

from collections import defaultdict
from dataclasses import dataclass
from typing import Any

from flanklab.grading.requirement import Limit, Requirement
from flanklab.grading.verdict import uncertainty_notices, verdict_of
from flanklab.model.measurement import Shortfall, Value
from flanklab.model.results import Characteristic, Notice, OtherResult, Unmeasured
from flanklab.rounding import to_tenths
from flanklab.standards.classes import coarsest_of
from flanklab.vocabulary import SIGNED_NAMES, SYMBOLS, Verdict, flanks_of


@dataclass(frozen=True)
class Grade:
    verdict: Verdict
    class_achieved: int | None
    characteristics: list[Characteristic]
    other_results: list[OtherResult]
    not_measured: list[Unmeasured]
    incomplete_because: list[str]
    notices: list[Notice]


def grade(
    values: list[Value],
    others: tuple[OtherResult, ...],
    shortfalls: list[Shortfall],
    requirement: Requirement,
    uncertainty_um: float | None,
) -> Grade:
    """Give each value its class, judge it against its limit after rounding to 0.1 µm, and decide the verdict."""
    limits = [requirement.limit(value.name, value.flank, value) for value in values]
    characteristics = [
        _graded(value, limit, requirement, uncertainty_um) for value, limit in zip(values, limits, strict=True)
    ]
    characteristics, shortfalls = _without_unresolved(characteristics, shortfalls)
    not_measured = _not_measured(values, requirement)
    reasons = _incomplete_because(shortfalls, not_measured, requirement)
    other_results = [_judged(each) if requirement.tolerance.required is None else each for each in others]
    outcomes = [each.ok for each in characteristics] + [each.ok for each in other_results]
    if verdict_of(outcomes, reasons) == "ungraded" and any(
        requirement.limit(each.name, each.flank) for each in not_measured
    ):
        reasons = ["Nothing that is required was measured."]
    verdict = verdict_of(outcomes, reasons)
    achieved = coarsest_of(each.class_ for each in characteristics if requirement.class_counts(each.name, each.flank))
    uncertain = [_label(each.name, each.flank) for each in characteristics if each.uncertain]
    notices = _near_estimates(characteristics, limits) + uncertainty_notices(uncertain, uncertainty_um)
    return Grade(verdict, achieved, characteristics, other_results, not_measured, reasons, notices)


def _graded(
    value: Value, limit: Limit | None, requirement: Requirement, uncertainty_um: float | None
) -> Characteristic:
    ends_um = [end for end in (limit.lower_um, limit.upper_um) if end is not None] if limit else []
    judgement: dict[str, Any] = {}
    if limit and ends_um:
        if value.name not in SIGNED_NAMES and limit.lower_um == 0:
            ends_um.remove(0)  # A magnitude cannot fall below 0, however uncertain it is.
        judgement = {
            "lower_um": limit.lower_um,
            "upper_um": limit.upper_um,
            "basis": limit.basis,
            "ok": _is_within(to_tenths(value.value_um), limit.lower_um, limit.upper_um),
            "uncertain": bool(uncertainty_um and any(abs(value.value_um - end) <= uncertainty_um for end in ends_um)),
        }
    return Characteristic(
        name=value.name,
        symbol=SYMBOLS[value.name],
        flank=value.flank,
        tooth=value.tooth,
        position_mm=value.position_mm,
        value_um=value.value_um,
        origin=value.origin,
        class_=requirement.classes.class_of(value.name, value.value_um),
        **judgement,
    )


def _without_unresolved(
    characteristics: list[Characteristic], shortfalls: list[Shortfall]
) -> tuple[list[Characteristic], list[Shortfall]]:
    """Withdraw each judgement that a coarse resolution could have decided, and keep the shortfalls that did so."""
    counting = [each for each in shortfalls if each.resolution_um is None]
    characteristics = list(characteristics)
    for shortfall in shortfalls:
        for index, each in enumerate(characteristics):
            is_touched = each.name in shortfall.names and each.flank == shortfall.flank
            if is_touched and _is_unresolved(each, shortfall.resolution_um or 0):
                characteristics[index] = each.model_copy(update={"ok": None, "class_": None})
                counting.append(shortfall)
    return characteristics, counting


def _is_unresolved(graded: Characteristic, resolution_um: float) -> bool:
    """Say whether the limit is within the resolution. Up to a tenth of the limit, that is fine by the usual rule."""
    if graded.upper_um is None or round(resolution_um, 3) <= graded.upper_um / 10:
        return False
    # Counts that are larger than the limit itself can also hide as much backlash at the curve's start.
    reach_um = resolution_um * (2 if resolution_um > graded.upper_um else 1)
    return abs(graded.value_um - graded.upper_um) < reach_um


def _judged(other: OtherResult) -> OtherResult:
    """Judge a result against its own limits. Its unit may be anything, so it is not rounded."""
    if other.lower is None and other.upper is None:
        return other
    return other.model_copy(update={"ok": _is_within(other.value, other.lower, other.upper)})


def _is_within(value: float, lower: float | None, upper: float | None) -> bool:
    return not ((lower is not None and value < lower) or (upper is not None and value > upper))


def _not_measured(values: list[Value], requirement: Requirement) -> list[Unmeasured]:
    """List the missing characteristics that a full inspection would have classed or held against a limit."""
    measured, classed = {(value.name, value.flank) for value in values}, requirement.classes.limits
    return [
        Unmeasured(name=name, flank=flank)
        for name in SYMBOLS
        for flank in flanks_of(name)
        if (name, flank) not in measured
        and (requirement.limit(name, flank) or (name in classed and requirement.class_counts(name, flank)))
    ]


def _incomplete_because(
    shortfalls: list[Shortfall], not_measured: list[Unmeasured], requirement: Requirement
) -> list[str]:
    reasons = [shortfall.reason for shortfall in shortfalls if _matters(shortfall, requirement)]
    for each in not_measured:
        if requirement.is_named(each.name, each.flank):
            reasons.append(f"The part requires {_label(each.name, each.flank)}, which was not measured.")
    for name, flank in requirement.file_limits:
        if requirement.limit(name, flank) == Limit(None, None, "file"):
            reasons.append(f"The file has a limit for {_label(name, flank)} that could not be read.")
    return list(dict.fromkeys(reasons))


def _matters(shortfall: Shortfall, requirement: Requirement) -> bool:
    """Say whether missing data make the verdict incomplete under this requirement."""
    limits = [
        limit
        for name in shortfall.names
        for flank in flanks_of(name)
        if shortfall.flank in (flank, None) and (limit := requirement.limit(name, flank))
    ]
    if (at_worst_um := shortfall.at_worst_um) is not None:
        return any(limit.upper_um is not None and to_tenths(at_worst_um) > limit.upper_um for limit in limits)
    return bool(limits) or not shortfall.names


def _label(name: str, flank: str | None) -> str:
    return f"{SYMBOLS[name]} {flank}" if flank else SYMBOLS[name]


def _near_estimates(characteristics: list[Characteristic], limits: list[Limit | None]) -> list[Notice]:
    near: dict[str, dict[str, None]] = defaultdict(dict)
    for each, limit in zip(characteristics, limits, strict=True):
        if limit and limit.estimate and limit.upper_um:
            finer_um, coarser_um = limit.estimate.neighbours_um(limit.upper_um)
            if finer_um <= abs(to_tenths(each.value_um)) <= coarser_um:
                label = f"{_label(each.name, each.flank)} (limit {limit.upper_um:g} µm)"
                near[limit.estimate.formula_name][label] = None
    return [
        Notice(
            code="near_formula_limit",
            message=f"Within one rung of a limit that comes from {formula_name}: {', '.join(labels)}. The printed "
            "table can differ from the formula by one rung, so look the limit up before you decide.",
        )
        for formula_name, labels in near.items()
    ]
