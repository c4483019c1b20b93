"""Finding the measurement that a gear of a result file is stored as already."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from hashlib import sha256

from sqlalchemy import func, select, update
from sqlalchemy.orm import Session

from flanklab.readers.results.gear_keys import GearKey
from service.store.columns import storable
from service.store.measurements.tables import MeasurementRow, SourceFileRow

# Of a measurement that cannot be known again by its content. Null says that nobody has looked yet.
NO_KEY = GearKey("", "")
_UNKEYED = MeasurementRow.results_key.is_(None)


def take_turns(session: Session, *, part_numbers: Iterable[str | None]) -> None:
    """Wait for other uploads of these parts' results, which may hold the same gears. SQLite has one writer anyway."""
    if session.get_bind().dialect.name == "postgresql":
        locks = {int.from_bytes(sha256(ascii(number).encode()).digest()[:7]) for number in part_numbers}
        for lock in sorted(locks):
            session.execute(select(func.pg_advisory_xact_lock(lock)))


def lock_gears(session: Session, *, keys: Collection[GearKey]) -> dict[GearKey, MeasurementRow]:
    """Lock and give the measurement of each key that has one. An ending that is still open fits any other."""
    query = select(MeasurementRow).where(MeasurementRow.results_key.in_([key.results for key in keys]))
    by_ending: dict[str | None, dict[str | None, MeasurementRow]] = defaultdict(dict)
    # An earlier release stored a gear with each version of its file. The latest of those rows stands for it.
    for row in session.scalars(query.order_by(MeasurementRow.id).with_for_update(key_share=True)):
        by_ending[row.results_key][row.ending_key] = row
    found = {}
    for key in keys:
        rows = by_ending[key.results]
        if fitting := rows.get(key.ending) or (rows.get("") if key.ending else next(iter(rows.values()), None)):
            found[key] = fitting
    return found


def may_be_unkeyed(session: Session, *, keys: Collection[GearKey]) -> bool:
    """Tell whether these gears could be among the measurements that were stored before there were keys."""
    any_row = select(MeasurementRow.id).limit(1)
    if session.scalar(any_row.where(_UNKEYED).order_by(MeasurementRow.results_key)) is None:
        return False
    return session.scalar(any_row.where(MeasurementRow.results_key.in_([key.results for key in keys]))) is None


def unkeyed_versions(session: Session, *, name: str, digests: Sequence[str]) -> set[int]:
    """Of the latest upload with this file name and the one with the longest of these contents, give the unkeyed."""
    latest = select(SourceFileRow.upload_id).limit(1)
    by_name = latest.filter_by(name=storable(name)).order_by(SourceFileRow.upload_id.desc())
    by_content = latest.where(SourceFileRow.sha256.in_(digests)).order_by(
        SourceFileRow.size_bytes.desc(), SourceFileRow.upload_id.desc()
    )
    upload_ids = [session.scalar(by_name), session.scalar(by_content)]
    rows = select(MeasurementRow.upload_id, MeasurementRow.results_key).where(MeasurementRow.upload_id.in_(upload_ids))
    return {upload_id for upload_id, key in session.execute(rows) if key is None}


def give_keys(session: Session, *, upload_id: int, keys: Sequence[GearKey | None]) -> None:
    """Key an upload's unkeyed measurements, by their places in its files."""
    rows = select(MeasurementRow.id, MeasurementRow.index_in_upload).filter_by(upload_id=upload_id)
    for row_id, index in session.execute(rows.order_by(MeasurementRow.id)).all():
        key = (keys[index] if index < len(keys) else None) or NO_KEY
        row = update(MeasurementRow).where(MeasurementRow.id == row_id, _UNKEYED)
        session.connection().execute(row.values(results_key=key.results, ending_key=key.ending))
