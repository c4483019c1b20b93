"""The orders of a kinematic curve, told apart, and how far the measured teeth can vouch for each."""

import numpy as np

from flanklab.results import Order
from flanklab.schema import Floats
from flanklab.vocabulary import OrderKind

_FIRST_ORDERS = 5
_MESH_HARMONICS = 6
_STRONGEST_OTHERS = 10
_FAINTEST_OTHER_UM = 0.001
_FAINTEST_GHOST_UM = 0.1
# Over the median of the orders around it. Noise alone gets there about once in 10¹⁰ orders.
_GHOST_PROMINENCE = 6


def amplitudes_um(kinematic_um: Floats) -> Floats:
    """By order, up to the last that the samples resolve."""
    amplitude_um: Floats = 2 * np.abs(np.fft.rfft(kinematic_um)[:-1]) / len(kinematic_um)
    return amplitude_um


def listed_orders(amplitude_um: Floats, teeth: int, *, shows_ghosts: bool) -> list[Order]:
    always = [*range(1, _FIRST_ORDERS + 1), *range(teeth, _MESH_HARMONICS * teeth + 1, teeth)]
    others_um = amplitude_um.copy()
    others_um[[0, *always]] = 0
    strongest = np.argpartition(others_um, -_STRONGEST_OTHERS)[-_STRONGEST_OTHERS:]
    listed = {*always, *strongest[others_um[strongest] > _FAINTEST_OTHER_UM].tolist()}
    if shows_ghosts:
        # Uneven pitch can fill the list with low orders, and a ghost must not be crowded out.
        peaks = (others_um[1:-1] > np.maximum(others_um[:-2], others_um[2:])) & (others_um[1:-1] >= _FAINTEST_GHOST_UM)
        ghosts = [
            order
            for order in (np.flatnonzero(peaks) + 1).tolist()
            if _kind(amplitude_um, order, teeth, True) == "ghost"
        ]
        listed |= set(sorted(ghosts, key=lambda order: -amplitude_um[order])[:_STRONGEST_OTHERS])
    return [
        Order(
            order=order, amplitude_um=float(amplitude_um[order]), kind=_kind(amplitude_um, order, teeth, shows_ghosts)
        )
        for order in sorted(listed)
    ]


def _kind(amplitude_um: Floats, order: int, teeth: int, shows_ghosts: bool) -> OrderKind:
    if order % teeth == 0:
        return "mesh"
    if order <= teeth / 2:
        return "rotation"
    nearest_mesh = teeth * round(order / teeth)
    own_um, mirror = amplitude_um[order], 2 * nearest_mesh - order
    # What varies from tooth to tooth shows on both sides of a mesh harmonic; a pitch pattern also in its own low order.
    mirrored = mirror < len(amplitude_um) and mirror != order and amplitude_um[mirror] > own_um / 2
    if (
        mirrored
        or amplitude_um[abs(order - nearest_mesh)] > own_um
        or (abs(order - nearest_mesh) == 1 and not shows_ghosts)
    ):
        return "sideband"
    around_um = np.median(amplitude_um[max(order - teeth, 1) : order + teeth])
    stands_out = own_um >= max(_FAINTEST_GHOST_UM, _GHOST_PROMINENCE * around_um)
    # A wave that the master cannot follow into its valleys also shows at sums with the mesh orders.
    is_echo = (
        amplitude_um[order % teeth :: teeth].max() > 2 * own_um and amplitude_um[order % teeth :: teeth].argmax() > 0
    )
    return "ghost" if shows_ghosts and stands_out and not is_echo else "other"
