from service.web.pages.entries import Entry
from service.web.tool_forms import Form

_YES_OR_NO = (("", "no"), ("true", "yes"))


def _gear(path: str) -> tuple[Entry, ...]:
    return (
        Entry(f"{path}.teeth", "Teeth", required=True),
        Entry(f"{path}.profile_shift", "Profile shift", hint="0, or solved"),
        Entry(f"{path}.addendum", "Addendum, modules", hint="1"),
        Entry(f"{path}.tip_diameter_mm", "Or tip diameter, mm"),
        Entry(f"{path}.tip_chamfer_mm", "Tip chamfer, mm", hint="0"),
        Entry(f"{path}.tip_form_diameter_mm", "Or tip form diameter, mm"),
        Entry(f"{path}.face_width_mm", "Own face width, mm"),
        Entry(f"{path}.face_chamfer_mm", "Face chamfer, mm", hint="0"),
        Entry(f"{path}.thinning_mm", "Own thinning, mm", hint="from the backlash"),
        Entry(f"{path}.tool.addendum", "Tool's addendum, modules", hint="mate's + 0.25"),
        Entry(f"{path}.tool.tip_radius", "Tool's tip radius, modules", hint="0.38"),
        Entry(f"{path}.span_teeth", "Teeth in the span", hint="chosen"),
        Entry(f"{path}.ball_diameter_mm", "Ball diameter, mm", hint="chosen"),
    )


FORM: Form = {
    "Pair": (
        Entry("module_mm", "Normal module, mm", required=True),
        Entry("face_width_mm", "Face width, mm"),
        Entry("pressure_angle_deg", "Pressure angle, °", hint="20"),
        Entry("helix_angle_deg", "Helix angle, °", hint="0"),
        Entry("centre_distance_mm", "Centre distance, mm", hint="from the shifts"),
        Entry("backlash_mm", "Normal backlash, mm", hint="0"),
        Entry("thinning_by", "Teeth are thinned by", "text", choices=(("", "a thicker tool"), ("infeed", "infeed"))),
        Entry("shorten_tips", "Shorten the tips", "json", choices=_YES_OR_NO),
    ),
    "Targets, beside the centre distance": (
        Entry("targets.balanced_sliding", "Balanced sliding", "json", choices=_YES_OR_NO),
        Entry("targets.transverse_contact_ratio", "Contact ratio εα"),
        Entry("targets.first_tip_diameter_mm", "First tip diameter, mm"),
        Entry("targets.second_tip_diameter_mm", "Second tip diameter, mm"),
    ),
    "First gear": _gear("gears.0"),
    "Second gear": _gear("gears.1"),
}
