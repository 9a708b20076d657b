"""A period's terms: all the entries whose span it starts in, merged, the oldest first."""

from bisect import bisect_right
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from functools import cached_property
from typing import Any

from gridtally.diagnostics import Fault, InvalidInputError, Notice, pointer
from gridtally.grid.model.network import Network
from gridtally.inputs.decoding.json_text import exact_json
from gridtally.inputs.grids.document.owners import without_former_owners
from gridtally.inputs.submissions.factor_sets import (
    FactorSet,
    FindFactorSet,
    factor_set_named_in,
    read_factor_set,
)
from gridtally.inputs.tables.companions.meters import Meters
from gridtally.inputs.tables.companions.spans import Span
from gridtally.inputs.tables.times.zones import DAY, utc_text
from gridtally.inputs.validation.schema import Faults
from gridtally.market.checked_terms import CheckedTerms, check, meters_in
from gridtally.market.clock import Clock
from gridtally.market.entries import METERING, Entry, merged, touches

_REQUIRED = ("network", "tariff")
_INTO_EVERY_MONTH = range(0, 366 * DAY, 26 * DAY)


@dataclass(frozen=True, eq=False)
class Terms:
    """Of a run of periods that differ in nothing but the prices of a table."""

    entries: Sequence[Entry]
    start: int  # of one of those periods
    open_network: Callable[[str], Network]
    find_factor_set: FindFactorSet

    @cached_property
    def fields(self) -> dict[str, Any]:
        fields: dict[str, Any] = {}
        for patch in (patch for entry in self.entries for patch in entry.patches(self.start)):
            fields = merged(without_former_owners(fields, patch), patch)
        return fields

    @cached_property
    def network(self) -> Network | None:
        return self.open_network(self.fields["network"]) if "network" in self.fields else None

    @cached_property
    def meters(self) -> Meters | None:
        rows = exact_json(self.fields.get("meters", []))
        return meters_in(rows, self.network) if self.network else None

    @cached_property
    def factor_set(self) -> FactorSet | None:
        """None too if it cannot be had, which `checked` then explains."""
        named = factor_set_named_in(self.fields)
        if isinstance(named, str):
            return self.find_factor_set(named)
        return None if named is None else read_factor_set(named, Faults())

    def month(self, start: int) -> int:
        """As their factor set counts it. With none, every month is like January."""
        if self.factor_set is None:
            return 1
        return datetime.fromtimestamp(start, self.factor_set.timezone).month

    @cached_property
    def checked(self) -> CheckedTerms:
        fields = {name: value for name, value in self.fields.items() if name not in METERING}
        return check(exact_json(fields), self.network, self.factor_set, self.month(self.start))

    @property
    def missing_readings(self) -> str:
        return str(self.fields.get("missing_readings", "error"))

    def prices(self, start: int) -> dict[str, str]:
        """By charge, those that a table gives this period."""
        return {charge: e.changes.prices[charge][start] for charge, e in self._priced(start)}

    def document(self, start: int) -> dict[str, Any]:
        prices = self.prices(start)
        return merged(self.fields, _as_tariff(prices)) if prices else dict(self.fields)

    def lacking(self, start: int) -> list[Notice]:
        absent = [name for name in _REQUIRED if name not in self.fields]
        notices = [Notice.about("missing_terms", "No entry sets", absent)] if absent else []
        prices, currency = self.prices(start), self.fields.get("tariff", {}).get("currency")
        # A charge that is priced by a table must not fall back on the default of zero.
        if unpriced := [c for c in self._price_tables if not (c in prices or self._states(c))]:
            detail = "Give a table of prices, or a price in the tariff, for"
            notices.append(Notice.about("missing_prices", detail, unpriced))
        if foreign := [c for c, e in self._priced(start) if e.changes.currency != currency]:
            detail = "The tariff's currency is not that of the table. Give the prices again for"
            notices.append(Notice.about("missing_prices", detail, foreign))
        return notices

    def is_free_by_default(self, charge: str) -> bool:
        """Neither the tariff nor any table prices it."""
        return not (charge in self._price_tables or self._states(charge))

    def origins(self, start: int) -> dict[str, str]:
        """For each value in its document, by JSON Pointer: the id of the entry that set it."""
        tagged: dict[str, Any] = {}
        for entry in self.entries:
            for patch in entry.patches(start):
                tagged = merged(without_former_owners(tagged, patch), _tagged(patch, entry.id))
        if priced := {charge: entry.id for charge, entry in self._priced(start)}:
            tagged = merged(tagged, _as_tariff(priced))
        return dict(_leaves(tagged))

    def _states(self, charge: str) -> bool:
        return "price_per_mwh" in self.fields.get("tariff", {}).get(charge, {})

    @cached_property
    def _price_tables(self) -> dict[str, list[Entry]]:
        """By charge: the entries with a table of it, since the last that set its price itself."""
        tables: dict[str, list[Entry]] = {}
        for entry in self.entries:
            tables = {c: some for c, some in tables.items() if not _sets_price(entry, c)}
            for charge in entry.changes.prices:
                tables.setdefault(charge, []).append(entry)
        return tables

    def _priced(self, start: int) -> Iterator[tuple[str, Entry]]:
        for charge, entries in self._price_tables.items():
            having = (entry for entry in reversed(entries) if start in entry.changes.prices[charge])
            if newest := next(having, None):
                yield charge, newest


class StandingData:
    """Entries, oldest first. It answers for the periods whose entries are all among them."""

    def __init__(
        self,
        entries: Sequence[Entry],
        open_network: Callable[[str], Network],
        find_factor_set: FindFactorSet,
    ) -> None:
        self.entries, self._finders = entries, (open_network, find_factor_set)
        spans = [entry.span for entry in entries]
        spans += [outage.span for entry in entries for outage in entry.changes.outages]
        self._bounds = sorted({bound for span in spans for bound in span})
        self._terms: dict[int, Terms] = {}
        self._other_months: dict[tuple[int, int], Terms] = {}

    def at(self, start: int) -> Terms:
        run = bisect_right(self._bounds, start)
        if run not in self._terms:
            holding = [
                entry for entry in self.entries if entry.span.start <= start < entry.span.end
            ]
            self._terms[run] = Terms(holding, start, *self._finders)
        terms = self._terms[run]
        if (month := terms.month(start)) == terms.month(terms.start):
            return terms
        return self._other_months.setdefault((run, month), replace(terms, start=start))

    def within(self, span: Span, clock: Clock) -> Iterator[tuple[int, Terms]]:
        """Wherever they change, with the start of the first period that has them."""
        bounds = {span.start, *(bound for bound in self._bounds if span.start < bound < span.end)}
        starts = sorted(set(map(clock.first_from, bounds - set(Span()))))
        return ((start, self.at(start)) for start in starts if start < span.end)

    def require_sound(self, span: Span, clock: Clock) -> None:
        """Raises InvalidInputError for the first period whose terms cannot work."""
        for start, terms in self._in_every_month(span, clock):
            faults = list(terms.checked.faults)
            try:
                terms.meters  # noqa: B018
            except InvalidInputError as error:
                faults += error.within("/meters").faults
            if faults:
                when = f"In the period from {utc_text(start)}"
                raise InvalidInputError(
                    Fault(f"/set{fault.pointer}", f"{when}: {fault.detail}") for fault in faults
                )

    def _in_every_month(self, span: Span, clock: Clock) -> Iterator[tuple[int, Terms]]:
        """As `within`, and again in each month, where a factor set may have another season."""
        for first, terms in self.within(span, clock):
            yield first, terms
            if terms.factor_set:
                end = min(span.end, self._bounds[bisect_right(self._bounds, first)])
                times = (min(first + later, end - 1) for later in _INTO_EVERY_MONTH)
                starts = sorted({clock.holding(time)[0] for time in times})
                yield from ((start, self.at(start)) for start in starts)


def _sets_price(entry: Entry, charge: str) -> bool:
    return touches(entry.changes.fields, ("tariff", charge, "price_per_mwh"))


def _as_tariff(prices: Mapping[str, str]) -> dict[str, Any]:
    return {"tariff": {charge: {"price_per_mwh": price} for charge, price in prices.items()}}


def _tagged(patch: Any, tag: str) -> Any:
    if isinstance(patch, Mapping):
        return {name: _tagged(value, tag) for name, value in patch.items()}
    return None if patch is None else tag


def _leaves(value: Any, at: str = "") -> Iterator[tuple[str, str]]:
    if not isinstance(value, Mapping):
        yield at, value
        return
    for name, inner in value.items():
        yield from _leaves(inner, at + pointer(name))
