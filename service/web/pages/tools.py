"""The engineering tools. The case stands in the address, so that a result can be passed on as a link."""

import json
from base64 import b64encode
from functools import partial
from typing import Any

from fastapi import HTTPException, Request, Response
from fastapi.responses import RedirectResponse

from flanklab import InputError
from flanklab.readers import SourceFile
from flanklab.readers.validation import parse_json
from flanklab.tools import TOOL_NAMES, tool_named
from flanklab.tools.tool import AnyTool
from service.actions.tools import run_tool
from service.api.access.roles import Reader
from service.api.bodies.files import download
from service.web.pages.entries import flattened, other_entries
from service.web.rendering import page_router, render
from service.web.tool_forms import form_of

router = page_router()


@router.get("/tools")
def first_tool(_caller: Reader) -> Response:
    return RedirectResponse(f"/tools/{TOOL_NAMES[0]}", 303)


@router.get("/tools/{name}")
def tool_page(_caller: Reader, name: str, request: Request, case: str = "") -> Response:
    tool, form = _tool(name), form_of(name)
    document = _document(case) if case else tool.case.model_json_schema()["examples"][0]
    known = [entry for entries in form.values() for entry in entries]
    values = flattened(document, whole={entry.path for entry in known if entry.kind in ("json", "list")})
    return render(
        request,
        "tool.html",
        name=name,
        tools={each: tool_named(each) for each in TOOL_NAMES},
        form=form,
        values=values,
        others=other_entries(values, known),
        case=case or json.dumps(document),
        is_example=not case,
    )


@router.get("/tools/{name}/result")
async def tool_result(caller: Reader, name: str, case: str, request: Request) -> Response:
    tool = _tool(name)
    try:
        values = await run_tool(caller, tool, _document(case), partial(_shown, tool))
    except InputError as error:
        return render(request, "tool_refusal.html", error=error, form=form_of(name))
    return render(request, "tool_result.html", name=name, tool=tool, case=case, **values)


@router.get("/tools/{name}/files/{file_name}")
async def tool_file(caller: Reader, name: str, file_name: str, case: str) -> Response:
    tool = _tool(name)
    contents = {export.name: export.content for export in tool.exports}
    contents["result.json"] = lambda _case, result: result.model_dump_json(indent=1).encode()
    if file_name not in contents:
        raise HTTPException(404, f"this tool writes no {file_name[:60]!r}")
    return download(SourceFile(file_name, await run_tool(caller, tool, _document(case), contents[file_name])))


def _tool(name: str) -> AnyTool:
    if name not in TOOL_NAMES:
        raise HTTPException(404, f"there is no tool {name[:60]!r}")
    return tool_named(name)


def _document(case: str) -> dict[str, Any]:
    if not isinstance(document := parse_json(case), dict):
        raise InputError("an object is needed here", field="case")
    return document


def _shown(tool: AnyTool, case: Any, result: Any) -> dict[str, Any]:
    from flanklab.tools.plot_picture import picture

    return {
        "findings": tool.findings(case, result),
        "warnings": result.warnings,
        "tables": tool.tables(case, result),
        "pictures": [(plot, b64encode(picture([plot], "svg")).decode()) for plot in tool.plots(case, result)],
    }
