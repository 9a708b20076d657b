"""A market's periods as they were billed.

The source names the settlements that are in force when it is made. Their inputs and their charges
never change, so a later revision or void changes nothing in it.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from operator import add
from typing import Any

import orjson
from sqlalchemy import select

from gridtally.billing.spans import Span
from gridtally.diagnostics import Fault, InvalidInputError
from gridtally.market.many_periods.source import Slot, Source
from gridtally.methods.common.interface import CHARGES
from gridtally.store import networks
from gridtally.store.billing import ledger
from gridtally.store.billing.books import CHARGED
from gridtally.store.billing.sums import Sums
from gridtally.store.database import lookup
from gridtally.store.database.connection import Database
from gridtally.store.database.tables import settlements
from gridtally.store.queue import stored_inputs
from gridtally.store.settlements.periods import period_of
from gridtally.store.studies import registered


@dataclass(frozen=True, eq=False)
class BilledSpan:
    source: Source
    currency: str | None  # if all were billed in one
    gaps: list[dict[str, Any]]  # where the span has no such period


def billed_span(database: Database, market: str, span: Span) -> BilledSpan:
    """If nothing in it was billed, its register's periods. Raises InvalidInputError for none."""
    with database.snapshot() as connection:
        touching = ledger.periods_in_force(connection, span, [market])
        records = ledger.starting_in(span, touching)
        if not records:
            if source := registered.source_in(connection, market, span):
                return BilledSpan(source, None, registered.gaps_of(source, span))
            detail = (
                f"Market '{market}' has no period that starts in this span and is billed, or "
                "complete in its register. Check the market and the times, or send a 'batch'."
            )
            raise InvalidInputError([Fault("/from", detail)])
        network_id = lookup.get(connection, settlements, records[0].id).network_id
    slots = [
        Slot(position, int(record.period_start.timestamp()), period_of(record).minutes)
        for position, record in enumerate(records)
    ]
    names = [orjson.dumps([record.number, record.id]) for record in records]
    currencies = {record.currency for record in records}
    return BilledSpan(
        Source(market, networks.get(database, network_id), slots, names, shared=None),
        currencies.pop() if len(currencies) == 1 else None,
        ledger.gaps(span, touching, [market]),
    )


def inputs_of(database: Database, names: dict[Slot, bytes]) -> dict[Slot, bytes]:
    with database.reading() as connection:
        if registered.are_named(names):
            return registered.resolved_inputs(connection, names)
        return {
            slot: stored_inputs.read_text(connection, orjson.loads(name)[1])
            for slot, name in names.items()
        }


def billed_sums(
    database: Database, names: dict[Slot, bytes], slots: Sequence[Slot]
) -> dict[str, list[int]]:
    numbers, sums = [orjson.loads(names[slot])[0] for slot in slots], Sums(CHARGED)
    with database.reading() as connection:
        records = connection.execute(select(settlements).where(settlements.c.number.in_(numbers)))
        sums.add_periods(connection, records.all())
    found: dict[str, list[int]] = {}
    for line in sums.lines():
        found[line.party] = list(map(add, found.get(line.party, [0] * len(CHARGES)), line.minor))
    return found
