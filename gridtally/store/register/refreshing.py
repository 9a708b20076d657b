"""Bringing the calendar up to date for the periods that a change touches, and for no others."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import asdict, dataclass, field

from sqlalchemy import Connection

from gridtally.diagnostics import Notice
from gridtally.inputs.tables.companions.spans import Span
from gridtally.inputs.tables.times.zones import utc_text
from gridtally.market.period_input import ESTIMATE_REACH, PeriodInput, estimate_sources
from gridtally.market.screening import Screen, looked_back_on
from gridtally.market.states import Known, PeriodStatus, State
from gridtally.store import webhooks
from gridtally.store.database import register_tables as tables
from gridtally.store.database.columns import now
from gridtally.store.register import calendar, inputs
from gridtally.store.register.calendar import Page
from gridtally.store.register.markets import Market


@dataclass
class Refresh:
    """One change, under its market's lock. Each list is of periods' starts, in order."""

    connection: Connection
    market: Market
    cause: Callable[[int], Notice]  # by start: the change, in words
    screens_settled: bool = False  # those with no bill, or with a warning, are always screened
    made_stale: list[int] = field(default_factory=list)
    ready: list[int] = field(default_factory=list)
    warnings: dict[int, Sequence[Notice]] = field(default_factory=dict)
    unbilled: dict[int, Notice] = field(default_factory=dict)  # why the change reaches no bill

    def apply(self, starts: Collection[int]) -> None:
        """To these, and to the periods that take estimates from them.

        Raises InvalidInputError if a period would have values that its meters cannot account for.
        """
        touched = set(starts)
        for run in inputs.runs(touched | self._estimated_from(touched)):
            self._refresh(run, touched)

    def _estimated_from(self, touched: set[int]) -> set[int]:
        if not touched:
            return set()
        reach = Span(min(touched), max(touched) + ESTIMATE_REACH)
        wanting = calendar.starts_in(
            self.connection, self.market.name, reach, tables.calendar.c.wants_estimates
        )
        return {s for s in wanting if touched.intersection(estimate_sources(self.market.clock, s))}

    def _refresh(self, run: list[int], touched: set[int]) -> None:
        connection, market, changed = self.connection, self.market, {}
        span = Span(looked_back_on(market.clock, run[0])[-1], run[-1] + 1)
        page, resolver = Page.of(connection, market, span), inputs.resolver(connection, market, run)
        billed = page.billed()
        screen = Screen(resolver, run[0], billed)
        for period in resolver.inputs(run):
            start, was_asked_for = period.start, page.was_asked_for(period.start)
            known = self._updated(page.known.get(start, Known()), period, was_asked_for)
            if start in touched and (self.screens_settled or known.warnings or start not in billed):
                known = known._replace(warnings=tuple(screen.warnings(period)))
                self.warnings[start] = known.warnings
            if known != page.known.get(start):
                changed[start] = known
            before, after = page.status(start), page.status(start, known)
            if after.state is State.READY:
                self.ready.append(start)
            elif after.state is State.STALE and before.state is not State.STALE:
                self.made_stale.append(start)
                announce_stale(connection, market.name, start, after)
            elif start in touched and (notice := after.why_unbilled):
                self.unbilled[start] = notice
        calendar.store(connection, market.name, changed)

    def _updated(self, was: Known, period: PeriodInput, was_asked_for: bool) -> Known:
        known = was._replace(
            key=period.key, lacking=tuple(period.lacking), wants_estimates=period.wants_estimates
        )
        if was_asked_for and period.key != was.key:
            return known._replace(causes=was.after(self.cause(period.start)))
        return known


def announce_stale(connection: Connection, market: str, start: int, status: PeriodStatus) -> None:
    assert status.settlement is not None
    data = {"market": market, "period_start": utc_text(start), "settlement": status.settlement.id}
    reasons = {"reasons": list(map(asdict, status.reasons))}
    webhooks.publish(connection, webhooks.PERIOD_STALE, status.settlement.id, now(), data | reasons)
