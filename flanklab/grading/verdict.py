"""The one rule that gives the verdict, for every kind of measurement."""

from collections.abc import Iterable, Sequence

from flanklab.model.results import Notice
from flanklab.vocabulary import Verdict


def verdict_of(outcomes: Iterable[bool | None], incomplete_because: Sequence[str]) -> Verdict:
    """Decide from each value's `ok`, which is None where it was not judged. A failure goes before missing data."""
    judged = [ok for ok in outcomes if ok is not None]
    if not all(judged):
        return "fail"
    if incomplete_because:
        return "incomplete"
    return "pass" if judged else "ungraded"


def uncertainty_notices(labels: Sequence[str], uncertainty_um: float | None) -> list[Notice]:
    """Warn of the values with these labels, which lie within the measuring uncertainty of a limit."""
    if not (labels and uncertainty_um):
        return []
    message = (
        f"Within the measuring uncertainty of {uncertainty_um:g} µm of a limit, so that neither conformity nor "
        f"nonconformity is proven (ISO 14253-1): {', '.join(dict.fromkeys(labels))}."
    )
    return [Notice(code="within_uncertainty", message=message)]
