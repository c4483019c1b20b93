"""The tables of the part registry and of the plant's own tolerances."""

from datetime import datetime
from typing import Any

from sqlalchemy import JSON, UniqueConstraint
from sqlalchemy.orm import Mapped, mapped_column

from service.store.columns import Base, RowId


class PartRevisionRow(Base):
    """A revision is never changed. A part is its revision with the highest number."""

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
    """Each version of the plant's tolerance tables that the service has run with is kept."""

    __tablename__ = "plant_tables"

    sha256: Mapped[str] = mapped_column(primary_key=True)
    name: Mapped[str]
    content: Mapped[bytes]
