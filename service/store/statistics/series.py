"""The values of one characteristic in the newest measurements of a selection."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np
from sqlalchemy import Connection, Double, case, cast, func, literal, null, select
from sqlalchemy.orm import Session

from flanklab import InputError
from flanklab.model.results import Notice
from flanklab.schema import MAX_TEETH, Floats
from flanklab.statistics.groups import Dimension, Labels
from flanklab.statistics.series import FLANK_OF_CODE, ROLL_FIGURES, MeasurementLabels, Series
from flanklab.vocabulary import WHOLE_GEAR_NAMES, Flank
from service.store.evaluations.tables import CharacteristicRow, FlankRollRow
from service.store.measurements.records import Selection
from service.store.measurements.tables import MeasurementRow
from service.store.query_planning import among, planned_for_selection, table_of_numbers

MAX_MEASUREMENTS = 5000
MAX_VALUES = 200_000


def load_series(
    session: Session, selection: Selection, group_by: tuple[Dimension, ...], *, name: str, flank: Flank | None
) -> tuple[dict[Labels, Series], list[Notice]]:
    """Load each group's series, with notices of what was left out of them."""
    if flank and name in WHOLE_GEAR_NAMES:
        raise InputError(f"{name} belongs to the whole gear, and has no flank", field="flank")
    connection, row = planned_for_selection(session), MeasurementRow
    newest = connection.execute(
        select(row.evaluation_id, row.public_id, row.dated_at, row.serial, row.part_number, row.station, row.stage)
        .where(*selection.conditions())
        .order_by(row.dated_at.desc(), row.id.desc())
        .limit(MAX_MEASUREMENTS + 1)
    ).all()
    evaluated = {row[0]: MeasurementLabels(*row[1:]) for row in reversed(newest[:MAX_MEASUREMENTS]) if row[0]}
    # Evaluations never change, so this second query agrees with the first whatever is committed in between.
    table = _values(connection, list(evaluated), name, flank)
    evaluation_ids, measurements = np.array(list(evaluated), np.int64), list(evaluated.values())
    by_id = np.argsort(evaluation_ids)
    table[:, 0] = owner = by_id[np.searchsorted(evaluation_ids, table[:, 0], sorter=by_id)]

    members: dict[Labels, list[int]] = defaultdict(list)
    for index in np.unique(owner).tolist():
        members[tuple([getattr(measurements[index], dimension) for dimension in group_by])].append(index)
    groups = {labels: Series.of(name, measurements, table[np.isin(owner, each)]) for labels, each in members.items()}
    return groups, _left_out(len(newest), len(evaluated), sum(map(len, members.values())))


def _values(connection: Connection, evaluation_ids: Sequence[int], name: str, flank: Flank | None) -> Floats:
    """Read the table of `Series.of`, with the evaluation's id in place of the owner."""
    row = FlankRollRow if name in ROLL_FIGURES else CharacteristicRow
    code = case({each: code for code, each in enumerate(FLANK_OF_CODE) if each}, value=row.flank, else_=0)
    # Evaluation, flank and tooth travel as one number: each column costs about as much as the search.
    tooth = literal(0) if name in ROLL_FIGURES else func.coalesce(CharacteristicRow.tooth, 0)
    place = (row.evaluation_id * len(FLANK_OF_CODE) + code) * (MAX_TEETH + 1) + tooth
    query = select(place.label("place")).where(among(connection, row.evaluation_id, evaluation_ids))
    if flank:
        query = query.where(row.flank == flank)
    if name in ROLL_FIGURES:
        lower, upper = (cast(null(), Double).label(each) for each in ("lower", "upper"))
        query = query.add_columns(getattr(FlankRollRow, ROLL_FIGURES[name]), lower, upper)
    else:
        each = CharacteristicRow
        query = query.add_columns(each.value_um, each.lower_um, each.upper_um).where(each.name == name)
    table = table_of_numbers(connection, query.limit(MAX_VALUES + 1))
    if len(table) > MAX_VALUES:
        raise InputError(f"the selection has more than {MAX_VALUES} values of it: narrow it", field="characteristic")
    rest, teeth = np.divmod(table[:, 0], MAX_TEETH + 1)
    return np.column_stack([*np.divmod(rest, len(FLANK_OF_CODE)), teeth, table[:, 1:]])


def _left_out(selected: int, evaluated: int, with_values: int) -> list[Notice]:
    messages = {}
    if selected > MAX_MEASUREMENTS:
        messages["truncated"] = f"Only the newest {MAX_MEASUREMENTS} measurements count. Reach others with `until`."
    if count := min(selected, MAX_MEASUREMENTS) - evaluated:
        messages["not_evaluated"] = f"{count} of the measurements are left out: their evaluation is pending or failed."
    if count := evaluated - with_values:
        messages["not_measured"] = f"{count} of the measurements are left out: they lack this characteristic."
    return [Notice(code=code, message=message) for code, message in messages.items()]
