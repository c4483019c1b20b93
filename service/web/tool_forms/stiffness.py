from service.web.pages.entries import Entry
from service.web.tool_forms import Form

_METHODS = (("", "finite elements"), ("network", "network"))
_TOOTH_FORMS = (("", "radial"), ("generated", "rack-cut"))

FORM: Form = {
    "Pair": (
        Entry("teeth", "Teeth of both gears", "list", hint="20, 30", required=True),
        Entry("module_mm", "Module, mm", required=True),
        Entry("load_n_per_mm", "Tangential load, N/mm", required=True),
        Entry("method", "Method", "text", choices=_METHODS),
    ),
    "Teeth": (
        Entry("tooth_form", "Root", "text", choices=_TOOTH_FORMS),
        Entry("profile_shift", "Both profile shifts", "list", hint="0, 0"),
        Entry("pressure_angle_deg", "Pressure angle, °", hint="20"),
        Entry("dedendum", "Dedendum, modules", hint="1.25"),
        Entry("root_radius", "Root radius, modules", hint="0.38"),
        Entry("tip_diameter_mm", "Both tip diameters, mm", "list", hint="standard"),
    ),
    "Bodies": (
        Entry("centre_distance_mm", "Centre distance, mm", hint="no backlash"),
        Entry("bore_diameter_mm", "Both bores, mm", "list", hint="0.4 of the root"),
        Entry("elastic_modulus_gpa", "Young's modulus, GPa", hint="210"),
        Entry("poisson_ratio", "Poisson's ratio", hint="0.3"),
    ),
}
