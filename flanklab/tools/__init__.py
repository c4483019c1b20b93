"""The engineer's tools. Each takes one document, and has a command, a route and a page through `Tool`."""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from flanklab.tools.tool import AnyTool

# Each has a module here with its `TOOL`, and one in `service.web.tool_forms` with its `FORM`.
TOOL_NAMES = ("geometry", "stiffness", "contact", "fatigue", "bevel_flanks", "bevel_compare", "bevel_correct")


def tool_named(name: str) -> "AnyTool":
    tool: AnyTool = import_module(f"{__name__}.{name}").TOOL
    return tool
