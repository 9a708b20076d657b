"""Participants' rows of a billing run. They come from nothing that can change.

A bill holds every participant, so it is opened once for all whose invoices are wanted.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal
from typing import Any, NamedTuple

from numpy.typing import NDArray
from sqlalchemy import ColumnElement, Connection, exists, func, select

from gridtally.billing.invoice import MOST_PRICES, BilledPeriod, Estimate, Price
from gridtally.billing.money import Currency
from gridtally.billing.sums import IN_MWH
from gridtally.diagnostics import Notice
from gridtally.methods.common.interface import CHARGES, ChargeName
from gridtally.store.billing import invoice_notes, rosters
from gridtally.store.billing.billing_runs import (
    MonthLines,
    RunDoubt,
    doubts,
    postings_of,
    sums_by_month,
)
from gridtally.store.billing.bills import open_bills
from gridtally.store.billing.books import BY_UNIT, CHARGED
from gridtally.store.billing.sums import Line, Sums, signed_sums
from gridtally.store.database import lookup
from gridtally.store.database.connection import Record, is_storable
from gridtally.store.database.tables import billed, billing_runs, settlements, statements

# Of pairs of a participant and an adjusted settlement, which take about 90 bytes each.
MOST_ADJUSTMENTS_HELD = 1_000_000

_FIGURES = (*CHARGES, *(f"{c}_exemption" for c in CHARGES), *(f"{c}_wh" for c in IN_MWH))

_Prices = Mapping[ChargeName, Price]
_Listed = tuple[tuple[ChargeName, Price], ...]  # the prices that get lines of their own
_Section = tuple[str | None, int, str, int]  # of an invoice: a month, a sign and a currency


@dataclass(frozen=True)
class Invoice:
    """One participant's part of a run."""

    participant: str
    charges: MonthLines
    periods: list[BilledPeriod]  # earliest first; new ones that are added up anyway come as one
    units: list[Line]  # by unit and currency, net of what the run reverses
    causes: Mapping[datetime, list[Notice]]  # by the start of a revised period
    estimates: Sequence[Estimate]
    doubts: Sequence[RunDoubt]  # by currency, where there is any


class _Part(NamedTuple):
    """An adjusted settlement, or new ones that an invoice adds up."""

    first: Record
    last: Record
    prices: _Prices
    figures: NDArray[Any]  # _FIGURES × the participants whose invoices are wanted


def bills(participant: str) -> ColumnElement[bool]:
    """The runs that bill or reverse anything of its."""
    in_run = (billed.c.run == billing_runs.c.number, billed.c.settlement == settlements.c.number)
    return exists().where(*in_run, rosters.has_charged(participant)).correlate(billing_runs)


def run_for(connection: Connection, run_id: str, participant: str) -> Record | None:
    """None unless the run exists, and bills this participant."""
    if not is_storable(participant):
        return None
    conditions = [billing_runs.c.id == run_id, bills(participant)]
    return next(iter(lookup.newest(connection, billing_runs, conditions, None, 1)), None)


def most_at_once(connection: Connection, run: Record) -> int:
    """How many participants to give `of_participants`, so that its memory stays bounded."""
    adjusted = select(func.count()).where(billed.c.run == run.number, billed.c.reason != "new")
    return MOST_ADJUSTMENTS_HELD // (connection.execute(adjusted).scalar_one() + 1) + 1


def of_participants(
    connection: Connection, run: Record, participants: Sequence[str]
) -> Iterator[Invoice]:
    """In their order. All is read before this returns, so no connection waits on a slow reader."""
    records = _records(connection, run)
    on_rosters = rosters.holding(connection, {record.roster for record in records}, participants)
    rosters_wanted = frozenset().union(*on_rosters.values())
    records = [record for record in records if record.roster in rosters_wanted]
    reader = _PartReader(connection, records, tuple(participants))
    parts = {own: reader.parts(own) for own in set(on_rosters.values())}
    charged = sums_by_month(connection, CHARGED, postings_of(records))
    by_unit = signed_sums(connection, BY_UNIT, ((record, record.sign) for record in records))
    causes = invoice_notes.Causes(connection, run)
    estimates = invoice_notes.estimates(connection, run, set(participants))
    own_doubts = defaultdict(list)
    for each in doubts(connection, postings_of(records)):
        own_doubts[each.participant].append(each)
    return (
        Invoice(
            participant=name,
            charges=[(m, line) for m, sums in charged.items() for line in sums.only(name).lines()],
            periods=[_period(part, column) for part in parts[on_rosters[name]]],
            units=by_unit.only(name).lines(),
            causes=causes.told_to(name),
            estimates=estimates.get(name, ()),
            doubts=own_doubts[name],
        )
        for column, name in enumerate(participants)
    )


class _PartReader:
    """Participants that are on the same rosters have the same parts, and any may share a sum."""

    def __init__(
        self, connection: Connection, records: Sequence[Record], participants: tuple[str, ...]
    ) -> None:
        self._connection, self._participants = connection, participants
        self._prices = {record.number: _prices(record) for record in records}
        self._sums: dict[tuple[_Section, _Listed], NDArray[Any]] = {}
        self._adjusted: list[_Part] = []
        adjusted = {record.number: record for record in records if record.reason != "new"}
        for number, bill in open_bills(connection, adjusted):
            record, figures = (
                adjusted[number],
                CHARGED.accounts(bill).table_of(participants, _FIGURES),
            )
            self._adjusted.append(_Part(record, record, self._prices[number], figures))
        self._new_by_section: dict[_Section, list[Record]] = defaultdict(list)
        for record in records:
            if record.reason == "new":
                section = (record.earlier_month, record.sign, record.currency, record.decimals)
                self._new_by_section[section].append(record)

    def parts(self, on_rosters: frozenset[int]) -> list[_Part]:
        """Earliest first."""
        found = [part for part in self._adjusted if part.first.roster in on_rosters]
        for section, records in self._new_by_section.items():
            own = [record for record in records if record.roster in on_rosters]
            for listed, alike in self._by_listed_prices(own).items():
                prices: _Prices = {**dict.fromkeys(IN_MWH, "by_period"), **dict(listed)}
                found.append(_Part(alike[0], alike[-1], prices, self._sum(section, listed)))
        return sorted(found, key=lambda part: (part.first.period_start, part.first.number))

    def _by_listed_prices(self, records: list[Record]) -> dict[_Listed, list[Record]]:
        prices = [self._prices[record.number] for record in records]
        charges = [c for c in IN_MWH if len({each[c] for each in prices}) <= MOST_PRICES]
        groups = defaultdict(list)
        for record, own in zip(records, prices, strict=True):
            groups[tuple((charge, own[charge]) for charge in charges)].append(record)
        return groups

    def _sum(self, section: _Section, listed: _Listed) -> NDArray[Any]:
        """Over all rosters, since a period adds nothing to whoever it does not charge."""
        if (section, listed) not in self._sums:
            alike = [
                record
                for record in self._new_by_section[section]
                if all(self._prices[record.number][charge] == price for charge, price in listed)
            ]
            (sums := Sums(CHARGED, of_run=True)).add_periods(self._connection, alike)
            (accounts,) = sums.by_currency.values()
            self._sums[section, listed] = accounts.table_of(self._participants, _FIGURES)
        return self._sums[section, listed]


def _records(connection: Connection, run: Record) -> Sequence[Record]:
    column = settlements.c
    query = select(
        *column["number", "id", "market", "period_start", "period_end", "currency", "decimals"],
        *billed.c["sign", "reason", "earlier_month"],
        statements.c.roster,
        *(statements.c[f"{name}_price"] for name in IN_MWH),
    ).select_from(billed.join(settlements).join(statements))
    query = query.where(billed.c.run == run.number)
    return connection.execute(query.order_by(column.period_start, column.number)).all()


def _period(part: _Part, column: int) -> BilledPeriod:
    first, figure = part.first, dict(zip(_FIGURES, part.figures[:, column].tolist(), strict=True))
    return BilledPeriod(
        settlement=first.id,
        start=first.period_start,
        end=part.last.period_end,
        sign=first.sign,
        reason=first.reason,
        month=first.earlier_month,
        currency=Currency(first.currency, first.decimals),
        minor={name: figure[name] for name in CHARGES},
        exemption_minor={name: figure[f"{name}_exemption"] for name in CHARGES},
        wh={name: figure[f"{name}_wh"] for name in IN_MWH},
        prices=part.prices,
    )


def _prices(record: Record) -> _Prices:
    return {name: _price(getattr(record, f"{name}_price")) for name in IN_MWH}


def _price(stored: str) -> Price:
    return "by_branch" if stored == "branch_rate" else Decimal(stored)
