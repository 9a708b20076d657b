"""Finding settlements."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime

from sqlalchemy import ColumnElement, Connection, select

from gridtally.store.billing import ledger, rosters
from gridtally.store.database import lookup
from gridtally.store.database.connection import Record
from gridtally.store.database.tables import settlements


@dataclass(frozen=True)
class SettlementFilter:
    market: str | None = None
    status: str | None = None
    draft: bool | None = None
    since: datetime | None = None  # of the period's start
    until: datetime | None = None
    ends_after: datetime | None = None
    submitted_by: str | None = None
    participant: str | None = None  # those that charge it

    def conditions(self) -> Iterator[ColumnElement[bool]]:
        column = settlements.c
        for name in ("market", "status", "draft", "submitted_by"):
            if (value := getattr(self, name)) is not None:
                yield column[name] == value
        if self.since:
            yield column.period_start >= self.since
        if self.until:
            yield column.period_start < self.until
        if self.ends_after:
            yield column.period_end > self.ends_after
            yield column.period_start > self.ends_after - ledger.LONGEST_PERIOD  # for the index
        if self.participant:
            yield rosters.has_charged(self.participant)


def get(connection: Connection, settlement_id: str) -> Record:
    return lookup.get(connection, settlements, settlement_id)


def neighbours(
    connection: Connection, settlement_id: str, participant: str | None
) -> dict[str, str | None]:
    """The ids of the periods in force in its market: the one before, the one after and the last."""
    record, start = get(connection, settlement_id), settlements.c.period_start
    wanted = SettlementFilter(market=record.market, participant=participant)
    in_force = select(settlements.c.id).where(ledger.IN_FORCE, *wanted.conditions()).limit(1)
    queries = {
        "previous": in_force.where(start < record.period_start).order_by(start.desc()),
        "next": in_force.where(start > record.period_start).order_by(start),
        "last": in_force.order_by(start.desc()),
    }
    return {name: connection.scalar(query) for name, query in queries.items()}


def require_charged(connection: Connection, settlement_id: str, participant: str) -> None:
    """To a participant, a settlement that does not charge it does not exist."""
    query = select(settlements.c.id).where(settlements.c.id == settlement_id)
    if connection.scalar(query.where(rosters.has_charged(participant))) is None:
        raise lookup.not_found(settlements, settlement_id)
