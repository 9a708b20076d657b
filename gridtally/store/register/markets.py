"""The markets that have a register."""

from dataclasses import dataclass
from zoneinfo import ZoneInfo

from sqlalchemy import Connection, bindparam, exists, insert, select, update

from gridtally.market.clock import Clock
from gridtally.store.database.connection import Record, is_storable
from gridtally.store.database.errors import ConflictError, NotFoundError
from gridtally.store.database.register_tables import entries, registers
from gridtally.store.settlements.periods import lock_market

_NAMED = select(registers).where(registers.c.market == bindparam("name"))


@dataclass(frozen=True)
class Market:
    name: str
    clock: Clock
    auto_settle: bool

    @classmethod
    def of(cls, record: Record) -> "Market":
        clock = Clock(ZoneInfo(record.timezone), record.minutes)
        return cls(record.market, clock, record.auto_settle)


def find(connection: Connection, name: str) -> Market | None:
    if not is_storable(name):
        return None
    record = connection.execute(_NAMED, {"name": name}).first()
    return None if record is None else Market.of(record)


def get(connection: Connection, name: str) -> Market:
    if (market := find(connection, name)) is None:
        raise NotFoundError(
            f"Market {name[:60]!r} has no register. Make one with PUT /v1/markets/{{market}} "
            "(gridtally market create)."
        )
    return market


def lock(connection: Connection, name: str) -> Market:
    """As it is once its lock is held."""
    lock_market(connection, get(connection, name).name)
    return get(connection, name)


def every(connection: Connection) -> list[Market]:
    return list(map(Market.of, connection.execute(select(registers))))


def put(connection: Connection, market: Market, caller: str) -> bool:
    """Whether it is new."""
    lock_market(connection, market.name)
    was, clock = find(connection, market.name), market.clock
    row = {"timezone": clock.timezone.key, "minutes": clock.minutes}
    row |= {"auto_settle": market.auto_settle}
    if was is None:
        connection.execute(insert(registers), row | {"market": market.name, "created_by": caller})
        return True
    if was.clock != clock and _has_entries(connection, market.name):
        raise ConflictError(
            "market_in_use",
            f"Market '{market.name}' has entries for periods of {was.clock.minutes} minutes in "
            f"{was.clock.timezone.key}, so those two cannot change. Make another market.",
        )
    connection.execute(update(registers).where(registers.c.market == market.name).values(row))
    return False


def begin(connection: Connection, market: Market, caller: str) -> None:
    """As `put`, for a market that is about to have its first entry."""
    lock_market(connection, market.name)
    if _has_entries(connection, market.name):
        detail = f"There is already a market '{market.name}', with entries. Choose another name."
        raise ConflictError("market_in_use", detail)
    put(connection, market, caller)


def _has_entries(connection: Connection, name: str) -> bool:
    return bool(connection.scalar(select(exists().where(entries.c.market == name))))


def require_same_clock(market: Market, clock: Clock) -> None:
    """Of a locked market, for what was read before it was locked."""
    if market.clock != clock:
        raise ConflictError(
            "market_changed", "The market's periods have just changed. Send it again."
        )
