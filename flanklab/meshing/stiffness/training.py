"""Train the network on the solver's results. Usage: python -m flanklab.meshing.stiffness.training

Every gear here has a fractional number of teeth, so no real gear is among those that the network has seen.
"""

import math
from itertools import pairwise
from typing import cast

import numpy as np
from scipy.linalg import solve

from flanklab.geometry.gear import Gear
from flanklab.geometry.pair import Pair
from flanklab.meshing.stiffness import network
from flanklab.meshing.stiffness.compliance import solve_tooth
from flanklab.meshing.stiffness.hertz import STEEL, strip_half_width_mm
from flanklab.meshing.stiffness.network import Layers
from flanklab.meshing.stiffness.tooth import Tooth
from flanklab.schema import Floats

SEED = 6336
_GEARS, _MATES, _STRIPS_PER_MATE = 100, 12, 10
_HIDDEN = (16, 16)
_STEPS = 200
# These are wider than the range that is offered. A pair that shares the load carries down to a third of it.
_TEETH = (16.0, 110.0)
_NORMAL_LOAD_N_PER_MM2 = (0.5, 260.0)


def training_teeth() -> Floats:
    """Return tooth counts spread evenly in the logarithm, each moved to the nearest odd twentieth."""
    return np.asarray((np.floor(10 * np.geomspace(*_TEETH, _GEARS)) + 0.5) / 10)


def examples(random: np.random.Generator) -> tuple[Floats, Floats]:
    """Return the training set: the features, and the logarithms of the solver's two compliances."""
    rows, targets = [], []
    lightest, heaviest = np.log(_NORMAL_LOAD_N_PER_MM2)
    for teeth in training_teeth():
        gear = _gear(teeth)
        solved = solve_tooth(Tooth.of(gear, "radial_root"), STEEL.poisson_ratio)
        for mate_teeth in np.geomspace(*_TEETH, _MATES):
            pair = Pair(gear, _gear(mate_teeth), (teeth + mate_teeth) / 2)
            # Both ends of the path, and more strips near them than between: the curve bends most there.
            along = np.append([0, 1], random.beta(0.7, 0.5, _STRIPS_PER_MATE - 2))
            roll = pair.start_roll_mm + along * (gear.tip_roll_mm - pair.start_roll_mm)
            roll = roll[roll > solved.tooth.form_roll]
            load = np.exp(random.uniform(lightest, heaviest, len(roll)))
            half_width = strip_half_width_mm(pair, roll, load, (STEEL, STEEL))
            rows.append(network.features(gear, roll, half_width))
            targets.append(np.log(solved.at(roll, half_width)).T)
    return np.vstack(rows), np.vstack(targets)


def fit(rows: Floats, targets: Floats, hidden: tuple[int, ...], steps: int, random: np.random.Generator) -> Layers:
    """Fit the weights by Levenberg–Marquardt least squares, which suits a network of a few hundred of them."""
    widths = (rows.shape[1], *hidden, targets.shape[1])
    layers = [random.normal(0, 0.7 / math.sqrt(inputs), (inputs + 1, outputs)) for inputs, outputs in pairwise(widths)]
    layers[-1][-1] = targets.mean(axis=0)
    damping = 10.0
    for _ in range(steps):
        misses, slopes = _misses(layers, rows, targets), _jacobian(layers, rows)
        curvature, gradient = slopes.T @ slopes, slopes.T @ misses
        while damping < 1e9:
            trial = _moved(layers, -solve(curvature + damping * np.eye(len(gradient)), gradient, assume_a="pos"))
            if np.linalg.norm(_misses(trial, rows, targets)) < np.linalg.norm(misses):
                layers, damping = trial, max(damping / 3, 1e-5)
                break
            damping *= 2
    return layers


def _gear(teeth: float) -> Gear:
    return Gear(cast(int, float(teeth)), 1.0, network.PRESSURE_ANGLE_DEG, 0.0, 1.0)


def _misses(layers: Layers, rows: Floats, targets: Floats) -> Floats:
    return (network.activations(layers, rows)[-1] - targets).ravel()


def _jacobian(layers: Layers, rows: Floats) -> Floats:
    """Return the derivative of each output of each row by each weight, by backpropagation."""
    *inputs, output = network.activations(layers, rows)
    back, blocks = np.tile(np.eye(output.shape[1]), (len(rows), 1, 1)), []
    for layer, values in zip(layers[::-1], inputs[::-1], strict=True):
        with_bias = np.column_stack([values, np.ones(len(rows))])
        blocks.append((with_bias[:, None, :, None] * back[:, :, None, :]).reshape(output.size, -1))
        back = back @ layer[:-1].T * (1 - values**2)[:, None, :]
    return np.hstack(blocks[::-1])


def _moved(layers: Layers, step: Floats) -> Layers:
    parts = np.split(step, np.cumsum([layer.size for layer in layers])[:-1])
    return [layer + part.reshape(layer.shape) for layer, part in zip(layers, parts, strict=True)]


def main() -> None:
    random = np.random.default_rng(SEED)
    rows, targets = examples(random)
    layers = fit(rows, targets, _HIDDEN, _STEPS, random)
    np.savez(network.WEIGHTS_PATH, *layers)
    misses = np.abs(_misses(layers, rows, targets))
    print(f"{len(rows)} strips, {sum(layer.size for layer in layers)} weights: {network.WEIGHTS_PATH.name} is written")
    print(f"Miss on the training set: {np.sqrt(np.mean(misses**2)):.3%} rms, {misses.max():.3%} at most")


if __name__ == "__main__":
    main()
