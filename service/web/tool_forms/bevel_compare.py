from dataclasses import replace

from service.web.tool_forms import Form
from service.web.tool_forms.bevel_flanks import SETTINGS

FORM: Form = {
    f"{key.capitalize()}: {title.lower()}": [replace(entry, path=f"{key}.{entry.path}") for entry in entries]
    for key in ("nominal", "other")
    for title, entries in SETTINGS.items()
    if (key, title) != ("other", "Blank")
}
