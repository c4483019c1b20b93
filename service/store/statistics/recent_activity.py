"""What is going on in the plant just now. Each query reads a bounded number of rows, however many are stored."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from itertools import pairwise
from statistics import median
from typing import Any

import numpy as np
from sqlalchemy import func, select
from sqlalchemy.orm import Session

from flanklab.statistics.drift import WINDOWS_GEARS, Drift, drift_of
from flanklab.vocabulary import SYMBOLS
from service.store.evaluations.tables import CharacteristicRow
from service.store.measurements.records import Selection, labels_in_use
from service.store.measurements.tables import MeasurementRow
from service.store.query_planning import among, planned_for_selection

_NEWEST_FIRST = (MeasurementRow.dated_at.desc(), MeasurementRow.id.desc())
_RECENT_MEASUREMENTS, _RECENT_AT_MOST = 1000, timedelta(days=7)
_MOST_STREAMS = 8
_PAUSES = 20
_QUIET_AFTER_PAUSES = 5
_QUIET_AFTER_AT_LEAST, _QUIET_AFTER_AT_MOST = timedelta(hours=1), timedelta(hours=24)
_RETIRED_AFTER = timedelta(days=30)


@dataclass(frozen=True)
class Station:
    name: str
    silent_for: timedelta
    usual_pause: timedelta

    @property
    def is_quiet(self) -> bool:
        usual = _QUIET_AFTER_PAUSES * self.usual_pause
        return self.silent_for > min(max(usual, _QUIET_AFTER_AT_LEAST), _QUIET_AFTER_AT_MOST)


@dataclass(frozen=True)
class Drifting:
    part: str
    stage: str | None
    name: str
    flank: str | None
    drift: Drift


def latest_arrivals(session: Session, *, limit: int) -> Sequence[MeasurementRow]:
    """List measurements by their first upload, latest first, so that an old file shows when it is sent."""
    return session.scalars(select(MeasurementRow).order_by(MeasurementRow.id.desc()).limit(limit)).all()


def recent_selection(session: Session, *, now: datetime) -> Selection:
    """Select the last week or, in a busy plant, as much of it as holds about a thousand measurements."""
    query = select(MeasurementRow.dated_at).where(MeasurementRow.dated_at >= now - _RECENT_AT_MOST)
    oldest = session.scalar(query.order_by(*_NEWEST_FIRST).offset(_RECENT_MEASUREMENTS - 1).limit(1))
    return Selection(since=oldest or now - _RECENT_AT_MOST)


def stations(session: Session, *, now: datetime) -> list[Station]:
    """List the stations, the quiet ones first. One that has sent nothing for a month is left out."""
    row, found = MeasurementRow, []
    for name in labels_in_use(session, dimension="station"):
        query = select(row.dated_at, row.received_at).where(row.station == name, row.dated_at > now - _RETIRED_AFTER)
        # A clock that runs ahead must not hide a silence.
        times = sorted(map(min, session.execute(query.order_by(*_NEWEST_FIRST).limit(_PAUSES + 1))))
        if times:
            pauses_seconds = [(later - earlier).total_seconds() for earlier, later in pairwise(times)]
            found.append(Station(name, now - times[-1], timedelta(seconds=median(pauses_seconds or [0]))))
    return sorted(found, key=lambda station: not station.is_quiet)


def drifting(session: Session, *, selection: Selection) -> list[Drifting]:
    """Find drifts in the busiest streams of one part and stage. What will reach its limit soonest comes first."""
    row = MeasurementRow
    query = select(row.part_number, row.stage, row.serial, row.evaluation_id).where(*selection.conditions())
    newest = planned_for_selection(session).execute(query.order_by(*_NEWEST_FIRST).limit(_RECENT_MEASUREMENTS))
    streams: dict[tuple[str, str | None], dict[object, int]] = defaultdict(dict)
    for part, stage, serial, evaluation_id in newest:
        if part is not None and evaluation_id is not None:
            streams[part, stage].setdefault(serial or evaluation_id, evaluation_id)
    busiest = Counter({stream: len(gears) for stream, gears in streams.items() if len(gears) >= min(WINDOWS_GEARS)})
    found = [
        Drifting(*stream, name, flank, drift)
        for stream, _ in busiest.most_common(_MOST_STREAMS)
        for name, flank, drift in _drifts(session, list(streams[stream].values())[: max(WINDOWS_GEARS)][::-1])
    ]
    return sorted(found, key=lambda each: each.drift.gears_left)


def _drifts(session: Session, evaluation_ids: list[int]) -> Iterator[tuple[str, str | None, Drift]]:
    """Find the characteristics that drift over these evaluations, against the newest gear's limits."""
    connection, each = session.connection(), CharacteristicRow
    place = (each.evaluation_id, each.name, each.flank)
    extremes = (func.min(each.value_um), func.max(each.value_um), func.max(each.lower_um), func.min(each.upper_um))
    query = select(*place, *extremes).where(among(connection, each.evaluation_id, evaluation_ids), each.ok.is_not(None))
    by_name: dict[tuple[str, str | None], dict[int, list[Any]]] = defaultdict(dict)
    for evaluation_id, name, flank, *figures_um in connection.execute(query.group_by(*place)):
        by_name[name, flank][evaluation_id] = figures_um
    for (name, flank), of_gear in by_name.items():
        gears = [of_gear[evaluation_id] for evaluation_id in evaluation_ids if evaluation_id in of_gear]
        lowest_um, highest_um = np.array([gear[:2] for gear in gears]).T
        if name in SYMBOLS and (drift := drift_of(name, lowest_um, highest_um, *gears[-1][2:])):
            yield name, flank, drift
