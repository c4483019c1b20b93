"""A `.dfq` that flanklab wrote, read back. docs/dashboards.md has its layout."""

import re
from collections import defaultdict
from datetime import datetime
from typing import get_args
from urllib.parse import unquote

from flanklab.errors import InputError
from flanklab.model.measurement import FileLimit, MachineResults, Shortfall, Value
from flanklab.model.results import Notice, OtherResult
from flanklab.readers.parts import known_part
from flanklab.readers.results.qdas_runs import Run
from flanklab.readers.results.qdas_syntax import Characteristic, Part, Reading
from flanklab.readers.source import ReadContext
from flanklab.readers.text.units import um_per_unit
from flanklab.readers.text.words import label
from flanklab.vocabulary import FLANKS, SYMBOLS, Origin, Verdict, flanks_of

LAYOUT = "flanklab-dfq/1"
# In K2900, in place of an origin.
OTHER_RESULT = "other"
# In K0054, after the number of values: data were lacking; a designed slope has not been taken out.
PARTIAL, WITH_DESIGN = "partial", "with-design"

_PLACE = re.compile(
    r"(\w+)(?: (left|right))?(?: tooth (\d{1,6}))?(?: at (-?\d{1,9}(?:\.\d+)?(?:e-\d+)?) mm)?(?: #\d+)?", re.ASCII
)


def runs_of(part: Part) -> list[Run]:
    runs: dict[str, Run] = defaultdict(dict)
    for characteristic in part.characteristics:
        for reading in characteristic.readings:
            if runs[reading[9]].setdefault(characteristic, reading) is not reading:
                raise InputError("this value stands twice in one measurement", line=reading.line)
    if not runs:
        raise InputError(f"part {part[1001][:40]!r} has no values: the export is cut off")
    return sorted(runs.values(), key=lambda run: min(reading.line for reading in run.values()))


def measurement_of(part: Part, run: Run, context: ReadContext) -> MachineResults:
    readings = sorted(run.items(), key=lambda item: item[1].line)
    first = readings[0][1]
    verdict, time = _stated(first)
    count, *marks = first[54].split() or [str(len(run))]
    if count != str(len(run)) or any(reading[14] != first[14] for reading in run.values()):
        cause = f"the measurement that starts here has {len(run)} of its {count[:9]} values, or the last is not whole"
        raise InputError(f"{cause}: the export is cut off or was edited", line=first.line)
    values: list[Value] = []
    others = []
    traced = set()
    for characteristic, reading in readings:
        if (number := reading.value) is None:
            raise InputError("the value is missing: the export was edited", line=reading.line)
        lower, upper = (None if end is None else float(end) for end in map(characteristic.number, (2110, 2111)))
        if characteristic[2900] == OTHER_RESULT:
            name, unit = _label(characteristic[2002]) or "", _label(characteristic[2142])
            others.append(OtherResult(label=name, value=float(number), unit=unit, lower=lower, upper=upper))
            continue
        place, origin = _place(characteristic)
        values.append(
            Value(
                place[1],
                float(number),
                next((flank for flank in FLANKS if flank == place[2]), None),
                int(place[3]) if place[3] else None,
                float(place[4]) if place[4] else None,
                origin=origin,
                # The middle trace of a flank is written first.
                off_centre=place.group(1, 2, 3) in traced,
                file_limit=None if lower is None and upper is None else FileLimit(lower, upper),
                is_without_design=WITH_DESIGN not in marks,
            )
        )
        traced.add(place.group(1, 2, 3))
    part_number = _label(part[1001])
    drawing = known_part(part_number, context)
    is_partial = verdict == "incomplete" or PARTIAL in marks
    message = f"It was exported with the verdict {verdict}. The part's limits and class now go before the file's."
    return MachineResults(
        drawing,
        serial=_label(first[14]),
        station=_label(part[1202]),
        stage=_label(part[1086]),
        measured_at=time,
        stated_part_number=part_number,
        machine_values=tuple(values),
        other_results=tuple(others),
        shortfalls=(Shortfall((), None, "The measurement lacked data when it was exported."),) * is_partial,
        notices=(Notice(code="exported_verdict", message=message),) if drawing and verdict == "fail" else (),
    )


def _label(text: str) -> str | None:
    return label(unquote(text))


def _stated(reading: Reading) -> tuple[str, datetime | None]:
    _, verdict, time, *_ = [*reading[9].split(), "", "", ""]
    try:
        if verdict in get_args(Verdict):
            return verdict, datetime.fromisoformat(time) if time else None
    except ValueError:
        pass
    cause = "the id, verdict or time of this value cannot be read: the export is cut off or was edited"
    raise InputError(cause, line=reading.line, field="K0009")


def _place(characteristic: Characteristic) -> tuple[re.Match[str], Origin]:
    place = _PLACE.fullmatch(characteristic[2002])
    origin: Origin | None = next((each for each in get_args(Origin) if each == characteristic[2900]), None)
    is_in_um = um_per_unit(characteristic[2142]) == 1
    if not (place and origin and is_in_um and place[1] in SYMBOLS and place[2] in flanks_of(place[1])):
        cause = f"{characteristic[2002][:60]!r} does not have the name, origin and unit that flanklab writes"
        raise InputError(
            f"{cause}: the export was edited. Remove K1900 to read it as any file", line=characteristic.line
        )
    return place, origin
