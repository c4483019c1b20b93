"""Parts, measurements, jobs and evaluations."""

import sqlalchemy as sa
from alembic import op

revision = "0001"
down_revision = None

ROW_ID = sa.BigInteger().with_variant(sa.Integer(), "sqlite")


def upgrade() -> None:
    op.create_table(
        "part_revisions",
        sa.Column("id", ROW_ID, nullable=False),
        sa.Column("number", sa.Text(), nullable=False),
        sa.Column("revision", sa.Integer(), nullable=False),
        sa.Column("document", sa.JSON(), nullable=False),
        sa.Column("created_at", sa.DateTime(timezone=True), nullable=False),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_part_revisions")),
        sa.UniqueConstraint("number", "revision", name=op.f("uq_part_revisions_number")),
    )
    op.create_table(
        "plant_tables",
        sa.Column("sha256", sa.Text(), nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("content", sa.LargeBinary(), nullable=False),
        sa.PrimaryKeyConstraint("sha256", name=op.f("pk_plant_tables")),
    )
    op.create_table(
        "uploads",
        sa.Column("id", ROW_ID, nullable=False),
        sa.Column("fingerprint", sa.Text(), nullable=False),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_uploads")),
        sa.UniqueConstraint("fingerprint", name=op.f("uq_uploads_fingerprint")),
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
        sa.ForeignKeyConstraint(["upload_id"], ["uploads.id"], name=op.f("fk_measurements_upload_id")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_measurements")),
        sa.UniqueConstraint("public_id", name=op.f("uq_measurements_public_id")),
        sa.UniqueConstraint("upload_id", "index_in_upload", name=op.f("uq_measurements_upload_id")),
    )
    with op.batch_alter_table("measurements") as batch_op:
        batch_op.create_index(batch_op.f("ix_measurements_dated_at"), ["dated_at", "id"])
        batch_op.create_index(batch_op.f("ix_measurements_part_number"), ["part_number", "dated_at", "id"])
        batch_op.create_index(batch_op.f("ix_measurements_serial"), ["serial", "dated_at", "id"])
        batch_op.create_index(batch_op.f("ix_measurements_stage"), ["stage", "dated_at", "id"])
        batch_op.create_index(batch_op.f("ix_measurements_station"), ["station", "dated_at", "id"])
        batch_op.create_index(batch_op.f("ix_measurements_verdict"), ["verdict", "dated_at", "id"])

    op.create_table(
        "source_files",
        sa.Column("upload_id", ROW_ID, nullable=False),
        sa.Column("position", sa.Integer(), nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("sha256", sa.Text(), nullable=False),
        sa.Column("size_bytes", sa.Integer(), nullable=False),
        sa.Column("content_zlib", sa.LargeBinary(), nullable=False),
        sa.ForeignKeyConstraint(["upload_id"], ["uploads.id"], name=op.f("fk_source_files_upload_id")),
        sa.PrimaryKeyConstraint("upload_id", "position", name=op.f("pk_source_files")),
    )
    op.create_table(
        "jobs",
        sa.Column("id", ROW_ID, nullable=False),
        sa.Column("measurement_id", ROW_ID, nullable=True),
        sa.Column("part_named", sa.Boolean(), nullable=False),
        sa.Column("pinned_revision_ids", sa.JSON(), nullable=False),
        sa.Column("queue", sa.Text(), nullable=False),
        sa.Column("status", sa.Text(), nullable=False),
        sa.Column("attempts", sa.SmallInteger(), nullable=False),
        sa.Column("due_at", sa.DateTime(timezone=True), nullable=True),
        sa.Column("error", sa.Text(), nullable=True),
        sa.Column("created_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("finished_at", sa.DateTime(timezone=True), nullable=True),
        sa.Column("class_asked", sa.SmallInteger(), nullable=True),
        sa.Column("standard_asked", sa.Text(), nullable=True),
        sa.Column("part_revision_id", ROW_ID, nullable=True),
        sa.Column("plant_tables_sha256", sa.Text(), nullable=True),
        sa.ForeignKeyConstraint(["measurement_id"], ["measurements.id"], name=op.f("fk_jobs_measurement_id")),
        sa.ForeignKeyConstraint(["part_revision_id"], ["part_revisions.id"], name=op.f("fk_jobs_part_revision_id")),
        sa.ForeignKeyConstraint(
            ["plant_tables_sha256"], ["plant_tables.sha256"], name=op.f("fk_jobs_plant_tables_sha256")
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_jobs")),
    )
    with op.batch_alter_table("jobs") as batch_op:
        batch_op.create_index(batch_op.f("ix_jobs_measurement_id"), ["measurement_id"])
        batch_op.create_index(
            "ix_jobs_open",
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
        sa.Column("standard", sa.Text(), nullable=False),
        sa.Column("class_required", sa.SmallInteger(), nullable=True),
        sa.Column("class_achieved", sa.SmallInteger(), nullable=True),
        sa.Column("class_asked", sa.SmallInteger(), nullable=True),
        sa.Column("standard_asked", sa.Text(), nullable=True),
        sa.Column("part_revision_id", ROW_ID, nullable=True),
        sa.Column("plant_tables_sha256", sa.Text(), nullable=True),
        sa.ForeignKeyConstraint(["job_id"], ["jobs.id"], name=op.f("fk_evaluations_job_id")),
        sa.ForeignKeyConstraint(["measurement_id"], ["measurements.id"], name=op.f("fk_evaluations_measurement_id")),
        sa.ForeignKeyConstraint(
            ["part_revision_id"], ["part_revisions.id"], name=op.f("fk_evaluations_part_revision_id")
        ),
        sa.ForeignKeyConstraint(
            ["plant_tables_sha256"], ["plant_tables.sha256"], name=op.f("fk_evaluations_plant_tables_sha256")
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_evaluations")),
        sa.UniqueConstraint("job_id", name=op.f("uq_evaluations_job_id")),
    )
    with op.batch_alter_table("evaluations") as batch_op:
        batch_op.create_index(batch_op.f("ix_evaluations_measurement_id"), ["measurement_id", "job_id"])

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
        sa.ForeignKeyConstraint(["evaluation_id"], ["evaluations.id"], name=op.f("fk_characteristics_evaluation_id")),
        sa.PrimaryKeyConstraint("evaluation_id", "name", "position", name=op.f("pk_characteristics")),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "evaluation_bodies",
        sa.Column("evaluation_id", ROW_ID, nullable=False),
        sa.Column("document_zlib", sa.LargeBinary(), nullable=False),
        sa.Column("packed_curves", sa.LargeBinary(), nullable=False),
        sa.ForeignKeyConstraint(["evaluation_id"], ["evaluations.id"], name=op.f("fk_evaluation_bodies_evaluation_id")),
        sa.PrimaryKeyConstraint("evaluation_id", name=op.f("pk_evaluation_bodies")),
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
        sa.ForeignKeyConstraint(["evaluation_id"], ["evaluations.id"], name=op.f("fk_flank_rolls_evaluation_id")),
        sa.PrimaryKeyConstraint("evaluation_id", "flank", name=op.f("pk_flank_rolls")),
        sqlite_with_rowid=False,
    )
