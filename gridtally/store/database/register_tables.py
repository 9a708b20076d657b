"""The register's tables. All but `calendar` only grow, and only under their market's lock.

A `start` is a period's, in seconds since 1970.
"""

from sqlalchemy import (
    JSON,
    BigInteger,
    Boolean,
    Column,
    ForeignKey,
    Index,
    Integer,
    LargeBinary,
    Table,
    Text,
)

from gridtally.store.database.columns import UtcTime, listed_columns, now, required
from gridtally.store.database.tables import metadata

registers = Table(
    "registers",
    metadata,
    Column("market", Text, ForeignKey("markets.name"), primary_key=True),
    required("timezone", Text),
    required("minutes", Integer),
    required("auto_settle", Boolean),
    required("created_at", UtcTime, default=now),
    required("created_by", Text),
)

entries = Table(
    "entries",
    metadata,
    *listed_columns(),
    required("market", Text, ForeignKey("registers.market")),
    required("span_start", BigInteger),
    required("span_end", BigInteger),
    required("reason", Text),
    required("sets_metering", Boolean),
    required("changes", LargeBinary),
    required("made_at", UtcTime, default=now),
    required("made_by", Text),
    Index(None, "market", "number"),
    Index(None, "market", "span_end"),
)

meter_deliveries = Table(
    "meter_deliveries",
    metadata,
    *listed_columns(),
    required("market", Text, ForeignKey("registers.market")),
    required("files", JSON),
    *(required(name, BigInteger) for name in ("periods", "new", "changed", "unchanged")),
    required("delivered_at", UtcTime, default=now),
    required("delivered_by", Text),
    Index(None, "market", "number"),
)

# By the hash of their content, since an agent's files have the same columns hour after hour.
channel_lists = Table(
    "channel_lists",
    metadata,
    Column("id", Text, primary_key=True),
    required("content", LargeBinary),
)

# What a delivery added to a period or changed in it: a float for each channel, NaN for neither.
meter_values = Table(
    "meter_values",
    metadata,
    Column("market", Text, primary_key=True),
    Column("start", BigInteger, primary_key=True),
    Column("delivery", BigInteger, ForeignKey("meter_deliveries.number"), primary_key=True),
    required("channels", Text, ForeignKey("channel_lists.id")),
    required("content", LargeBinary),
)

# What follows from the entries and the values, for each period that has readings or estimates.
calendar = Table(
    "calendar",
    metadata,
    Column("market", Text, primary_key=True),
    Column("start", BigInteger, primary_key=True),
    Column("input_key", Text),  # null while it cannot be settled
    required("wants_estimates", Boolean),
    Column("notes", Text),  # JSON: the rest of a `Known`, if there is any
    sqlite_with_rowid=False,
)

# What each period of a register's batch is made from.
period_requests = Table(
    "period_requests",
    metadata,
    Column("batch_id", Text, ForeignKey("batches.id", ondelete="CASCADE"), primary_key=True),
    Column("position", Integer, primary_key=True),
    required("start", BigInteger),
    required("input_key", Text),
    required("last_entry", BigInteger),
    required("last_delivery", BigInteger),
    required("is_preview", Boolean),
    Column("revises", Text),
    Column("reasons", Text),  # JSON: why it was stale
    Column("settlement_id", Text, ForeignKey("settlements.id"), index=True),
)
