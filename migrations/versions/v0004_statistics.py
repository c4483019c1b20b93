"""An index of the characteristics that are out of their limits, for the Pareto of failures."""

import sqlalchemy as sa
from alembic import op

revision = "0004"
down_revision = "0003"


def upgrade() -> None:
    op.create_index(
        "ix_characteristics_failed",
        "characteristics",
        ["evaluation_id", "name"],
        sqlite_where=sa.text("ok = 0"),
        postgresql_where=sa.text("NOT ok"),
    )
