"""The engineer's tools. Each takes one document, and has a command, a route and a page through `Tool`."""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from flanklab.tools.tool import AnyTool

# Each tool's module has its `TOOL`. A module of the tool's name in `service.web.tool_forms` has its `FORM`.
_MODULE_OF = {
    "geometry": "pair_design.tool",
    "stiffness": "stiffness.tool",
    "contact": "contact.tool",
    "fatigue": "fatigue.tool",
    "bevel_flanks": "bevel.flanks_tool",
    "bevel_compare": "bevel.compare_tool",
    "bevel_correct": "bevel.correct_tool",
}
TOOL_NAMES = tuple(_MODULE_OF)


def tool_named(name: str) -> "AnyTool":
    tool: AnyTool = import_module(f"{__name__}.{_MODULE_OF[name]}").TOOL
    return tool
