"""Taking an entry or a delivery in. Each is one transaction, so it is taken whole or not at all."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from sqlalchemy import Connection, insert, update

from gridtally.diagnostics import Notice
from gridtally.inputs.tables.companions.spans import Span
from gridtally.inputs.tables.parsing.cells import refuse
from gridtally.inputs.tables.table_set import within
from gridtally.inputs.tables.times.zones import utc_text
from gridtally.market.deliveries import Delivery
from gridtally.market.entries import Changes
from gridtally.market.entry_tables import outages_cut_short
from gridtally.market.meter_values import MeterValues, compare, net_lost
from gridtally.store.database.connection import Record, new_id
from gridtally.store.database.register_tables import meter_deliveries
from gridtally.store.register import calendar, entries, inputs, settling, values
from gridtally.store.register.markets import Market
from gridtally.store.register.refreshing import Refresh
from gridtally.store.register.settling import Queued

_ONE_WAY = "One direction has replaced the net value. If there is another, deliver it too, for"


@dataclass(frozen=True)
class Recorded:
    """An entry or a delivery, and what it did to the calendar."""

    record: Record
    stale: Sequence[int]  # the starts of the periods that it has made so
    warnings: Mapping[int, Sequence[Notice]]  # by period start
    queued: Queued | None  # by `auto_settle`
    notes: Sequence[Notice] = ()  # warnings about the whole of it

    @property
    def made_stale(self) -> int:
        return len(self.stale)

    @property
    def settled_at_once(self) -> Sequence[int]:
        return self.queued.starts if self.queued else ()


def add_entry(
    connection: Connection, market: Market, span: Span, changes: Changes, reason: str, caller: str
) -> Recorded:
    """To a locked market. Raises InvalidInputError if some period's terms could not work."""
    record = entries.add(connection, market.name, span, changes, reason, caller)
    entries.standing(connection, market.name, span).require_sound(span, market.clock)
    notes = outages_cut_short(changes, span, market.clock)
    if sequel := _await_later_prices(connection, market, span, changes, caller):
        detail = f"From {utc_text(span.end)} on, periods wait for a price, by a second entry."
        notes.append(Notice("prices_awaited", detail, (sequel.id,)))

    def cause(start: int) -> Notice:
        entry = sequel if sequel and start >= span.end else record
        detail = f"Entry '{entry.id}' changed its input: {entry.reason.rstrip('. ')}."
        return Notice("entry", detail, (entry.id,))

    refresh = Refresh(connection, market, cause)
    reach = Span(span.start) if sequel else span
    with within("set"):
        refresh.apply(calendar.starts_in(connection, market.name, reach))
    return _recorded(record, refresh, caller, notes)


def _await_later_prices(
    connection: Connection, market: Market, span: Span, changes: Changes, caller: str
) -> Record | None:
    """Where only this table prices a charge, the next period would be billed at zero if its own
    table were late. So an empty table with no end follows, as an entry of its own."""
    if not changes.prices or span.end == Span().end:
        return None
    after = market.clock.first_from(span.end)
    terms = entries.standing(connection, market.name, Span(after, after + 1)).at(after)
    if not (unpriced := list(filter(terms.is_free_by_default, changes.prices))):
        return None
    reason = f"Prices come from tables for: {', '.join(unpriced)}"
    empty = Changes({}, {charge: {} for charge in unpriced}, ())
    return entries.add(connection, market.name, Span(span.end), empty, reason, caller)


def add_delivery(
    connection: Connection, market: Market, delivery: Delivery, caller: str
) -> Recorded:
    """To a locked market. Only what is new or changed is stored, and touches its period."""
    if np.isnan(delivery.values).all():
        why = next((notice.detail for _, notice in delivery.unfilled()), "Check the files.")
        refuse(None, f"The delivery holds no value. {why}")
    counts = Counter(new=0, changed=0, unchanged=0)
    row = {"id": new_id("dlv"), "market": market.name, "periods": len(delivery.starts)}
    row |= {"files": [each.file for each in delivery.understood], "delivered_by": caller}
    adding = insert(meter_deliveries).values({**row, **counts})
    number = connection.execute(adding.returning(meter_deliveries.c.number)).scalar_one()
    channels_id, channels = values.add_channels(connection, delivery.channels)
    sent, differing = dict(zip(delivery.starts, delivery.values, strict=True)), {}
    notices = list(delivery.unfilled())
    for run in inputs.runs(delivery.starts):
        known, stored = values.known(connection, market.name, run), {}
        for start in run:
            own = MeterValues.of(channels, sent[start], number)
            found = compare(known.get(start), own)
            if found.changed.any() and (lone := net_lost(known[start], own)).any():
                notices.append((start, Notice.about("one_way", _ONE_WAY, channels.meters(lone))))
            counts.update({name: int(np.count_nonzero(getattr(found, name))) for name in counts})
            if (differs := found.new | found.changed).any():
                differing[start], stored[start] = differs, np.where(differs, sent[start], np.nan)
        values.add(connection, market.name, number, channels_id, stored)
    counting = update(meter_deliveries).where(meter_deliveries.c.number == number).values(counts)
    record = connection.execute(counting.returning(meter_deliveries)).one()

    def cause(start: int) -> Notice:
        if start not in differing:
            detail = f"Delivery '{record.id}' changed a reading that it takes an estimate from."
            return Notice("delivery", detail)
        meters = channels.meters(differing[start])
        return Notice.about("delivery", f"Delivery '{record.id}' changed the readings of", meters)

    refresh = Refresh(connection, market, cause, screens_settled=True)
    refresh.apply(differing)
    for start, notice in (*notices, *refresh.unbilled.items()):
        refresh.warnings[start] = (*refresh.warnings.get(start, ()), notice)
    return _recorded(record, refresh, caller)


def _recorded(
    record: Record, refresh: Refresh, caller: str, notes: Sequence[Notice] = ()
) -> Recorded:
    queued = settling.settle_unasked(refresh.connection, refresh.market, refresh.ready, caller)
    warnings = {start: notices for start, notices in sorted(refresh.warnings.items()) if notices}
    return Recorded(record, refresh.made_stale, warnings, queued, notes)
