"""The first tables. Constraints are named by the convention in `tables.metadata`."""

import sqlalchemy as sa
from alembic import op

revision = "0001"
down_revision = None

TIME = sa.DateTime(timezone=True)
NUMBER = sa.BigInteger().with_variant(sa.Integer, "sqlite")


def upgrade() -> None:
    op.create_table(
        "batches",
        sa.Column("number", NUMBER, nullable=False),
        sa.Column("id", sa.Text, nullable=False),
        sa.Column("status", sa.Text, nullable=False),
        sa.Column("progress_done", sa.Integer, nullable=False),
        sa.Column("progress_total", sa.Integer, nullable=False),
        sa.Column("error_code", sa.Text),
        sa.Column("error_detail", sa.Text),
        sa.Column("submitted_at", TIME, nullable=False),
        sa.Column("submitted_by", sa.Text, nullable=False),
        sa.Column("finished_at", TIME),
        sa.Column("cancelled_by", sa.Text),
        sa.Column("market", sa.Text, nullable=False),
        sa.Column("shared", sa.LargeBinary, nullable=False),
        sa.Column("taken_in", sa.Integer, nullable=False),
        sa.PrimaryKeyConstraint("number"),
        sa.UniqueConstraint("id"),
    )
    op.create_index("batches_status_idx", "batches", ["status"])
    op.create_table(
        "chunks",
        sa.Column("subject_id", sa.Text, nullable=False),
        sa.Column("name", sa.Text, nullable=False),
        sa.Column("result", sa.LargeBinary),
        sa.Column("error_code", sa.Text),
        sa.Column("error_detail", sa.Text),
        sa.PrimaryKeyConstraint("subject_id", "name"),
    )
    op.create_table(
        "comparisons",
        sa.Column("number", NUMBER, nullable=False),
        sa.Column("id", sa.Text, nullable=False),
        sa.Column("status", sa.Text, nullable=False),
        sa.Column("progress_done", sa.Integer, nullable=False),
        sa.Column("progress_total", sa.Integer, nullable=False),
        sa.Column("error_code", sa.Text),
        sa.Column("error_detail", sa.Text),
        sa.Column("submitted_at", TIME, nullable=False),
        sa.Column("submitted_by", sa.Text, nullable=False),
        sa.Column("finished_at", TIME),
        sa.Column("cancelled_by", sa.Text),
        sa.Column("settlement_id", sa.Text),
        sa.PrimaryKeyConstraint("number"),
        sa.UniqueConstraint("id"),
    )
    op.create_table(
        "inputs",
        sa.Column("subject_id", sa.Text, nullable=False),
        sa.Column("document", sa.LargeBinary, nullable=False),
        sa.PrimaryKeyConstraint("subject_id"),
    )
    op.create_table(
        "jobs",
        sa.Column("id", sa.Text, nullable=False),
        sa.Column("subject_id", sa.Text, nullable=False),
        sa.Column("queue", sa.Text, nullable=False),
        sa.Column("chunk", sa.Text),
        sa.Column("request_id", sa.Text),
        sa.Column("attempts", sa.Integer, nullable=False),
        sa.Column("created_at", TIME, nullable=False),
        sa.Column("published_at", TIME, nullable=False),
        sa.Column("claim", sa.Text),
        sa.Column("lease_expires_at", TIME),
        sa.PrimaryKeyConstraint("id"),
    )
    op.create_index("jobs_subject_id_idx", "jobs", ["subject_id"])
    op.create_table(
        "keys",
        sa.Column("number", NUMBER, nullable=False),
        sa.Column("id", sa.Text, nullable=False),
        sa.Column("name", sa.Text, nullable=False),
        sa.Column("role", sa.Text, nullable=False),
        sa.Column("participant", sa.Text),
        sa.Column("sha256", sa.Text, nullable=False),
        sa.Column("created_at", TIME, nullable=False),
        sa.Column("created_by", sa.Text, nullable=False),
        sa.Column("revoked_at", TIME),
        sa.Column("revoked_by", sa.Text),
        sa.PrimaryKeyConstraint("number"),
        sa.UniqueConstraint("id"),
    )
    op.create_table(
        "markets", sa.Column("name", sa.Text, nullable=False), sa.PrimaryKeyConstraint("name")
    )
    op.create_table(
        "networks",
        sa.Column("id", sa.Text, nullable=False),
        sa.Column("stored_at", TIME, nullable=False),
        sa.Column("content", sa.LargeBinary, nullable=False),
        sa.PrimaryKeyConstraint("id"),
    )
    op.create_table(
        "sessions",
        sa.Column("digest", sa.Text, nullable=False),
        sa.Column("key_id", sa.Text, nullable=False),
        sa.Column("expires_at", TIME, nullable=False),
        sa.PrimaryKeyConstraint("digest"),
    )
    op.create_table(
        "tallies",
        sa.Column("name", sa.Text, nullable=False),
        sa.Column("kind", sa.Text, nullable=False),
        sa.Column("outcome", sa.Text, nullable=False),
        sa.Column("bucket", sa.Integer, nullable=False),
        sa.Column("times", sa.BigInteger, nullable=False),
        sa.Column("seconds", sa.Float, nullable=False),
    )
    op.create_table(
        "webhooks",
        sa.Column("number", NUMBER, nullable=False),
        sa.Column("id", sa.Text, nullable=False),
        sa.Column("url", sa.Text, nullable=False),
        sa.Column("events", sa.JSON, nullable=False),
        sa.Column("market", sa.Text),
        sa.Column("secret", sa.Text, nullable=False),
        sa.Column("created_at", TIME, nullable=False),
        sa.Column("created_by", sa.Text, nullable=False),
        sa.Column("removed_at", TIME),
        sa.PrimaryKeyConstraint("number"),
        sa.UniqueConstraint("id"),
    )
    op.create_table(
        "billing_runs",
        sa.Column("number", NUMBER, nullable=False),
        sa.Column("id", sa.Text, nullable=False),
        sa.Column("market", sa.Text, nullable=False),
        sa.Column("span_start", TIME, nullable=False),
        sa.Column("span_end", TIME, nullable=False),
        sa.Column("gaps", sa.JSON, nullable=False),
        sa.Column("billed_at", TIME, nullable=False),
        sa.Column("billed_by", sa.Text, nullable=False),
        sa.Column("idempotency_key", sa.Text),
        sa.ForeignKeyConstraint(["market"], ["markets.name"]),
        sa.PrimaryKeyConstraint("number"),
        sa.UniqueConstraint("id"),
        sa.UniqueConstraint("market", "idempotency_key"),
    )
    op.create_table(
        "comparison_results",
        sa.Column("id", sa.Text, nullable=False),
        sa.Column("document", sa.LargeBinary, nullable=False),
        sa.ForeignKeyConstraint(["id"], ["comparisons.id"]),
        sa.PrimaryKeyConstraint("id"),
    )
    op.create_table(
        "deliveries",
        sa.Column("number", NUMBER, nullable=False),
        sa.Column("id", sa.Text, nullable=False),
        sa.Column("webhook_id", sa.Text, nullable=False),
        sa.Column("event", sa.Text, nullable=False),
        sa.Column("subject_id", sa.Text, nullable=False),
        sa.Column("body", sa.LargeBinary, nullable=False),
        sa.Column("status", sa.Text, nullable=False),
        sa.Column("attempts", sa.JSON, nullable=False),
        sa.Column("due_at", TIME),
        sa.ForeignKeyConstraint(["webhook_id"], ["webhooks.id"]),
        sa.PrimaryKeyConstraint("number"),
        sa.UniqueConstraint("id"),
    )
    op.create_index("deliveries_due_at_idx", "deliveries", ["due_at"])
    op.create_index("deliveries_webhook_id_idx", "deliveries", ["webhook_id"])
    op.create_table(
        "settlements",
        sa.Column("number", NUMBER, nullable=False),
        sa.Column("id", sa.Text, nullable=False),
        sa.Column("status", sa.Text, nullable=False),
        sa.Column("progress_done", sa.Integer, nullable=False),
        sa.Column("progress_total", sa.Integer, nullable=False),
        sa.Column("error_code", sa.Text),
        sa.Column("error_detail", sa.Text),
        sa.Column("submitted_at", TIME, nullable=False),
        sa.Column("submitted_by", sa.Text, nullable=False),
        sa.Column("finished_at", TIME),
        sa.Column("cancelled_by", sa.Text),
        sa.Column("market", sa.Text, nullable=False),
        sa.Column("period_start", TIME, nullable=False),
        sa.Column("period_end", TIME, nullable=False),
        sa.Column("draft", sa.Boolean, nullable=False),
        sa.Column("currency", sa.Text, nullable=False),
        sa.Column("decimals", sa.Integer, nullable=False),
        sa.Column("revision", sa.Integer, nullable=False),
        sa.Column("revises", sa.Text),
        sa.Column("superseded_by", sa.Text),
        sa.Column("run", sa.Text),
        sa.Column("network_id", sa.Text, nullable=False),
        sa.Column("input_sha256", sa.Text, nullable=False),
        sa.Column("content_key", sa.Text, nullable=False),
        sa.Column("loss_share_given", sa.Boolean, nullable=False),
        sa.Column("voided_at", TIME),
        sa.Column("voided_by", sa.Text),
        sa.Column("void_reason", sa.Text),
        sa.ForeignKeyConstraint(["market"], ["markets.name"]),
        sa.ForeignKeyConstraint(["network_id"], ["networks.id"]),
        sa.ForeignKeyConstraint(["revises"], ["settlements.id"]),
        sa.ForeignKeyConstraint(["superseded_by"], ["settlements.id"]),
        sa.PrimaryKeyConstraint("number"),
        sa.UniqueConstraint("id"),
    )
    op.create_index("settlements_content_key_idx", "settlements", ["content_key"])
    op.create_index("settlements_market_period_end_idx", "settlements", ["market", "period_end"])
    op.create_index(
        "settlements_market_period_start_idx", "settlements", ["market", "period_start"]
    )
    op.create_index("settlements_period_start_idx", "settlements", ["period_start"])
    op.create_index("settlements_revises_idx", "settlements", ["revises"])
    op.create_index("settlements_superseded_by_idx", "settlements", ["superseded_by"])
    op.create_table(
        "batch_periods",
        sa.Column("batch_id", sa.Text, nullable=False),
        sa.Column("position", sa.Integer, nullable=False),
        sa.Column("content", sa.LargeBinary),
        sa.Column("settlement_id", sa.Text),
        sa.Column("is_new", sa.Boolean),
        sa.Column("error", sa.JSON),
        sa.ForeignKeyConstraint(["batch_id"], ["batches.id"]),
        sa.ForeignKeyConstraint(["settlement_id"], ["settlements.id"]),
        sa.PrimaryKeyConstraint("batch_id", "position"),
    )
    op.create_index("batch_periods_settlement_id_idx", "batch_periods", ["settlement_id"])
    op.create_table(
        "billed",
        sa.Column("settlement", sa.BigInteger, nullable=False),
        sa.Column("sign", sa.Integer, nullable=False),
        sa.Column("run", sa.BigInteger, nullable=False),
        sa.Column("reason", sa.Text, nullable=False),
        sa.ForeignKeyConstraint(["run"], ["billing_runs.number"]),
        sa.ForeignKeyConstraint(["settlement"], ["settlements.number"]),
        sa.PrimaryKeyConstraint("settlement", "sign"),
    )
    op.create_index("billed_run_idx", "billed", ["run"])
    op.create_table(
        "charges",
        sa.Column("settlement", sa.BigInteger, nullable=False),
        sa.Column("participant", sa.Text, nullable=False),
        sa.Column("loss", sa.BigInteger, nullable=False),
        sa.Column("usage", sa.BigInteger, nullable=False),
        sa.Column("trm", sa.BigInteger, nullable=False),
        sa.Column("cost", sa.BigInteger, nullable=False),
        sa.ForeignKeyConstraint(["settlement"], ["settlements.number"]),
        sa.PrimaryKeyConstraint("settlement", "participant"),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "earnings",
        sa.Column("settlement", sa.BigInteger, nullable=False),
        sa.Column("owner", sa.Text, nullable=False),
        sa.Column("trm", sa.BigInteger, nullable=False),
        sa.Column("cost", sa.BigInteger, nullable=False),
        sa.ForeignKeyConstraint(["settlement"], ["settlements.number"]),
        sa.PrimaryKeyConstraint("settlement", "owner"),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "idempotency_keys",
        sa.Column("market", sa.Text, nullable=False),
        sa.Column("key", sa.Text, nullable=False),
        sa.Column("settlement_id", sa.Text, nullable=False),
        sa.ForeignKeyConstraint(["market"], ["markets.name"]),
        sa.ForeignKeyConstraint(["settlement_id"], ["settlements.id"]),
        sa.PrimaryKeyConstraint("market", "key"),
    )
    op.create_index("idempotency_keys_settlement_id_idx", "idempotency_keys", ["settlement_id"])
    op.create_table(
        "statements",
        sa.Column("settlement_id", sa.Text, nullable=False),
        sa.Column("document", sa.LargeBinary, nullable=False),
        sa.Column("figures", sa.LargeBinary, nullable=False),
        sa.ForeignKeyConstraint(["settlement_id"], ["settlements.id"]),
        sa.PrimaryKeyConstraint("settlement_id"),
    )
