"""What a part's control chart is to show: the choice in the address, with defaults for what that leaves open."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated

from pydantic import AfterValidator, BeforeValidator

from flanklab.schema import Label
from flanklab.statistics.series import SERIES_NAMES
from flanklab.vocabulary import WHOLE_GEAR_NAMES, Flank
from service.actions.parameters import Parameters
from service.actions.resources import Resources
from service.actions.times import QueryTime, in_utc
from service.store.evaluations.results import evaluation_of_job
from service.store.measurements.records import Selection, list_measurements
from service.store.measurements.tables import MeasurementRow
from service.web.pages.part_form import characteristic_text

# This keeps each answer quick however much is stored, and is about all that a chart can show.
MOST_MEASUREMENTS = 500

_BLANK_IS_ABSENT = BeforeValidator(lambda text: text or None)


def _known(name: str) -> str:
    if name not in SERIES_NAMES:
        raise ValueError(f"unknown characteristic: use one of {', '.join(SERIES_NAMES)}")
    return name


class ChartQuery(Parameters):
    characteristic: Annotated[Annotated[str, AfterValidator(_known)] | None, _BLANK_IS_ABSENT] = None
    flank: Annotated[Flank | None, _BLANK_IS_ABSENT] = None
    stage: Annotated[Label | None, _BLANK_IS_ABSENT] = None
    station: Annotated[Label | None, _BLANK_IS_ABSENT] = None
    since: Annotated[QueryTime | None, _BLANK_IS_ABSENT] = None
    until: Annotated[QueryTime | None, _BLANK_IS_ABSENT] = None

    def selection(self, resources: Resources, part: str) -> Selection:
        zone = resources.settings.time_zone
        since, until = in_utc(self.since, zone, field="since"), in_utc(self.until, zone, field="until")
        return Selection(part=part, stage=self.stage, station=self.station, since=since, until=until)


@dataclass(frozen=True)
class ChartChoice:
    parameters: dict[str, str | None]
    stages: list[str]
    stations: list[str]

    characteristics = tuple((name, characteristic_text(name)) for name in SERIES_NAMES)


def newest(resources: Resources, selection: Selection, limit: int = MOST_MEASUREMENTS) -> Sequence[MeasurementRow]:
    with resources.database.reading() as session:
        return list_measurements(session, selection=selection, before=None, limit=limit)


def chart_choice(resources: Resources, number: str, query: ChartQuery) -> ChartChoice | None:
    """None for a part without measurements. A blank stage asks for all; with none named, the most measured holds."""
    query.selection(resources, number)  # A refusal belongs on this page, not in a part that loads later.
    if not (rows := newest(resources, Selection(part=number))):
        return None
    stage = query.stage
    if "stage" not in query.model_fields_set:
        at_station = Counter(row.stage for row in rows if query.station in (None, row.station))
        stage = max(at_station, key=at_station.__getitem__, default=None)
    name = query.characteristic or _most_critical(resources, [row for row in rows if stage in (None, row.stage)])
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


def _most_critical(resources: Resources, rows: Sequence[MeasurementRow]) -> str:
    """Of the newest result: a characteristic that failed, or else the judged one with the coarsest class."""
    job_id = next((row.job_id for row in rows if row.evaluation_id), None)
    with resources.database.reading() as session:
        found = evaluation_of_job(session, job_id=job_id).characteristics if job_id else []
    worst = max(
        found,
        key=lambda each: (each.ok is False, each.ok is not None, -1 if each.class_ is None else each.class_),
        default=None,
    )
    return worst.name if worst else SERIES_NAMES[0]
