"""Counts of gears. Of the selected measurements with one part, stage and serial, the latest stands for the gear."""

from dataclasses import replace
from datetime import tzinfo
from typing import Any

from sqlalchemy import CTE, ColumnElement, Exists, Subquery, Text, case, cast, func, null, select, tuple_, union_all
from sqlalchemy.orm import Session, aliased

from flanklab.statistics.classes import ClassCount, Classes, class_histograms
from flanklab.statistics.groups import Dimension, Groups
from flanklab.statistics.pareto import Pareto, pareto
from flanklab.statistics.periods import Bucket
from flanklab.statistics.yields import Yield, yield_over_time
from service.store.evaluations.tables import CharacteristicRow, EvaluationRow
from service.store.measurements.records import Selection
from service.store.measurements.tables import MeasurementRow
from service.store.query_planning import planned_for_selection

_ROWS_AT_ONCE = 5000


def yields(
    session: Session, selection: Selection, group_by: tuple[Dimension, ...], *, bucket: Bucket, zone: tzinfo | None
) -> Groups[Yield]:
    """Count the outcomes in each period. The rows are streamed, as the plant's calendar is applied outside SQL."""
    gears = _gears(selection)
    outcome = func.coalesce(gears.c.verdict, case((gears.c.status == "failed", "error"), else_="pending"))
    query = select(*_labels(gears, group_by), gears.c.dated_at, outcome).execution_options(yield_per=_ROWS_AT_ONCE)
    with planned_for_selection(session).execute(query) as rows:
        return yield_over_time(((row[:-2], row[-2], row[-1]) for row in rows), group_by, bucket, zone)


def classes(session: Session, selection: Selection, group_by: tuple[Dimension, ...]) -> Groups[Classes]:
    gears = _gears(selection)
    # A look-up for each gear: as a join, PostgreSQL would read every evaluation that is stored.
    standard = select(EvaluationRow.standard).where(EvaluationRow.id == gears.c.evaluation_id).scalar_subquery()
    each = select(*_labels(gears, group_by), standard.label("standard"), gears.c.class_achieved, gears.c.verdict)
    columns = list(each.subquery().c)
    rows = planned_for_selection(session).execute(select(*columns, func.count()).group_by(*columns))
    return class_histograms([(tuple(row[:-4]), ClassCount(*row[-4:])) for row in rows], group_by)


def failures(session: Session, selection: Selection, group_by: tuple[Dimension, ...]) -> Groups[Pareto]:
    """Count the gears that fail each characteristic and, under no name, those that fail at all."""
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
    return pareto([(tuple(row[:-2]), row[-2], row[-1]) for row in rows], group_by)


def _gears(selection: Selection) -> CTE:
    row = MeasurementRow
    gear = (row.serial, row.part_number, row.stage, case((row.serial.is_(None), row.id)))
    place = func.row_number().over(partition_by=gear, order_by=(row.dated_at.desc(), row.id.desc()))
    failures = func.count().filter(row.verdict == "fail").over(partition_by=gear)
    ranked = (
        select(row.part_number.label("part"), row.station, row.stage, row.dated_at, place.label("place"))
        .add_columns(
            row.status, row.verdict, row.class_achieved, row.evaluation_id, row.serial, failures.label("failures")
        )
        .where(*replace(selection, verdict=None).conditions())
        .subquery()
    )
    # The search is costly, and needed only for the few gears that have both failed and passed.
    verdict = case(
        ((ranked.c.verdict != "pass") | (ranked.c.failures == 0), ranked.c.verdict),
        (_has_open_failure(ranked) & ranked.c.verdict.is_not(None), "incomplete"),
        else_=ranked.c.verdict,
    )
    kept = (column for column in ranked.c if column.name != "verdict")
    latest = select(*kept, verdict.label("verdict")).where(ranked.c.place == 1)
    # Applied last, so that `verdict=pass` does not bring back a gear that has failed since.
    return (latest.where(verdict == selection.verdict) if selection.verdict else latest).cte("gears")


def _has_open_failure(gear: Subquery) -> Exists:
    """Ask whether the gear failed on something that was not measured again: a partial pass does not clear that."""
    failed, later = aliased(MeasurementRow), aliased(MeasurementRow)
    out, again = aliased(CharacteristicRow), aliased(CharacteristicRow)

    def is_the_gear(row: type[MeasurementRow]) -> ColumnElement[bool]:
        same_part = row.part_number.is_not_distinct_from(gear.c.part)
        return (row.serial == gear.c.serial) & same_part & row.stage.is_not_distinct_from(gear.c.stage)

    measured_again = (
        select(later.id)
        .join(again, again.evaluation_id == later.evaluation_id)
        .where(is_the_gear(later), tuple_(later.dated_at, later.id) > tuple_(failed.dated_at, failed.id))
        .where(later.dated_at <= gear.c.dated_at, again.name == out.name, again.flank.is_not_distinct_from(out.flank))
        .correlate_except(later, again)
    )
    return (
        select(failed.id)
        .join(out, out.evaluation_id == failed.evaluation_id)
        .where(is_the_gear(failed), failed.dated_at <= gear.c.dated_at, ~out.ok, ~measured_again.exists())
        .correlate(gear)
        .exists()
    )


def _labels(gears: CTE, group_by: tuple[Dimension, ...]) -> list[ColumnElement[Any]]:
    return [gears.c[dimension] for dimension in group_by]
