from flanklab.tools.fatigue.materials import MATERIALS
from service.web.pages.entries import Entry
from service.web.tool_forms import Form

_MATERIALS = (("", "none"), *((name, each.description) for name, each in MATERIALS.items()))

FORM: Form = {
    "Pair": (
        Entry("module_mm", "Normal module, mm", required=True),
        Entry("face_width_mm", "Face width, mm", required=True),
        Entry("pressure_angle_deg", "Pressure angle, °", hint="20"),
        Entry("helix_angle_deg", "Helix angle, °", hint="0"),
        Entry("centre_distance_mm", "Centre distance, mm", hint="no backlash"),
    ),
    **{
        title: (
            Entry(f"gears.{index}.teeth", "Teeth", required=True),
            Entry(f"gears.{index}.profile_shift", "Profile shift", hint="0"),
            Entry(f"gears.{index}.tip_diameter_mm", "Tip diameter, mm", hint="standard"),
            Entry(f"gears.{index}.base_pitch_error_um", "Base pitch error, µm"),
            Entry(f"gears.{index}.measurement", "Or a measurement's id", "text"),
        )
        for index, title in enumerate(("First gear", "Second gear"))
    },
    "Duty of the first gear": (
        Entry("torque_nm", "Torque, N·m", required=True),
        Entry("speed_rpm", "Speed, rpm", required=True),
    ),
    "Material": (
        Entry("material", "Steel and treatment", "text", choices=_MATERIALS),
        Entry("limit_mpa", "Or a limit, MPa"),
        Entry("core_yield_mpa", "Core's yield, MPa"),
        Entry("case_depth_mm", "Case depth, mm"),
    ),
}
