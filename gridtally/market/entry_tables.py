"""What an entry sets, from its `set` and the tables that came with it."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from marshmallow import ValidationError

from gridtally.diagnostics import Fault, InvalidInputError, Notice
from gridtally.grid.model.network import Network
from gridtally.inputs.decoding.json_text import laid_over
from gridtally.inputs.grids.document.owners import without_former_owners
from gridtally.inputs.tables.companions import elements
from gridtally.inputs.tables.companions.meters import MeterRow, meter_rows, meters_of
from gridtally.inputs.tables.companions.outages import Outage, read_outages
from gridtally.inputs.tables.companions.prices import read_prices
from gridtally.inputs.tables.companions.spans import Span
from gridtally.inputs.tables.options import TableOptions
from gridtally.inputs.tables.parsing.cells import Cells, read_cells, refuse, require_room_for
from gridtally.inputs.tables.parsing.names import KnownIds
from gridtally.inputs.tables.readings.files import File
from gridtally.inputs.tables.table_set import within
from gridtally.inputs.tables.times.zones import MINUTE, utc_text
from gridtally.inputs.validation.fields import Money
from gridtally.market.clock import Clock
from gridtally.market.entries import Changes

ENTRY_TABLES = ("meters", "prices", "outages", "owners", "contracts", "branches")
TABLES_TO_SEND = (*ENTRY_TABLES, "buses")  # the last becomes part of the entry's network


@dataclass(frozen=True, eq=False)
class EntryTables:
    files: Mapping[str, File]
    options: TableOptions
    clock: Clock
    span: Span
    network: Network | None  # these two as they will be at the entry's start
    currency: str | None

    def over(self, fields: Mapping[str, Any]) -> Changes:
        fields, prices, outages = dict(fields), {}, list[Outage]()
        for name, file in self.files.items():
            with within(name):
                sheets = read_cells(file.content, self.options, name)
                if name == "prices":
                    prices = self._prices(sheets)
                elif name == "outages":
                    outages = read_outages(sheets, self.options, self._network)
                elif name == "meters":
                    fields[name] = self._meters(sheets)
                elif name == "contracts":
                    known = (KnownIds(t.id) for t in (self._network.units, self._network.branches))
                    fields[name] = elements.contracts(sheets, self.options, *known)
                else:
                    table = self._network.branches if name == "branches" else self._network.units
                    rows = getattr(elements, name)(sheets, self.options, KnownIds(table.id))
                    fields = without_former_owners(fields, {name: rows})
                    fields[name] = laid_over(fields.get(name), rows)  # a null has yet to act
        self.options.require_all_used()
        if not (fields or prices or outages):
            raise InvalidInputError([Fault("/set", "The entry sets nothing. Give a field.")])
        if not (fields or prices or any(self._counts(outage) for outage in outages)):
            detail = "No outage is in a period of the entry's span. Check 'from' and 'to'."
            raise InvalidInputError([Fault("/outages", detail)])
        return Changes(fields, prices, outages, self.currency if prices else None)

    def _counts(self, outage: Outage) -> bool:
        first, end = max(outage.span.start, self.span.start), min(outage.span.end, self.span.end)
        return self.clock.first_from(first) < end

    @property
    def _network(self) -> Network:
        return self.network or refuse(None, "The market has no network at 'from'. Set one first.")

    def _meters(self, sheets: list[Cells]) -> list[dict[str, Any]]:
        rows = list(meter_rows(sheets, self.options))
        if self.network:  # checked here too, while a fault can still name its line of the file
            meters_of(rows, self.network)
        return list(map(_meter_document, rows))

    def _prices(self, sheets: list[Cells]) -> dict[str, dict[int, str]]:
        if self.currency is None:
            refuse(None, "No tariff names a currency for the prices at 'from'. Set one first.")
        prices = read_prices(sheets, self.options, self.currency, self.clock.minutes)
        own = prices.timing.intervals
        first, end = max(int(own.start[0]), self.span.start), min(int(own.end[-1]), self.span.end)
        require_room_for((end - first) // (self.clock.minutes * MINUTE))
        starts = list(self.clock.starts(first, end)) if first < end else []
        by_charge = {
            charge: {s: f"{p:f}" for s, p in zip(starts, by_period, strict=True) if p is not None}
            for charge, by_period in prices.of(self.clock.intervals(starts)).items()
        }
        if not any(by_charge.values()):
            refuse(None, "No price is for a period in the entry's span. Check 'from' and 'to'.")
        for charge, by_start in by_charge.items():
            _require_amounts(charge, by_start)
        return by_charge


def outages_cut_short(changes: Changes, span: Span, clock: Clock) -> list[Notice]:
    """A warning, if an outage holds for a period that its entry does not."""

    def has_periods(first: int, end: int) -> bool:
        return first < end and clock.first_from(first) < end

    cut = dict.fromkeys(
        name
        for _, name, (first, end) in changes.outages
        if has_periods(first, min(end, span.start)) or has_periods(max(first, span.end), end)
    )
    detail = "An outage counts only between the entry's 'from' and 'to'. These reach beyond them"
    return [Notice.about("outage_cut_short", detail, cut)] if cut else []


def _require_amounts(charge: str, by_start: Mapping[int, str]) -> None:
    money = Money(signed=charge == "loss")
    for start, price in by_start.items():
        try:
            money.parse(price)
        except ValidationError as error:
            refuse(None, f"The {charge} price from {utc_text(start)}: {error.messages[0]}")


def _meter_document(row: MeterRow) -> dict[str, Any]:
    bounds = zip(("from", "to"), row.span, Span(), strict=True)
    span = {name: utc_text(bound) for name, bound, always in bounds if bound != always}
    return {"meter": row.meter, **row.targets, "factor": row.factor, **span}
