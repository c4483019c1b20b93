from service.web.pages.entries import Entry
from service.web.tool_forms import Form

SETTINGS: Form = {
    "Blank": (
        Entry("blank.teeth", "Teeth", required=True),
        Entry("blank.mate_teeth", "Mate's teeth"),
        Entry("blank.shaft_angle_deg", "Shaft angle, °", hint="90"),
        Entry("blank.outer_pitch_diameter_mm", "Outer pitch diameter, mm", required=True),
        Entry("blank.face_width_mm", "Face width, mm", required=True),
        Entry("blank.mean_cone_distance_mm", "Mean cone distance, mm", hint="mid-face"),
        Entry("blank.outer_addendum_mm", "Outer addendum, mm", required=True),
        Entry("blank.outer_dedendum_mm", "Outer dedendum, mm", required=True),
        Entry("blank.addendum_angle_deg", "Addendum angle, °", required=True),
        Entry("blank.dedendum_angle_deg", "Dedendum angle, °", required=True),
        Entry("blank.spiral_angle_deg", "Spiral angle, °", hint="as a check"),
        Entry("blank.outer_tooth_thickness_mm", "Outer thickness, mm", hint="as a check"),
    ),
    **{
        f"{blade.capitalize()} blade": (
            Entry(f"cutter.{blade}.point_radius_mm", "Point radius, mm", required=True),
            Entry(f"cutter.{blade}.angle_deg", "Angle, °", required=True),
            Entry(f"cutter.{blade}.edge_radius_mm", "Edge radius, mm", hint="0"),
        )
        for blade in ("inside", "outside")
    },
    "Machine": (
        Entry("machine.radial_setting_mm", "Radial setting, mm", required=True),
        Entry("machine.cradle_angle_deg", "Cradle angle, ° (left −)", required=True),
        Entry("machine.root_angle_deg", "Root angle, °", required=True),
        Entry("machine.offset_mm", "Offset, mm", hint="0"),
        Entry("machine.centre_to_back_mm", "Centre to back, mm", hint="0"),
        Entry("machine.sliding_base_mm", "Sliding base, mm", hint="0"),
        Entry("machine.formed", "Flanks", "json", choices=(("", "generated"), ("true", "formed"))),
        Entry("machine.cradle_turns_per_work_turn", "Cradle per work turn"),
    ),
}

FORM: Form = SETTINGS | {
    "Grid": (
        Entry("grid.columns", "Columns", hint="9"),
        Entry("grid.rows", "Rows", hint="5"),
        *(
            Entry(f"grid.{edge}_margin_mm", f"{edge.capitalize()} margin, mm")
            for edge in ("toe", "heel", "tip", "root")
        ),
        Entry("method", "Method", "text", choices=(("", "kinematic"), ("cutting", "cutting simulation"))),
    )
}
