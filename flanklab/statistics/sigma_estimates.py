"""The two estimates of a process's standard deviation. Each is None where the values show no spread."""

import numpy as np

from flanklab.schema import Floats

# The mean range of two normal values in standard deviations, and its upper control limit in mean ranges, as tabulated.
D2 = 1.128
D4 = 3.267
# A smaller share of the values' size is the rounding of floats.
_RESOLUTION = 1e-9


def has_spread(values: Floats) -> bool:
    return bool(np.ptp(values) > _RESOLUTION * max(1.0, np.abs(values).max()))


def sigma_within(values: Floats) -> float | None:
    """Estimate σ as the mean moving range of neighbours in time over d₂, so that a slow drift does not enter."""
    return float(np.abs(np.diff(values)).mean() / D2) if has_spread(values) else None


def sigma_overall(values: Floats) -> float | None:
    """Estimate σ as the sample standard deviation, which includes any drift."""
    return float(values.std(ddof=1)) if has_spread(values) else None
