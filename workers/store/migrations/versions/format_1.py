"""Format 1. Databases exist in this form, so it never changes: a change is a new revision."""

from uuid import uuid4

import sqlalchemy as sa
from alembic import op

revision = "1"
down_revision = None

ID = sa.BigInteger().with_variant(sa.Integer(), "sqlite")


def upgrade() -> None:
    identity = op.create_table("identity", sa.Column("id", sa.Uuid, primary_key=True))
    op.bulk_insert(identity, [{"id": uuid4()}])
    op.create_table(
        "datasets",
        sa.Column("fingerprint", sa.String(64), primary_key=True),
        sa.Column("names", sa.JSON, nullable=False),
        sa.Column("geographic", sa.Boolean, nullable=False),
        sa.Column("arrays", sa.LargeBinary, nullable=False),
    )
    op.create_table(
        "sweeps",
        sa.Column("id", ID, primary_key=True, autoincrement=False),
        sa.Column("name", sa.Text, nullable=False),
        sa.Column("created_at", sa.Double, nullable=False),
        sa.Column("grid", sa.JSON, nullable=False),
    )
    op.create_table(
        "workers",
        sa.Column("id", sa.Uuid, primary_key=True),
        sa.Column("name", sa.Text, nullable=False),
        sa.Column("cpu_model", sa.Text),
        sa.Column("versions", sa.JSON, nullable=False),
        sa.Column("model_version", sa.Integer, nullable=False),
        sa.Column("sweep_id", ID, sa.ForeignKey("sweeps.id")),
        sa.Column("started_at", sa.Double, nullable=False),
        sa.Column("alive_until", sa.Double, nullable=False),
        sa.Index("workers_by_life", "alive_until"),
    )
    op.create_table(
        "solves",
        sa.Column("id", ID, primary_key=True, autoincrement=False),
        sa.Column("reuse_key", sa.String(64), nullable=False),
        sa.Column("model_version", sa.Integer, nullable=False),
        sa.Column("fingerprint", sa.String(64), sa.ForeignKey("datasets.fingerprint"), nullable=False),
        sa.Column("settings", sa.JSON, nullable=False),
        sa.Column("time_limit", sa.Double),
        sa.Column("status", sa.String(16), nullable=False),
        sa.Column("attempts", sa.Integer, nullable=False),
        sa.Column("lost_attempts", sa.Integer, nullable=False),
        sa.Column("warm_start", sa.Boolean, nullable=False),
        sa.Column("worker_id", sa.Uuid, sa.ForeignKey("workers.id")),
        sa.Column("lease_until", sa.Double),
        sa.Column("started_at", sa.Double),
        sa.Column("finished_at", sa.Double),
        sa.Column("resolved_settings", sa.JSON),
        sa.Column("objective", sa.Double),
        sa.Column("bound", sa.Double),
        sa.Column("gap", sa.Double),
        sa.Column("total_cost", sa.Double),
        sa.Column("cpu_seconds", sa.Double),
        sa.Column("wall_seconds", sa.Double),
        sa.Column("network", sa.JSON),
        sa.Column("reason", sa.Text),
        sa.Index("solves_by_reuse_key", "reuse_key"),
        sa.Index("solves_by_status", "status", "model_version", "id"),
    )
    op.create_table(
        "cases",
        sa.Column("id", ID, primary_key=True, autoincrement=False),
        sa.Column("sweep_id", ID, sa.ForeignKey("sweeps.id"), nullable=False),
        sa.Column("row_index", sa.Integer, nullable=False),
        sa.Column("column_index", sa.Integer, nullable=False),
        sa.Column("data", sa.Text, nullable=False),
        sa.Column("settings", sa.JSON, nullable=False),
        sa.Column("solve_id", ID, sa.ForeignKey("solves.id"), nullable=False),
        sa.Column("reused", sa.Boolean, nullable=False),
        sa.Column("cancelled", sa.Boolean, nullable=False),
        sa.Index("cases_by_cell", "sweep_id", "row_index", "column_index", unique=True),
        sa.Index("cases_by_solve", "solve_id", "sweep_id"),
    )
