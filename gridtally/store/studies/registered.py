"""A register's complete periods, for a span in which nothing has been billed.

The source names the register's version, so what is entered or delivered later changes nothing.
"""

from collections.abc import Mapping
from datetime import timedelta
from typing import Any

import orjson
from sqlalchemy import Connection

from gridtally.billing.spans import Span
from gridtally.diagnostics import SettlementError
from gridtally.inputs.decoding.json_text import exact_json
from gridtally.inputs.grids.identity import network_id
from gridtally.inputs.tables.companions import spans
from gridtally.inputs.tables.times.zones import MINUTE
from gridtally.market.clock import seconds_of
from gridtally.market.many_periods.source import Slot, Source
from gridtally.store.billing import ledger
from gridtally.store.register import calendar, entries, inputs, markets


def source_in(connection: Connection, name: str, span: Span) -> Source | None:
    """In a snapshot. A period that would need an estimate is not complete."""
    if (market := markets.find(connection, name)) is None:
        return None
    known = calendar.known_in(
        connection, name, spans.Span(*map(seconds_of, (span.start, span.end)))
    )
    starts = sorted(start for start, it in known.items() if it.key and not it.wants_estimates)
    if not starts:
        return None
    network = entries.standing(connection, name, calendar.span_of(starts[:1])).at(starts[0]).network
    assert network is not None
    slots = [Slot(n, start, market.clock.length(start) // MINUTE) for n, start in enumerate(starts)]
    version = orjson.dumps({"market": name, "version": [*inputs.current_version(connection, name)]})
    return Source(name, network, slots, [version] * len(slots), shared=None)


def gaps_of(source: Source, span: Span) -> list[dict[str, Any]]:
    covered = [Span(s.time, s.time + timedelta(minutes=s.minutes)) for s in source.slots]
    return ledger.gaps_between(span, {source.market: covered}, [source.market])


def are_named(names: Mapping[Slot, bytes]) -> bool:
    """Whether these are a register's periods. A settlement is named by a list."""
    return next(iter(names.values())).startswith(b"{")


def resolved_inputs(connection: Connection, names: Mapping[Slot, bytes]) -> dict[Slot, bytes]:
    named, slot_at = orjson.loads(next(iter(names.values()))), {slot.start: slot for slot in names}
    market, version = markets.get(connection, named["market"]), inputs.Version(*named["version"])
    found = {}
    for start, document in inputs.submissions(connection, market, slot_at, version):
        if document is None:
            detail = "The market's terms cannot be used here. Install its tariff's plug-ins."
            raise SettlementError("invalid_terms", detail)
        found[slot_at[start]] = exact_json(document | {"network": network_id(document["network"])})
    return found
