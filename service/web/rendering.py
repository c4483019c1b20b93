"""From a template to a response, and from an error to a page that explains it."""

from collections.abc import Callable, Coroutine
from datetime import tzinfo
from functools import cache
from http import HTTPStatus
from importlib.metadata import version
from typing import Any

from fastapi import APIRouter, Request, Response
from fastapi.responses import HTMLResponse, RedirectResponse
from fastapi.routing import APIRoute
from jinja2 import Environment, PackageLoader, StrictUndefined

from flanklab import __version__
from flanklab.standards import all_classes, standard_names
from service.api.app import API_PREFIX
from service.api.problems import REFUSALS, explain
from service.errors import DATABASE_ERRORS
from service.web import formats
from service.web.formats import address

_HEADERS = {
    # Plotly writes style sheets into the page. Scripts come from this server alone, and none is inline.
    "Content-Security-Policy": (
        "default-src 'none'; script-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data: blob:; "
        "connect-src 'self'; form-action 'self'; base-uri 'none'; frame-ancestors 'none'"
    ),
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
    "Cache-Control": "no-store",
}


@cache
def _templates() -> Environment:
    templates = Environment(
        loader=PackageLoader("service.web"),
        autoescape=True,
        undefined=StrictUndefined,
        finalize=lambda value: "" if value is None else value,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    templates.filters |= formats.FILTERS
    templates.tests["synthetic"] = formats.is_synthetic
    templates.globals |= {"address": address, "api": API_PREFIX, "version": __version__, "plotly": version("plotly")}
    templates.globals |= {"standard_names": standard_names(), "all_classes": list(all_classes())}
    for name, macros in (("ui", "macros.html"), ("entries", "entries.html")):
        templates.globals[name] = templates.get_template(macros).module
    return templates


def render(request: Request, template: str, *, status: int = 200, **values: Any) -> Response:
    zone: tzinfo | None = request.app.state.resources.settings.time_zone
    common = {"request": request, "caller": getattr(request.state, "caller", None), "zone": zone}
    return HTMLResponse(_templates().get_template(template).render(common | values), status, _HEADERS)


def page_router() -> APIRouter:
    return APIRouter(route_class=_PageRoute)


class _PageRoute(APIRoute):
    def get_route_handler(self) -> Callable[[Request], Coroutine[Any, Any, Response]]:
        answer = super().get_route_handler()

        async def answer_or_explain(request: Request) -> Response:
            try:
                return await answer(request)
            except REFUSALS as error:
                status, refusal, _ = explain(error)
                if status == 401:
                    here = request.scope["raw_path"].decode("latin-1") + "?" + request.url.query
                    return RedirectResponse(address("/sign-in", next=here.removesuffix("?")), 303)
                cause = str(refusal)
            except DATABASE_ERRORS:
                status, cause = 503, "the database is not available; try again in a moment"
            return render(request, "error.html", status=status, title=HTTPStatus(status).phrase, cause=cause)

        return answer_or_explain
