"""A small neural network in place of one tooth's finite elements. It needs NumPy alone."""

import math
from functools import cache
from pathlib import Path

import numpy as np

from flanklab.geometry.gear import Gear
from flanklab.meshing.stiffness.tooth import Tooth
from flanklab.schema import Floats

WEIGHTS_PATH = Path(__file__).with_name("network_weights.npz")
TEETH_RANGE = (17, 100)
# This is the tangential load per mm of face width and per mm of module, on steel.
LOAD_RANGE_N_PER_MM2 = (2.0, 200.0)
PRESSURE_ANGLE_DEG = 20.0

Layers = list[Floats]  # Each holds its weights, and its biases as the last row.


def features(gear: Gear, roll: Floats, half_width: Floats) -> Floats:
    """Return the network's input, a row for each strip on a gear of module 1, with columns scaled to about ±1."""
    to_tip = np.maximum(gear.tip_roll_mm**2 - roll**2, 0) / (2 * gear.base_radius_mm)
    rows = np.empty((len(roll), 7))
    rows[:, 0] = math.log(gear.teeth / 41)
    rows[:, 1] = to_tip - 1
    rows[:, 2] = roll * (4 / gear.base_radius_mm) - 1.4
    rows[:, 3] = np.log(half_width) / 2 + 2
    # Near the tip, what counts is the distance from the corner, and how much of the strip that cuts off.
    rows[:, 4] = np.log(to_tip + half_width) / 3 + 0.5
    rows[:, 5] = half_width / (to_tip + half_width)
    rows[:, 6] = np.maximum(1 - to_tip / half_width, 0) ** 1.5
    return rows


def activations(layers: Layers, rows: Floats) -> list[Floats]:
    """Run the network forward, and return the input, each hidden layer's values, and the output."""
    values = [rows]
    for layer in layers:
        total = values[-1] @ layer[:-1] + layer[-1]
        values.append(total if layer is layers[-1] else np.tanh(total))
    return values


def predict(tooth: Tooth, _poisson_ratio: float, roll: Floats, half_width: Floats) -> Floats:
    """Predict both compliances as a `ToothModel`, for the default tooth and material alone, from their logarithms."""
    return np.exp(activations(shipped_layers(), features(tooth.gear, roll, half_width))[-1].T)


@cache
def shipped_layers() -> Layers:
    with np.load(WEIGHTS_PATH) as stored:
        return [stored[name] for name in sorted(stored.files)]
