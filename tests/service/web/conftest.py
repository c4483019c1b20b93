import shutil

import pytest
from fastapi.testclient import TestClient
from playwright.sync_api import expect, sync_playwright

from service.actions.resources import open_resources
from service.web.site import create_site
from tests.servers import PATIENCE_SECONDS, serving
from tests.service.support import LOCAL
from workers.dispatch import dispatching


@pytest.fixture
def client(settings, database):
    """Pages and API without a browser, with the embedded runner."""
    with open_resources(settings, dispatching) as resources, TestClient(create_site(resources), **LOCAL) as client:
        yield client


@pytest.fixture
def server(tmp_path):
    with serving(folder=tmp_path, time_zone="Europe/Berlin") as running:
        yield running


@pytest.fixture(scope="module")
def chromium():
    """For one module at a time: while Playwright runs, no other test could start an event loop."""
    if not (program := shutil.which("chromium")):
        pytest.skip("Chromium is not installed")
    expect.set_options(timeout=1000 * PATIENCE_SECONDS)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program)


@pytest.fixture
def page(chromium, server):
    """A tab that fails its test on a console error or an outside request.

    Chromium logs every answer of 400 or more. A test that provokes one adds its status to `page.expected_statuses`.
    """
    errors, outside = [], []

    def stop_outside_request(route):
        outside.append(route.request.url)
        route.abort()

    with chromium.new_context(base_url=server.url, viewport={"width": 1280, "height": 900}) as context:
        context.route(lambda url: not url.startswith(f"{server.url}/"), stop_outside_request)
        tab = context.new_page()
        tab.set_default_timeout(1000 * PATIENCE_SECONDS)
        tab.expected_statuses = []
        tab.on("console", lambda message: message.type == "error" and errors.append(message.text))
        tab.on("pageerror", lambda error: errors.append(str(error)))
        yield tab
    assert [text for text in errors if not any(f"status of {each} " in text for each in tab.expected_statuses)] == []
    assert outside == []
