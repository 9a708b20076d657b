"""Each period's state, read from what is stored. No input is resolved here."""

from collections import Counter, defaultdict
from collections.abc import Container, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from typing import Any

import orjson
from sqlalchemy import Connection, Text, bindparam, case, delete, func, select

from gridtally.billing import spans
from gridtally.diagnostics import Notice
from gridtally.inputs.tables.companions.spans import Span
from gridtally.inputs.tables.times.zones import utc_text
from gridtally.market.clock import moment, seconds_of
from gridtally.market.period_input import NO_READINGS
from gridtally.market.states import Attempt, Cause, Known, PeriodStatus, State, status_of
from gridtally.store.billing import ledger
from gridtally.store.database.columns import now
from gridtally.store.database.connection import insert_many
from gridtally.store.database.register_tables import calendar, period_requests
from gridtally.store.database.tables import PENDING, batches, settlements
from gridtally.store.register import entries
from gridtally.store.register.inputs import runs
from gridtally.store.register.markets import Market

_COUNTED_AT_ONCE = 5000

_MARKET = bindparam("market", type_=Text)
_IN_SPAN = (
    calendar.c.market == _MARKET,
    calendar.c.start >= bindparam("first"),
    calendar.c.start < bindparam("until"),
)
_KNOWN = select(*calendar.c["start", "input_key", "wants_estimates", "notes"]).where(*_IN_SPAN)
_STARTS = select(calendar.c.start).where(*_IN_SPAN).order_by(calendar.c.start)
_IS_DIRECT = period_requests.c.start.is_(None)
_ATTEMPTS = (
    select(
        *settlements.c["id", "status", "error_code", "error_detail"],
        *period_requests.c["start", "input_key"],
        # Times are slow to read, and only a direct submission needs them.
        *(case((_IS_DIRECT, time)) for time in settlements.c["period_start", "period_end"]),
    )
    .outerjoin_from(settlements, period_requests)
    .where(settlements.c.market == _MARKET, ledger.TOUCHING, ~settlements.c.draft)
    .where(settlements.c.superseded_by.is_(None))
    .order_by(settlements.c.number.desc())
)
_REQUESTED = (
    select(period_requests.c.start, batches.c.id)
    .join_from(batches, period_requests)
    .where(batches.c.status.in_(PENDING), batches.c.market == _MARKET)
    .where(period_requests.c.position >= batches.c.taken_in, ~period_requests.c.is_preview)
    .where(period_requests.c.start.between(bindparam("first"), bindparam("until") - 1))
)


@dataclass(frozen=True)
class Page:
    """All that decides the states of the periods in a span. Each mapping is by start."""

    known: Mapping[int, Known]
    attempts: Mapping[int, Sequence[Attempt]]
    requested: Mapping[int, str]  # the batch that has yet to take it in

    @classmethod
    def of(cls, connection: Connection, market: Market, span: Span) -> "Page":
        """Under the market's lock, or in a snapshot."""
        known = known_in(connection, market.name, span)
        return cls(known, _attempts(connection, market, span), _requested(connection, market, span))

    @classmethod
    def for_states(cls, connection: Connection, market: Market, span: Span) -> "Page":
        """Quicker, but never to be stored: it leaves out the notes of plainly settled periods."""
        attempts = _attempts(connection, market, span)
        billed = {(start, a[0].key) for start, a in attempts.items() if a[0].status == "succeeded"}
        known = known_in(connection, market.name, span, without_notes=billed)
        return cls(known, attempts, _requested(connection, market, span))

    def status(self, start: int, known: Known | None = None) -> PeriodStatus:
        """With `known` in place of what is stored."""
        known = known or self.known.get(start) or _NOTHING_KNOWN
        return status_of(known, self.attempts.get(start, ()), is_requested=start in self.requested)

    def billed(self) -> set[int]:
        """The starts of the periods that have a bill in force."""
        return {s for s, own in self.attempts.items() if any(a.status == "succeeded" for a in own)}

    def was_asked_for(self, start: int) -> bool:
        return start in self.attempts or start in self.requested


_NOTHING_KNOWN = Known(lacking=[NO_READINGS])


def span_of(run: Sequence[int]) -> Span:
    return Span(run[0], run[-1] + 1)


def statuses(connection: Connection, market: Market, starts: Sequence[int]) -> list[PeriodStatus]:
    """Of periods in order. One that has had no delivery also says what terms it lacks."""
    if not starts:
        return []
    page = Page.for_states(connection, market, span_of(starts))
    found = list(map(page.status, starts))
    if unknown := [n for n, start in enumerate(starts) if start not in page.known]:
        standing = entries.standing(connection, market.name, span_of(starts))
        for n in (n for n in unknown if found[n].state is State.WAITING):
            found[n].reasons = [*standing.at(starts[n]).lacking(starts[n]), NO_READINGS]
    return found


def counts(connection: Connection, market: Market) -> Counter[State]:
    """From its first period with readings to its last, but for those that are plainly settled."""
    mine = calendar.c.market == market.name
    ends = (select(end(calendar.c.start)).where(mine) for end in (func.min, func.max))
    first, last = (connection.scalar(end) for end in ends)
    if first is None or last is None:
        return Counter()
    settled = (
        select(calendar.c.start)
        .join_from(settlements, period_requests)
        .join(calendar, mine & (calendar.c.start == period_requests.c.start))
        .where(settlements.c.market == market.name, ledger.IN_FORCE)
        .where(period_requests.c.input_key == calendar.c.input_key)
    )
    # A period that has yet to begin is not awaited, so a mistyped year adds no century of them.
    today = min(last + 1, seconds_of(now()))
    ahead = starts_in(connection, market.name, Span(today))
    others = {*market.clock.starts(first, today), *ahead} - set(connection.scalars(settled))
    found = Counter[State]()
    for run in runs(others, _COUNTED_AT_ONCE):
        page = Page.of(connection, market, span_of(run))
        found.update(page.status(start).state for start in run)
    return found


def months(connection: Connection, market: Market) -> Iterator[tuple[date, int]]:
    """In order, each month that has readings: its first day, and how many periods have some."""
    zone, end = market.clock.timezone, Span().start
    first_from = select(func.min(calendar.c.start)).where(*_IN_SPAN)
    counted = select(func.count()).where(*_IN_SPAN)
    while (first := connection.scalar(first_from, _within(market.name, Span(end)))) is not None:
        month = market.clock.day_of(first).replace(day=1)
        following = (month + timedelta(days=31)).replace(day=1)
        end = seconds_of(spans.local_midnight(following, zone))
        yield (
            month,
            connection.execute(counted, _within(market.name, Span(first, end))).scalar_one(),
        )


def stale_warnings(connection: Connection, market: str, span: Span) -> list[Notice]:
    """For a billing run, which would else freeze an outdated bill without a word."""
    asked = period_requests.c
    stale = (
        select(func.count(), func.min(calendar.c.start))
        .join_from(settlements, period_requests)
        .join(calendar, calendar.c.start == asked.start)
        .where(*_IN_SPAN, settlements.c.market == _MARKET, ledger.IN_FORCE)
        .where(asked.input_key.is_distinct_from(calendar.c.input_key))
    )
    count, first = connection.execute(stale, _within(market, span)).one()
    if not count:
        return []
    detail = (
        f"Periods that are stale, and billed as they stand: {count}, the first from "
        f"{utc_text(first)}. Settle them, and a later run has the adjustments."
    )
    return [Notice("stale_periods", detail)]


def starts_in(connection: Connection, market: str, span: Span, *conditions: Any) -> Sequence[int]:
    """Of the periods that something is stored for."""
    return connection.scalars(_STARTS.where(*conditions), _within(market, span)).all()


def known_in(
    connection: Connection, market: str, span: Span, without_notes: Container[object] = ()
) -> dict[int, Known]:
    """`without_notes` has pairs of a start and a key."""
    rows = connection.execute(_KNOWN, _within(market, span)).all()
    return {
        start: _known(key, wants_estimates, notes)
        if notes and (start, key) not in without_notes
        else Known(key)
        for start, key, wants_estimates, notes in rows
    }


def store(connection: Connection, market: str, by_start: Mapping[int, Known]) -> None:
    if by_start:
        replaced = (calendar.c.market == market, calendar.c.start.in_(by_start))
        connection.execute(delete(calendar).where(*replaced))
        rows = [(market, s, k.key, k.wants_estimates, _notes(k)) for s, k in by_start.items()]
        insert_many(connection, calendar, rows)


def _within(market: str, span: Span) -> dict[str, Any]:
    return {"market": market, "first": span.start, "until": span.end}


def _requested(connection: Connection, market: Market, span: Span) -> dict[int, str]:
    return dict(connection.execute(_REQUESTED, _within(market.name, span)).all())


def _attempts(connection: Connection, market: Market, span: Span) -> dict[int, list[Attempt]]:
    end = market.clock.holding(span.end - 1)[1]
    wanted = ledger.bounds(spans.Span(moment(span.start), moment(end))) | {"market": market.name}
    found = defaultdict(list)
    rows = connection.execute(_ATTEMPTS, wanted).all()  # quicker than row by row
    for name, status, code, detail, start, key, *times in rows:
        error = code and Notice(code, detail, (name,))
        if start is not None:
            found[start].append(Attempt(name, status, key, error))
            continue
        for start, is_whole in _covered(market, *map(seconds_of, times)):
            found[start].append(Attempt(name, status, None, error, is_whole))
    return dict(found)


def _covered(market: Market, start: int, end: int) -> Iterator[tuple[int, bool]]:
    """The market's periods that a direct submission touches, and whether it is just that one."""
    own = market.clock.holding(start)
    return ((each, own == (start, end)) for each in market.clock.starts(own[0], end))


def _notes(known: Known) -> str | None:
    notes = (known.lacking, known.warnings, list(map(tuple, known.causes)), known.refusal)
    return orjson.dumps(notes).decode() if any(notes) else None


def _known(key: str | None, wants_estimates: bool, notes: str) -> Known:
    lacking, warnings, causes, refusal = orjson.loads(notes)
    notice = Notice.from_document
    return Known(
        key,
        tuple(map(notice, lacking)),
        wants_estimates,
        tuple(map(notice, warnings)),
        tuple(Cause(before, notice(cause)) for before, cause in causes),
        refusal and (refusal[0], notice(refusal[1])),
    )
