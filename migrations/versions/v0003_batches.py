"""Batches and schedules."""

from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "0003"
down_revision = "0002"

ROW_ID = sa.BigInteger().with_variant(sa.Integer(), "sqlite")


def _order_columns() -> list[sa.Column[Any]]:
    return [
        *(sa.Column(name, sa.Text()) for name in ("part", "station", "stage", "serial", "verdict")),
        sa.Column("since", sa.DateTime(timezone=True)),
        sa.Column("until", sa.DateTime(timezone=True)),
        sa.Column("class_asked", sa.SmallInteger()),
        sa.Column("standard_asked", sa.Text()),
        sa.Column("dry_run", sa.Boolean(), nullable=False),
        sa.Column("plant_tables_sha256", sa.Text()),
    ]


def upgrade() -> None:
    op.add_column("jobs", sa.Column("batch_id", ROW_ID))
    op.add_column("jobs", sa.Column("excused_attempts", sa.SmallInteger(), nullable=False, server_default=sa.text("0")))
    op.create_table(
        "batches",
        sa.Column("id", ROW_ID, nullable=False),
        sa.Column("created_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("created_by", sa.Text()),
        sa.Column("schedule_id", ROW_ID),
        sa.Column("status", sa.Text(), nullable=False),
        sa.Column("total", sa.Integer(), nullable=False),
        sa.Column("fed_down_to", ROW_ID),
        sa.Column("finished_at", sa.DateTime(timezone=True)),
        sa.Column("final_tallies", sa.JSON()),
        *_order_columns(),
        sa.PrimaryKeyConstraint("id", name="pk_batches"),
    )
    op.create_index("ix_batches_status", "batches", ["status", "id"])
    op.create_table(
        "batch_items",
        sa.Column("batch_id", ROW_ID, nullable=False),
        sa.Column("measurement_id", ROW_ID, nullable=False),
        sa.Column("shown_job_id", ROW_ID),
        sa.Column("part_revision_id", ROW_ID),
        sa.Column("outcome", sa.Text()),
        sa.Column("verdict_before", sa.Text()),
        sa.Column("verdict_after", sa.Text()),
        sa.Column("error", sa.Text()),
        sa.PrimaryKeyConstraint("batch_id", "measurement_id", name="pk_batch_items"),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "schedules",
        sa.Column("id", ROW_ID, nullable=False),
        sa.Column("name", sa.Text()),
        sa.Column("cron", sa.Text(), nullable=False),
        sa.Column("time_zone", sa.Text(), nullable=False),
        sa.Column("last_hours", sa.Double()),
        sa.Column("revised_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("revised_by", sa.Text()),
        sa.Column("next_run_at", sa.DateTime(timezone=True)),
        sa.Column("last_run_at", sa.DateTime(timezone=True)),
        sa.Column("last_batch_id", ROW_ID),
        *_order_columns(),
        sa.PrimaryKeyConstraint("id", name="pk_schedules"),
        sqlite_autoincrement=True,
    )
