import csv
import io
import json
import re
from dataclasses import replace
from datetime import UTC, datetime
from urllib.parse import unquote
from zoneinfo import ZoneInfo

import pytest
from hypothesis import example, given
from hypothesis import strategies as st

import flanklab
from flanklab.export.qdas import dfq_pieces
from flanklab.export.record import Record
from flanklab.export.table import csv_pieces
from tests.example_gear import example_document

TIME = datetime(2026, 10, 25, 1, 30, 0, 250_000, tzinfo=UTC)
EVALUATION = flanklab.evaluate(flanklab.read(json.dumps(example_document()).encode()))
RECORD = Record(
    id="a",
    status="done",
    part="G-24",
    serial="0417",
    station="cmm",
    stage=None,
    measured_at=TIME,
    received_at=TIME,
    evaluation=EVALUATION,
)
SLOPE = next(each for each in EVALUATION.characteristics if each.name == "profile_slope")
LABELS = st.text(st.sampled_from("=+-@'\",; \t\r\n\x0f\x14\x85\u2028%0Aa歯"), min_size=1)


def with_values(id_, *changes, **members):
    characteristics = [SLOPE.model_copy(update=change) for change in changes]
    evaluation = EVALUATION.model_copy(update={"characteristics": characteristics, "single_flank": None})
    return replace(RECORD, id=id_, evaluation=evaluation, **members)


def dfq(*records):
    return "".join(dfq_pieces(records, ZoneInfo("Europe/Berlin")))


def read_back(text):
    """Every value with all that the file says about it, by the layout in the manual."""
    first, *lines = text.splitlines()
    parts, described, values = [], {}, []
    for line in lines:
        key, index, content = re.fullmatch(r"(K\d{4})/(\d+) ([^\x00-\x1f]*)", line).groups()
        if key == "K1001":
            parts.append({})
            assert int(index) == len(parts)
        elif key == "K2001":
            assert int(index) == len(described) + 1
            described[index] = dict(parts[-1])
        elif key == "K0001":
            values.append(dict(described[index]))
        {"1": parts, "2": [described.get(index)], "0": values}[key[1]][-1][key] = unquote(content)
    assert first == f"\ufeffK0100 {len(described)}"
    found = []
    for each in values:
        where = r"(\w+)(?: (left|right))?(?: tooth (\d+))?(?: at (\S+) mm)?(?: #\d+)?"
        name, flank, *numbers = re.fullmatch(where, each["K2002"]).groups()
        id_, verdict, *time = each["K0009"].split()
        labels = [each.get(key) or None for key in ("K1001", "K0014", "K1202", "K1086")]
        numbers = [text and float(text) for text in (*numbers, *map(each.get, ("K0001", "K2110", "K2111")))]
        found.append((id_, verdict, datetime.fromisoformat(*time) if time else None, *labels, name, flank, *numbers))
    return found


def stated(*records):
    return [
        (
            *(record.id, record.evaluation.verdict, record.measured_at),
            *(record.part, record.serial, record.station, record.stage),
            *(each.name, each.flank, each.tooth, each.position_mm, each.value_um, each.lower_um, each.upper_um),
        )
        for record in records
        for each in record.evaluation.characteristics
    ]


def test_a_dfq_reads_back_without_loss():
    records = [
        RECORD,
        with_values("other-teeth", {"tooth": 2}, {"position_mm": 2.5}, {"position_mm": 17.5}, {}, {}),
        with_values("other-limits", {"lower_um": -3.0, "upper_um": None}, serial=None, measured_at=None),
        with_values("other-stage", {}, part=None, stage="honed"),
    ]
    text = dfq(*records, replace(RECORD, status="queued", evaluation=None))
    assert read_back(text) == stated(*records)
    assert text.count("K1001/") == 3
    assert "K0004/1 25.10.2026/02:30:00\r\n" in text
    assert max(map(len, re.findall(r"K2001/\d+ (\S+)", text))) <= 20


def test_gears_with_one_requirement_share_their_characteristics():
    assert dfq(RECORD, replace(RECORD, id="b")).startswith(f"\ufeffK0100 {len(EVALUATION.characteristics)}\r\n")
    assert dfq() == "\ufeffK0100 0\r\n"


@given(LABELS)
@example("=1+1")
@example("a\r\nK0001/1 5")
def test_no_label_breaks_a_dfq(label):
    record = with_values("a", {}, part=label, serial=label, station=label, stage=label)
    assert read_back(dfq(record)) == stated(record)


def table(*records, **dialect):
    return list(csv.DictReader(io.StringIO("".join(csv_pieces(records))[1:], newline=""), **dialect))


@given(LABELS)
@example("a;=1+1")
def test_no_label_breaks_a_csv_or_begins_a_formula(label):
    record = with_values("a", {}, part=label, serial=label, station=label, stage=label)
    (row,) = table(record)
    assert re.sub(r"(^|[;\t\r\n])'", r"\1", row["serial"]) == label
    assert row["part"] == row["serial"] == row["station"] == row["stage"]
    assert not any(cell.lstrip(' "').startswith(tuple("=+-@")) for cell in re.split(r"[;\t\r\n]", row["serial"]))
    assert (float(row["value"]), row["lower"]) == (SLOPE.value_um, "-9.0")


@pytest.mark.parametrize(("serial", "cell"), [("=1+1", "'=1+1"), ("-5", "'-5"), ("A-5", "A-5"), ("歯車", "歯車")])
def test_only_what_could_be_a_formula_is_marked_as_text(serial, cell):
    assert table(replace(RECORD, serial=serial))[0]["serial"] == cell


def test_a_csv_has_every_value_and_every_measurement():
    *rows, pending = table(RECORD, replace(RECORD, status="queued", evaluation=None))
    assert len(rows) == len(EVALUATION.characteristics) + 8
    assert all(None not in row and None not in row.values() for row in (*rows, pending))
    dynamic = next(row for row in rows if row["characteristic"] == "dynamic_deviation")
    assert float(dynamic["value"]) == EVALUATION.single_flank["left"].dynamic_um_per_rad2
    assert (dynamic["unit"], pending["status"], pending["verdict"]) == ("um_per_rad2", "queued", "")
