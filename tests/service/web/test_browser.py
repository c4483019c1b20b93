"""What a user does in Chromium. The `page` fixture fails on a console error or an outside request."""

import re
from pathlib import Path

import httpx
from playwright.sync_api import expect

from tests.result_files import chr_file, dfq_file, fet_file, hdr_file
from tests.servers import run_flanklab
from tests.service.support import MEASUREMENTS, gear, small_gear

EXAMPLES = Path(__file__).parents[3] / "examples"


def send(server, content):
    return httpx.post(f"{server.url}{MEASUREMENTS}?wait=60", content=content, trust_env=False).json()["id"]


def drop(page, files):
    transfer = page.evaluate_handle(
        """files => {
            const transfer = new DataTransfer();
            for (const [name, bytes] of files) transfer.items.add(new File([new Uint8Array(bytes)], name));
            return transfer;
        }""",
        [[name, list(content)] for name, content in files.items()],
    )
    page.dispatch_event(".drop", "drop", {"dataTransfer": transfer})


def test_an_upload_leads_to_its_verdict_charts_and_protocol(page):
    page.goto("/measurements")
    page.get_by_text("Options for the upload").click()
    page.locator("#upload").get_by_label("Class").select_option("3")

    page.locator("input[type=file]").set_input_files(EXAMPLES / "gear.json")
    page.locator("#receipts").get_by_role("link", name="gear.json").click()

    expect(page.locator("#verdict")).to_contain_text(re.compile(r"fail\s+DIN 3962: class 3 required"))
    expect(page.locator("#diagnosis .chart[data-drawn]")).to_have_count(2)
    expect(page.locator(".chart:not([data-drawn])")).to_have_count(0)
    protocol = page.request.get(page.get_by_role("link", name="Protocol (PDF)").get_attribute("href"))
    assert protocol.body().startswith(b"%PDF")
    for width in (1280, 768):
        page.set_viewport_size({"width": width, "height": 900})
        page.wait_for_function("() => document.documentElement.scrollWidth <= innerWidth")


def test_dropped_companions_go_together_and_a_refusal_is_explained(page):
    page.expected_statuses.append(422)
    page.goto("/measurements")
    names = ("gear-pro_chr.txt", "gear-pro_hdr.txt")

    drop(page, {name: (EXAMPLES / name).read_bytes() for name in names} | {"<b>.json": small_gear(runout_um=[1, "x"])})

    expect(page.locator("#receipts li").first.get_by_role("link")).to_have_text(" + ".join(names))
    expect(page.locator("#receipts li").last).to_contain_text(re.compile("<b>.json was not accepted: .*runout_um"))
    expect(page.locator("#list tbody tr")).to_have_count(1)


def test_a_dropped_run_of_three_files_and_a_pair_that_has_grown(page):
    page.goto("/measurements")
    run = {"a_fet.txt": fet_file(), "a_hdr.txt": hdr_file(), "a_chr.txt": chr_file()}
    pair = {"g.dfx": "K0001/1 12.0\n", "g.DFD": dfq_file({"Fr": (0, 28)})}

    drop(page, {name: text.encode() for name, text in (run | pair).items()})
    expect(page.locator("#receipts a")).to_have_text([" + ".join(run), " + ".join(pair)])
    drop(page, {name: text.encode() for name, text in (pair | {"g.dfx": "K0001/1 12.0\nK0001/1 30.0\n"}).items()})

    expect(page.locator("#receipts li").first.locator("div")).to_have_text(
        [re.compile(r"no\. 1 \(sent before\)$"), re.compile(r"no\. 2$")]
    )
    expect(page.locator("#list tbody tr")).to_have_count(3)


def test_filters_stay_in_the_address_and_an_overlay_is_chosen(page, server):
    good, _ = send(server, gear("good")), send(server, gear("bad", scale=4))
    page.goto("/measurements")

    page.get_by_label("Verdict").select_option("fail")
    page.get_by_role("button", name="Filter").click()
    page.wait_for_url(re.compile("verdict=fail"))
    page.reload()

    expect(page.get_by_label("Verdict")).to_have_value("fail")
    expect(page.locator("#list tbody a")).to_have_text(["bad"])
    page.get_by_role("link", name="bad").click()
    page.get_by_label("Measurement to overlay").select_option(good)
    page.get_by_role("button", name="Overlay").click()
    expect(page.locator("#overlaid")).to_contain_text("good")
    expect(page.locator("#diagnosis .chart[data-drawn]")).to_have_count(2)


def test_the_overview_shows_arrivals_and_says_when_it_is_stale(page, server):
    page.goto("/")

    send(server, small_gear("just-now"))
    expect(page.locator("#latest")).to_contain_text("just-now")

    page.expected_statuses.append(503)
    page.route(f"{server.url}/", lambda route: route.fulfill(status=503))
    expect(page.locator("#stale")).to_contain_text("No answer from the server")


def test_signing_in_uploading_and_signing_out(page, tmp_path):
    key = run_flanklab("keys", "create", "quality", "--role", "admin", folder=tmp_path).stdout.strip()
    page.goto("/measurements")

    page.get_by_label("Key").fill(key)
    page.get_by_role("button", name="Sign in").click()

    expect(page.get_by_text("quality (admin)")).to_be_visible()
    assert page.evaluate("() => document.cookie") == ""
    page.locator("input[type=file]").set_input_files(EXAMPLES / "gear.json")
    expect(page.locator("#receipts a")).to_have_text("gear.json")
    page.get_by_role("button", name="Sign out").click()
    expect(page.get_by_label("Key")).to_be_visible()
    page.goto("/")
    expect(page).to_have_url(re.compile("/sign-in"))


def test_an_open_page_follows_a_new_verdict(page, server):
    page.goto(f"/measurements/{send(server, gear())}")
    expect(page.locator("#verdict .word")).to_contain_text("pass")

    httpx.post(f"{server.url}{MEASUREMENTS}?wait=60&class=3", content=gear(), trust_env=False)

    expect(page.locator("#verdict .word")).to_contain_text("fail")


def test_one_serial_is_not_given_to_two_gears(page):
    page.goto("/measurements")
    page.get_by_text("Options for the upload").click()
    page.get_by_label("Serial number").fill("S1")

    drop(page, {"a.json": small_gear("a"), "b.json": small_gear("b")})

    expect(page.locator("#receipts li")).to_contain_text(["one serial cannot stand for several gears"] * 2)
