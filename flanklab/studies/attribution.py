"""What each cause adds to a flank's figures."""

import math

import numpy as np
from pydantic import Field

from flanklab.geometry.pair import Pair
from flanklab.meshing.engagements import Engagements
from flanklab.meshing.flank_surface import Surface
from flanklab.meshing.gear_flanks import Figures, figures_of
from flanklab.meshing.kinematic import kinematic_deviation_um
from flanklab.meshing.roll_figures import analyse_roll
from flanklab.model.part import SingleFlankSettings
from flanklab.schema import Floats, OutputDocument
from flanklab.studies.causes import Cause, split_by_cause

_MOST_TEETH = 3
NEGLIGIBLE_UM = 0.05


class Contribution(OutputDocument):
    cause: Cause
    alone: Figures = Field(description="Of a gear that has this deviation and no other")
    without: Figures = Field(description="Of this gear, were this deviation removed")
    weight: float = Field(description="The root mean square of its three figures alone, each over the whole gear's")
    worst_teeth: list[int] = Field(description="Empty where it is much the same on all teeth")


def contributions(whole: Surface, designed: Surface, pair: Pair, settings: SingleFlankSettings) -> list[Contribution]:
    """Roll each cause alone, and the flank without it. The cause with the greatest weight comes first."""
    teeth = whole.gear.teeth

    def rolled_um(surface: Surface) -> Floats:
        return kinematic_deviation_um(surface.model(), pair, settings.samples_per_pitch)

    overall = figures_of(rolled_um(whole), teeth, settings)
    found = []
    for cause, part in split_by_cause(whole, designed).items():
        alone_um = rolled_um(part)
        alone = figures_of(alone_um, teeth, settings)
        shares = [value / getattr(overall, name) if overall.total_um > NEGLIGIBLE_UM else 0 for name, value in alone]
        found.append(
            Contribution(
                cause=cause,
                alone=alone,
                without=figures_of(rolled_um(whole - part), teeth, settings),
                # A cause that others cancel can be larger alone than the whole is; that makes it no more of a cause.
                weight=math.hypot(*(min(share, 1) for share in shares)) / math.sqrt(3),
                worst_teeth=_worst_teeth(part, cause, alone_um, settings) if alone.total_um > NEGLIGIBLE_UM else [],
            )
        )
    return sorted(found, key=lambda each: -each.weight)


def _worst_teeth(part: Surface, cause: Cause, alone_um: Floats, settings: SingleFlankSettings) -> list[int]:
    """Name the tooth furthest out for eccentricity, the most uneven for pitch, and else the most dynamic ones."""
    if cause == "eccentricity":
        return [int(part.pitch_um.argmax()) + 1]
    if cause == "uneven_pitch":
        severity = np.abs(2 * part.pitch_um - np.roll(part.pitch_um, 1) - np.roll(part.pitch_um, -1))
    else:
        dynamic = analyse_roll(alone_um, part.gear.teeth, settings)[1].dynamic_um_per_rad2
        # The pitch before each tooth's pitch point and the one after it: all that it has a hand in.
        rows = np.abs(dynamic).reshape(part.gear.teeth, -1).max(axis=1)
        severity = np.empty_like(rows)
        severity[Engagements(part.model()).teeth] = rows + np.roll(rows, 1)
    worst = np.argsort(-severity)[:_MOST_TEETH]
    notable = (severity[worst] > 1.3 * np.median(severity)) & (severity[worst] > 0.7 * severity.max())
    return [int(index) + 1 for index in worst[notable]]
