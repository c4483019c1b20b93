"""A bevel gear is evaluated by no standard."""

import sqlalchemy as sa
from alembic import op

revision = "0008"
down_revision = "0007"


def upgrade() -> None:
    if op.get_bind().dialect.name != "sqlite":
        op.alter_column("evaluations", "standard", existing_type=sa.Text(), nullable=True)
        return
    # SQLite cannot alter a column, and rebuilding the table would break the foreign keys that point to it.
    op.execute("ALTER TABLE evaluations RENAME COLUMN standard TO former_standard")
    op.execute("ALTER TABLE evaluations ADD COLUMN standard TEXT")
    op.execute("UPDATE evaluations SET standard = former_standard")
    op.execute("ALTER TABLE evaluations DROP COLUMN former_standard")
