"""How a job's files are to be read."""

import sqlalchemy as sa
from alembic import op

revision = "0005"
down_revision = "0004"


def upgrade() -> None:
    op.add_column("jobs", sa.Column("reading_options", sa.JSON()))
    op.add_column("evaluations", sa.Column("reading_options", sa.JSON()))
