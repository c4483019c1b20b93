"""Simulations, and the jobs that belong to one."""

import sqlalchemy as sa
from alembic import op

revision = "0006"
down_revision = "0005"

ROW_ID = sa.BigInteger().with_variant(sa.Integer(), "sqlite")


def upgrade() -> None:
    op.add_column("jobs", sa.Column("simulation_id", ROW_ID))
    op.create_table(
        "simulations",
        sa.Column("id", ROW_ID, nullable=False),
        sa.Column("created_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("created_by", sa.Text()),
        sa.Column("case", sa.JSON(), nullable=False),
        sa.Column("reading_job_ids", sa.JSON(), nullable=False),
        sa.Column("plant_tables_sha256", sa.Text()),
        sa.Column("job_id", ROW_ID),
        sa.Column("steps", sa.Integer(), nullable=False),
        sa.Column("steps_done", sa.Integer(), nullable=False),
        sa.Column("shares", sa.JSON(), nullable=False),
        sa.Column("outcome", sa.JSON()),
        sa.PrimaryKeyConstraint("id", name="pk_simulations"),
    )
