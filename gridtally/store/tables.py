"""The tables. A change here needs a migration; a test compares the two."""

from datetime import UTC, datetime
from enum import StrEnum
from typing import Any

from sqlalchemy import (
    BigInteger,
    Boolean,
    Column,
    DateTime,
    Dialect,
    ForeignKey,
    Index,
    Integer,
    LargeBinary,
    MetaData,
    Table,
    Text,
    TypeDecorator,
)


class Status(StrEnum):
    QUEUED = "queued"
    RUNNING = "running"
    SUCCEEDED = "succeeded"
    FAILED = "failed"
    CANCELLED = "cancelled"
    VOID = "void"


PENDING = (Status.QUEUED, Status.RUNNING)
STANDING = (*PENDING, Status.SUCCEEDED)  # these hold their period


class UtcTime(TypeDecorator[datetime]):
    """SQLite keeps no offset, so everything goes in and comes out as UTC."""

    impl = DateTime(timezone=True)
    cache_ok = True

    def process_bind_param(self, value: datetime | None, dialect: Dialect) -> datetime | None:
        return value and value.astimezone(UTC)

    def process_result_value(self, value: datetime | None, dialect: Dialect) -> datetime | None:
        return value and (value.astimezone(UTC) if value.tzinfo else value.replace(tzinfo=UTC))


def now() -> datetime:
    return datetime.now(UTC)


def _required(name: str, *kind: Any, **options: Any) -> Column[Any]:
    return Column(name, *kind, nullable=False, **options)


def _progress_columns() -> list[Column[Any]]:
    """What everything that is queued has in common."""
    return [
        Column("number", BigInteger().with_variant(Integer, "sqlite"), primary_key=True),
        _required("id", Text, unique=True),
        _required("status", Text),
        _required("progress_done", Integer, default=0),
        _required("progress_total", Integer, default=1),
        Column("error_code", Text),
        Column("error_detail", Text),
        _required("submitted_at", UtcTime, default=now),
        Column("finished_at", UtcTime),
    ]


metadata = MetaData(
    naming_convention={
        "pk": "%(table_name)s_pkey",
        "fk": "%(table_name)s_%(column_0_name)s_fkey",
        "uq": "%(table_name)s_%(column_0_N_name)s_key",
        "ix": "%(table_name)s_%(column_0_N_name)s_idx",
    }
)

networks = Table(
    "networks",
    metadata,
    Column("id", Text, primary_key=True),
    _required("stored_at", UtcTime, default=now),
    _required("content", LargeBinary),
)

# A market's row is locked while one of its periods is taken or given up.
markets = Table("markets", metadata, Column("name", Text, primary_key=True))

settlements = Table(
    "settlements",
    metadata,
    *_progress_columns(),
    _required("market", Text, ForeignKey("markets.name")),
    _required("period_start", UtcTime),
    _required("period_end", UtcTime),
    _required("draft", Boolean),
    _required("revision", Integer),
    Column("revises", Text, ForeignKey("settlements.id")),
    Column("superseded_by", Text, ForeignKey("settlements.id")),
    Column("run", Text),
    _required("network_id", Text, ForeignKey("networks.id")),
    _required("input_sha256", Text),
    _required("content_key", Text, index=True),
    _required("loss_share_given", Boolean),
    Column("voided_at", UtcTime),
    Column("void_reason", Text),
    Index(None, "market", "period_start"),
)

# The large values have tables of their own, so that a change of status rewrites a small row.
inputs = Table(
    "inputs",
    metadata,
    Column("subject_id", Text, primary_key=True),
    _required("document", LargeBinary),
)

statements = Table(
    "statements",
    metadata,
    Column("settlement_id", Text, ForeignKey("settlements.id"), primary_key=True),
    _required("document", LargeBinary),
    _required("figures", LargeBinary),
)

comparisons = Table(
    "comparisons",
    metadata,
    *_progress_columns(),
    Column("settlement_id", Text),  # no foreign key: a draft may be pruned before its comparison
)

comparison_results = Table(
    "comparison_results",
    metadata,
    Column("id", Text, ForeignKey("comparisons.id"), primary_key=True),
    _required("document", LargeBinary),
)

idempotency_keys = Table(
    "idempotency_keys",
    metadata,
    Column("market", Text, ForeignKey("markets.name"), primary_key=True),
    Column("key", Text, primary_key=True),
    _required("settlement_id", Text, ForeignKey("settlements.id")),
)

# Work still to do. A job's row is deleted in the transaction that stores its result.
jobs = Table(
    "jobs",
    metadata,
    Column("id", Text, primary_key=True),
    _required("subject_id", Text, index=True),
    _required("queue", Text),
    Column("chunk", Text),  # null for the subject's own job
    _required("attempts", Integer, default=0),
    _required("published_at", UtcTime, default=now),
    Column("claim", Text),
    Column("lease_expires_at", UtcTime),
)

# What the finished chunks of a game came to. They are dropped when their subject ends.
chunks = Table(
    "chunks",
    metadata,
    Column("subject_id", Text, primary_key=True),
    Column("name", Text, primary_key=True),
    Column("result", LargeBinary),
    Column("error_code", Text),
    Column("error_detail", Text),
)
