"""The job table."""

from datetime import datetime
from typing import Any, Literal

from sqlalchemy import JSON, ForeignKey, Index, SmallInteger, Text, text
from sqlalchemy.orm import Mapped, mapped_column

from service.store.columns import Base, RowId

Status = Literal["queued", "running", "done", "failed"]
Queue = Literal["uploads", "batches"]


class Requirement:
    """These columns say what a measurement is evaluated against: the call's options, a part, and tables."""

    class_asked: Mapped[int | None] = mapped_column(SmallInteger)
    standard_asked: Mapped[str | None] = mapped_column(Text)
    uncertainty_um: Mapped[float | None]
    reading_options: Mapped[dict[str, Any] | None] = mapped_column(JSON(none_as_null=True))
    part_revision_id: Mapped[int | None] = mapped_column(RowId, ForeignKey("part_revisions.id"))
    plant_tables_sha256: Mapped[str | None] = mapped_column(ForeignKey("plant_tables.sha256"))

    def requirement(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in Requirement.__annotations__}


class JobRow(Requirement, Base):
    """A job asks to evaluate one measurement, or to take a simulation further."""

    __tablename__ = "jobs"
    __table_args__ = (
        Index(
            "ix_jobs_open",
            "status",
            "queue",
            "due_at",
            sqlite_where=text("due_at IS NOT NULL"),
            postgresql_where=text("due_at IS NOT NULL"),
        ),
    )

    id: Mapped[int] = mapped_column(RowId, primary_key=True)
    measurement_id: Mapped[int | None] = mapped_column(RowId, ForeignKey("measurements.id"), index=True)
    simulation_id: Mapped[int | None] = mapped_column(RowId)
    # With these the job reads the files exactly as the request did, whatever the registry holds by then.
    part_named: Mapped[bool]
    pinned_revision_ids: Mapped[list[int]] = mapped_column(JSON)

    queue: Mapped[Queue] = mapped_column(Text)
    status: Mapped[Status] = mapped_column(Text)
    attempts: Mapped[int] = mapped_column(SmallInteger)
    # Those that an outage of the database broke off.
    excused_attempts: Mapped[int] = mapped_column(SmallInteger, server_default=text("0"))
    batch_id: Mapped[int | None] = mapped_column(RowId)
    # When the sweeper steps in: to publish a queued job again, or as a running job's lease ends. Null once finished.
    due_at: Mapped[datetime | None]
    error: Mapped[str | None]
    created_at: Mapped[datetime]
    finished_at: Mapped[datetime | None]
