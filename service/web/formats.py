"""Values as the pages write them."""

from collections.abc import Callable
from datetime import datetime, timedelta
from typing import Any
from urllib.parse import quote, urlencode

from jinja2 import pass_context
from jinja2.runtime import Context

from flanklab.report.wording import class_text, gear_text, tenths
from flanklab.vocabulary import DEMO_PREFIX, SYMBOLS
from service.web.report_charts import contact_chart, figure_of

_NOTHING = "–"


def address(path: str, *steps: object, **query: object) -> str:
    """Build a link with users' text escaped in it. Parameters without a value are left out."""
    given = {name: value for name, value in query.items() if value not in (None, "")}
    return "/".join([path, *(quote(str(step), safe="") for step in steps)]) + (f"?{urlencode(given)}" if given else "")


def is_synthetic(part_number: str | None) -> bool:
    return (part_number or "").startswith(DEMO_PREFIX)


@pass_context
def _time(context: Context, moment: datetime | None) -> str:
    return moment.astimezone(context["zone"]).strftime("%Y-%m-%d %H:%M") if moment else _NOTHING


def _duration(span: timedelta) -> str:
    seconds = max(int(span.total_seconds()), 0)
    for unit, length_seconds in (("days", 86_400), ("h", 3600), ("min", 60)):
        if seconds >= 2 * length_seconds:
            return f"{seconds // length_seconds} {unit}"
    return f"{seconds} s"


def _percent(share: float | None) -> str:
    """Word a share so that only all reads 100%, and only none reads 0%."""
    if share is None:
        return _NOTHING
    return f"{100 * share:.0f}%" if share in (0, 1) else f"{min(max(100 * share, 0.1), 99.9):.1f}%"


def _number(value: float | None, decimals: int = 0) -> str:
    return _NOTHING if value is None else f"{value:z,.{decimals}f}".replace(",", "\u202f")


FILTERS: dict[str, Callable[..., Any]] = {
    "time": _time,
    "duration": _duration,
    "percent": _percent,
    "number": _number,
    "tenths": lambda value_um: _NOTHING if value_um is None else tenths(value_um),
    "class_text": class_text,
    "contact_chart": contact_chart,
    "figure": figure_of,
    "gear_text": gear_text,
    "symbol": lambda name: SYMBOLS.get(name, ""),
    "words": lambda name: name.replace("_", " "),
}
