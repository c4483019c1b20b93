"""Means and spreads over the traced teeth."""

from collections import defaultdict

from flanklab.model.measurement import Value
from flanklab.model.results import Summary
from flanklab.vocabulary import SYMBOLS, Flank


def summarise(values: list[Value]) -> list[Summary]:
    """Return the mean and the spread of each characteristic and flank, from each tooth's middle trace."""
    groups: dict[tuple[str, Flank], list[float]] = defaultdict(list)
    for value in values:
        if value.flank and value.tooth and not value.off_centre:
            groups[value.name, value.flank].append(value.value_um)
    return [
        Summary(
            name=name,
            symbol=SYMBOLS[name],
            flank=flank,
            teeth=len(values_um),
            mean_um=sum(values_um) / len(values_um),
            spread_um=max(values_um) - min(values_um),
            min_um=min(values_um),
            max_um=max(values_um),
        )
        for (name, flank), values_um in groups.items()
    ]
