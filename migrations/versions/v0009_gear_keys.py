"""Keys by which the gears of a growing result file are known again. Stored gears get theirs when it next comes."""

import sqlalchemy as sa
from alembic import op

revision = "0009"
down_revision = "0008"


def upgrade() -> None:
    op.add_column("measurements", sa.Column("results_key", sa.Text(), nullable=True))
    op.add_column("measurements", sa.Column("ending_key", sa.Text(), nullable=True))
    op.create_index("ix_measurements_results_key", "measurements", ["results_key"])
    op.create_index("ix_source_files_name", "source_files", ["name", "upload_id"])
    op.create_index("ix_source_files_sha256", "source_files", ["sha256"])
