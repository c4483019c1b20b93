"""Every table of the first release. A released migration is never edited: add another."""

import sqlalchemy as sa
from alembic import op

revision = "0008"
down_revision = None

ROW_ID = sa.BigInteger().with_variant(sa.Integer(), "sqlite")


def upgrade() -> None:
    op.create_table(
        "batch_items",
        sa.Column("batch_id", ROW_ID, nullable=False),
        sa.Column("measurement_id", ROW_ID, nullable=False),
        sa.Column("shown_job_id", ROW_ID, nullable=True),
        sa.Column("part_revision_id", ROW_ID, nullable=True),
        sa.Column("outcome", sa.Text(), nullable=True),
        sa.Column("verdict_before", sa.Text(), nullable=True),
        sa.Column("verdict_after", sa.Text(), nullable=True),
        sa.Column("error", sa.Text(), nullable=True),
        sa.PrimaryKeyConstraint("batch_id", "measurement_id", name="pk_batch_items"),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "batches",
        sa.Column("id", ROW_ID, nullable=False),
        sa.Column("created_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("created_by", sa.Text(), nullable=True),
        sa.Column("schedule_id", ROW_ID, nullable=True),
        sa.Column("status", sa.Text(), nullable=False),
        sa.Column("total", sa.Integer(), nullable=False),
        sa.Column("fed_down_to", ROW_ID, nullable=True),
        sa.Column("finished_at", sa.DateTime(timezone=True), nullable=True),
        sa.Column("final_tallies", sa.JSON(), nullable=True),
        sa.Column("part", sa.Text(), nullable=True),
        sa.Column("station", sa.Text(), nullable=True),
        sa.Column("stage", sa.Text(), nullable=True),
        sa.Column("serial", sa.Text(), nullable=True),
        sa.Column("verdict", sa.Text(), nullable=True),
        sa.Column("since", sa.DateTime(timezone=True), nullable=True),
        sa.Column("until", sa.DateTime(timezone=True), nullable=True),
        sa.Column("class_asked", sa.SmallInteger(), nullable=True),
        sa.Column("standard_asked", sa.Text(), nullable=True),
        sa.Column("dry_run", sa.Boolean(), nullable=False),
        sa.Column("plant_tables_sha256", sa.Text(), nullable=True),
        sa.PrimaryKeyConstraint("id", name="pk_batches"),
    )
    op.create_index("ix_batches_status", "batches", ["status", "id"])
    op.create_table(
        "keys",
        sa.Column("id", ROW_ID, nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("role", sa.Text(), nullable=False),
        sa.Column("sha256", sa.Text(), nullable=False),
        sa.Column("created_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("revoked_at", sa.DateTime(timezone=True), nullable=True),
        sa.PrimaryKeyConstraint("id", name="pk_keys"),
        sa.UniqueConstraint("sha256", name="uq_keys_sha256"),
    )
    op.create_index(
        "ix_keys_valid_name",
        "keys",
        ["name"],
        unique=True,
        sqlite_where=sa.text("revoked_at IS NULL"),
        postgresql_where=sa.text("revoked_at IS NULL"),
    )
    op.create_table(
        "part_revisions",
        sa.Column("id", ROW_ID, nullable=False),
        sa.Column("number", sa.Text(), nullable=False),
        sa.Column("revision", sa.Integer(), nullable=False),
        sa.Column("document", sa.JSON(), nullable=False),
        sa.Column("created_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("created_by", sa.Text(), nullable=True),
        sa.PrimaryKeyConstraint("id", name="pk_part_revisions"),
        sa.UniqueConstraint("number", "revision", name="uq_part_revisions_number"),
    )
    op.create_table(
        "plant_tables",
        sa.Column("sha256", sa.Text(), nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("content", sa.LargeBinary(), nullable=False),
        sa.PrimaryKeyConstraint("sha256", name="pk_plant_tables"),
    )
    op.create_table(
        "refusals",
        sa.Column("id", ROW_ID, nullable=False),
        sa.Column("fingerprint", sa.Text(), nullable=False),
        sa.Column("received_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("times", sa.Integer(), nullable=False),
        sa.Column("sent_by", sa.Text(), nullable=True),
        sa.Column("query", sa.Text(), nullable=False),
        sa.Column("status", sa.Integer(), nullable=False),
        sa.Column("cause", sa.Text(), nullable=False),
        sa.Column("file", sa.Text(), nullable=True),
        sa.Column("line", sa.Integer(), nullable=True),
        sa.Column("field", sa.Text(), nullable=True),
        sa.Column("size_bytes", sa.Integer(), nullable=False),
        sa.PrimaryKeyConstraint("id", name="pk_refusals"),
        sa.UniqueConstraint("fingerprint", name="uq_refusals_fingerprint"),
    )
    op.create_index("ix_refusals_received_at", "refusals", ["received_at"])
    op.create_table(
        "schedules",
        sa.Column("id", ROW_ID, nullable=False),
        sa.Column("name", sa.Text(), nullable=True),
        sa.Column("cron", sa.Text(), nullable=False),
        sa.Column("time_zone", sa.Text(), nullable=False),
        sa.Column("last_hours", sa.Double(), nullable=True),
        sa.Column("revised_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("revised_by", sa.Text(), nullable=True),
        sa.Column("next_run_at", sa.DateTime(timezone=True), nullable=True),
        sa.Column("last_run_at", sa.DateTime(timezone=True), nullable=True),
        sa.Column("last_batch_id", ROW_ID, nullable=True),
        sa.Column("part", sa.Text(), nullable=True),
        sa.Column("station", sa.Text(), nullable=True),
        sa.Column("stage", sa.Text(), nullable=True),
        sa.Column("serial", sa.Text(), nullable=True),
        sa.Column("verdict", sa.Text(), nullable=True),
        sa.Column("since", sa.DateTime(timezone=True), nullable=True),
        sa.Column("until", sa.DateTime(timezone=True), nullable=True),
        sa.Column("class_asked", sa.SmallInteger(), nullable=True),
        sa.Column("standard_asked", sa.Text(), nullable=True),
        sa.Column("dry_run", sa.Boolean(), nullable=False),
        sa.Column("plant_tables_sha256", sa.Text(), nullable=True),
        sa.PrimaryKeyConstraint("id", name="pk_schedules"),
        sqlite_autoincrement=True,
    )
    op.create_table(
        "simulations",
        sa.Column("id", ROW_ID, nullable=False),
        sa.Column("created_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("created_by", sa.Text(), nullable=True),
        sa.Column("case", sa.JSON(), nullable=False),
        sa.Column("reading_job_ids", sa.JSON(), nullable=False),
        sa.Column("plant_tables_sha256", sa.Text(), nullable=True),
        sa.Column("job_id", ROW_ID, nullable=True),
        sa.Column("steps", sa.Integer(), nullable=False),
        sa.Column("steps_done", sa.Integer(), nullable=False),
        sa.Column("shares", sa.JSON(), nullable=False),
        sa.Column("outcome", sa.JSON(none_as_null=True), nullable=True),
        sa.PrimaryKeyConstraint("id", name="pk_simulations"),
    )
    op.create_table(
        "uploads",
        sa.Column("id", ROW_ID, nullable=False),
        sa.Column("fingerprint", sa.Text(), nullable=False),
        sa.PrimaryKeyConstraint("id", name="pk_uploads"),
        sa.UniqueConstraint("fingerprint", name="uq_uploads_fingerprint"),
    )
    op.create_table(
        "measurements",
        sa.Column("id", ROW_ID, nullable=False),
        sa.Column("public_id", sa.Text(), nullable=False),
        sa.Column("upload_id", ROW_ID, nullable=False),
        sa.Column("index_in_upload", sa.Integer(), nullable=False),
        sa.Column("part_number", sa.Text(), nullable=True),
        sa.Column("serial", sa.Text(), nullable=True),
        sa.Column("station", sa.Text(), nullable=True),
        sa.Column("stage", sa.Text(), nullable=True),
        sa.Column("measured_at", sa.DateTime(timezone=True), nullable=True),
        sa.Column("received_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("dated_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("job_id", ROW_ID, nullable=True),
        sa.Column("evaluation_id", ROW_ID, nullable=True),
        sa.Column("status", sa.Text(), nullable=False),
        sa.Column("verdict", sa.Text(), nullable=True),
        sa.Column("class_achieved", sa.SmallInteger(), nullable=True),
        sa.ForeignKeyConstraint(["upload_id"], ["uploads.id"], name="fk_measurements_upload_id"),
        sa.PrimaryKeyConstraint("id", name="pk_measurements"),
        sa.UniqueConstraint("public_id", name="uq_measurements_public_id"),
        sa.UniqueConstraint("upload_id", "index_in_upload", name="uq_measurements_upload_id"),
    )
    op.create_index("ix_measurements_dated_at", "measurements", ["dated_at", "id"])
    op.create_index("ix_measurements_part_number", "measurements", ["part_number", "dated_at", "id"])
    op.create_index("ix_measurements_serial", "measurements", ["serial", "dated_at", "id"])
    op.create_index("ix_measurements_stage", "measurements", ["stage", "dated_at", "id"])
    op.create_index("ix_measurements_station", "measurements", ["station", "dated_at", "id"])
    op.create_index("ix_measurements_verdict", "measurements", ["verdict", "dated_at", "id"])
    op.create_table(
        "refused_files",
        sa.Column("refusal_id", ROW_ID, nullable=False),
        sa.Column("position", sa.Integer(), nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("sha256", sa.Text(), nullable=False),
        sa.Column("size_bytes", sa.Integer(), nullable=False),
        sa.Column("content_zlib", sa.LargeBinary(), nullable=False),
        sa.ForeignKeyConstraint(
            ["refusal_id"], ["refusals.id"], name="fk_refused_files_refusal_id", ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("refusal_id", "position", name="pk_refused_files"),
    )
    op.create_table(
        "senders",
        sa.Column("key_name", sa.Text(), nullable=False),
        sa.Column("upload_id", ROW_ID, nullable=False),
        sa.ForeignKeyConstraint(["upload_id"], ["uploads.id"], name="fk_senders_upload_id"),
        sa.PrimaryKeyConstraint("key_name", "upload_id", name="pk_senders"),
    )
    op.create_table(
        "sign_ins",
        sa.Column("sha256", sa.Text(), nullable=False),
        sa.Column("key_id", ROW_ID, nullable=False),
        sa.Column("expires_at", sa.DateTime(timezone=True), nullable=False),
        sa.ForeignKeyConstraint(["key_id"], ["keys.id"], name="fk_sign_ins_key_id"),
        sa.PrimaryKeyConstraint("sha256", name="pk_sign_ins"),
    )
    op.create_table(
        "source_files",
        sa.Column("upload_id", ROW_ID, nullable=False),
        sa.Column("position", sa.Integer(), nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("sha256", sa.Text(), nullable=False),
        sa.Column("size_bytes", sa.Integer(), nullable=False),
        sa.Column("content_zlib", sa.LargeBinary(), nullable=False),
        sa.ForeignKeyConstraint(["upload_id"], ["uploads.id"], name="fk_source_files_upload_id"),
        sa.PrimaryKeyConstraint("upload_id", "position", name="pk_source_files"),
    )
    op.create_table(
        "jobs",
        sa.Column("id", ROW_ID, nullable=False),
        sa.Column("measurement_id", ROW_ID, nullable=True),
        sa.Column("simulation_id", ROW_ID, nullable=True),
        sa.Column("part_named", sa.Boolean(), nullable=False),
        sa.Column("pinned_revision_ids", sa.JSON(), nullable=False),
        sa.Column("queue", sa.Text(), nullable=False),
        sa.Column("status", sa.Text(), nullable=False),
        sa.Column("attempts", sa.SmallInteger(), nullable=False),
        sa.Column("excused_attempts", sa.SmallInteger(), server_default=sa.text("0"), nullable=False),
        sa.Column("batch_id", ROW_ID, nullable=True),
        sa.Column("due_at", sa.DateTime(timezone=True), nullable=True),
        sa.Column("error", sa.Text(), nullable=True),
        sa.Column("created_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("finished_at", sa.DateTime(timezone=True), nullable=True),
        sa.Column("class_asked", sa.SmallInteger(), nullable=True),
        sa.Column("standard_asked", sa.Text(), nullable=True),
        sa.Column("uncertainty_um", sa.Double(), nullable=True),
        sa.Column("reading_options", sa.JSON(none_as_null=True), nullable=True),
        sa.Column("part_revision_id", ROW_ID, nullable=True),
        sa.Column("plant_tables_sha256", sa.Text(), nullable=True),
        sa.ForeignKeyConstraint(["measurement_id"], ["measurements.id"], name="fk_jobs_measurement_id"),
        sa.ForeignKeyConstraint(["part_revision_id"], ["part_revisions.id"], name="fk_jobs_part_revision_id"),
        sa.ForeignKeyConstraint(["plant_tables_sha256"], ["plant_tables.sha256"], name="fk_jobs_plant_tables_sha256"),
        sa.PrimaryKeyConstraint("id", name="pk_jobs"),
    )
    op.create_index("ix_jobs_measurement_id", "jobs", ["measurement_id"])
    op.create_index(
        "ix_jobs_open",
        "jobs",
        ["status", "queue", "due_at"],
        sqlite_where=sa.text("due_at IS NOT NULL"),
        postgresql_where=sa.text("due_at IS NOT NULL"),
    )
    op.create_table(
        "evaluations",
        sa.Column("id", ROW_ID, nullable=False),
        sa.Column("measurement_id", ROW_ID, nullable=False),
        sa.Column("job_id", ROW_ID, nullable=False),
        sa.Column("created_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("software_version", sa.Text(), nullable=False),
        sa.Column("verdict", sa.Text(), nullable=False),
        sa.Column("standard", sa.Text(), nullable=True),
        sa.Column("class_required", sa.SmallInteger(), nullable=True),
        sa.Column("class_achieved", sa.SmallInteger(), nullable=True),
        sa.Column("class_asked", sa.SmallInteger(), nullable=True),
        sa.Column("standard_asked", sa.Text(), nullable=True),
        sa.Column("uncertainty_um", sa.Double(), nullable=True),
        sa.Column("reading_options", sa.JSON(none_as_null=True), nullable=True),
        sa.Column("part_revision_id", ROW_ID, nullable=True),
        sa.Column("plant_tables_sha256", sa.Text(), nullable=True),
        sa.ForeignKeyConstraint(["job_id"], ["jobs.id"], name="fk_evaluations_job_id"),
        sa.ForeignKeyConstraint(["measurement_id"], ["measurements.id"], name="fk_evaluations_measurement_id"),
        sa.ForeignKeyConstraint(["part_revision_id"], ["part_revisions.id"], name="fk_evaluations_part_revision_id"),
        sa.ForeignKeyConstraint(
            ["plant_tables_sha256"], ["plant_tables.sha256"], name="fk_evaluations_plant_tables_sha256"
        ),
        sa.PrimaryKeyConstraint("id", name="pk_evaluations"),
        sa.UniqueConstraint("job_id", name="uq_evaluations_job_id"),
    )
    op.create_index("ix_evaluations_measurement_id", "evaluations", ["measurement_id", "job_id"])
    op.create_table(
        "characteristics",
        sa.Column("evaluation_id", ROW_ID, nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("position", sa.Integer(), nullable=False),
        sa.Column("flank", sa.Text(), nullable=True),
        sa.Column("tooth", sa.SmallInteger(), nullable=True),
        sa.Column("value_um", sa.Double(), nullable=False),
        sa.Column("lower_um", sa.Double(), nullable=True),
        sa.Column("upper_um", sa.Double(), nullable=True),
        sa.Column("class_achieved", sa.SmallInteger(), nullable=True),
        sa.Column("ok", sa.Boolean(), nullable=True),
        sa.ForeignKeyConstraint(["evaluation_id"], ["evaluations.id"], name="fk_characteristics_evaluation_id"),
        sa.PrimaryKeyConstraint("evaluation_id", "name", "position", name="pk_characteristics"),
        sqlite_with_rowid=False,
    )
    op.create_index(
        "ix_characteristics_failed",
        "characteristics",
        ["evaluation_id", "name"],
        sqlite_where=sa.text("ok = 0"),
        postgresql_where=sa.text("NOT ok"),
    )
    op.create_table(
        "evaluation_bodies",
        sa.Column("evaluation_id", ROW_ID, nullable=False),
        sa.Column("document_zlib", sa.LargeBinary(), nullable=False),
        sa.Column("packed_curves", sa.LargeBinary(), nullable=False),
        sa.ForeignKeyConstraint(["evaluation_id"], ["evaluations.id"], name="fk_evaluation_bodies_evaluation_id"),
        sa.PrimaryKeyConstraint("evaluation_id", name="pk_evaluation_bodies"),
    )
    op.create_table(
        "flank_rolls",
        sa.Column("evaluation_id", ROW_ID, nullable=False),
        sa.Column("flank", sa.Text(), nullable=False),
        sa.Column("total_um", sa.Double(), nullable=False),
        sa.Column("tooth_to_tooth_um", sa.Double(), nullable=False),
        sa.Column("long_wave_um", sa.Double(), nullable=False),
        sa.Column("short_wave_um", sa.Double(), nullable=False),
        sa.Column("dynamic_um_per_rad2", sa.Double(), nullable=False),
        sa.Column("dynamic_spline_um_per_rad2", sa.Double(), nullable=False),
        sa.ForeignKeyConstraint(["evaluation_id"], ["evaluations.id"], name="fk_flank_rolls_evaluation_id"),
        sa.PrimaryKeyConstraint("evaluation_id", "flank", name="pk_flank_rolls"),
        sqlite_with_rowid=False,
    )
