"""Holding the stored totals against the periods in force, a market's UTC day at a time.

Both the check and the rebuild are safe while the service runs.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta

from sqlalchemy import Connection, delete, select

from gridtally.store.billing import totals
from gridtally.store.billing.bills import open_bill
from gridtally.store.billing.ledger import IN_FORCE
from gridtally.store.billing.totals import DAY, Key, Total, floor
from gridtally.store.database import tables
from gridtally.store.database.connection import Database, Record
from gridtally.store.database.errors import DamagedRecordError
from gridtally.store.database.tables import settlements


@dataclass(frozen=True)
class CheckedDay:
    market: str
    start: datetime
    periods: int
    faults: list[str]
    rebuilt: bool = False


class _OvertakenError(Exception):
    """A writer has replaced a row of the day since it was read."""


def reconcile(
    database: Database, market: str | None, since: datetime | None, *, rebuild: bool
) -> Iterator[CheckedDay]:
    """Every day that has a period in force or a total. With `rebuild`, wrong ones are mended."""
    for day in _days(database, market, since):
        while True:
            try:
                checked = _check(database, *day, rebuild=rebuild)
            except _OvertakenError:
                continue
            yield checked
            break


def _days(
    database: Database, market: str | None, since: datetime | None
) -> list[tuple[str, datetime]]:
    days = set()
    with database.reading() as connection:
        for query in (
            select(*settlements.c["market", "period_start"]).where(IN_FORCE),
            select(*tables.totals.c["market", "start"]),
        ):
            of_market, start = query.selected_columns
            wanted = [of_market == market] if market else []
            wanted += [start >= since] if since else []
            days |= {
                (row[0], floor(row[1], DAY)) for row in connection.execute(query.where(*wanted))
            }
    return sorted(days)


def _check(database: Database, market: str, start: datetime, *, rebuild: bool) -> CheckedDay:
    end, stored = start + timedelta(minutes=DAY), tables.totals.c
    period_start = settlements.c.period_start
    periods = select(settlements).where(IN_FORCE, period_start >= start, period_start < end)
    kept = select(tables.totals).where(stored.start >= start, stored.start < end)
    with database.snapshot() as connection:
        records = connection.execute(periods.where(settlements.c.market == market)).all()
        rows = connection.execute(kept.where(stored.market == market)).all()
        try:
            right = totals.add_up((_postings(connection, record), 1) for record in records)
        except DamagedRecordError as error:  # totals cannot be made from that
            return CheckedDay(market, start, len(records), [str(error)])
    faults = list(_faults(right, rows))
    if faults and rebuild:
        _replace(database, [row.number for row in rows], right)
    return CheckedDay(market, start, len(records), faults, rebuilt=bool(faults) and rebuild)


def _postings(connection: Connection, record: Record) -> totals.Postings:
    try:
        return totals.postings(record, open_bill(connection, record.number))
    except DamagedRecordError:
        detail = f"The bill of '{record.id}' cannot be read. Restore it from a backup."
        raise DamagedRecordError(detail) from None


def _faults(right: totals.Postings, rows: Sequence[Record]) -> Iterator[str]:
    excess, damaged = totals.add_up([(right, -1)]), set()
    for row in rows:
        try:
            excess.setdefault(Key.of(row), Total()).add(Total.of(row))
        except DamagedRecordError:
            damaged.add(Key.of(row))
    for key, total in sorted(excess.items()):
        when = "the day" if key.minutes == DAY else f"the hour from {key.start:%H:%M}"
        which = f"The {key.currency} total by {key.book} for {when}"
        if key in damaged:
            yield f"{which} cannot be read."
        elif total:
            yield f"{which} {_difference(total)}."


def _difference(excess: Total) -> str:
    if counts := [count for count in excess.periods.values() if count]:
        missing = sum(count < 0 for count in counts)
        return f"lacks {missing} of its periods, and has {len(counts) - missing} that it should not"
    if not excess.accounts:
        return "covers other times than its periods"
    accounts = excess.accounts
    columns, parties = accounts.figures.nonzero()
    party = accounts.parties[parties[0]].rpartition("\0")[2]
    return (
        f"differs from its periods in {len(columns)} of its figures, "
        f"such as `{accounts.columns[columns[0]]}` of '{party}'"
    )


def _replace(database: Database, numbers: list[int], right: totals.Postings) -> None:
    """Rows that were added since hold only what has changed since, and stay."""
    with database.writing() as connection:
        read = delete(tables.totals).where(tables.totals.c.number.in_(numbers))
        if connection.execute(read).rowcount != len(numbers):
            raise _OvertakenError
        totals.store(connection, right)
