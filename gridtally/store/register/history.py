"""Where each figure came from: every version of a reading, and the sources of a settlement."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np
from sqlalchemy import Connection, select

from gridtally.inputs.tables.companions.meters import Meters
from gridtally.inputs.tables.companions.spans import Span
from gridtally.inputs.tables.readings.rows import Channel
from gridtally.market.meter_values import ChannelList, MeterValues, latest
from gridtally.market.period_input import PeriodInput
from gridtally.market.terms import Terms
from gridtally.store.database import register_tables as tables
from gridtally.store.database.connection import Record
from gridtally.store.database.errors import ConflictError
from gridtally.store.database.tables import batches
from gridtally.store.register import calendar, entries, inputs, markets, values
from gridtally.store.register.markets import Market


@dataclass(frozen=True)
class Value:
    """One version of what one meter measured in one period."""

    start: int
    channel: Channel
    value: float
    delivery: Record
    is_latest: bool = True
    estimates: str | None = None  # the unit whose missing reading it stands in for


@dataclass(frozen=True)
class Sources:
    """What the register knew when a settlement was asked for."""

    batch: Record
    origins: dict[str, str]  # of the terms, by JSON Pointer: the entry's id
    entries: Sequence[Record]
    values: Sequence[Value]


def versions(
    connection: Connection, market: Market, span: Span, unit: str | None
) -> Iterator[Value]:
    """By period, the oldest first. `unit` is a meter, or a unit with the meters that it had."""
    metering, deliveries = entries.metering(connection, market.name), _Deliveries(connection)

    @cache
    def wanted(meters: Meters | None, channels: ChannelList, start: int | None) -> np.ndarray:
        names = None if unit is None else {unit, *_meters_of(meters, unit, start)}
        return np.array([names is None or c.meter in names for c in channels.channels])

    for run in inputs.runs(calendar.starts_in(connection, market.name, span)):
        by_start: dict[int, list[MeterValues]] = {}
        for start, column in values.versions(connection, market.name, run):
            by_start.setdefault(start, []).append(column)
        for start, columns in by_start.items():
            meters, known = metering.at(start).meters, latest(columns)
            is_timed = meters is not None and any(link.span != Span() for link in meters.links)
            for column in columns:
                shown = column.given & wanted(meters, column.channels, start if is_timed else None)
                for place in np.flatnonzero(shown).tolist():
                    channel, number = column.channels.channels[place], int(column.delivery[place])
                    own = known.channels.place_of[channel]
                    is_latest = bool(known.given[own] and known.delivery[own] == number)
                    value = float(column.values[place])
                    yield Value(start, channel, value, deliveries[number], is_latest)


def sources(connection: Connection, settlement: Record) -> Sources:
    column = tables.period_requests.c
    request = connection.execute(
        select(batches, *column["start", "last_entry", "last_delivery"])
        .join(tables.period_requests)
        .where(column.settlement_id == settlement.id)
        .order_by(batches.c.number)
    ).first()
    if request is None:
        raise ConflictError(
            "submitted_directly",
            f"'{settlement.id}' was submitted with its whole input, and not made from a register. "
            "See its 'submitted_by', and its /input.",
        )
    market, start = markets.get(connection, settlement.market), request.start
    version = inputs.Version(request.last_entry, request.last_delivery)
    resolver = inputs.resolver(connection, market, [start], version)
    (period,), deliveries = resolver.inputs([start]), _Deliveries(connection)
    found = []
    for source, unit, names in _read_from(period, resolver.standing.at):
        if known := resolver.values([source])[source]:
            for place in np.flatnonzero(known.given).tolist():
                channel, delivery = (
                    known.channels.channels[place],
                    deliveries[int(known.delivery[place])],
                )
                if names is None or (channel.meter in names and channel.role == "active"):
                    found.append(
                        Value(source, channel, float(known.values[place]), delivery, True, unit)
                    )
    origins = period.terms.origins(start)
    used = select(tables.entries).where(tables.entries.c.id.in_(set(origins.values())))
    return Sources(request, origins, connection.execute(used.order_by("number")).all(), found)


def _read_from(
    period: PeriodInput, terms_at: Callable[[int], Terms]
) -> Iterator[tuple[int, str | None, set[str] | None]]:
    """Its own period, with every meter; and for each estimate its period, unit and meters."""
    yield period.start, None, None
    for row, (source, _) in sorted(period.estimates.items()):
        unit = period.readings.units.id[row]
        yield source, unit, {unit, *_meters_of(terms_at(source).meters, unit, source)}


def _meters_of(meters: Meters | None, unit: str, start: int | None) -> Iterable[str]:
    """With the unit's id, if `unit` is its name. With no `start`, whatever their spans."""
    if meters is None:
        return ()
    ids = {unit} & meters.unit_ids.ids or meters.units_named(unit)
    rows = set(meters.network.units.rows_of(ids).tolist())
    counting = (
        link for link in meters.links if start is None or link.span.start <= start < link.span.end
    )
    return [*ids, *(link.meter for link in counting if link.unit in rows)]


class _Deliveries(dict[int, Record]):
    """By number, each read when it is first asked for."""

    def __init__(self, connection: Connection) -> None:
        self._connection = connection

    def __missing__(self, number: int) -> Record:
        query = select(tables.meter_deliveries).where(tables.meter_deliveries.c.number == number)
        return self.setdefault(number, self._connection.execute(query).one())
