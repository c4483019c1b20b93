"""Pages and routes check the role when a request comes in, and their actions check it again by themselves."""

import json
from importlib import import_module
from pkgutil import iter_modules

import pytest
from fastapi import Request
from fastapi.testclient import TestClient

from flanklab.tools import tool_named
from service.actions.access import Caller
from service.actions.resources import Resources
from service.api.access.roles import Admin, AnyCaller, Reader, Uploader
from service.web import pages
from service.web.site import create_site
from tests.servers import on_sqlite_only
from tests.service.api.test_access import EVERYONE, READERS, bearer, roles_allowed
from tests.service.support import G24, LOCAL

pytestmark = on_sqlite_only

_CASE = json.dumps(tool_named("geometry").case.model_json_schema()["examples"][0])
_QUERIES = {
    "/part-control-chart": {"part": "G-24"},
    "/part-stages": {"part": "G-24"},
    "/tools/{name}/result": {"case": _CASE},
    "/tools/{name}/files/{file_name}": {"case": _CASE},
    **{f"/api/v1/stats/{each}": {"characteristic": "runout"} for each in ("trend", "control-chart", "capability")},
}
_BODIES = {"parts": G24, "schedules": {"cron": "30 2 * * *", "time_zone": "UTC", "batch": {}}}
# They show an empty form, and read nothing.
_WITHOUT_ACTION = {"/tools", "/tools/{name}"}


@pytest.fixture
def site(settings, database):
    return TestClient(create_site(Resources(settings, database)), follow_redirects=False, **LOCAL)


def roles_by_page():
    """The rule as the manual states it, so that a page added later is held to it too."""
    modules = [import_module(f"{pages.__name__}.{each.name}") for each in iter_modules(pages.__path__)]
    routes = [route for module in modules if hasattr(module, "router") for route in module.router.routes]
    paths = {route.path for route in routes if hasattr(route, "path")} - {"/sign-in", "/sign-out"}
    assert len(paths) > 15
    return {path: EVERYONE if path == "/" or path.startswith("/measurements") else READERS for path in paths}


def call(site, method, path, headers=None):
    steps = {"{name}": "geometry", "{file_name}": "result.json", "{number}": "G-24", "{number:path}": "G-24"}
    address = "/".join(steps.get(step, "1" if step.startswith("{") else step) for step in path.split("/"))
    body = None if method == "get" else _BODIES.get(path.split("/")[3], {})
    return site.request(method, address, params=_QUERIES.get(path), json=body, headers=headers)


def test_every_page_with_every_role(site, database):
    headers = {role: bearer(database, role, role) for role in EVERYONE}

    for path, allowed in roles_by_page().items():
        assert call(site, "get", path).headers["location"].startswith("/sign-in"), path
        for role in EVERYONE:
            expected = (200, 303, 404) if role in allowed else (403,)
            assert call(site, "get", path, headers[role]).status_code in expected, (path, role)


@pytest.mark.parametrize("role", ["station", "viewer"])
def test_the_actions_refuse_a_role_that_a_page_or_route_has_let_in(site, role):
    def unchecked(request: Request):
        return Caller(request.app.state.resources, "someone", role)

    for dependency in (Admin, Reader, Uploader, AnyCaller):
        site.app.dependency_overrides[dependency.__metadata__[0].dependency] = unchecked
    paths = site.app.openapi()["paths"]
    calls = {(verb, path): roles_allowed(verb, path) for path in paths if "/api/" in path for verb in paths[path]}
    calls |= {("get", path): allowed for path, allowed in roles_by_page().items() if path not in _WITHOUT_ACTION}

    for (method, path), allowed in calls.items():
        if role not in allowed:
            answer = call(site, method, path)
            assert (answer.status_code, f"the key has {role}" in answer.text) == (403, True), (method, path)
    # The edges did let it in: what has no action is shown.
    assert call(site, "get", "/tools/{name}").status_code == 200
