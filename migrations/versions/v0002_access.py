"""Keys, refused uploads, and who sent or changed what."""

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"

ROW_ID = sa.BigInteger().with_variant(sa.Integer(), "sqlite")


def upgrade() -> None:
    op.add_column("part_revisions", sa.Column("created_by", sa.Text()))
    op.add_column("jobs", sa.Column("uncertainty_um", sa.Double()))
    op.add_column("evaluations", sa.Column("uncertainty_um", sa.Double()))
    op.create_table(
        "keys",
        sa.Column("id", ROW_ID, nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("role", sa.Text(), nullable=False),
        sa.Column("sha256", sa.Text(), nullable=False),
        sa.Column("created_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("revoked_at", sa.DateTime(timezone=True)),
        sa.PrimaryKeyConstraint("id", name="pk_keys"),
        sa.UniqueConstraint("sha256", name="uq_keys_sha256"),
    )
    valid = sa.text("revoked_at IS NULL")
    op.create_index("ix_keys_valid_name", "keys", ["name"], unique=True, sqlite_where=valid, postgresql_where=valid)
    op.create_table(
        "senders",
        sa.Column("key_name", sa.Text(), nullable=False),
        sa.Column("upload_id", ROW_ID, nullable=False),
        sa.PrimaryKeyConstraint("key_name", "upload_id", name="pk_senders"),
        sa.ForeignKeyConstraint(["upload_id"], ["uploads.id"], name="fk_senders_upload_id"),
    )
    op.create_table(
        "refusals",
        sa.Column("id", ROW_ID, nullable=False),
        sa.Column("fingerprint", sa.Text(), nullable=False),
        sa.Column("received_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("times", sa.Integer(), nullable=False),
        sa.Column("sent_by", sa.Text()),
        sa.Column("query", sa.Text(), nullable=False),
        sa.Column("status", sa.Integer(), nullable=False),
        sa.Column("cause", sa.Text(), nullable=False),
        sa.Column("file", sa.Text()),
        sa.Column("line", sa.Integer()),
        sa.Column("field", sa.Text()),
        sa.Column("size_bytes", sa.Integer(), nullable=False),
        sa.PrimaryKeyConstraint("id", name="pk_refusals"),
        sa.UniqueConstraint("fingerprint", name="uq_refusals_fingerprint"),
    )
    op.create_index("ix_refusals_received_at", "refusals", ["received_at"])
    op.create_table(
        "refused_files",
        sa.Column("refusal_id", ROW_ID, nullable=False),
        sa.Column("position", sa.Integer(), nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("sha256", sa.Text(), nullable=False),
        sa.Column("size_bytes", sa.Integer(), nullable=False),
        sa.Column("content_zlib", sa.LargeBinary(), nullable=False),
        sa.PrimaryKeyConstraint("refusal_id", "position", name="pk_refused_files"),
        sa.ForeignKeyConstraint(
            ["refusal_id"], ["refusals.id"], name="fk_refused_files_refusal_id", ondelete="CASCADE"
        ),
    )
