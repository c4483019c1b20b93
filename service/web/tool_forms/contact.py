from service.web.pages.entries import Entry
from service.web.tool_forms import Form

_FLANKS = (("", "as measured"), ("left", "left"), ("right", "right"))

FORM: Form = {
    "A stored gear": (
        Entry("measurement", "Measurement's id", "text"),
        Entry("part", "Part's number", "text"),
    ),
    "Or a gear as drawn: clear it for a stored one": (
        Entry("part.teeth", "Teeth"),
        Entry("part.module_mm", "Normal module, mm"),
        Entry("part.face_width_mm", "Face width, mm"),
        Entry("part.pressure_angle_deg", "Pressure angle, °", hint="20"),
        Entry("part.helix_angle_deg", "Helix angle, °", hint="0"),
        Entry("part.profile_shift", "Profile shift", hint="0"),
        Entry("part.master.teeth", "Master's teeth"),
    ),
    "Its modifications": (
        Entry("part.modifications.tip_relief.amount_um", "Tip relief, µm", hint="negative"),
        Entry("part.modifications.tip_relief.diameters_mm", "Between diameters, mm", "list"),
        Entry("part.modifications.root_relief.amount_um", "Root relief, µm", hint="negative"),
        Entry("part.modifications.root_relief.diameters_mm", "Between diameters, mm", "list"),
        Entry("part.modifications.helix_crowning_um", "Helix crowning, µm"),
    ),
    "A mate in the master's place": (
        Entry("mate", "Measurement's id", "text"),
        Entry("mate_part", "Part, as JSON", "json", hint='"G-40"'),
        Entry("centre_distance_mm", "Centre distance, mm", hint="no backlash"),
    ),
    "Load": (
        Entry("torque_nm", "Torque, N·m", hint="the quietest"),
        Entry("sweep.from_nm", "Sweep from, N·m", hint="0"),
        Entry("sweep.to_nm", "Sweep to, N·m"),
        Entry("sweep.points", "Points", hint="21"),
        Entry("flank", "Flanks", "text", choices=_FLANKS),
        Entry("misalignment_um", "Misalignment, µm", hint="0"),
    ),
    "Stiffness": (
        Entry("elasticity.elastic_modulus_gpa", "Gear's modulus, GPa", hint="210"),
        Entry("elasticity.poisson_ratio", "Gear's Poisson ratio", hint="0.3"),
        Entry("mate_elasticity.elastic_modulus_gpa", "Mate's modulus, GPa", hint="210"),
        Entry("mate_elasticity.poisson_ratio", "Mate's Poisson ratio", hint="0.3"),
        Entry("pair_stiffness_n_per_mm_um", "One pair, N/(mm·µm)", hint="finite elements"),
    ),
}
