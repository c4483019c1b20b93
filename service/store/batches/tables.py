"""The tables of batches and schedules."""

from datetime import datetime
from typing import Any, Literal

from sqlalchemy import JSON, Index, SmallInteger, Text
from sqlalchemy.orm import Mapped, mapped_column

from flanklab.vocabulary import Verdict
from service.store.columns import Base, RowId

BatchStatus = Literal["queued", "running", "done", "cancelled"]
Outcome = Literal["unchanged", "flipped", "failed", "superseded"]


class BatchRequestColumns:
    """These columns say which measurements a batch takes, and what it does with them."""

    part: Mapped[str | None]
    station: Mapped[str | None]
    stage: Mapped[str | None]
    serial: Mapped[str | None]
    verdict: Mapped[Verdict | None] = mapped_column(Text)
    since: Mapped[datetime | None]
    until: Mapped[datetime | None]
    class_asked: Mapped[int | None] = mapped_column(SmallInteger)
    standard_asked: Mapped[str | None] = mapped_column(Text)
    dry_run: Mapped[bool]
    plant_tables_sha256: Mapped[str | None]

    def request_columns(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in BatchRequestColumns.__annotations__}


class BatchRow(BatchRequestColumns, Base):
    __tablename__ = "batches"
    __table_args__ = (Index(None, "status", "id"),)

    id: Mapped[int] = mapped_column(RowId, primary_key=True)
    created_at: Mapped[datetime]
    created_by: Mapped[str | None]
    # No foreign key: a batch outlives its schedule.
    schedule_id: Mapped[int | None] = mapped_column(RowId)
    status: Mapped[BatchStatus] = mapped_column(Text)
    total: Mapped[int]
    # The items from this measurement id upward have been given their jobs.
    fed_down_to: Mapped[int | None] = mapped_column(RowId)
    finished_at: Mapped[datetime | None]
    # The items' counts, kept once they can no longer change.
    final_tallies: Mapped[list[list[Any]] | None] = mapped_column(JSON)


class BatchItemRow(Base):
    """An item is one measurement in one batch. It has no foreign keys, which would lock every selected measurement."""

    __tablename__ = "batch_items"
    __table_args__ = ({"sqlite_with_rowid": False},)

    batch_id: Mapped[int] = mapped_column(RowId, primary_key=True)
    measurement_id: Mapped[int] = mapped_column(RowId, primary_key=True)
    # These two as they stood when the batch was created: the job that the record showed, and its part's revision.
    shown_job_id: Mapped[int | None] = mapped_column(RowId)
    part_revision_id: Mapped[int | None] = mapped_column(RowId)

    outcome: Mapped[Outcome | None] = mapped_column(Text)
    verdict_before: Mapped[Verdict | None] = mapped_column(Text)
    verdict_after: Mapped[Verdict | None] = mapped_column(Text)
    error: Mapped[str | None]


class ScheduleRow(BatchRequestColumns, Base):
    __tablename__ = "schedules"
    # SQLite would otherwise give a deleted schedule's id to the next one.
    __table_args__ = ({"sqlite_autoincrement": True},)

    id: Mapped[int] = mapped_column(RowId, primary_key=True)
    name: Mapped[str | None]
    cron: Mapped[str]
    time_zone: Mapped[str]
    last_hours: Mapped[float | None]
    revised_at: Mapped[datetime]
    revised_by: Mapped[str | None]
    # Null while the schedule is disabled.
    next_run_at: Mapped[datetime | None]
    last_run_at: Mapped[datetime | None]
    last_batch_id: Mapped[int | None] = mapped_column(RowId)
