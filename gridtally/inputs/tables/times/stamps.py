"""A table's time columns, joined into stamps: a local time and a zone for each row."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import tzinfo
from functools import cached_property

import numpy as np

from gridtally.arrays import BoolArray, IntArray
from gridtally.diagnostics import Doubt
from gridtally.inputs.tables import doubts
from gridtally.inputs.tables.options import TableOptions
from gridtally.inputs.tables.parsing.cells import refuse
from gridtally.inputs.tables.parsing.table import Column, refuse_same_columns
from gridtally.inputs.tables.times.columns import (
    Moments,
    TimeColumn,
    clock_of,
    date_of,
    read_moments,
)
from gridtally.inputs.tables.times.titles import Edge, Part, TimeTitle
from gridtally.inputs.tables.times.zones import DAY, as_datetime, instants, local_text, zone_named
from gridtally.inputs.validation.wording import shown


@dataclass(frozen=True, eq=False)
class Rows:
    """What the times need to know of the rows that they are read for."""

    lines: IntArray
    series: IntArray  # a row's meter, or whatever else has one value at a time
    has_value: BoolArray
    is_nonzero: BoolArray

    @classmethod
    def single_series(cls, lines: IntArray) -> "Rows":
        return cls(lines, np.zeros(len(lines), np.int64), *[np.ones(len(lines), bool)] * 2)

    @cached_property
    def neighbours(self) -> tuple[IntArray, IntArray]:
        """Pairs of rows that follow each other in one series."""
        order = np.argsort(self.series, kind="stable")
        same = np.diff(self.series[order]) == 0
        return order[:-1][same], order[1:][same]

    def refuse_first(
        self, marked: BoolArray, local: IntArray, detail: str, doubt: Doubt | None = None
    ) -> None:
        """If any row is marked. `{}` in `detail` stands for its time."""
        if marked.any():
            row = np.argmax(marked)
            refuse(self.lines[row], detail.replace("{}", local_text(local[row]), 1), doubt)


@dataclass(frozen=True, eq=False)
class Stamps:
    title: TimeTitle
    edge: Edge | None
    local: IntArray  # by row, as the clock showed it
    zones: Column  # of tzinfo, or of None where neither the table nor an option says
    is_zone_stated: bool  # by the table
    has_clock: bool = True
    has_own_date: bool = True  # if not, a time of day may belong to the next one
    has_24_00: bool = False
    is_zone_by_row: bool = False  # named in the cells, and not in the header
    marked: BoolArray | None = None  # as the second of two hours
    exists: BoolArray | None = None  # not for a number beyond its day's last

    @property
    def has_zone(self) -> bool:
        return None not in self.zones.cells

    @property
    def is_fixed(self) -> bool:
        """Whether no clock change can matter."""
        return self.has_zone and all(zone.utcoffset(None) is not None for zone in self.zones.cells)

    @property
    def zone_text(self) -> str:
        return ", ".join(dict.fromkeys(map(str, self.zones.cells)))

    @property
    def all_year(self) -> dict[str, str]:
        """The zone that keeps its standard time, with a label; none if its clocks never change."""
        zone, at = self.zones.cells[0], as_datetime(self.local[0])
        if zone is None or zone.utcoffset(None) is not None:
            return {}
        return doubts.fixed_zone(zone.utcoffset(at) - zone.dst(at)) or {"UTC": "UTC"}

    @property
    def zone_doubt(self) -> Doubt | None:
        """No option overrules a zone that the table names."""
        question = f"Which clocks does {shown(self.title.text)} follow?"
        return None if self.is_zone_stated else doubts.timezone(question, self.all_year)

    def instants(self, shift: int = 0) -> tuple[IntArray, IntArray]:
        """As (earlier, later), by the offset that holds `shift` seconds later."""
        earlier, later = np.empty_like(self.local), np.empty_like(self.local)
        for number, zone in enumerate(self.zones.cells):
            rows = self.zones.of_row == number
            if not rows.any():
                continue
            if zone is None:
                refuse(
                    self.zones.line_of(number),
                    f"{local_text(self.local[rows][0])} is a local time with no zone. Set "
                    "'timezone', such as Europe/Berlin or UTC, or write the offset.",
                    self.zone_doubt,
                )
            earlier[rows], later[rows] = instants(self.local[rows] + shift, zone)
        return earlier - shift, later - shift

    def midnights(self) -> tuple[IntArray, IntArray]:
        """Of dates: the instants at which each day begins and ends."""
        return self.instants()[0], replace(self, local=self.local + DAY).instants()[0]


@dataclass(frozen=True, eq=False)
class TimeFields:
    """All that a table says of its rows' times."""

    stamps: list[Stamps]  # those with a time of day
    dates: list[Stamps]  # those without
    hour: TimeColumn | None  # these two count within the first of `dates`
    period: TimeColumn | None
    duration: TimeColumn | None
    dst: TimeColumn | None


def read_fields(columns: Sequence[TimeColumn], options: TableOptions) -> TimeFields:
    by_part, spelt = _sorted_out(columns)
    moments = read_moments(spelt, options)
    if by_part.keys() & {"year", "month", "date"}:
        if not by_part.keys() >= {"year", "month", "date"}:
            refuse(None, "A date in parts needs three columns: 'year', 'month' and 'day'.")
        moments.append(date_of(by_part["year"], by_part["month"], by_part["date"]))
    if "minute" in by_part:
        if "hour" not in by_part:
            refuse(None, "The column 'minute' needs an 'hour'. For a length, name it 'minutes'.")
        moments.append(clock_of(by_part.pop("hour"), by_part["minute"]))
    zone, numbered = by_part.get("zone"), by_part.get("hour") or by_part.get("period")
    # 'Start date' with a time of 00:00 is a stamp, unless other columns count within it.
    has_partner = numbered or any(each.day is None for each in moments)
    dates = [m for m in moments if m.is_date and (has_partner or m.seconds is None or not m.edge)]
    lines = columns[0].cells.lines
    return TimeFields(
        [
            stamps_of(each, lines, options, _date_for(each, moments), zone)
            for each in moments
            if each not in dates
        ],
        [stamps_of(replace(each, seconds=None), lines, options, numbered, zone) for each in dates],
        *(by_part.get(part) for part in ("hour", "period", "duration", "dst")),
    )


def _sorted_out(columns: Sequence[TimeColumn]) -> tuple[dict[Part, TimeColumn], list[TimeColumn]]:
    """Those that hold numbers, flags or zones, by part; and those that hold dates or times."""
    by_part: dict[Part, list[TimeColumn]] = defaultdict(list)
    spelt: list[TimeColumn] = []
    in_parts = any(column.title.part in ("year", "month") for column in columns)
    for column in columns:
        part = column.title.part
        if part == "date" and in_parts and all(len(text) <= 4 for text in column.texts):
            by_part[part].append(column)
        elif part in ("time", "hour", "period") and column.is_numbered:
            by_part["period" if part == "period" else "hour"].append(column)
        else:
            (spelt if part in ("date", "time", "hour", "period") else by_part[part]).append(column)
    for first, *others in by_part.values():
        if others:
            refuse_same_columns(None, first.title.text, others[0].title.text)
    return {part: column for part, (column,) in by_part.items()}, spelt


def _date_for(clock: Moments, moments: list[Moments]) -> Moments | None:
    if clock.day is not None:
        return None

    def fit(date: Moments) -> tuple[bool, ...]:
        same_zone = date.title.zone == clock.title.zone
        return date.title is clock.title, same_zone, date.edge == clock.edge, date.is_date

    dated = sorted((each for each in moments if each.day is not None), key=fit, reverse=True)
    title = shown(clock.title.text)
    if not dated:
        refuse(None, f"The times under {title} have no date. Add a 'date' column.")
    rivals = [each for each in dated if fit(each) == fit(dated[0])]
    if len({np.asarray(each.day).tobytes() for each in rivals}) > 1:
        refuse(
            None,
            f"Two columns could be the date of {title}. Name one in 'ignore_columns'.",
            doubts.one_of_columns(*(each.title.text for each in rivals)),
        )
    return dated[0]


def stamps_of(
    moments: Moments,
    lines: IntArray,
    options: TableOptions,
    partner: Moments | TimeColumn | None = None,
    zone_column: TimeColumn | None = None,
) -> Stamps:
    """`partner` is the date of a time of day, or the numbers that count within a date."""
    date = partner if isinstance(partner, Moments) else moments
    assert date.day is not None
    seconds = 0 if moments.seconds is None else moments.seconds
    local = date.day * DAY + seconds
    in_headers = [each.title.zone for each in (moments, partner) if each and each.title.zone]
    if len({label.lower() for label in in_headers}) > 1:
        refuse(None, f"The date and {shown(moments.title.text)} name two time zones. Correct one.")
    default = next(iter(in_headers), None)
    labels = moments.zones or (date.zones if date.title is moments.title else None)
    if not (labels or default) and zone_column:
        labels = replace(zone_column.cells, cells=zone_column.zone_labels())
    labels = labels or Column([None], np.zeros(len(local), np.int64), lines)
    names = [label or default for label in labels.cells]
    return Stamps(
        moments.title,
        moments.edge,
        local,
        replace(labels, cells=_zones(names, labels, local, options)),
        is_zone_stated=None not in names,
        has_clock=moments.seconds is not None,
        has_own_date=date is moments or (date.edge == moments.edge == "end"),
        has_24_00=bool(np.any(seconds == DAY)),
        is_zone_by_row=any(labels.cells),
        marked=moments.marked,
    )


def _zones(
    names: list[str | None], labels: Column, local: IntArray, options: TableOptions
) -> list[tzinfo | None]:
    if len(names) > 100:
        refuse(None, "The table names over 100 time zones. Check the column that gives them.")
    beside = {name.lower() for name in names if name}
    return [
        zone_named(name, local[labels.of_row == n], options.timezone, beside, labels.line_of(n))
        if name
        else options.timezone
        for n, name in enumerate(names)
    ]
