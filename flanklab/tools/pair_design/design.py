"""From a case to its result."""

from flanklab.errors import InputError
from flanklab.model.results import Notice
from flanklab.tools.pair_design.case import PairCase
from flanklab.tools.pair_design.gears import cut_gears, sized_gears
from flanklab.tools.pair_design.labels import as_sentence
from flanklab.tools.pair_design.result import PairResult, PairSolution
from flanklab.tools.pair_design.solver import WIDEST_ADDENDUM_CHANGE, WIDEST_SHIFT, solve
from flanklab.tools.pair_design.table import pair_table


def design_pair(case: PairCase) -> PairResult:
    """Tabulate the pair at the case's own shifts, or where it leaves them open, at the best usable solution."""
    _check_open_shifts(case)
    solutions = solve(case)
    if case.leaves_shifts_open and solutions and solutions[0].usable:
        table = pair_table(case, sized_gears(case, solutions[0].gears))
        notices = _addendum_notices(solutions[0])
        return table.model_copy(
            update={"solutions": solutions, "solution_shown": 0, "warnings": [*notices, *table.warnings]}
        )
    try:
        table = pair_table(case, cut_gears(case))
    except InputError as error:
        if solutions is None:
            raise
        if case.leaves_shifts_open:
            raise InputError(_why_none(case, solutions), field="targets") from None
        advice = "Leave out both profile shifts to have them found from the targets"
        raise InputError(f"{error.cause}. {advice}", field=error.field) from None
    return table.model_copy(
        update={"solutions": solutions, "warnings": [*_target_notices(case, solutions), *table.warnings]}
    )


def _check_open_shifts(case: PairCase) -> None:
    """Refuse a diameter while the shifts are open: it moves with them, and so does not say how tall a tooth is."""
    for side, gear in enumerate(case.gears if case.leaves_shifts_open else ()):
        for name, other in (("tip_diameter_mm", "addendum or a target"), ("tip_form_diameter_mm", "tip_chamfer_mm")):
            if getattr(gear, name):
                cause = f"this moves with the profile shift, which is yet to be found; give {other} in its place"
                raise InputError(cause, field=f"gears[{side}].{name}")


def _addendum_notices(solution: PairSolution) -> list[Notice]:
    if abs(solution.addendum_change) < 5e-5:
        return []
    message = f"The three targets meet only with both addenda changed by {solution.addendum_change:+.4f} modules."
    return [Notice(code="addendum_changed", message=message)]


def _target_notices(case: PairCase, solutions: list[PairSolution] | None) -> list[Notice]:
    if solutions is None:
        message = "One target is a curve, not a point: add another, or a centre distance, to have the shifts found."
        return [Notice(code="one_target", message=message)] if case.wanted and not case.centre_distance_mm else []
    if solutions and solutions[0].usable:
        return []
    shown = ". The table is for the pair without shifts" if case.leaves_shifts_open else ""
    return [Notice(code="no_solution", message=as_sentence(_why_none(case, solutions) + shown))]


def _why_none(case: PairCase, solutions: list[PairSolution]) -> str:
    if not solutions:
        addenda = (
            f"addenda changed by up to {WIDEST_ADDENDUM_CHANGE:g} module" if len(case.wanted) > 2 else "these addenda"
        )
        return f"no profile shifts within ±{WIDEST_SHIFT:g} meet the targets with {addenda}"
    places = (
        f"at shifts of {each.gears[0].profile_shift:.4f} and {each.gears[1].profile_shift:.4f}, "
        + next(limit.message for limit in each.broken_limits if limit.hard)
        for each in solutions
    )
    return f"the targets meet only beyond a hard limit: {'; '.join(places)}"
