"""The tables. A change here needs a migration; a test compares the two."""

from enum import StrEnum

from sqlalchemy import (
    JSON,
    BigInteger,
    Boolean,
    Column,
    Float,
    ForeignKey,
    Index,
    Integer,
    LargeBinary,
    MetaData,
    Table,
    Text,
    UniqueConstraint,
    false,
    text,
)

from gridtally.store.database.columns import (
    NUMBER,
    UtcTime,
    listed_columns,
    now,
    progress_columns,
    required,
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
    required("stored_at", UtcTime, default=now),
    required("content", LargeBinary),
)

# By a hash of what the places are made from, which many networks may share.
layouts = Table(
    "layouts", metadata, Column("key", Text, primary_key=True), required("places", LargeBinary)
)

# A market's row is locked while one of its periods is taken or given up.
markets = Table("markets", metadata, Column("name", Text, primary_key=True))

# With the nulls in its index, SQLite would look for a span's settlements among all of history.
_SUPERSEDED = text("superseded_by IS NOT NULL")

settlements = Table(
    "settlements",
    metadata,
    *progress_columns(),
    required("market", Text, ForeignKey("markets.name")),
    required("period_start", UtcTime, index=True),
    required("period_end", UtcTime),
    required("draft", Boolean),
    required("currency", Text),
    required("decimals", Integer),
    required("revision", Integer),
    Column("revises", Text, ForeignKey("settlements.id"), index=True),
    Column("superseded_by", Text, ForeignKey("settlements.id")),
    Column("run", Text),
    required("network_id", Text, ForeignKey("networks.id")),
    required("input_sha256", Text),
    required("content_key", Text, index=True),
    required("loss_share_given", Boolean),
    Column("voided_at", UtcTime),
    Column("voided_by", Text),
    Column("void_reason", Text),
    Index(None, "market", "period_start"),
    Index(None, "market", "period_end"),
    Index(None, "superseded_by", sqlite_where=_SUPERSEDED, postgresql_where=_SUPERSEDED),
)

# The large values have tables of their own, so that a change of status rewrites a small row.
inputs = Table(
    "inputs",
    metadata,
    Column("subject_id", Text, primary_key=True),
    required("document", LargeBinary),
)

# gridtally.store.forms.statement describes the four parts. A row never changes. The small values
# come first, since SQLite reads a row from its start.
statements = Table(
    "statements",
    metadata,
    Column("settlement", NUMBER, ForeignKey("settlements.number"), primary_key=True),
    Column("roster", BigInteger, ForeignKey("rosters.number")),  # null for a draft
    # Per MWh: a decimal, or `branch_rate`.
    *(required(f"{charge}_price", Text) for charge in ("loss", "usage", "trm")),
    *(required(part, LargeBinary) for part in ("names", "bill", "document", "workings")),
)

# gridtally.store.billing.rosters describes these two.
rosters = Table(
    "rosters",
    metadata,
    Column("number", NUMBER, primary_key=True),
    required("market", Text),
    required("digest", Text),
    Column("base", BigInteger, ForeignKey("rosters.number")),
    Index(None, "market", "digest"),
)

roster_names = Table(
    "roster_names",
    metadata,
    Column("roster", BigInteger, ForeignKey("rosters.number"), primary_key=True),
    Column("participant", Text, primary_key=True),
    sqlite_with_rowid=False,
)

# And gridtally.store.billing.totals this. A row is replaced, never changed, and no number returns.
totals = Table(
    "totals",
    metadata,
    Column("number", NUMBER, primary_key=True),
    required("market", Text),
    required("minutes", Integer),  # a day or an hour
    required("start", UtcTime),
    required("book", Text),
    required("currency", Text),
    required("decimals", Integer),
    *(required(part, LargeBinary) for part in ("edges", "periods", "parties", "figures")),
    Index(None, "minutes", "start", "market"),
    sqlite_autoincrement=True,
)

# A statement's first warning of each code, so that a batch can count them without opening it.
warnings = Table(
    "warnings",
    metadata,
    Column("settlement_id", Text, ForeignKey("settlements.id"), primary_key=True),
    Column("code", Text, primary_key=True),
    required("detail", Text),
)

comparisons = Table(
    "comparisons",
    metadata,
    *progress_columns(),
    Column("settlement_id", Text),  # no foreign key: a draft may be pruned before its comparison
    Column("market", Text),
)

comparison_results = Table(
    "comparison_results",
    metadata,
    Column("id", Text, ForeignKey("comparisons.id"), primary_key=True),
    required("document", LargeBinary),
)

idempotency_keys = Table(
    "idempotency_keys",
    metadata,
    Column("market", Text, ForeignKey("markets.name"), primary_key=True),
    Column("key", Text, primary_key=True),
    required("settlement_id", Text, ForeignKey("settlements.id"), index=True),
)

batches = Table(
    "batches",
    metadata,
    *progress_columns(),
    required("market", Text),
    required("shared", LargeBinary),
    required("taken_in", Integer, default=0),
    Index(None, "status"),
)

batch_periods = Table(
    "batch_periods",
    metadata,
    Column("batch_id", Text, ForeignKey("batches.id"), primary_key=True),
    Column("position", Integer, primary_key=True),
    Column("content", LargeBinary),  # until it is taken in
    Column("settlement_id", Text, ForeignKey("settlements.id"), index=True),
    Column("is_new", Boolean),
    Column("error", JSON),
    Column("warning_code", Text),  # about how it was taken in, beside those of its statement
    Column("warning_detail", Text),
)


def _by_zoning(name: str, keys: list[str], amounts: list[str]) -> Table:
    """Rows that are written when a settlement's zones are first summed, and never change."""
    return Table(
        name,
        metadata,
        Column("settlement", BigInteger, ForeignKey("settlements.number"), primary_key=True),
        *(Column(key, Text, primary_key=True) for key in ("zoning", *keys)),
        *(required(amount, BigInteger) for amount in amounts),  # in minor units
        sqlite_with_rowid=False,
    )


zone_matrices = _by_zoning("zone_matrices", [], [])
zone_charges = _by_zoning(
    "zone_charges", ["user_zone", "grid_zone"], ["loss", "usage", "trm", "cost"]
)

billing_runs = Table(
    "billing_runs",
    metadata,
    *listed_columns(),
    required("market", Text, ForeignKey("markets.name")),
    required("span_start", UtcTime),
    required("span_end", UtcTime),
    required("gaps", JSON),
    required("billed_at", UtcTime, default=now),
    required("billed_by", Text),
    Column("idempotency_key", Text),
    required("include_earlier", Boolean, server_default=false()),
    Column("earlier_adjustments", JSON),  # this and the next are null in runs of version 0.1.0
    Column("warnings", JSON),
    Column("timezone", Text),  # null in runs of version 0.1.0 too
    UniqueConstraint("market", "idempotency_key"),
)

billed = Table(
    "billed",
    metadata,
    Column("settlement", BigInteger, ForeignKey("settlements.number"), primary_key=True),
    Column("sign", Integer, primary_key=True),  # 1 bills it, and -1 reverses it
    required("run", BigInteger, ForeignKey("billing_runs.number"), index=True),
    required("reason", Text),
    Column("earlier_month", Text),  # for a period before the run's span, such as 2026-03
)

restores = Table(
    "restores",
    metadata,
    Column("restored_at", UtcTime, primary_key=True),
    Column("last_change_at", UtcTime),  # in the backup
)

keys = Table(
    "keys",
    metadata,
    *listed_columns(),
    required("name", Text),
    required("role", Text),
    Column("participant", Text),
    required("sha256", Text),
    required("created_at", UtcTime, default=now),
    required("created_by", Text),
    Column("revoked_at", UtcTime),
    Column("revoked_by", Text),
    Column("markets", JSON(none_as_null=True)),  # null for every market
)

sessions = Table(
    "sessions",
    metadata,
    Column("digest", Text, primary_key=True),
    required("key_id", Text),
    required("expires_at", UtcTime),
)

webhooks = Table(
    "webhooks",
    metadata,
    *listed_columns(),
    required("url", Text),
    required("events", JSON),
    Column("market", Text),
    required("secret", Text),
    required("created_at", UtcTime, default=now),
    required("created_by", Text),
    Column("removed_at", UtcTime),
)

deliveries = Table(
    "deliveries",
    metadata,
    *listed_columns(),
    required("webhook_id", Text, ForeignKey("webhooks.id"), index=True),
    required("event", Text),
    required("subject_id", Text),
    required("body", LargeBinary),
    required("status", Text, default="pending"),
    required("attempts", JSON, default=list),
    Column("due_at", UtcTime, index=True),
)

# Work still to do. A job's row is deleted in the transaction that stores its result.
jobs = Table(
    "jobs",
    metadata,
    Column("id", Text, primary_key=True),
    required("subject_id", Text, index=True),
    required("queue", Text),
    Column("chunk", Text),  # null for the work item's own job
    Column("request_id", Text),  # for the logs
    required("attempts", Integer, default=0),
    required("created_at", UtcTime, default=now),
    required("published_at", UtcTime, default=now),
    Column("claim", Text),
    Column("lease_expires_at", UtcTime),
)

# What the finished chunks of a game came to. They are dropped when their work item ends.
chunks = Table(
    "chunks",
    metadata,
    Column("subject_id", Text, primary_key=True),
    Column("name", Text, primary_key=True),
    Column("result", LargeBinary),
    Column("error_code", Text),
    Column("error_detail", Text),
)

counters = Table(
    "tallies",
    metadata,
    *(required(name, Text) for name in ("name", "kind", "outcome")),
    required("bucket", Integer),
    required("times", BigInteger),
    required("seconds", Float),
)
