"""The first tables."""

from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "0001"
down_revision = None

TIME = sa.DateTime(timezone=True)


def _progress_columns() -> list[sa.Column[Any]]:
    return [
        sa.Column("number", sa.BigInteger().with_variant(sa.Integer, "sqlite"), primary_key=True),
        sa.Column("id", sa.Text, nullable=False, unique=True),
        sa.Column("status", sa.Text, nullable=False),
        sa.Column("progress_done", sa.Integer, nullable=False),
        sa.Column("progress_total", sa.Integer, nullable=False),
        sa.Column("error_code", sa.Text),
        sa.Column("error_detail", sa.Text),
        sa.Column("submitted_at", TIME, nullable=False),
        sa.Column("finished_at", TIME),
    ]


def upgrade() -> None:
    op.create_table(
        "networks",
        sa.Column("id", sa.Text, primary_key=True),
        sa.Column("stored_at", TIME, nullable=False),
        sa.Column("content", sa.LargeBinary, nullable=False),
    )
    op.create_table("markets", sa.Column("name", sa.Text, primary_key=True))
    op.create_table(
        "settlements",
        *_progress_columns(),
        sa.Column("market", sa.Text, sa.ForeignKey("markets.name"), nullable=False),
        sa.Column("period_start", TIME, nullable=False),
        sa.Column("period_end", TIME, nullable=False),
        sa.Column("draft", sa.Boolean, nullable=False),
        sa.Column("revision", sa.Integer, nullable=False),
        sa.Column("revises", sa.Text, sa.ForeignKey("settlements.id")),
        sa.Column("superseded_by", sa.Text, sa.ForeignKey("settlements.id")),
        sa.Column("run", sa.Text),
        sa.Column("network_id", sa.Text, sa.ForeignKey("networks.id"), nullable=False),
        sa.Column("input_sha256", sa.Text, nullable=False),
        sa.Column("content_key", sa.Text, nullable=False, index=True),
        sa.Column("loss_share_given", sa.Boolean, nullable=False),
        sa.Column("voided_at", TIME),
        sa.Column("void_reason", sa.Text),
        sa.Index("settlements_market_period_start_idx", "market", "period_start"),
    )
    op.create_table(
        "inputs",
        sa.Column("subject_id", sa.Text, primary_key=True),
        sa.Column("document", sa.LargeBinary, nullable=False),
    )
    op.create_table(
        "statements",
        sa.Column("settlement_id", sa.Text, sa.ForeignKey("settlements.id"), primary_key=True),
        sa.Column("document", sa.LargeBinary, nullable=False),
        sa.Column("figures", sa.LargeBinary, nullable=False),
    )
    op.create_table("comparisons", *_progress_columns(), sa.Column("settlement_id", sa.Text))
    op.create_table(
        "comparison_results",
        sa.Column("id", sa.Text, sa.ForeignKey("comparisons.id"), primary_key=True),
        sa.Column("document", sa.LargeBinary, nullable=False),
    )
    op.create_table(
        "idempotency_keys",
        sa.Column("market", sa.Text, sa.ForeignKey("markets.name"), primary_key=True),
        sa.Column("key", sa.Text, primary_key=True),
        sa.Column("settlement_id", sa.Text, sa.ForeignKey("settlements.id"), nullable=False),
    )
    op.create_table(
        "jobs",
        sa.Column("id", sa.Text, primary_key=True),
        sa.Column("subject_id", sa.Text, nullable=False, index=True),
        sa.Column("queue", sa.Text, nullable=False),
        sa.Column("chunk", sa.Text),
        sa.Column("attempts", sa.Integer, nullable=False),
        sa.Column("published_at", TIME, nullable=False),
        sa.Column("claim", sa.Text),
        sa.Column("lease_expires_at", TIME),
    )
    op.create_table(
        "chunks",
        sa.Column("subject_id", sa.Text, primary_key=True),
        sa.Column("name", sa.Text, primary_key=True),
        sa.Column("result", sa.LargeBinary),
        sa.Column("error_code", sa.Text),
        sa.Column("error_detail", sa.Text),
    )
