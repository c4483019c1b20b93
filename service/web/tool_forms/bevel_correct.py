from service.web.pages.entries import Entry
from service.web.tool_forms import Form

FORM: Form = {
    "The measured gear: fill in one": (
        Entry("measurement", "A stored measurement's id", "text"),
        Entry("measured", "Its document, as JSON", "json"),
    ),
    "The fit": (
        Entry("adjust", "Settings that may change", "list", hint="all; or such as offset_mm, root_angle_deg"),
        Entry("noise_um", "A point's scatter, µm", hint="0.5"),
    ),
}
