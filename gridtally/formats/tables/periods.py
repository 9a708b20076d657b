"""The period that each row of a table of readings belongs to."""

import re
from collections.abc import Hashable, Mapping, Sequence
from datetime import UTC, datetime, timedelta
from itertools import pairwise
from typing import Any

from gridtally.billing.submission import MAX_PERIOD_MINUTES, Period
from gridtally.formats.tables.cells import refuse
from gridtally.formats.tables.headers import Table, by_alias, plain, text_of
from gridtally.formats.tables.options import TableOptions
from gridtally.formats.tables.times import Times

_FIELD_OF = by_alias(
    {
        "time": ("timestamp", "time stamp", "datetime", "date time", "period", "interval"),
        "date": ("day", "trading date", "delivery date", "settlement date"),
        "start": ("from", "start time", "period start", "interval start", "hour beginning"),
        "end": ("to", "end time", "period end", "interval end", "hour ending"),
        "minutes": ("period minutes", "duration minutes", "duration min"),
    }
)
_UTC = re.compile(r" (utc|gmt)$")
_MINUTE = timedelta(minutes=1)


def time_field(title: Any) -> str | None:
    return _FIELD_OF.get(_UTC.sub("", plain(title)))


def row_periods(
    table: Table,
    columns: Mapping[Any, int],
    options: TableOptions,
    series: Sequence[Hashable],
    stated_minutes: int | None,
) -> Sequence[Period | None]:
    """None for each row of a table that has no times."""
    main = next((name for name in ("start", "time", "end", "date") if name in columns), None)
    if main is None:
        return [None] * len(table.body)
    if {"start", "time"} <= columns.keys():
        refuse(table.header.number, "Two columns give the start. Name one in 'ignore_columns'.")
    moments = _instants(table, columns, main, options, series)
    lengths = _lengths(table, columns, main, options, series, moments)
    if lengths is None:
        minutes = options.minutes or stated_minutes or _even_step(moments)
        lengths = [minutes] * len(moments)
    is_end = main == "end" or (main == "time" and options.timestamps == "end")
    return [
        Period(moment - is_end * minutes * _MINUTE, minutes)
        for moment, minutes in zip(moments, lengths, strict=True)
    ]


def _instants(
    table: Table,
    columns: Mapping[Any, int],
    field: str,
    options: TableOptions,
    series: Sequence[Hashable],
) -> list[datetime]:
    cells = list(table.column(columns[field]))
    if "date" in columns and field != "date":
        days = (day for _, day in table.column(columns["date"]))
        cells = [(line, (day, clock)) for (line, clock), day in zip(cells, days, strict=True)]
    for line, cell in cells:
        if cell is None or (isinstance(cell, tuple) and None in cell):
            refuse(line, "The time is empty. Fill it in, or remove the row.")
    in_utc = _UTC.search(plain(table.title(columns[field])))
    times = Times(cells, options, UTC if in_utc else None)
    return [times.instant(line, cell, s) for (line, cell), s in zip(cells, series, strict=True)]


def _lengths(
    table: Table,
    columns: Mapping[Any, int],
    main: str,
    options: TableOptions,
    series: Sequence[Hashable],
    starts: list[datetime],
) -> list[int] | None:
    """In minutes, where the table gives them."""
    if "minutes" in columns:
        texts = (text_of(cell) for _, cell in table.column(columns["minutes"]))
        lengths = [float(text) if re.fullmatch("[0-9]{1,6}", text) else 0.0 for text in texts]
    elif "end" in columns and main != "end":
        ends = _instants(table, columns, "end", options, series)
        lengths = [(end - start) / _MINUTE for start, end in zip(starts, ends, strict=True)]
        if "date" in columns:  # 23:30 to 00:00 ends on the next day
            lengths = [minutes + 1440 * (minutes <= 0) for minutes in lengths]
    else:
        return None
    for row, minutes in zip(table.body, lengths, strict=True):
        if not (minutes.is_integer() and 1 <= minutes <= MAX_PERIOD_MINUTES):
            refuse(row.number, "A period must last from a minute to 31 days, in whole minutes.")
    return list(map(int, lengths))


def _even_step(moments: list[datetime]) -> int:
    steps = {(later - earlier) / _MINUTE for earlier, later in pairwise(sorted(set(moments)))}
    if len(steps) != 1 or not (step := min(steps)).is_integer() or step > MAX_PERIOD_MINUTES:
        refuse(None, "The times are not evenly spaced, so give a period's length as 'minutes'.")
    return int(step)
