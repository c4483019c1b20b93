"""The slow parts of a part's page. They have addresses of their own, as anything under /parts/ is a part number."""

from collections.abc import Sequence
from typing import Annotated

from fastapi import Query, Request, Response

from flanklab.model.results import Notice
from flanklab.schema import Label
from flanklab.statistics.capability import capability
from flanklab.statistics.control_chart import control_chart
from flanklab.statistics.series import SERIES_NAMES
from flanklab.statistics.stages import compare_stages
from service.actions.statistics.parameters import ChartQuery
from service.actions.statistics.part_charts import newest_series, sample_stages
from service.api.access.roles import Reader
from service.web.pages.control_figures import RULE_WORDS, UNITS, control_figure
from service.web.pages.part_form import characteristic_text
from service.web.rendering import page_router, render

router = page_router()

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
def show_control_chart(request: Request, caller: Reader, query: Annotated[_Query, Query()]) -> Response:
    name = query.characteristic or SERIES_NAMES[0]
    series, left_out, is_cut = newest_series(caller, query, name)
    if series is None:
        return render(request, "part_control_chart.html", chart=None, warnings=left_out)
    chart, indices = control_chart({}, series), capability({}, series)
    return render(
        request,
        "part_control_chart.html",
        chart=chart,
        figure=control_figure(chart, caller.time_zone),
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
def show_stages(request: Request, caller: Reader, query: Annotated[_Query, Query()]) -> Response:
    records, searched = sample_stages(caller, query)
    return render(request, "part_stages.html", stages=compare_stages(records), records=records, searched=searched)


def _reworded(notices: Sequence[Notice]) -> list[Notice]:
    return [Notice(code=each.code, message=_REWORDED.get(each.code, each.message)) for each in notices]
