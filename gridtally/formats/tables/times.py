"""Dates and times as people write them. One order of day and month holds for a whole table."""

import re
from collections import Counter
from collections.abc import Hashable, Iterable
from contextlib import suppress
from datetime import UTC, date, datetime, time, timedelta, timezone, tzinfo
from typing import Any

from gridtally.formats.fields import shown
from gridtally.formats.tables.cells import refuse
from gridtally.formats.tables.options import TableOptions

_MONTHS = "january february march april may june july august september october november december"
_DATE = re.compile(
    r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*+\.?,? )?"
    r"(?:(\d{4})(\d\d)(\d\d)"
    r"|(\d{1,4}|[a-z]{3,9})(?:st|nd|rd|th)?([-/. ]) ?"
    r"(\d{1,2}|[a-z]{3,9})(?:st|nd|rd|th)?[-/., ]{1,2}(\d{1,4})\.?)"
    r"(?:(?:t|,? (?:at )?|(?<=\d{8}))(.+))?",
    re.ASCII,
)
_TIME = re.compile(
    r"(\d\d(?=\d\d)|\d\d?)(?:[:.]?(\d\d)(?:[:.]?(\d\d)([.,]\d{1,9})?)?)? ?(?:([ap])\.?m\.?)? ?"
    r"(z|utc|gmt)? ?(?:([+-])(\d\d?):?(\d\d)?)?",
    re.ASCII,
)
_ORDERS = ("dmy", "mdy", "ymd")


class Times:
    """Turns cells into instants. A cell may be a pair of a date and a time of day."""

    def __init__(
        self, cells: Iterable[tuple[int, Any]], options: TableOptions, zone: tzinfo | None
    ):
        self._options, self._zone = options, zone or options.timezone
        self._seen: Counter[tuple[Hashable, datetime]] = Counter()
        first_line: dict[Any, int] = {}
        for line, cell in cells:
            first_line.setdefault(cell, line)
        self._read = _in_one_order(first_line, options.date_order)

    def instant(self, line: int, cell: Any, series: Hashable) -> datetime:
        """`series` is what a repeated local time is counted for, such as a unit."""
        moment = self._read[cell]
        if moment.tzinfo:
            return moment.astimezone(UTC)
        if self._zone is None:
            refuse(
                line,
                f"{moment:%Y-%m-%d %H:%M} is a local time with no zone. Set 'timezone', such as "
                "Europe/Berlin or UTC, or write the offset.",
            )
        earlier, later = _in_utc(moment, self._zone)
        if earlier > later:
            refuse(
                line,
                f"{moment:%Y-%m-%d %H:%M} does not exist in {self._zone}, where clocks go forward "
                "then. Check 'timezone'.",
            )
        if earlier == later or self._options.repeated_hour == "first":
            return earlier
        if self._options.repeated_hour is None:
            refuse(
                line,
                f"{moment:%Y-%m-%d %H:%M} comes twice in {self._zone}, where clocks go back then. "
                "Set 'repeated_hour' to 'in_order', 'first' or 'second', or write the offsets.",
            )
        self._seen[series, moment] += 1
        is_first = self._options.repeated_hour == "in_order" and self._seen[series, moment] == 1
        return earlier if is_first else later


def _in_utc(local: datetime, zone: tzinfo) -> tuple[datetime, ...]:
    return tuple(local.replace(tzinfo=zone, fold=fold).astimezone(UTC) for fold in (0, 1))


def _in_one_order(first_line: dict[Any, int], told: str | None) -> dict[Any, datetime]:
    readings = {order: {cell: _moment(cell, order) for cell in first_line} for order in _ORDERS}
    # A year of two digits comes first only if the option says so.
    orders = [told] if told else ["dmy", "mdy"]
    fitting = [readings[order] for order in orders if all(readings[order].values())]
    if not fitting:
        best = max((readings[order] for order in orders), key=lambda r: sum(map(bool, r.values())))
        cell = next(cell for cell, moment in best.items() if moment is None)
        refuse(
            first_line[cell],
            f"{shown(_text(cell))} is no date and time in the form of the others, or in any that "
            "is read. Write it as 2026-03-02 13:00, or check 'date_order'.",
        )
    for cell, line in first_line.items():
        # Dates with dots are day-first wherever they are used.
        if fitting[0][cell] != fitting[-1][cell] and not re.match(r"\D*\d+\.", _text(cell)):
            refuse(
                line,
                f"{shown(_text(cell))} could be day-first or month-first. Set 'date_order' to "
                "'dmy' or 'mdy'.",
            )
    return {cell: moment for cell, moment in fitting[0].items() if moment}


def _text(cell: Any) -> str:
    if isinstance(cell, tuple):
        day, clock = cell
        if isinstance(clock, timedelta):  # as a workbook gives 24:00
            minutes, seconds = divmod(round(clock.total_seconds()), 60)
            clock = f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"
        return f"{day.date() if isinstance(day, datetime) else day} {clock or ''}"
    return "" if cell is None else str(cell)


def _moment(cell: Any, order: str) -> datetime | None:
    form = _DATE.fullmatch(" ".join(_text(cell)[:80].lower().split()))
    with suppress(ValueError, StopIteration):
        if form and (clock := _TIME.fullmatch(form[8] or "00:00")):
            day = (
                date(*map(int, form.groups()[:3]))
                if form[1]
                else _day(form[4], form[6], form[7], order)
            )
            return _at(day, *clock.groups()) if 1900 <= day.year <= 2999 else None
    return None


def _day(first: str, second: str, third: str, order: str) -> date:
    if first.isdigit() and len(first) == 4:
        order = "ymd"
    elif first.isalpha() or (second.isalpha() and order == "mdy"):
        order = "mdy" if first.isalpha() else "dmy"
    part = dict(zip(order, (first, second, third), strict=True))
    months = (n for n, name in enumerate(_MONTHS.split(), 1) if name.startswith(part["m"]))
    month = next(months) if part["m"].isalpha() else int(part["m"])
    return date(int(part["y"]) + 2000 * (len(part["y"]) == 2), month, int(part["d"]))


def _at(day: date, hours: str, minutes: str | None, *rest: str | None) -> datetime:
    seconds, fraction, half, utc, sign, offset_hours, offset_minutes = rest
    hour, minute, second = int(hours), int(minutes or 0), int(seconds or 0)
    # A bare number after a date may count hours from 1.
    if max(minute, second) > 59 or (half and not 1 <= hour <= 12) or not (minutes or half):
        raise ValueError
    if half:
        hour = hour % 12 + 12 * (half == "p")
    # To the nearest second: a time that a spreadsheet filled down drifts to 12:59:59.999.
    second += round(float("0." + (fraction or ".0")[1:]))
    if (since_midnight := timedelta(hours=hour, minutes=minute, seconds=second)) > timedelta(
        days=1
    ):
        raise ValueError
    offset = timedelta(hours=int(offset_hours or 0), minutes=int(offset_minutes or 0))
    zone = timezone(-offset if sign == "-" else offset) if utc or sign else None
    return datetime.combine(day, time(), zone) + since_midnight
