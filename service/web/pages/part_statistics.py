"""The slow parts of a part's page. They have addresses of their own, as anything under /parts/ is a part number."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from typing import Annotated

from fastapi import Query, Request, Response

from flanklab import InputError
from flanklab.model.results import Notice
from flanklab.schema import Label
from flanklab.statistics.capability import capability
from flanklab.statistics.control_chart import control_chart
from flanklab.statistics.series import SERIES_NAMES
from flanklab.statistics.stages import StageRecord, compare_stages
from service.api.access.roles import CurrentResources, Reader
from service.store.evaluations.results import evaluation_of_job
from service.store.measurements.tables import MeasurementRow
from service.store.statistics.series import load_series
from service.web.pages.control_figures import RULE_WORDS, UNITS, control_figure
from service.web.pages.part_choice import MOST_MEASUREMENTS, ChartQuery, newest
from service.web.pages.part_form import characteristic_text
from service.web.rendering import page_router, render

router = page_router()

# The comparison unpacks each of them whole.
_MOST_IN_STAGES = 60
# In place of messages that name the API's parameters.
_REWORDED = {
    "no_limits": "This characteristic has no limits, and so no indices.",
    "worst_changes_side": (
        "The worst value is the highest of some gears and the lowest of others, so the points jump more than any "
        "tooth does. Look at one flank."
    ),
}


class _Query(ChartQuery):
    part: Label


@router.get("/part-control-chart")
def show_control_chart(
    request: Request, _caller: Reader, query: Annotated[_Query, Query()], resources: CurrentResources
) -> Response:
    name, selection = query.characteristic or SERIES_NAMES[0], query.selection(resources, query.part)
    rows = newest(resources, selection, MOST_MEASUREMENTS + 1)
    if is_cut := len(rows) > MOST_MEASUREMENTS:
        selection = replace(selection, since=rows[MOST_MEASUREMENTS - 1].dated_at)
    try:
        with resources.database.reading() as session:
            groups, left_out = load_series(session, selection=selection, group_by=(), name=name, flank=query.flank)
    except InputError as error:
        groups, left_out = {}, [Notice(code="refused", message=str(error))]
    if not groups:
        return render(request, "part_control_chart.html", chart=None, warnings=left_out)
    chart, indices = control_chart({}, groups[()]), capability({}, groups[()])
    return render(
        request,
        "part_control_chart.html",
        chart=chart,
        figure=control_figure(chart, resources.settings.time_zone),
        capability=indices,
        warnings=_reworded([*left_out, *chart.warnings]),
        capability_warnings=_reworded([each for each in indices.warnings if each not in chart.warnings]),
        title=characteristic_text(name),
        unit=UNITS[chart.unit],
        query=query,
        is_cut=is_cut,
        rule_words=RULE_WORDS,
    )


@router.get("/part-stages")
def show_stages(
    request: Request, _caller: Reader, query: Annotated[_Query, Query()], resources: CurrentResources
) -> Response:
    rows = newest(resources, query.selection(resources, query.part))
    with resources.database.reading() as session:
        records = [
            replace(
                StageRecord.of(evaluation_of_job(session, job_id=row.job_id), row.stage, row.dated_at),
                part=query.part,
                serial=row.serial,
            )
            for row in _sample_of_each_stage(rows)
            if row.job_id
        ]
    return render(request, "part_stages.html", stages=compare_stages(records), records=records, searched=len(rows))


def _sample_of_each_stage(newest_first: Sequence[MeasurementRow]) -> list[MeasurementRow]:
    """Oldest first. Gears seen at most stages go first: the newest ones have not reached the later stages yet."""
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


def _reworded(notices: Sequence[Notice]) -> list[Notice]:
    return [Notice(code=each.code, message=_REWORDED.get(each.code, each.message)) for each in notices]
