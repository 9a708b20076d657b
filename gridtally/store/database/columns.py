"""The kinds of column that the tables share."""

from datetime import UTC, datetime
from typing import Any

from sqlalchemy import BigInteger, Column, DateTime, Dialect, Integer, Text, TypeDecorator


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


NUMBER = BigInteger().with_variant(Integer, "sqlite")


def required(name: str, *kind: Any, **options: Any) -> Column[Any]:
    return Column(name, *kind, nullable=False, **options)


def listed_columns() -> list[Column[Any]]:
    """The id is public. The number keeps the order, and makes a short foreign key."""
    return [
        Column("number", NUMBER, primary_key=True),
        required("id", Text, unique=True),
    ]


def progress_columns() -> list[Column[Any]]:
    """What everything that is queued has in common."""
    return [
        *listed_columns(),
        required("status", Text),
        required("progress_done", Integer, default=0),
        required("progress_total", Integer, default=1),
        Column("error_code", Text),
        Column("error_detail", Text),
        required("submitted_at", UtcTime, default=now),
        required("submitted_by", Text),
        Column("finished_at", UtcTime),
        Column("cancelled_by", Text),
    ]
