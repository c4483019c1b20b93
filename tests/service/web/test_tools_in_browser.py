"""The engineering tools' forms in Chromium."""

import json
import re
from urllib.parse import parse_qs, urlsplit

import pytest
from playwright.sync_api import expect

from flanklab.tools import TOOL_NAMES, tool_named
from tests.servers import serving


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    """The tools store nothing, so their tests can share one."""
    with serving(folder=tmp_path_factory.mktemp("tools")) as running:
        yield running


@pytest.mark.parametrize("name", TOOL_NAMES)
def test_a_tools_untouched_form_sends_back_its_example(page, name):
    page.goto(f"/tools/{name}")

    page.get_by_role("button", name="Calculate").click()
    page.wait_for_url(re.compile("case="))

    (sent,) = parse_qs(urlsplit(page.url).query)["case"]
    assert json.loads(sent) == tool_named(name).case.model_json_schema()["examples"][0]
    expect(page.locator("#result img").first).to_be_visible()


def test_a_tool_explains_a_refusal_and_keeps_the_form(page):
    page.goto("/tools/fatigue")

    page.get_by_label("Torque, N·m").fill("-12,5")
    page.get_by_role("button", name="Calculate").click()

    expect(page.locator("#result")).to_contain_text("Torque, N·m: should be greater")
    expect(page.get_by_label("Torque, N·m")).to_have_value("-12.5")
