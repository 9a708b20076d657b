"""Meter readings: long, with a row for each unit and period, or wide, with a column a unit."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from decimal import Decimal
from itertools import zip_longest
from typing import Any, TypeAlias

from gridtally.billing.submission import Period
from gridtally.formats.fields import shown, time_text
from gridtally.formats.tables.cells import Cells, Line, refuse
from gridtally.formats.tables.headers import (
    UNIT_NAMES,
    KnownIds,
    Measure,
    Table,
    assign_columns,
    find_table,
    plain,
    split_measure,
    text_of,
)
from gridtally.formats.tables.numbers import Numbers
from gridtally.formats.tables.options import TableOptions
from gridtally.formats.tables.periods import row_periods, time_field

# A column's unit in a wide table, or None in a long one; and which of its values it holds.
Meaning: TypeAlias = tuple[str | None, str]

_VALUE_NAMES = ("value", "reading", "energy", "power", "quantity", "volume", "p")
_NEEDS = (
    "a 'unit' column and one of values, such as 'mwh'; or a column for each unit, named by its id"
)


def read_readings(
    cells: Cells, options: TableOptions, units: KnownIds, stated_minutes: int | None
) -> list[dict[str, Any]]:
    """Each period's `readings`, and its `period` if the table has times."""
    table = _with_units_row(find_table(cells, lambda line: _is_header(line, units), _NEEDS))
    is_long = any(plain(title) in UNIT_NAMES for title in table.header.cells)
    columns = assign_columns(
        table,
        options,
        lambda title: _long_meaning(title) if is_long else _wide_meaning(title, units),
        known=("unit", "start", "mwh", "p_mw", "q_mvar", "v_pu") if is_long else units.ids,
    )
    row_units: Sequence[str | None] = [None] * len(table.body)
    if "unit" in columns:
        row_units = [units.of(line, cell, "unit") for line, cell in table.column(columns["unit"])]
    values = {key: c for key, c in columns.items() if isinstance(key, tuple) and key[1] != "total"}
    if not any(role == "active" for _, role in values) or (is_long and "unit" not in columns):
        refuse(table.header.number, f"The table needs {_NEEDS}.")
    periods = row_periods(table, columns, options, row_units, stated_minutes)
    readings: dict[Period | None, dict[str, dict[str, Decimal]]] = {
        p: defaultdict(dict) for p in periods
    }
    for line, period, unit, field, value in _values(
        table, values, options, periods, row_units, stated_minutes
    ):
        reading = readings[period][unit]
        reading[field] = (
            _of_two(line, unit, reading[field], value, field, options)
            if field in reading
            else value
        )
    return [_document(period, readings[period]) for period in sorted(readings, key=_start)]


def _is_header(line: Line, units: KnownIds) -> bool:
    titles = [text_of(cell) for cell in line.cells if cell is not None]
    if any(plain(title) in UNIT_NAMES for title in titles):
        return any(isinstance(_long_meaning(title), tuple) for title in titles)
    meanings = [_wide_meaning(title, units) for title in titles]
    named = sum(isinstance(meaning, tuple) and meaning[0] is not None for meaning in meanings)
    return len(titles) > 1 and named > 0 and 2 * sum(map(bool, meanings)) > len(titles)


def _with_units_row(table: Table) -> Table:
    """A row of nothing but kWh and the like, under the header, is part of it."""
    measures = [split_measure(text_of(cell)) for cell in table.body[0].cells if cell is not None]
    if len(table.body) == 1 or not all(measure and not rest for rest, measure in measures):
        return table
    pairs = zip_longest(table.header.cells, table.body[0].cells)
    titles = [f"{text_of(title)} {text_of(measure)}".strip() or None for title, measure in pairs]
    return replace(table, header=replace(table.header, cells=titles), body=table.body[1:])


def _long_meaning(title: str) -> Meaning | str | None:
    if measure := split_measure(title)[1]:
        return None, "active" if measure.is_active else "reactive"
    if plain(title) in (*_VALUE_NAMES, "v pu"):
        return None, "voltage" if plain(title) == "v pu" else "active"
    return "unit" if plain(title) in UNIT_NAMES else time_field(title)


def _wide_meaning(title: str, units: KnownIds) -> Meaning | str | None:
    if (field := time_field(title)) and title not in units.ids:
        return field
    name, measure = (title, None) if title in units.ids else split_measure(title)
    if unit := units.find(name):
        return unit, "reactive" if measure and not measure.is_active else "active"
    return (None, "total") if plain(name) in ("total", "sum") else None


def _values(
    table: Table,
    columns: dict[Meaning, int],
    options: TableOptions,
    periods: Sequence[Period | None],
    row_units: Sequence[str | None],
    stated_minutes: int | None,
) -> Iterator[tuple[int, Period | None, str, str, Decimal]]:
    numbers = Numbers(table, columns.values(), options)
    for (unit, role), column in columns.items():
        measure = Measure(0, "pu") if role == "voltage" else _measure(table, column, unit, options)
        field = {"w": "p_mw", "wh": "mwh", "pu": "v_pu"}.get(measure.kind, "q_mvar")
        for (line, cell), period, row_unit in zip(
            table.column(column), periods, row_units, strict=True
        ):
            if (value := numbers.read(line, cell, measure.power_of_ten)) is None:
                continue
            if measure.kind == "varh":
                minutes = period.minutes if period else stated_minutes
                value *= Decimal(60) / (minutes or refuse(line, "Reactive energy needs a period."))
            yield line, period, str(unit or row_unit), field, value


def _measure(table: Table, column: int, unit: str | None, options: TableOptions) -> Measure:
    title = table.title(column)
    in_title = title != unit and split_measure(title)[1]
    measure = in_title or split_measure(options.quantity or "")[1]
    return measure or refuse(
        table.header.number,
        f"{shown(title)} does not say whether it is kW, MW, kWh or MWh. Add that to the header, "
        "or set 'quantity'.",
    )


def _of_two(
    line: int, unit: str, first: Decimal, second: Decimal, field: str, options: TableOptions
) -> Decimal:
    if options.duplicates is None:
        refuse(
            line,
            f"Unit '{unit}' has two readings for this period. Remove one, "
            "or set 'duplicates' to 'sum', 'first' or 'last'.",
        )
    if options.duplicates == "sum" and field != "v_pu":
        return first + second
    return first if options.duplicates == "first" else second


def _start(period: Period | None) -> Any:
    return period and (period.start, period.minutes)


def _document(period: Period | None, readings: dict[str, dict[str, Decimal]]) -> dict[str, Any]:
    rows = [
        {"unit": unit} | {field: float(value) for field, value in reading.items()}
        for unit, reading in readings.items()
    ]
    when = period and {"period": {"start": time_text(period.start), "minutes": period.minutes}}
    return {**(when or {}), "readings": rows}
