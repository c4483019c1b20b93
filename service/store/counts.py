"""Counts of gears. Of the selected measurements with one part, stage and serial, the latest stands for the gear."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from datetime import datetime
from typing import Any

from sqlalchemy import CTE, ColumnElement, Text, case, cast, func, null, select, union_all
from sqlalchemy.orm import Session

from flanklab.statistics.classes import ClassCount
from flanklab.statistics.groups import Dimension, Labels
from flanklab.statistics.yields import Outcome
from service.store.measurements import Selection
from service.store.models import CharacteristicRow, EvaluationRow, MeasurementRow
from service.store.planning import planned_for_selection

_ROWS_AT_ONCE = 5000


@contextmanager
def outcomes(
    session: Session, *, selection: Selection, group_by: tuple[Dimension, ...]
) -> Iterator[Iterator[tuple[Labels, datetime, Outcome]]]:
    """Streamed, because the plant's calendar is applied outside the database."""
    gears = _gears(selection)
    outcome = func.coalesce(gears.c.verdict, case((gears.c.status == "failed", "error"), else_="pending"))
    query = select(*_labels(gears, group_by), gears.c.dated_at, outcome).execution_options(yield_per=_ROWS_AT_ONCE)
    with planned_for_selection(session).execute(query) as rows:
        yield ((row[:-2], row[-2], row[-1]) for row in rows)


def class_counts(
    session: Session, *, selection: Selection, group_by: tuple[Dimension, ...]
) -> list[tuple[Labels, ClassCount]]:
    gears = _gears(selection)
    # A look-up for each gear: as a join, PostgreSQL would read every evaluation that is stored.
    standard = select(EvaluationRow.standard).where(EvaluationRow.id == gears.c.evaluation_id).scalar_subquery()
    each = select(*_labels(gears, group_by), standard.label("standard"), gears.c.class_achieved, gears.c.verdict)
    columns = list(each.subquery().c)
    rows = planned_for_selection(session).execute(select(*columns, func.count()).group_by(*columns))
    return [(tuple(row[:-4]), ClassCount(*row[-4:])) for row in rows]


def failure_counts(
    session: Session, *, selection: Selection, group_by: tuple[Dimension, ...]
) -> list[tuple[Labels, str | None, int]]:
    """The gears that fail each characteristic and, under no name, those that fail at all."""
    gears = _gears(selection)
    labels, failed = _labels(gears, group_by), gears.c.verdict == "fail"
    by_name = (
        select(*labels, CharacteristicRow.name, func.count(gears.c.evaluation_id.distinct()))
        .join_from(gears, CharacteristicRow, CharacteristicRow.evaluation_id == gears.c.evaluation_id)
        .where(failed, ~CharacteristicRow.ok)
        .group_by(*labels, CharacteristicRow.name)
    )
    in_all = (
        select(*labels, cast(null(), Text), func.count().filter(failed))
        .select_from(gears)
        .group_by(*labels)
        .having(func.count() > 0)
    )
    rows = planned_for_selection(session).execute(union_all(by_name, in_all))
    return [(tuple(row[:-2]), row[-2], row[-1]) for row in rows]


def _gears(selection: Selection) -> CTE:
    row = MeasurementRow
    gear = (row.serial, row.part_number, row.stage, case((row.serial.is_(None), row.id)))
    place = func.row_number().over(partition_by=gear, order_by=(row.dated_at.desc(), row.id.desc()))
    ranked = (
        select(row.part_number.label("part"), row.station, row.stage, row.dated_at, place.label("place"))
        .add_columns(row.status, row.verdict, row.class_achieved, row.evaluation_id)
        .where(*replace(selection, verdict=None).conditions())
        .subquery()
    )
    latest = select(ranked).where(ranked.c.place == 1)
    # Applied last, so that `verdict=pass` does not bring back a gear that has failed since.
    return (latest.where(ranked.c.verdict == selection.verdict) if selection.verdict else latest).cte("gears")


def _labels(gears: CTE, group_by: tuple[Dimension, ...]) -> list[ColumnElement[Any]]:
    return [gears.c[dimension] for dimension in group_by]
