"""The orders of a kinematic curve, told apart, and how far the measured teeth can vouch for each."""

from collections.abc import Callable
from typing import Literal

import numpy as np

from flanklab.model.results import Order
from flanklab.schema import Floats
from flanklab.vocabulary import OrderKind

_FIRST_ORDERS = 5
_MESH_HARMONICS = 6
_STRONGEST_OTHERS = 10
_FAINTEST_OTHER_UM = 0.001
_FAINTEST_GHOST_UM = 0.1
# A ghost is this many times the median of the orders around it. Noise gets there about once in 10¹⁰ orders.
_GHOST_PROMINENCE = 6
_MOST_CANDIDATES = 30

# What can vouch for a ghost: a tester's curve, or the amplitude that the profiles themselves have at an order.
Evidence = Literal["curve"] | Callable[[int], float] | None


def amplitudes_um(kinematic_um: Floats) -> Floats:
    """Return the Fourier amplitude of each order, up to the last that the samples resolve."""
    return np.asarray(2 * np.abs(np.fft.rfft(kinematic_um)[:-1]) / len(kinematic_um))


def listed_orders(amplitude_um: Floats, teeth: int, evidence: Evidence = None) -> list[Order]:
    """List orders 1 to 5, six mesh harmonics, any ghosts and the ten strongest others, each with its kind."""
    always = [*range(1, _FIRST_ORDERS + 1), *range(teeth, _MESH_HARMONICS * teeth + 1, teeth)]
    others_um = amplitude_um.copy()
    others_um[[0, *always]] = 0
    strongest = np.argpartition(others_um, -_STRONGEST_OTHERS)[-_STRONGEST_OTHERS:]
    # Uneven pitch can fill the list with low orders, and a ghost must not be crowded out.
    ghosts = _ghosts(amplitude_um, teeth, evidence) if evidence else []
    listed = {*always, *ghosts, *strongest[others_um[strongest] > _FAINTEST_OTHER_UM].tolist()}
    return [
        Order(
            order=order,
            amplitude_um=float(amplitude_um[order]),
            kind="ghost" if order in ghosts else _kind(amplitude_um, order, teeth),
        )
        for order in sorted(listed)
    ]


def _ghosts(amplitude_um: Floats, teeth: int, evidence: Literal["curve"] | Callable[[int], float]) -> list[int]:
    orders = np.flatnonzero(amplitude_um >= _FAINTEST_GHOST_UM)
    orders = orders[(orders > teeth / 2) & (orders % teeth != 0)]
    ghosts: list[int] = []
    for order in orders[np.argsort(-amplitude_um[orders])][:_MOST_CANDIDATES].tolist():
        own_um = amplitude_um[order]
        if own_um < _GHOST_PROMINENCE * np.median(amplitude_um[max(order - teeth, 1) : order + teeth]):
            continue
        # A wave that the master cannot follow into its troughs also shows at sums with the mesh orders.
        is_echo = any((order - ghost) % teeth == 0 and amplitude_um[ghost] > 2 * own_um for ghost in ghosts)
        is_wave = _kind(amplitude_um, order, teeth) == "other" if evidence == "curve" else evidence(order) > own_um / 2
        if is_wave and not is_echo:
            ghosts.append(order)
    return ghosts[:_STRONGEST_OTHERS]


def _kind(amplitude_um: Floats, order: int, teeth: int) -> OrderKind:
    if order % teeth == 0:
        return "mesh"
    if order <= teeth / 2:
        return "rotation"
    nearest_mesh = teeth * round(order / teeth)
    own_um, mirror = amplitude_um[order], 2 * nearest_mesh - order
    # What varies from tooth to tooth shows on both sides of a mesh harmonic, and mostly in its own low order too.
    mirrored = mirror < len(amplitude_um) and amplitude_um[mirror] > own_um / 2
    return "sideband" if mirrored or amplitude_um[abs(order - nearest_mesh)] > own_um / 2 else "other"
