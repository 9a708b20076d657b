"""Which settlements are in force, and which time they leave uncovered.

A settlement is in force if it has succeeded, is not superseded, and is no draft.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from datetime import timedelta
from typing import Any

from sqlalchemy import Connection, and_, bindparam, exists, select

from gridtally.billing.spans import Span, gaps_in
from gridtally.billing.submission import MAX_PERIOD_MINUTES
from gridtally.inputs.validation.fields import time_text
from gridtally.store.billing import rosters
from gridtally.store.database import tables
from gridtally.store.database.connection import Record
from gridtally.store.database.tables import Status, settlements

LONGEST_PERIOD = timedelta(minutes=MAX_PERIOD_MINUTES)

IN_FORCE = and_(
    settlements.c.status == Status.SUCCEEDED,
    settlements.c.superseded_by.is_(None),
    ~settlements.c.draft,
)
# The settlements that cover any of a span. The last condition is there for the index.
TOUCHING = and_(
    settlements.c.period_end > bindparam("start"),
    settlements.c.period_start < bindparam("end"),
    settlements.c.period_start > bindparam("earliest"),
)
_USED_MARKETS = select(tables.markets.c.name).where(
    exists().where(settlements.c.market == tables.markets.c.name, ~settlements.c.draft)
)


def bounds(span: Span) -> dict[str, Any]:
    """The parameters of TOUCHING."""
    return {"start": span.start, "end": span.end, "earliest": span.start - LONGEST_PERIOD}


def periods_in_force(
    connection: Connection, span: Span, markets: Sequence[str] | None
) -> Sequence[Record]:
    """In these markets, or with None in all."""
    names = ("number", "id", "market", "period_start", "period_end", "currency", "decimals")
    query = select(*settlements.c[names]).where(IN_FORCE, TOUCHING)
    query = query if markets is None else query.where(settlements.c.market.in_(markets))
    return connection.execute(query, bounds(span)).all()


def starting_in(span: Span, touching: Iterable[Record]) -> list[Record]:
    """Earliest first. A period belongs to the span that it starts in."""
    own = (record for record in touching if record.period_start >= span.start)
    return sorted(own, key=lambda record: record.period_start)


def markets(connection: Connection, participant: str | None) -> list[str]:
    """Those that have had more than drafts, or that have ever charged this participant."""
    if participant is not None:
        return sorted(connection.scalars(rosters.markets_of(participant)))
    return sorted(connection.scalars(_USED_MARKETS))


def gaps(
    span: Span, in_force: Iterable[Record], markets: Sequence[str | None]
) -> list[dict[str, Any]]:
    covered = defaultdict(list)
    for record in in_force:
        covered[record.market].append(Span(record.period_start, record.period_end))
    return gaps_between(span, covered, markets)


def gaps_between(
    span: Span, covered: Mapping[Any, list[Span]], markets: Sequence[str | None]
) -> list[dict[str, Any]]:
    """From what is covered in each market."""
    return [
        {"market": market, "start": time_text(gap.start), "end": time_text(gap.end)}
        for market in markets
        for gap in gaps_in(span, covered.get(market, ()))
    ]
