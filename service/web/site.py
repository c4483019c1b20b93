"""The API with the dashboard in front of it."""

from importlib.metadata import distribution
from pathlib import Path

from fastapi import Depends, FastAPI, Response
from fastapi.responses import FileResponse
from fastapi.staticfiles import StaticFiles
from starlette.types import Scope

from service.actions.resources import Resources
from service.api.app import create_app
from service.api.parameters import refuse_repeated_parameters
from service.web.pages import batches, measurement, measurements, overview, parts, sign_in, tools, what_if


class _AlwaysChecked(StaticFiles):
    """A browser must ask again each time, or it may go on running the scripts of the release before."""

    async def get_response(self, path: str, scope: Scope) -> Response:
        response = await super().get_response(path, scope)
        response.headers["Cache-Control"] = "no-cache"
        return response


def create_site(resources: Resources) -> FastAPI:
    app = create_app(resources)
    for pages in (overview, measurements, measurement, parts, batches, what_if, tools, sign_in):
        app.include_router(pages.router, dependencies=[Depends(refuse_repeated_parameters)], include_in_schema=False)
    app.add_api_route("/static/plotly.min.js", _plotly_script, include_in_schema=False)
    app.mount("/static", _AlwaysChecked(directory=Path(__file__).with_name("static")))
    return app


def _plotly_script() -> FileResponse:
    """Serve Plotly from the installed package. Pages ask for it by its version, so a browser may keep it."""
    script = distribution("plotly").locate_file("plotly/package_data/plotly.min.js")
    return FileResponse(str(script), headers={"Cache-Control": "max-age=31536000, immutable"})
