"""The `prices` table: a price by period for loss, usage or TRM."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import NamedTuple

import numpy as np

from gridtally.arrays import IntArray
from gridtally.billing.currencies import CURRENCIES
from gridtally.inputs.tables.options import TableOptions
from gridtally.inputs.tables.parsing.cells import Cells, refuse
from gridtally.inputs.tables.parsing.numbers import Numbers
from gridtally.inputs.tables.parsing.quantities import Measure, words_of
from gridtally.inputs.tables.parsing.table import (
    Table,
    assign_columns,
    find_table,
    without_summary_rows,
)
from gridtally.inputs.tables.times.columns import time_columns
from gridtally.inputs.tables.times.intervals import Intervals, Timing, read_timing
from gridtally.inputs.tables.times.stamps import Rows
from gridtally.inputs.tables.times.tiling import require_no_overlap, require_tiling
from gridtally.inputs.tables.times.titles import time_title
from gridtally.inputs.tables.times.zones import MINUTE, utc_text
from gridtally.inputs.validation.wording import shown

_CHARGES = {"loss": "loss", "losses": "loss", "usage": "usage", "trm": "trm"}
_NEUTRAL = ("price", "prices", "rate", "per", "in", "of", "for")
_SIGNS = {"€": "EUR", "£": "GBP", "₹": "INR", "$": "..D|MXN|CLP|COP|ARS", "¥": "JPY|CNY"}
_HUNDREDTHS = {
    "p": "GBP",
    "pence": "GBP",
    "gbx": "GBP",
    **dict.fromkeys(("c", "ct", "cent", "cents"), "..."),
}


class _Money(NamedTuple):
    currency: str = "..."  # a pattern for its code
    power_of_ten: int = 0  # that makes it a price in whole units per MWh


@dataclass(frozen=True, eq=False)
class Prices:
    timing: Timing
    per_mwh: Mapping[str, list[Decimal | None]]  # by charge, and then by interval

    def of(self, periods: Intervals) -> dict[str, list[Decimal | None]]:
        """By charge, each period's price: that of the interval that holds all of it."""
        own = self.timing.intervals
        row: IntArray = np.searchsorted(own.start, periods.start, "right") - 1
        inside = (row >= 0) & (periods.start < own.end[row])
        if (longer := inside & (periods.end > own.end[row])).any():
            at = np.argmax(longer)
            refuse(
                own.lines[row[at]],
                f"This price ends within the {periods.seconds[at] // MINUTE} minutes from "
                f"{utc_text(periods.start[at])}. Give one price for each whole period.",
            )
        return {
            charge: [prices[n] if has else None for n, has in zip(row, inside, strict=True)]
            for charge, prices in self.per_mwh.items()
        }


def read_prices(
    sheets: list[Cells], options: TableOptions, currency: str | None, usual_minutes: int | None
) -> Prices:
    table = find_table(
        sheets,
        lambda titles: any(map(_charge_in, titles)) and any(map(time_title, titles)),
        "times, and a column named 'loss', 'usage' or 'trm'",
    )

    def meaning(column: int) -> str | int | None:
        title = table.titles[column]
        return _charge_in(title) or (column if time_title(title) else None)

    columns = assign_columns(table, options, meaning, _CHARGES)
    priced = {charge: column for charge, column in columns.items() if isinstance(charge, str)}
    timed = [column for column in columns.values() if column not in priced.values()]
    if not (priced and timed):
        refuse(table.line, "The times and the prices cannot be ignored.")
    table = without_summary_rows(table, timed)
    numbers, by_row = Numbers(table, list(priced.values()), options), {}
    for charge, column in priced.items():
        money, cells = _money_of(table, column, currency), table.cells([column])
        by_row[charge] = [
            numbers.exact(line, cell, money.power_of_ten)
            for line, cell in zip(table.lines.tolist(), cells, strict=True)
        ]
    given = np.array(
        [any(p is not None for p in row) for row in zip(*by_row.values(), strict=True)]
    )
    rows = replace(Rows.single_series(table.lines), has_value=given, is_nonzero=given)
    timing = read_timing(
        time_columns(table, timed), rows, options, usual_minutes, goes_by_spacing=True
    )
    require_tiling(timing)
    require_no_overlap(timing.intervals, "Keep one of the two prices.")
    return Prices(
        timing, {charge: _by_interval(p, timing, table.lines) for charge, p in by_row.items()}
    )


def _charge_in(title: str) -> str | None:
    charges = {_CHARGES[word] for word in words_of(title) if word in _CHARGES}
    return charges.pop() if len(charges) == 1 else None


def _money_of(table: Table, column: int, currency: str | None) -> _Money:
    """By its header, or else by the table's title. Any currency named must be the tariff's."""
    title, in_title = (
        table.titles[column],
        re.search(r"\S+ ?(?:/|per) ?[kmg]?wh", table.above[:2000], re.IGNORECASE),
    )
    money = _money_in(title)
    if money == _Money() and in_title:
        money = _money_in(title := in_title[0])
    if money is None:
        refuse(
            table.line,
            f"{shown(title)} is no price in a unit that is known. Write it as 'loss (EUR/MWh)'.",
        )
    cells = "".join(map(str, table.cells([column])))
    for named in (money.currency, *(code for sign, code in _SIGNS.items() if sign in cells)):
        if currency and not re.fullmatch(named, currency):
            refuse(
                table.line,
                f"{shown(title)} is not in the tariff's currency, {currency}. Correct one.",
            )
    return money


def _money_in(title: str) -> _Money | None:
    text = re.sub("(?i)whr", "wh", title.replace("GBp", "pence"))
    words = [word for word in words_of(text) if word not in (*_NEUTRAL, *_CHARGES)]
    measures = [measure for word in words if (measure := Measure.named(word))]
    named, *more = [word for word in words if not Measure.named(word)] or [""]
    currency = (_SIGNS | _HUNDREDTHS | {"": "..."}).get(named, named.upper())
    # `loss (MWh)` is a quantity: a price is per something.
    is_per_energy = [m.kind for m in measures] == ["wh"] and re.search("/|per", text, re.IGNORECASE)
    if (
        more
        or (measures and not is_per_energy)
        or (currency == named.upper() and currency not in CURRENCIES)
    ):
        return None
    return _Money(currency, -sum(m.power_of_ten for m in measures) - 2 * (named in _HUNDREDTHS))


def _by_interval(
    by_row: list[Decimal | None], timing: Timing, lines: IntArray
) -> list[Decimal | None]:
    prices: list[Decimal | None] = [None] * len(timing.intervals)
    for price, interval, line in zip(by_row, timing.of_row, lines, strict=True):
        if price is not None and interval >= 0:
            if prices[interval] not in (None, price):
                earlier = timing.intervals.lines[interval]
                refuse(line, f"Line {earlier} has another price for this period. Keep one.")
            prices[interval] = price
    return prices
