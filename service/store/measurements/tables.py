"""The tables of measurements, of the files that they came in, and of refused uploads."""

from datetime import datetime

from sqlalchemy import ForeignKey, Index, SmallInteger, Text, UniqueConstraint
from sqlalchemy.orm import Mapped, mapped_column

from flanklab.vocabulary import Verdict
from service.store.columns import Base, RowId
from service.store.jobs.tables import Status


class UploadRow(Base):
    """An upload is a set of files, known by their contents alone."""

    __tablename__ = "uploads"

    id: Mapped[int] = mapped_column(RowId, primary_key=True)
    fingerprint: Mapped[str] = mapped_column(unique=True)


class SourceFileRow(Base):
    __tablename__ = "source_files"
    # To find the earlier version of a file that has grown.
    __table_args__ = (Index(None, "name", "upload_id"), Index(None, "sha256"))

    upload_id: Mapped[int] = mapped_column(RowId, ForeignKey("uploads.id"), primary_key=True)
    position: Mapped[int] = mapped_column(primary_key=True)
    name: Mapped[str]
    sha256: Mapped[str]
    size_bytes: Mapped[int]
    content_zlib: Mapped[bytes] = mapped_column(deferred=True)


class MeasurementRow(Base):
    """A measurement holds the state of its newest request, so that lists and statistics need no join."""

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
    # The two parts of a `GearKey`. Both are empty where there is none, and null in rows that release 0.1.0 stored.
    results_key: Mapped[str | None] = mapped_column(index=True)
    ending_key: Mapped[str | None]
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


class SenderRow(Base):
    """A sender goes by the key's name, so that a station still reads its results after its key was replaced."""

    __tablename__ = "senders"

    key_name: Mapped[str] = mapped_column(primary_key=True)
    upload_id: Mapped[int] = mapped_column(RowId, ForeignKey("uploads.id"), primary_key=True)


class RefusalRow(Base):
    """The row holds the latest refusal of one set of files from one sender."""

    __tablename__ = "refusals"

    id: Mapped[int] = mapped_column(RowId, primary_key=True)
    fingerprint: Mapped[str] = mapped_column(unique=True)
    received_at: Mapped[datetime] = mapped_column(index=True)
    times: Mapped[int]
    sent_by: Mapped[str | None]
    query: Mapped[str]
    status: Mapped[int]
    cause: Mapped[str]
    file: Mapped[str | None]
    line: Mapped[int | None]
    field: Mapped[str | None]
    size_bytes: Mapped[int]


class RefusedFileRow(Base):
    __tablename__ = "refused_files"

    refusal_id: Mapped[int] = mapped_column(RowId, ForeignKey("refusals.id", ondelete="CASCADE"), primary_key=True)
    position: Mapped[int] = mapped_column(primary_key=True)
    name: Mapped[str]
    sha256: Mapped[str]
    size_bytes: Mapped[int]
    content_zlib: Mapped[bytes] = mapped_column(deferred=True)
