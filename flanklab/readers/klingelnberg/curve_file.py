"""A curve file (.mka): traces, diameters and pitch tables."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import pairwise

import numpy as np

from flanklab.errors import InputError
from flanklab.model.measurement import CurveMeasurement, Pitch, Shortfall, Trace
from flanklab.model.results import Notice, Size
from flanklab.readers.klingelnberg import limits, traces
from flanklab.readers.klingelnberg.gear_data import described_measurement
from flanklab.readers.klingelnberg.header import Header
from flanklab.readers.klingelnberg.pitch_tables import contacted_flanks, read_pitch_table
from flanklab.readers.source import ReadContext, SourceFile
from flanklab.readers.text.numbers import plain_number, shortfalls_of_failures
from flanklab.schema import MAX_TRACES, Floats
from flanklab.vocabulary import FLANKS, PITCH_NAMES, TRACE_NAMES, WHOLE_GEAR_NAMES, Flank, SizeName, TraceKind

_PITCH_TITLE = re.compile(r"\s*(linke|rechte|left|right)\s+(?:zahn|tooth\s+)?flanke?\b", re.IGNORECASE)
_CONTACTS_TITLE = re.compile(r"\s*(teilung|pitch|index)\s*:", re.IGNORECASE)
_DIAMETER_TITLE = re.compile(r"\s*(fu|root|kopf|tip)\S*\s?(?:durchmesser|diameter)", re.IGNORECASE)
_TOPOGRAPHY_TITLE = re.compile(r"topogra", re.IGNORECASE)


@dataclass
class _Block:
    title: str
    line: int
    lines: list[str]


@dataclass
class _Body:
    traces: list[Trace] = field(default_factory=list)
    cumulative_um: dict[Flank, Floats] = field(default_factory=dict)
    runout_um: Floats | None = None
    sizes: list[Size] = field(default_factory=list)
    notices: list[Notice] = field(default_factory=list)
    contacted: set[Flank] | None = None
    title_lines: dict[TraceKind, int] = field(default_factory=dict)


def recognises(source: SourceFile) -> bool:
    return re.match(r"\s*HEADER\s+KS\.MK\.FILE", source.text) is not None


def read(source: SourceFile, context: ReadContext) -> list[CurveMeasurement]:
    lines = source.text.split("\n")
    header = Header.parse(lines)
    measurement = described_measurement(CurveMeasurement, header, context)
    body = _read_body(lines, header, measurement)
    if body.cumulative_um and body.contacted is None and lines[-1].strip():
        raise InputError("the file is cut off: it ends within a line", line=len(lines))
    runout_um = body.runout_um
    if runout_um is not None and measurement.numbering == "clockwise":
        runout_um = np.roll(runout_um, -1)  # The machine's entry k is then the gap before tooth k.
    stated_on = header.fields(194)[1:]
    pitch = {
        flank: Pitch(
            cumulative_um,
            diameter_mm=stated_on[-1] if stated_on and stated_on[-1] else None,
            probed_diameter_mm=header.number(47) or None,
            face_mm=header.number(65, flank),
        )
        for flank, cumulative_um in body.cumulative_um.items()
    }
    return [
        replace(
            measurement,
            traces=tuple(body.traces),
            pitch=pitch,
            runout_um=runout_um,
            sizes=tuple(body.sizes),
            shortfalls=(*_shortfalls(body), *shortfalls_of_failures(body.notices)),
            notices=(*measurement.notices, *dict.fromkeys(body.notices)),
        )
    ]


def _read_body(lines: list[str], header: Header, measurement: CurveMeasurement) -> _Body:
    gear = (measurement.machine_part or measurement.part).gear
    body = _Body()
    reader = traces.TraceReader(header, gear, body.notices)
    kind: TraceKind | None = None
    in_topography = False
    for block in _blocks(lines, header.end):
        head = traces.HEAD.search(block.title)
        if _TOPOGRAPHY_TITLE.search(block.title):
            in_topography = True
            body.notices.append(Notice(code="block_skipped", message="The file's topography was not evaluated."))
        elif head and in_topography and not traces.titled_kind(block.title[: head.start()]):
            continue
        elif head:
            if len(body.traces) == MAX_TRACES:
                raise InputError(f"more traces than the limit of {MAX_TRACES}", line=block.line)
            body.traces.append(reader.read(head, block.line, block.lines, kind))
            kind, in_topography = body.traces[-1].kind, False
        elif title := _PITCH_TITLE.match(block.title):
            flank = traces.flank_named(title[1])
            if flank in body.cumulative_um:
                raise InputError(f"a second {flank} pitch table", line=block.line)
            body.cumulative_um[flank], runout_um = read_pitch_table(
                block.lines, block.line + 1, flank, gear.teeth, reader.undefined, body.notices
            )
            body.runout_um = runout_um if body.runout_um is None else body.runout_um
        elif _CONTACTS_TITLE.match(block.title):
            body.contacted = contacted_flanks(block.lines, block.line + 1, gear.teeth * len(body.cumulative_um))
        elif title := _DIAMETER_TITLE.match(block.title):
            body.sizes += _diameter(
                block, "tip_diameter" if title[1].lower() in ("kopf", "tip") else "root_diameter", header
            )
        elif any(map(str.strip, block.lines)):
            # It may hold what would fail the gear.
            if not in_topography:
                raise InputError(f"unknown block {block.title.strip()[:60]!r}", line=block.line)
        else:
            kind, in_topography = traces.titled_kind(block.title), False
            if kind:
                body.title_lines[kind] = block.line
    return body


def _blocks(lines: list[str], start: int) -> Iterator[_Block]:
    """Yield each title with the lines under it. A title has a colon, or names a flank."""
    worded = [index for index, line in enumerate(lines[start + 1 :], start + 1) if line.lstrip()[:1].isalpha()]
    titles = [
        index for index in worded if ":" in lines[index] or _PITCH_TITLE.match(lines[index]) or lines[index].isupper()
    ]
    for first, end in pairwise([start, *titles, len(lines)] if start < len(lines) else []):
        yield _Block(lines[first], first + 1, lines[first + 1 : end])


def _diameter(block: _Block, name: SizeName, header: Header) -> list[Size]:
    numbers = (plain_number(word) for line in block.lines for word in line.split())
    values_mm = [number for number in numbers if number and number > 0]
    if not values_mm:
        return []
    return [limits.size(header, name, sum(values_mm) / len(values_mm), min(values_mm), max(values_mm))]


def _shortfalls(body: _Body) -> Iterator[Shortfall]:
    """Yield a shortfall for each missing block. A file that stops between two looks like a short measurement."""
    for flank in FLANKS:
        if flank not in body.cumulative_um and (body.contacted is None or flank in body.contacted):
            reason = f"The file has no {flank} pitch table, so it may be cut off or damaged."
            yield from (Shortfall(PITCH_NAMES, flank, reason), Shortfall(WHOLE_GEAR_NAMES, None, reason))
    for kind, line in body.title_lines.items():
        if not any(trace.kind == kind for trace in body.traces):
            yield Shortfall(
                TRACE_NAMES[kind], None, f"The {kind} block on line {line} is empty, so the file may be damaged."
            )
