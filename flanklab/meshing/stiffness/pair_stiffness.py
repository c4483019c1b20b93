"""A pair of spur teeth as a spring along the line of action."""

from collections.abc import Callable

import numpy as np

from flanklab.errors import InputError
from flanklab.geometry.pair import Pair
from flanklab.geometry.rack import RackTool
from flanklab.meshing.stiffness.hertz import STEEL, Material, strip_half_width_mm
from flanklab.meshing.stiffness.tooth import Tooth
from flanklab.schema import Floats

# This is in modules. So wide a strip covers half of the working depth.
_WIDEST_HALF_STRIP = 0.5

# From a tooth, its Poisson's ratio, and strips' roll lengths and half-widths, to what `ToothCompliance.at` gives.
ToothModel = Callable[[Tooth, float, Floats, Floats], Floats]


def finite_elements(
    tooth: Tooth, poisson_ratio: float, roll: Floats, half_width: Floats, refinement: float = 1.0
) -> Floats:
    """Return both compliances from the tooth's finite elements. This is the default `ToothModel`."""
    from flanklab.meshing.stiffness.compliance import solve_tooth

    return np.array(solve_tooth(tooth, poisson_ratio, refinement).at(roll, half_width))


def pair_stiffness_n_per_mm_um(
    pair: Pair,
    roll_mm: Floats,
    normal_load_n_per_mm: float | Floats,
    materials: tuple[Material, Material] = (STEEL, STEEL),
    tools: tuple[RackTool | None, RackTool | None] = (None, None),
) -> Floats:
    """Return the secant stiffness, load over approach, of one pair of rack-generated teeth with clamped bores.

    `roll_mm` are roll lengths of the first gear, and broadcast with the load. Beyond an end of its involute, a tooth
    answers as at that end. Each tooth is solved once and kept.
    """
    roll, load = np.broadcast_arrays(np.asarray(roll_mm, dtype=float), normal_load_n_per_mm)
    teeth = Tooth.of(pair.gear, "generated", tools[0]), Tooth.of(pair.mate, "generated", tools[1])
    against_bore, _ = tooth_compliances(pair, teeth, roll.ravel(), load.ravel(), materials)
    return np.asarray(1 / against_bore.sum(axis=0)).reshape(roll.shape)


def tooth_compliances(
    pair: Pair,
    teeth: tuple[Tooth, Tooth],
    roll_mm: Floats,
    normal_load_n_per_mm: float | Floats,
    materials: tuple[Material, Material],
    model: ToothModel = finite_elements,
) -> Floats:
    """Return the compliances in µm per N/mm, indexed by datum (the bore, the tooth's root), gear and position."""
    if pair.gear.helix_angle_deg or pair.mate.helix_angle_deg:
        raise InputError("the stiffness model is for spur gears")
    if not np.greater(normal_load_n_per_mm, 0).all():
        raise InputError("the load must be above 0")
    module_mm = pair.gear.module_mm
    half_width = strip_half_width_mm(pair, roll_mm, normal_load_n_per_mm, materials) / module_mm
    if (half_width > _WIDEST_HALF_STRIP).any():
        raise InputError(
            f"the load is too high: the contact strip would be {2 * half_width.max():.3g} modules wide, "
            f"and the model holds up to {2 * _WIDEST_HALF_STRIP:g}"
        )
    found = []
    for tooth, own_roll_mm, material in zip(teeth, (roll_mm, pair.line_of_action_mm - roll_mm), materials, strict=True):
        per_modulus = model(tooth, material.poisson_ratio, own_roll_mm / module_mm, half_width)
        found.append(per_modulus * (1000 / material.youngs_modulus_mpa))
    return np.stack(found, axis=1)
