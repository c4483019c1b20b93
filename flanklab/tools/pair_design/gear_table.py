"""One gear's column of the table, with its inspection sizes."""

from flanklab.geometry.outline import outline_of
from flanklab.geometry.shift_plane import Meshes
from flanklab.geometry.sizes import Fault, best_ball_diameter_mm, best_span_teeth, over_balls, span, span_width_mm
from flanklab.model.results import Notice
from flanklab.tools.pair_design.case import PairGear
from flanklab.tools.pair_design.gears import sizes_of
from flanklab.tools.pair_design.limits import GEAR_NAMES
from flanklab.tools.pair_design.result import GearTable

_FAULTS: dict[Fault, str] = {
    "below_flank": "has no value: contact would be below the involute",
    "above_flank": "has no value: contact would be above the involute",
    "on_root": "has no value: the ball would rest on the root",
    "face_too_narrow": "cannot be measured: it needs over {needed_mm:.3f} mm of face, and the flank has {width_mm:g}",
    "not_proud": "cannot be measured with flat anvils: the balls do not stand above the tips",
}


def gear_table(given: PairGear, mesh: Meshes, side: int) -> tuple[GearTable, list[Notice]]:
    """Compute one gear's diameters, thicknesses, sliding and inspection sizes, and warn of unmeasurable ones."""
    shifted, start_mm = mesh.gears[side], mesh.active_start_roll_mm(side)
    cut, gear, outline = shifted.cut, shifted.cut.gear, outline_of(shifted.cut)
    span_teeth = given.span_teeth or best_span_teeth(cut)
    ball_mm = given.ball_diameter_mm or best_ball_diameter_mm(cut, outline)
    spanned, balls = span(cut, span_teeth), over_balls(cut, outline, ball_mm)

    def notice(code: str, size: str, fault: Fault, between_contacts_mm: float, advice: str) -> Notice:
        cause = _FAULTS[fault].format(needed_mm=span_width_mm(cut, between_contacts_mm), width_mm=cut.flank_width_mm)
        return Notice(code=code, message=f"The {GEAR_NAMES[side]}'s {size} {cause}. {advice}.")

    notices = []
    if spanned.fault:
        best = best_span_teeth(cut)
        advice = "No other span fits" if span(cut, best).fault else f"A span over {best} teeth fits"
        size = f"span over {span_teeth} teeth"
        notices.append(notice("span_not_measurable", size, spanned.fault, spanned.value_mm or 0, advice))
    if balls.fault:
        best_mm = best_ball_diameter_mm(cut, outline)
        advice = "No usual ball fits" if over_balls(cut, outline, best_mm).fault else f"Balls of {best_mm:g} mm fit"
        size = f"size over {ball_mm:g} mm balls"
        notices.append(notice("over_balls_not_measurable", size, balls.fault, ball_mm, advice))
    has_thickness = cut.root_form_diameter_mm <= gear.reference_diameter_mm <= cut.tip_form_diameter_mm
    if not has_thickness:
        message = f"The {GEAR_NAMES[side]}'s reference circle misses its involute, so no thickness is given there."
        notices.append(Notice(code="reference_circle_off_flank", message=message))

    table = GearTable(
        **dict(sizes_of(cut)),
        helix_angle_deg=gear.helix_angle_deg,
        virtual_teeth=gear.virtual_teeth,
        reference_diameter_mm=gear.reference_diameter_mm,
        base_diameter_mm=2 * gear.base_radius_mm,
        working_diameter_mm=2 * float(mesh.centre_distance_mm) / (1 + mesh.gears[1 - side].cut.gear.teeth / gear.teeth),
        root_diameter_mm=cut.root_diameter_mm,
        root_form_diameter_mm=cut.root_form_diameter_mm,
        active_root_diameter_mm=gear.diameter_mm(float(start_mm)),
        tip_clearance_mm=float(mesh.tip_clearance_mm(side)),
        tooth_thickness_mm=cut.flank_thickness_mm(gear.reference_diameter_mm) if has_thickness else None,
        tip_thickness_mm=float(shifted.tip_thickness_mm),
        span_teeth=span_teeth,
        span_mm=spanned.value_mm,
        span_contact_diameter_mm=spanned.contact_diameter_mm,
        span_measurable=spanned.fault is None,
        ball_diameter_mm=ball_mm,
        over_balls_mm=balls.value_mm,
        ball_contact_diameter_mm=balls.contact_diameter_mm,
        over_balls_measurable=balls.fault is None,
        sliding_root=float(mesh.sliding(side, start_mm)),
        sliding_tip=float(mesh.sliding(side, mesh.active_end_roll_mm(side))),
    )
    return table, notices
