"""A check of a bevel gear's machine settings against the spiral angle and the thickness on its drawing."""

from functools import partial

from flanklab.geometry.bevel.envelope import kinematic_flank
from flanklab.geometry.bevel.grid import angles_deg, on_pitch_cone
from flanklab.geometry.bevel.settings import SIDES, BevelSettings
from flanklab.geometry.bevel.slot import outer_thickness_mm
from flanklab.model.results import Notice, notices_of

_SPIRAL_LEEWAY_DEG = 2


def drawing_notices(case: BevelSettings) -> list[Notice]:
    """Warn where the settings miss the drawing: a slip in them still gives a smooth flank, but the wrong one."""
    blank, messages = case.blank, {}
    means = (kinematic_flank(case, side, on_pitch_cone(blank, blank.mean_mm)) for side in SIDES)
    spirals_deg = [angles_deg(each.cone_normals[0])[0] for each in means if not each.faults[0]]
    thickness_mm = outer_thickness_mm(case, partial(kinematic_flank, case))
    if blank.spiral_angle_deg is not None and spirals_deg:
        mean_deg = sum(spirals_deg) / len(spirals_deg)
        if abs(mean_deg - blank.spiral_angle_deg) > _SPIRAL_LEEWAY_DEG:
            messages["spiral_angle_differs"] = (
                f"These settings give a spiral angle of {mean_deg:.2f}°, not the blank's {blank.spiral_angle_deg:g}°."
            )
    stated_mm, module_mm = blank.outer_tooth_thickness_mm, blank.outer_pitch_diameter_mm / blank.teeth
    if stated_mm and thickness_mm and abs(thickness_mm - stated_mm) > 0.1 * module_mm:
        messages["thickness_differs"] = (
            f"These settings give an outer tooth thickness of {thickness_mm:.3f} mm, and the blank says {stated_mm:g}."
        )
    if advice := case.inverted_ratio_advice:
        messages["ratio_may_be_inverted"] = f"The ratio of roll does not fit the pitch angle: {advice}."
    return notices_of(messages)
