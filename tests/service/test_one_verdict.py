"""The terminal, the page, the PDF and the station word one evaluation alike."""

import html
import json
import re

import pytest
from fastapi.testclient import TestClient
from typer.testing import CliRunner

import flanklab
from flanklab.report.model.verdict import verdict_text
from service.actions.resources import open_resources
from service.cli.main import app
from service.cli.station_output import StationOutput
from service.station.results import Result
from service.web.site import create_site
from tests import bevel_measurements as bevel
from tests.klingelnberg_files import mew, mka
from tests.protocol_cases import sheet_texts, sloped
from tests.result_files import dfq_file
from tests.servers import on_sqlite_only
from tests.service.support import LOCAL, MEASUREMENTS, gear
from tests.support import RANGED, encoded, one_tooth_off, pitch, profile
from workers.dispatch import dispatching

TWO_LIMITS = dfq_file({"fHa left tooth 1": (-9, 9), "fHa left tooth 7": (-3, 3)}, (4, 5))
NEEDS_RUNOUT = RANGED | {"tolerance": {"class": 7, "required": ["runout", "total_pitch"]}}
# Each with its files, the options of the call, its verdict, and what every output must say.
CASES = {
    "pass": ({"g.json": gear()}, {}, "pass", ["class 7 required", "judged by the class's limits", "keeps its limit"]),
    "fail": ({"g.json": gear(scale=4)}, {}, "fail", ["4 of 4 traced teeth out", "Out: Fr: ", "±9 (4 teeth out)"]),
    "incomplete": (
        {"g.json": encoded(NEEDS_RUNOUT, pitch=pitch(left=one_tooth_off(1)))},
        {},
        "incomplete",
        ["Incomplete: The part requires Fr", "Not measured: Fr; right flank: Fp"],
    ),
    "ungraded": ({"g.json": encoded(profiles=[profile(sloped(3))])}, {}, "ungraded", ["Nothing was required."]),
    "file limits": ({"k.mka": mka().encode()}, {}, "pass", ["no class required", "by the file's limits"]),
    "per-tooth limits": ({"t.dfq": TWO_LIMITS.encode()}, {}, "fail", ["1 of 2 traced teeth out", "5.0 µm, limit ±3"]),
    "sizes out": (
        {"k.mew": mew({34610: ("WK", 23.9)}).encode()},
        {"class": 11},
        "pass",
        ["Sizes are not judged. Outside the file's own limits: span."],
    ),
    "past the last class": (
        {"g.json": encoded(profiles=[profile(sloped(150))])},
        {"class": 11, "standard": "iso"},
        "fail",
        ["class > 11 achieved"],
    ),
    "results only": ({"k.mew": mew().encode()}, {"class": 3}, "fail", ["failed by the class's", "Not measured: "]),
    "bevel": (
        {"b.json": bevel.document(bevel.both(30 * bevel.ALONG))},
        {},
        "fail",
        ["failed by the drawing's limits", "Out: convex topography: 30.0 µm, limit ≤ 20", "One slot's flank form only"],
    ),
    "warnings": (
        {"g.json": gear()},
        {"class": 5, "uncertainty_um": 2},
        "pass",
        ["Within the measuring uncertainty of a limit: ", "neither conformity nor nonconformity is proven"],
    ),
}


@pytest.fixture
def client(settings, database):
    with open_resources(settings, dispatching) as resources, TestClient(create_site(resources), **LOCAL) as client:
        yield client


@pytest.fixture
def outputs_of(client, tmp_path, capsys):
    """Grade files by the command and by the server, and give the server's evaluation and the four texts."""

    def outputs_of(files, options):
        for name, content in files.items():
            (tmp_path / name).write_bytes(content)
        flags = [f"--{name.removesuffix('_um')}={value}" for name, value in options.items()]
        terminal = CliRunner().invoke(app, ["evaluate", *(str(tmp_path / name) for name in files), *flags]).stdout
        sent = [("file", each) for each in files.items()]
        receipt = client.post(MEASUREMENTS, files=sent, params=options | {"wait": 60}).raise_for_status().json()
        page = client.get(f"/measurements/{receipt['id']}").text.partition('id="verdict">')[2]
        texts = {
            "terminal": terminal,
            "page": html.unescape(re.sub(r"<script.*?</script>|<span aria-hidden.*?</span>|<[^>]+>", " ", page)),
            "pdf": " ".join(sheet_texts(client.get(f"{MEASUREMENTS}/{receipt['id']}/report.pdf").content)),
            "station": station_text(receipt["evaluation"], capsys),
        }
        evaluation = flanklab.Evaluation.model_validate(receipt["evaluation"])
        return evaluation, {name: " ".join(text.split()) for name, text in texts.items()}

    return outputs_of


def station_text(evaluation, capsys):
    StationOutput(as_json=False).show(Result(["g.json"], "done", "id-1", evaluation=evaluation))
    return capsys.readouterr().out


def assert_one_verdict(evaluation, outputs, verdict, phrases):
    worded = verdict_text(evaluation)
    assert worded.reasons
    for name, text in outputs.items():
        assert text.split()[0].lower() == verdict, name
        # The lines follow each other with nothing between them, so that no output has one more or one fewer.
        assert " ".join([worded.headline, *worded.lines]) in text, name
        assert [each for each in (*phrases, *worded.warnings) if each not in text] == [], name


@on_sqlite_only
@pytest.mark.parametrize("case", CASES)
def test_all_four_outputs_have_the_same_verdict_lines(outputs_of, case):
    files, options, verdict, phrases = CASES[case]
    assert_one_verdict(*outputs_of(files, options), verdict, phrases)


@on_sqlite_only
def test_all_four_say_that_the_steel_pinions_sizes_are_out(outputs_of, shared):
    files = {path.name: path.read_bytes() for path in (shared / "samples/klingelnberg").glob("steel-pinion.m*")}

    evaluation, outputs = outputs_of(files, {"class": 11})

    assert_one_verdict(evaluation, outputs, "pass", ["Outside the file's own limits: over balls, span."])
    for name in ("terminal", "page", "pdf"):
        numbers = [f"{each:.3f}" for each in (evaluation.sizes[-1].value_mm, evaluation.sizes[-1].min_mm)]
        assert " ".join(["span", *numbers, ""]) in outputs[name], name


@on_sqlite_only
def test_teeth_with_different_limits_stand_in_different_rows(outputs_of):
    _, outputs = outputs_of(*CASES["per-tooth limits"][:2])

    for name in ("terminal", "page", "pdf"):
        assert re.search(r"fHα.{0,40}4\.0.{0,20}±9 file.{0,20}fHα.{0,40}5\.0.{0,20}±3 file", outputs[name]), name


@pytest.fixture(scope="module")
def failed():
    return json.loads(flanklab.evaluate(flanklab.read(gear(scale=4))).model_dump_json())


def test_a_station_words_what_a_later_release_adds(failed, capsys):
    new = {"name": "flank_waviness", "symbol": "fw", "value_um": 3, "upper_um": 2, "basis": "fit", "ok": False, "x": 1}
    later = failed | {
        "standard": "ISO 1328-1:2099",
        "class_required": 0,
        "coverage": "full",
        "characteristics": [*failed["characteristics"], new],
        "not_measured": [{"name": "root_form", "flank": None}],
        "sizes": [{"name": "tooth_thickness", "value_mm": 4.8, "upper_mm": 4.7, "ok": False}],
    }

    text = station_text(later, capsys)

    assert text.startswith("FAIL")
    said = ("ISO 1328-1:2099: class 0 required", "Out: fw: 3.0 µm, limit ≤ 2", "Not measured: root_form", "tooth thick")
    assert [each for each in said if each not in text] == []


@pytest.mark.parametrize(
    "changed",
    [
        {"characteristics": {"by": "tooth"}},
        {"characteristics": []},
        {"sizes": [{}]},
        {"verdict": "void", "characteristics": []},
    ],
)
def test_a_station_keeps_a_verdict_that_it_cannot_explain(failed, capsys, changed):
    later = failed | changed
    output = StationOutput(as_json=False)

    output.show(Result(["g.json"], "done", "id-1", evaluation=later))

    text = capsys.readouterr().out
    assert (text.split()[0], output.exit_status) == (later["verdict"].upper(), 1)
    assert "The server's release differs" in text


def test_a_station_needs_nothing_but_the_verdict(capsys):
    assert station_text({"verdict": "pass"}, capsys).startswith("PASS        g.json: id id-1\n")
