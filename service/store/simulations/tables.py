"""The table of simulations."""

from datetime import datetime
from typing import Any

from sqlalchemy import JSON
from sqlalchemy.orm import Mapped, mapped_column

from service.store.columns import Base, RowId


class SimulationRow(Base):
    __tablename__ = "simulations"

    id: Mapped[int] = mapped_column(RowId, primary_key=True)
    created_at: Mapped[datetime]
    created_by: Mapped[str | None]
    # With a registered part written out, and for each measurement that it names the job that says how to read it.
    case: Mapped[dict[str, Any]] = mapped_column(JSON)
    reading_job_ids: Mapped[dict[str, int]] = mapped_column(JSON)
    plant_tables_sha256: Mapped[str | None]
    # The newest of the chain, whose status is the simulation's.
    job_id: Mapped[int | None] = mapped_column(RowId)
    steps: Mapped[int]
    steps_done: Mapped[int]
    shares: Mapped[list[dict[str, Any]]] = mapped_column(JSON, deferred=True)
    outcome: Mapped[dict[str, Any] | None] = mapped_column(JSON(none_as_null=True), deferred=True)
