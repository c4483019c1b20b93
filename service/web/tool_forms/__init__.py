"""The fields on each engineering tool's page. What a case has beyond them is shown as JSON, so none of it is lost."""

from collections.abc import Sequence
from importlib import import_module

from service.web.pages.entries import Entry

# By the heading of each group of fields.
Form = dict[str, Sequence[Entry]]


def form_of(tool_name: str) -> Form:
    form: Form = import_module(f"{__name__}.{tool_name}").FORM
    return form
