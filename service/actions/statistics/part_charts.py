"""The statistics on a part's page, from its newest measurements."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace

from sqlalchemy.orm import Session

from flanklab import InputError
from flanklab.model.results import Notice
from flanklab.statistics.series import SERIES_NAMES, Series
from flanklab.statistics.stages import StageRecord
from flanklab.vocabulary import WHOLE_GEAR_NAMES
from service.actions.access import READERS, Caller
from service.actions.parameters import selection_of
from service.actions.statistics.parameters import ChartQuery
from service.store.evaluations.results import evaluation_of_job
from service.store.measurements.records import Selection, list_measurements
from service.store.measurements.tables import MeasurementRow
from service.store.statistics.series import load_series

# This keeps each answer quick however much is stored, and is about all that a chart can show.
MOST_MEASUREMENTS = 500
# The comparison unpacks each of them whole.
_MOST_IN_STAGES = 60


@dataclass(frozen=True)
class ChartChoice:
    parameters: dict[str, str | None]
    stages: list[str]
    stations: list[str]


def choose_chart(caller: Caller, number: str, query: ChartQuery) -> ChartChoice | None:
    """Fill in the query, unless the part has no measurements. A blank stage is all, and none is the most measured."""
    with caller.reading(READERS) as session:
        selection_of(query, caller.time_zone)  # A refusal belongs on this page, not in a part that loads later.
        if not (rows := list_measurements(session, selection=Selection(part=number), limit=MOST_MEASUREMENTS)):
            return None
        stage = query.stage
        if "stage" not in query.model_fields_set:
            at_station = Counter(row.stage for row in rows if query.station in (None, row.station))
            stage = max(at_station, key=at_station.__getitem__, default=None)
        name = query.characteristic or _most_critical(session, [row for row in rows if stage in (None, row.stage)])
    times = {"since": query.since, "until": query.until}
    return ChartChoice(
        parameters={
            "characteristic": name,
            "flank": None if name in WHOLE_GEAR_NAMES else query.flank,
            "stage": stage,
            "station": query.station,
            **{key: time.isoformat().removesuffix("T00:00:00") if time else None for key, time in times.items()},
        },
        stages=sorted(filter(None, {stage, *(row.stage for row in rows)})),
        stations=sorted(filter(None, {query.station, *(row.station for row in rows)})),
    )


def newest_series(caller: Caller, query: ChartQuery, name: str) -> tuple[Series | None, list[Notice], bool]:
    """Give a characteristic's newest values, the notices about them, and whether older ones were left out."""
    with caller.reading(READERS) as session:
        selection = selection_of(query, caller.time_zone)
        rows = list_measurements(session, selection=selection, limit=MOST_MEASUREMENTS + 1)
        if is_cut := len(rows) > MOST_MEASUREMENTS:
            selection = replace(selection, since=rows[MOST_MEASUREMENTS - 1].dated_at)
        try:
            groups, notices = load_series(session, selection, (), name=name, flank=query.flank)
        except InputError as error:
            groups, notices = {}, [Notice(code="refused", message=str(error))]
    return groups.get(()), notices, is_cut


def sample_stages(caller: Caller, query: ChartQuery) -> tuple[list[StageRecord], int]:
    """Give a sample of each stage, oldest first, and the number of measurements that it was drawn from."""
    with caller.reading(READERS) as session:
        rows = list_measurements(session, selection=selection_of(query, caller.time_zone), limit=MOST_MEASUREMENTS)
        records = []
        for row in _sample_of_each_stage(rows):
            if row.job_id:
                record = StageRecord.of(evaluation_of_job(session, job_id=row.job_id), row.stage, row.dated_at)
                records.append(replace(record, part=row.part_number, serial=row.serial))
    return records, len(rows)


def _sample_of_each_stage(newest_first: Sequence[MeasurementRow]) -> list[MeasurementRow]:
    """Prefer the gears that were seen at most stages, as the newest have not reached the later stages yet."""
    gears: dict[object, dict[str, MeasurementRow]] = defaultdict(dict)
    for row in newest_first:
        if row.stage:
            gears[row.serial or row.id].setdefault(row.stage, row)
    by_stage = defaultdict(list)
    for gear in sorted(gears.values(), key=len, reverse=True):
        for stage, row in gear.items():
            if row.evaluation_id:
                by_stage[stage].append(row)
    sample = [row for rows in by_stage.values() for row in rows[: max(_MOST_IN_STAGES // len(by_stage), 1)]]
    return sorted(sample, key=lambda row: (row.dated_at, row.id))


def _most_critical(session: Session, rows: Sequence[MeasurementRow]) -> str:
    """Name a characteristic that failed in the newest result, or else the judged one with the coarsest class."""
    job_id = next((row.job_id for row in rows if row.evaluation_id), None)
    found = evaluation_of_job(session, job_id=job_id).characteristics if job_id else []
    worst = max(
        found,
        key=lambda each: (each.ok is False, each.ok is not None, -1 if each.class_ is None else each.class_),
        default=None,
    )
    return worst.name if worst else SERIES_NAMES[0]
