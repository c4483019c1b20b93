"""The tables. A change here needs a migration; tests/migrations fails without one."""

from datetime import datetime
from typing import Any, Literal

from sqlalchemy import JSON, ForeignKey, Index, SmallInteger, Text, UniqueConstraint, text
from sqlalchemy.orm import Mapped, mapped_column

from flanklab.vocabulary import Verdict
from service.store.columns import Base, RowId

Status = Literal["queued", "running", "done", "failed"]
Queue = Literal["uploads", "batches"]


class PartRevisionRow(Base):
    """Never changed. A part is its revision with the highest number."""

    __tablename__ = "part_revisions"
    __table_args__ = (UniqueConstraint("number", "revision"),)

    id: Mapped[int] = mapped_column(RowId, primary_key=True)
    number: Mapped[str]
    revision: Mapped[int]
    document: Mapped[dict[str, Any]] = mapped_column(JSON)
    created_at: Mapped[datetime]
    # The name of the key; null while the service was open.
    created_by: Mapped[str | None]


class PlantTablesRow(Base):
    """Each version of the plant's tolerance tables that the service has run with."""

    __tablename__ = "plant_tables"

    sha256: Mapped[str] = mapped_column(primary_key=True)
    name: Mapped[str]
    content: Mapped[bytes]


class UploadRow(Base):
    """A set of files, known by their contents alone."""

    __tablename__ = "uploads"

    id: Mapped[int] = mapped_column(RowId, primary_key=True)
    fingerprint: Mapped[str] = mapped_column(unique=True)


class SourceFileRow(Base):
    __tablename__ = "source_files"

    upload_id: Mapped[int] = mapped_column(RowId, ForeignKey("uploads.id"), primary_key=True)
    position: Mapped[int] = mapped_column(primary_key=True)
    name: Mapped[str]
    sha256: Mapped[str]
    size_bytes: Mapped[int]
    content_zlib: Mapped[bytes] = mapped_column(deferred=True)


class MeasurementRow(Base):
    """One gear's measurement, with the state of its newest request, so that lists and statistics need no join."""

    __tablename__ = "measurements"
    __table_args__ = (
        UniqueConstraint("upload_id", "index_in_upload"),
        Index(None, "dated_at", "id"),
        *(Index(None, column, "dated_at", "id") for column in ("part_number", "station", "stage", "serial", "verdict")),
    )

    id: Mapped[int] = mapped_column(RowId, primary_key=True)
    public_id: Mapped[str] = mapped_column(unique=True)
    upload_id: Mapped[int] = mapped_column(RowId, ForeignKey("uploads.id"))
    index_in_upload: Mapped[int]
    part_number: Mapped[str | None]
    serial: Mapped[str | None]
    station: Mapped[str | None]
    stage: Mapped[str | None]
    measured_at: Mapped[datetime | None]
    received_at: Mapped[datetime]
    # What lists sort and filter by: measured_at, or else received_at.
    dated_at: Mapped[datetime]

    # These two have no foreign keys, because jobs and evaluations point back here.
    job_id: Mapped[int | None] = mapped_column(RowId)
    evaluation_id: Mapped[int | None] = mapped_column(RowId)
    status: Mapped[Status] = mapped_column(Text)
    verdict: Mapped[Verdict | None] = mapped_column(Text)
    class_achieved: Mapped[int | None] = mapped_column(SmallInteger)


class Requirement:
    """The columns that say what a measurement is evaluated against: the call's options, a part, and tables."""

    class_asked: Mapped[int | None] = mapped_column(SmallInteger)
    standard_asked: Mapped[str | None] = mapped_column(Text)
    uncertainty_um: Mapped[float | None]
    reading_options: Mapped[dict[str, Any] | None] = mapped_column(JSON(none_as_null=True))
    part_revision_id: Mapped[int | None] = mapped_column(RowId, ForeignKey("part_revisions.id"))
    plant_tables_sha256: Mapped[str | None] = mapped_column(ForeignKey("plant_tables.sha256"))

    def requirement(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in Requirement.__annotations__}


class JobRow(Requirement, Base):
    """A request to evaluate one measurement, or to take a simulation further."""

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


class EvaluationRow(Requirement, Base):
    """Never changed: evaluating again adds a row."""

    __tablename__ = "evaluations"
    __table_args__ = (Index(None, "measurement_id", "job_id"),)

    id: Mapped[int] = mapped_column(RowId, primary_key=True)
    measurement_id: Mapped[int] = mapped_column(RowId, ForeignKey("measurements.id"))
    job_id: Mapped[int] = mapped_column(RowId, ForeignKey("jobs.id"), unique=True)
    created_at: Mapped[datetime]
    software_version: Mapped[str]
    verdict: Mapped[Verdict] = mapped_column(Text)
    standard: Mapped[str | None] = mapped_column(Text)
    class_required: Mapped[int | None] = mapped_column(SmallInteger)
    class_achieved: Mapped[int | None] = mapped_column(SmallInteger)


class EvaluationBodyRow(Base):
    """An evaluation's bulk, apart from the rows that queries scan."""

    __tablename__ = "evaluation_bodies"

    evaluation_id: Mapped[int] = mapped_column(RowId, ForeignKey("evaluations.id"), primary_key=True)
    document_zlib: Mapped[bytes]
    packed_curves: Mapped[bytes]


class CharacteristicRow(Base):
    """The key serves both "this characteristic of these evaluations" and "all of this evaluation"."""

    __tablename__ = "characteristics"
    __table_args__ = (
        Index(
            "ix_characteristics_failed",
            "evaluation_id",
            "name",
            sqlite_where=text("ok = 0"),
            postgresql_where=text("NOT ok"),
        ),
        {"sqlite_with_rowid": False},
    )

    evaluation_id: Mapped[int] = mapped_column(RowId, ForeignKey("evaluations.id"), primary_key=True)
    name: Mapped[str] = mapped_column(primary_key=True)
    # The index in the document's `characteristics`.
    position: Mapped[int] = mapped_column(primary_key=True)
    flank: Mapped[str | None]
    tooth: Mapped[int | None] = mapped_column(SmallInteger)
    value_um: Mapped[float]
    lower_um: Mapped[float | None]
    upper_um: Mapped[float | None]
    class_achieved: Mapped[int | None] = mapped_column(SmallInteger)
    ok: Mapped[bool | None]


class FlankRollRow(Base):
    """The simulated single-flank test's figures, for trends."""

    __tablename__ = "flank_rolls"
    __table_args__ = ({"sqlite_with_rowid": False},)

    evaluation_id: Mapped[int] = mapped_column(RowId, ForeignKey("evaluations.id"), primary_key=True)
    flank: Mapped[str] = mapped_column(primary_key=True)
    total_um: Mapped[float]
    tooth_to_tooth_um: Mapped[float]
    long_wave_um: Mapped[float]
    short_wave_um: Mapped[float]
    dynamic_um_per_rad2: Mapped[float]
    dynamic_spline_um_per_rad2: Mapped[float]
