"""Which characteristic is on the move: a straight line through the latest gears, and Student's test of its slope."""

from dataclasses import dataclass

import numpy as np

from flanklab.schema import Floats
from flanklab.vocabulary import SIGNED_NAMES

# A short window sees a drift that began after a tool change; a long one, a slow drift.
WINDOWS_GEARS = (10, 20, 40)
# This holds for one window. It is low, as some 25 characteristics and flanks are tested on each part and stage.
_FALSE_ALARM_RATE = 1e-4
_LEAST_SHARE_OF_TOLERANCE = 0.1


@dataclass(frozen=True)
class Drift:
    values_um: tuple[float, ...]
    # The ends of the fitted line.
    from_um: float
    to_um: float
    # The limit that it moves toward.
    limit_um: float

    @property
    def gears_left(self) -> float:
        """Return the number of gears until the fitted line reaches the limit, or 0 once it has."""
        step_um = (self.to_um - self.from_um) / (len(self.values_um) - 1)
        return max((self.limit_um - self.to_um) / step_um, 0.0)


def drift_of(
    name: str, lowest_um: Floats, highest_um: Floats, lower_um: float | None, upper_um: float | None
) -> Drift | None:
    """Find the surest drift toward a limit, in each gear's tooth nearest to it. The oldest gear comes first."""
    if name not in SIGNED_NAMES and not lower_um:
        lower_um = None  # A magnitude that shrinks is heading for no limit.
    least_change_um = _LEAST_SHARE_OF_TOLERANCE * abs((upper_um or 0) - (lower_um or 0))
    found = []
    for direction, values_um, limit_um in ((-1, lowest_um, lower_um), (1, highest_um, upper_um)):
        for window_um in (values_um[-gears:] for gears in WINDOWS_GEARS if gears <= len(values_um)):
            from_um, to_um, chance = _fitted_line(window_um)
            if limit_um is not None and direction * (to_um - from_um) > least_change_um and chance < _FALSE_ALARM_RATE:
                found.append((chance, Drift(tuple(window_um.tolist()), from_um, to_um, limit_um)))
    return min(found, key=lambda each: each[0])[1] if found else None


def _fitted_line(values_um: Floats) -> tuple[float, float, float]:
    """Return the least-squares line's ends, and the chance by Student's t that scatter gives so steep a one."""
    from scipy.special import stdtr

    place, freedom = np.arange(len(values_um)) - (len(values_um) - 1) / 2, len(values_um) - 2
    slope_um = place @ values_um / (place @ place)
    fitted_um = values_um.mean() + slope_um * place
    error_um = np.sqrt(((values_um - fitted_um) ** 2).sum() / freedom / (place @ place))
    return float(fitted_um[0]), float(fitted_um[-1]), 2 * stdtr(freedom, -abs(slope_um) / max(error_um, 1e-12))
