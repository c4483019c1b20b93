"""The tables of evaluations and of their figures."""

from datetime import datetime

from sqlalchemy import ForeignKey, Index, SmallInteger, Text, text
from sqlalchemy.orm import Mapped, mapped_column

from flanklab.vocabulary import Verdict
from service.store.columns import Base, RowId
from service.store.jobs.tables import Requirement


class EvaluationRow(Requirement, Base):
    """An evaluation is never changed: evaluating again adds a row."""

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
    """An evaluation's bulk lies apart from the rows that queries scan."""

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
    """The single-flank test's figures are kept as rows for trends."""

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
