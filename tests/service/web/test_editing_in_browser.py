"""Parts, batches, schedules and simulations, changed through their forms."""

import re

from playwright.sync_api import expect

from service.web.formats import address
from tests.service.support import G24, MEASUREMENTS, PARTS, gear
from tests.service.web.test_part_pages import HOSTILE as _HOSTILE

# TestClient decodes a path twice, so only a real server can be asked for an escaped escape.
HOSTILE = f"{_HOSTILE} %2F"
EVERYTHING = G24 | {
    "number": HOSTILE,
    "module_mm": 3.0000000000000004,
    "profile_shift": 0,
    "evaluation": {"helix_mm": [2, 18], "left": {"profile_diameters_mm": [69, 77]}, "right": {}},
    "modifications": {
        "helix_crowning_um": 1e-7,
        "tip_relief": {"diameters_mm": [76, 78], "amount_um": -5},
        "left": {"end_relief": {"length_mm": 2, "amount_um": -3, "shape": "parabolic"}},
    },
    "tolerance": {
        "standard": "ISO",
        "class": 6,
        "limits": {"runout": {"class": 8}, "helix_slope": {"left": {"lower_um": -4, "upper_um": 0}}},
        "noise": [{"order": 24, "upper_um": 1.5}, {"dynamic_um_per_rad2": 9000, "flank": "left"}],
        "required": ["runout", "profile_total"],
        "uncertainty_um": 0,
    },
    "master": {"teeth": 40},
    "single_flank": {"samples_per_pitch": 64},
    "columns": {"Kanal 3.1 <b>": "cumulative_left_um"},
    "tables": {"filtered": True},
}


def button(within, name):
    return within.get_by_role("button", name=name, exact=True)


def press(within, name):
    """A button shows before the script behind it has loaded."""
    found = button(within, name)
    found.wait_for()
    found.page.wait_for_load_state()
    found.click()


def send_gear(page):
    return page.request.post(f"{MEASUREMENTS}?wait=30", data=gear()).json()["id"]


def test_an_untouched_form_makes_no_revision_and_an_edit_changes_nothing_else(page):
    api = address(PARTS, HOSTILE)
    before = page.request.put(api, data=EVERYTHING).json()
    page.goto(address("/parts", HOSTILE))
    page.get_by_text("Edit this part").click()
    press(page, "Save")
    expect(page.get_by_role("status")).to_contain_text("Nothing changed")
    assert page.request.get(api).json() == before

    page.get_by_text("Edit this part").click()
    page.get_by_label("Uncertainty, µm").fill("0,5")
    press(page, "Save")
    expect(page.get_by_role("status")).to_contain_text("Saved as revision 2")
    after = page.request.get(api).json()
    before["tolerance"]["uncertainty_um"] = 0.5
    assert after == before | {"revision": 2, "revised_at": after["revised_at"]}


def test_a_new_part_is_registered_after_its_mistakes_are_explained(page):
    page.expected_statuses.append(422)
    page.goto("/parts")
    page.get_by_label("Part number").fill("N/1")
    press(page, "Register a part")
    for label, text in {"Teeth z": "2", "Normal module, mm": "1e999", "Face width, mm": "20"}.items():
        page.get_by_label(label).fill(text)
    press(page, "Save")
    expect(page.locator(".refusal")).to_have_text("Normal module, mm: 1e999 is no number")
    page.get_by_label("Normal module, mm").fill("3")
    press(page, "Save")
    expect(page.locator(".refusal")).to_contain_text("Teeth z: should be greater")
    page.get_by_label("Teeth z").fill("24")
    press(page, "Save")
    expect(page.get_by_role("status")).to_contain_text("Saved as revision 1")
    assert page.request.get(f"{PARTS}/N/1").json()["teeth"] == 24


def test_a_tighter_limit_offers_the_batch_that_fails_the_gear(page):
    page.request.put(f"{PARTS}/G-24", data=G24)
    record = f"{MEASUREMENTS}/{send_gear(page)}"
    page.goto("/parts/G-24")
    expect(page.locator(".chart[data-drawn]")).to_be_visible()
    page.get_by_text("Edit this part").click()
    page.get_by_text("Limits of single characteristics").click()
    page.get_by_label("Fp total pitch, left: upper limit").fill("2")
    press(page, "Save")
    press(page, "Dry run")
    expect(page.locator("#flips")).to_contain_text(re.compile("would flip.*pass.*fail", re.DOTALL))
    assert page.request.get(record).json()["verdict"] == "pass"
    press(page, "Run it for real")
    expect(page.get_by_role("heading", name="Verdicts that flipped")).to_be_visible()
    assert page.request.get(record).json()["verdict"] == "fail"


def test_a_batch_runs_to_its_end(page):
    measurement_id = send_gear(page)
    page.goto("/batches")
    form = page.locator("#start")
    form.get_by_label("By another class").fill("2")
    form.get_by_label("Dry run").uncheck()
    press(form, "Start")
    expect(page.get_by_role("heading", name="Done: 1 of 1")).to_be_visible()
    expect(page.get_by_role("link", name="0417")).to_have_attribute("href", f"/measurements/{measurement_id}")
    expect(button(page, "Cancel the batch")).to_have_count(0)


def test_a_schedule_is_created_paused_edited_resumed_and_deleted(page):
    page.on("dialog", lambda dialog: dialog.accept())
    page.goto("/batches")
    new, schedule = page.locator("#new-schedule"), page.locator(".schedule")
    new.get_by_text("New schedule").click()
    for label, text in {"Name": HOSTILE, "Cron line": "30 2 * * *", "Measured before": "2031-03-02"}.items():
        new.get_by_label(label).fill(text)
    press(new, "Create")
    expect(schedule.get_by_role("heading")).to_have_text(HOSTILE)
    created = page.request.get("/api/v1/schedules/1").json()
    assert created["batch"]["until"] == "2031-03-01T23:00:00+00:00"

    press(schedule, "Pause")
    expect(button(schedule, "Resume")).to_be_visible()
    schedule.get_by_text("Edit", exact=True).click()
    schedule.get_by_label("Cron line").fill("0 4 * * 1")
    press(schedule, "Save")
    expect(schedule.locator("dd code")).to_have_text("0 4 * * 1")
    press(schedule, "Resume")
    expect(button(schedule, "Pause")).to_be_visible()
    edited = page.request.get("/api/v1/schedules/1").json()
    assert (edited["name"], edited["batch"], edited["enabled"]) == (HOSTILE, created["batch"], True)

    press(schedule, "Delete")
    expect(page.get_by_text("There is no schedule")).to_be_visible()


def test_a_what_if_gives_its_result_and_a_filled_form_for_the_next_try(page):
    page.goto("/what-if")
    page.get_by_label("Runout: fixed").fill("80")
    press(page, "Simulate")
    expect(page.locator("#result .badge")).to_contain_text("fail")
    expect(page.locator(".chart[data-drawn]")).to_have_count(8)
    expect(page.get_by_label("Runout: fixed")).to_have_value("80")

    page.get_by_label("Question").select_option("class")
    page.get_by_label("Gears to roll").fill("5")
    press(page, "Simulate")
    expect(page.locator("#result")).to_contain_text("5 random gears that keep DIN 3962 class 7")


def test_a_part_can_be_typed_in_inches(page):
    page.goto(address("/parts", "I-24"))
    page.get_by_text("Reliefs and ranges in inches").click()
    typed = {"Teeth z": "24", "Or normal diametral pitch": "8", "Or face width, in": "0.75"}
    for label, text in (typed | {"Helix range from, in": "0.1", "Helix range to, in": "0.6"}).items():
        page.get_by_label(label, exact=True).fill(text)
    press(page, "Save")
    expect(page.get_by_role("status")).to_contain_text("revision 1")
    part = page.request.get(address(PARTS, "I-24")).json()
    assert (part["module_mm"], part["face_width_mm"], part["evaluation"]["helix_mm"]) == (3.175, 19.05, [2.54, 15.24])
