"""One time column's cells, read: as moments, numbers, lengths, flags or zones."""

import re
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TypeVar

import numpy as np

from gridtally.arrays import BoolArray, IntArray
from gridtally.diagnostics import Doubt
from gridtally.inputs.tables import doubts
from gridtally.inputs.tables.options import TableOptions
from gridtally.inputs.tables.parsing.cells import refuse
from gridtally.inputs.tables.parsing.table import Column, Table
from gridtally.inputs.tables.times.spellings import (
    Moment,
    are_day_fractions,
    cell_text,
    day_fraction,
    moment_in,
    month_in,
    ranges_in,
)
from gridtally.inputs.tables.times.titles import Edge, TimeTitle, time_title, zone_in_title
from gridtally.inputs.tables.times.zones import DAY, HOUR, MINUTE
from gridtally.inputs.validation.fields import FIRST_YEAR, LAST_YEAR
from gridtally.inputs.validation.wording import shown

T = TypeVar("T")

ORDINAL = re.compile(
    r"(?:he|hb|h|hour|sp|p|period)? ?(\d{1,4})(?:\.0+)? ?(\*|x|a|b|dst)?", re.ASCII
)

_DURATION = re.compile(
    r"(?:pt)?(?:(\d{1,3}) ?(?:h|hours?|:))? ?(?:(\d{1,6})(?:\.0+|:00)? ?(?:m|mins?|minutes)?)?",
    re.ASCII,
)
_DOUBTFUL_ORDER = re.compile(r"(?<![\d:/-])\d\d?([-/. ]) ?\d\d?[-/., ]", re.ASCII)
_YES, _NO = ("y", "yes", "true", "1", "x", "*", "dst"), ("n", "no", "false", "0", "")


@dataclass(frozen=True, eq=False)
class TimeColumn:
    title: TimeTitle
    cells: Column

    @cached_property
    def texts(self) -> list[str]:
        texts = list(map(cell_text, self.cells.cells))
        if "" in texts and self.title.part != "dst":
            line = self.cells.line_of(texts.index(""))
            refuse(line, f"{shown(self.title.text)} is empty. Fill it in, or remove the row.")
        return texts

    @cached_property
    def is_numbered(self) -> bool:
        """Whether it counts hours or periods, unlike 1330 for half past one."""
        if self.title.part == "date" or not all(map(ORDINAL.fullmatch, self.texts)):
            return False
        as_clock = any(len(text) > 2 and text.isdigit() for text in self.texts)
        return not as_clock or (self.title.part == "period" and max(map(len, self.texts)) < 4)

    def each(self, read: Callable[[str], T | None], what: str) -> list[T]:
        """By distinct cell. `read` raises ValueError or gives None for one that is not `what`."""
        values = []
        for number, text in enumerate(self.texts):
            value = None
            with suppress(ValueError):
                value = read(text)
            if value is None:
                cell = shown(self.cells.texts[number])
                refuse(
                    self.cells.line_of(number), f"{cell} under {shown(self.title.text)} is {what}"
                )
            values.append(value)
        return values

    def whole_numbers(self) -> IntArray:
        read = month_in if self.title.part == "month" else int
        numbers = self.each(
            lambda text: read(text.removesuffix(".0")[:9]), "no whole number. Correct it."
        )
        return np.asarray(self.cells.by_row(numbers))

    def ordinals(self) -> tuple[IntArray, BoolArray]:
        """Each row's number, and whether it is marked as the second of two, as 2* and 02X are."""
        forms = self.each(ORDINAL.fullmatch, "no number. Correct it.")
        marks = [form[2] not in (None, "a") for form in forms]
        return self.cells.by_row([int(form[1]) for form in forms]), self.cells.by_row(marks, bool)

    def seconds(self) -> IntArray:
        forms = self.each(_DURATION.fullmatch, "no length. Give whole minutes, such as 15.")
        lengths = [HOUR * int(form[1] or 0) + MINUTE * int(form[2] or 0) for form in forms]
        if (
            min(lengths) < 5 * MINUTE
            and self.texts[0].isdigit()
            and not self.title.words & {"minutes", "mins", "min"}
        ):
            refuse(
                None,
                f"{shown(self.title.text)} may be in hours. If it is in minutes, name it "
                "'minutes'.",
            )
        return np.asarray(self.cells.by_row(lengths))

    def flags(self) -> BoolArray:
        truths = dict.fromkeys(_YES, True) | dict.fromkeys(_NO, False)
        return np.asarray(self.cells.by_row(self.each(truths.get, "no flag. Write Y or N."), bool))

    def zone_labels(self) -> list[str]:
        """By distinct cell. A bare number is an offset: in hours up to 14, and else in minutes."""
        pairs = zip(self.texts, self.cells.texts, strict=True)
        return [cell if "/" in cell else _offset_label(text) for text, cell in pairs]


@dataclass(frozen=True, eq=False)
class Moments:
    """A column of dates, of times of day, or of both."""

    title: TimeTitle
    edge: Edge | None
    day: IntArray | None  # by row, since 1970
    seconds: IntArray | None
    marked: BoolArray | None = None
    zones: Column | None = None  # of labels, where the cells name one

    @property
    def is_date(self) -> bool:
        """A spreadsheet saves a date with a time of 00:00."""
        at_midnight = self.seconds is None or (self.title.part == "date" and not self.seconds.any())
        return self.day is not None and at_midnight


def read_moments(columns: Sequence[TimeColumn], options: TableOptions) -> list[Moments]:
    """A column of ranges gives two. One order of day and month holds for them all."""
    spelt = [(column, *half) for column in columns for half in _halves(column)]
    order = _date_order([(column, texts) for column, _, texts in spelt], options)
    return [_moments(column, edge, texts, order) for column, edge, texts in spelt]


def _halves(column: TimeColumn) -> list[tuple[Edge | None, list[str]]]:
    texts = column.texts
    try:
        ranges = ranges_in(texts)
    except ValueError:
        refuse(
            column.cells.line_of(0),
            f"{shown(texts[0])} could be a period, or a time and its offset. Put spaces round the "
            "dash for a period, or a T after the date for a time.",
        )
    if ranges:
        return [("start", [start for start, _ in ranges]), ("end", [end for _, end in ranges])]
    if column.title.part != "date" and all(text.isdigit() and len(text) <= 4 for text in texts):
        texts = [text.zfill(4) for text in texts]  # a spreadsheet saves 0030 as 30
    return [(column.title.edge, texts)]


def _date_order(spelt: list[tuple[TimeColumn, list[str]]], options: TableOptions) -> str:
    for column, _ in spelt:
        if order := column.title.date_order:
            options.compare(
                "date_order", order, f"the header {shown(column.title.text)} says {order}"
            )
            return order
    if options.date_order:
        return str(options.use("date_order"))
    doubtful = [
        (column, cell, text, form[1], moment_in(text, "dmy"), moment_in(text, "mdy"))
        for column, texts in spelt
        for cell, text in enumerate(texts)
        if (form := _DOUBTFUL_ORDER.search(text[:24]))
    ]
    # A year of two digits comes first only if the option says so.
    if doubtful and all(
        re.match(r"\d\d-\d\d-\d\d\b", row[2]) and moment_in(row[2], "ymd") for row in doubtful
    ):
        refuse(
            None,
            f"{shown(doubtful[0][2])} may start with its year. Set 'date_order' to 'ymd', 'dmy' "
            "or 'mdy'.",
            _order_doubt(doubtful[0][2], "ymd", "dmy", "mdy"),
        )
    day_first, month_first = (sum(row[n] is not None for row in doubtful) for n in (4, 5))
    if day_first != month_first:
        return "dmy" if day_first > month_first else "mdy"
    for column, cell, text, separator, as_dmy, as_mdy in doubtful:
        if as_dmy != as_mdy and separator != ".":  # dates with dots are day-first everywhere
            refuse(
                column.cells.line_of(cell),
                f"{shown(text)} could be day-first or month-first. Set 'date_order' to 'dmy' or "
                "'mdy'.",
                _order_doubt(text, "dmy", "mdy"),
            )
    return "dmy"


def _order_doubt(text: str, *orders: str) -> Doubt | None:
    """None for a text that is no date in any of these orders."""
    days = {order: moment.day for order in orders if (moment := moment_in(text, order))}
    doubt = doubts.date_order(text, days)
    return doubt if doubt.answers else None


def _moments(column: TimeColumn, edge: Edge | None, texts: list[str], order: str) -> Moments:
    cells = column.cells
    read = (
        list(map(day_fraction, texts))
        if are_day_fractions(texts)
        else [moment_in(t, order) for t in texts]
    )
    has_days = any(moment and moment.day is not None for moment in read)
    moments: list[Moment] = []
    for cell, moment in enumerate(read):
        if moment is None or (has_days and moment.day is None):
            refuse(
                cells.line_of(cell),
                f"{shown(cells.texts[cell])} is no date and time in the form of the others, or in "
                "any that is read. Write it as 2026-03-02 13:00, or check 'date_order'.",
                _order_doubt(texts[cell], "dmy", "mdy", "ymd") if moment is None else None,
            )
        moments.append(moment)
    days, seconds, zones, marks = zip(*_without_drift(moments), strict=True)
    labels = Column.of(zones, cells.lines)
    return Moments(
        column.title,
        edge,
        cells.by_row(days) if has_days else None,
        cells.by_row([s or 0 for s in seconds]) if any(s is not None for s in seconds) else None,
        cells.by_row(marks, bool) if any(marks) else None,
        Column(labels.cells, labels.of_row[cells.of_row], cells.lines) if any(zones) else None,
    )


def _without_drift(moments: list[Moment]) -> list[Moment]:
    """A logger's clock is a second or two off. Times that are all one short are inclusive ends."""
    off = [((moment.seconds or 0) + 2) % MINUTE - 2 for moment in moments]
    if max(off) > 2 or set(off) <= {0} or set(off) == {-1}:
        return moments
    return [
        m._replace(seconds=m.seconds and m.seconds - by) for m, by in zip(moments, off, strict=True)
    ]


def _offset_label(text: str) -> str:
    if re.fullmatch(r"[+-]?[1-9]\d\d?", text) and abs(minutes := int(text)) > 14:
        return f"{'-' if minutes < 0 else '+'}{abs(minutes) // 60:02}:{abs(minutes) % 60:02}"
    return f"+{text}" if text[0].isdigit() else text


def date_of(year: TimeColumn, month: TimeColumn, day: TimeColumn) -> Moments:
    years, months, days = (column.whole_numbers() for column in (year, month, day))
    since_1970 = 12 * (years - 1970) + months - 1
    first, following = (
        (since_1970 + n).astype("datetime64[M]").astype("datetime64[D]").astype(np.int64)
        for n in (0, 1)
    )
    real = (years >= FIRST_YEAR) & (years <= LAST_YEAR) & (months >= 1) & (months <= 12)
    real &= (days >= 1) & (first + days <= following)
    if not real.all():
        row = np.argmin(real)
        refuse(
            day.cells.lines[row], f"{years[row]}-{months[row]}-{days[row]} is no date. Correct it."
        )
    return Moments(day.title, None, first + days - 1, None)


def clock_of(hour: TimeColumn, minute: TimeColumn) -> Moments:
    hours, minutes = hour.whole_numbers(), minute.whole_numbers()
    seconds = HOUR * hours + MINUTE * minutes
    if (unreal := (hours < 0) | (minutes < 0) | (minutes > 59) | (seconds > DAY)).any():
        row = np.argmax(unreal)
        refuse(
            hour.cells.lines[row], f"{hours[row]}:{minutes[row]:02} is no time of day. Correct it."
        )
    return Moments(hour.title, hour.title.edge, None, seconds)


def time_columns(table: Table, columns: Iterable[int]) -> list[TimeColumn]:
    """A zone that the table's title names stands for headers that name none."""
    titles = {column: title for column in columns if (title := time_title(table.titles[column]))}
    if (zone := zone_in_title(table.above)) and not any(
        t.zone or t.part == "zone" for t in titles.values()
    ):
        titles = {column: replace(title, zone=zone) for column, title in titles.items()}
    return [TimeColumn(title, table.column(column)) for column, title in titles.items()]
