"""Dates and times as people write them, one cell at a time."""

import re
from collections.abc import Sequence
from contextlib import suppress
from datetime import date, datetime, time, timedelta
from functools import lru_cache
from typing import NamedTuple

from gridtally.inputs.tables.parsing.cells import Cell, half_width, text_of
from gridtally.inputs.tables.times.zones import DAY, HOUR, MINUTE
from gridtally.inputs.validation.fields import FIRST_YEAR, LAST_YEAR

_MONTHS = "january february march april may june july august september october november december"
_DATE = re.compile(
    r"((?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*+\.?,? )?"
    r"(?:(\d{4})(\d\d)(\d\d)"
    r"|(\d{1,4}|[a-z]{3,9})(?:st|nd|rd|th)?[-/. ] ?"
    r"(\d{1,2}|[a-z]{3,9})(?:st|nd|rd|th)?[-/., ]{1,2}(\d{1,4})\.?))"
    r"(?:(?:t|,? (?:at )?|(?<=\d{8}))(.+))?",
    re.ASCII,
)
_CLOCK = re.compile(
    r"(\d\d(?=\d\d)|\d\d?)([ab](?=:))?(?:[:.]?(\d\d)(?:[:.]?(\d\d)([.,]\d{1,9})?)?)? ?"
    r"(?:([ap])\.?m\.?)? ?(\*|dst)? ?"
    r"\(?((?:utc|gmt)? ?[+-]\d\d?(?::?\d\d)?|z|[a-z]{2,4}(?:/[a-z]{3,4})?)?\)?",
    re.ASCII,
)
_RANGE = re.compile(r"(.+?)(?: ?[–—] ?| - | to | bis | ?-> ?|/(?=\d{4}-\d\d-\d\dt))(.+)")
_TIGHT_RANGE = re.compile(r"(.+ )?(\d\d?(?::\d\d){0,2})-(\d\d?(?::\d\d){0,2})", re.ASCII)
_SERIAL = re.compile(r"([2-7]\d{4}|0|1(?![.,]0*[1-9]))(?:[.,](\d{1,20}))?", re.ASCII)
_UNIX_EPOCH = date(1970, 1, 1).toordinal()
_SERIAL_EPOCH = date(1899, 12, 30).toordinal()


class Moment(NamedTuple):
    day: int | None  # since 1970
    seconds: int | None  # since midnight, up to 24:00
    zone: str | None = None
    is_marked: bool = False  # as the second of two hours, by 02:00* or 2B:00


def cell_text(cell: Cell) -> str:
    if isinstance(cell, datetime) and cell.year <= 1900 and cell.month in (1, 12):
        cell = max(cell - datetime(1899, 12, 31), timedelta(0))  # noqa: DTZ001
    if isinstance(cell, timedelta):  # as a workbook gives 24:00
        minutes, seconds = divmod(round(cell.total_seconds()), 60)
        return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"
    text = cell.isoformat() if isinstance(cell, date | time) else text_of(cell)
    return " ".join(half_width(text[:120]).lower().split())


def moment_in(text: str, order: str) -> Moment | None:
    """A date, a time of day, or both."""
    if len(text) > 4 and text[4] in "0123456789" and (serial := _serial(text)):
        return serial
    if form := _DATE.fullmatch(text):
        day = _day(form[1], order)
        if day is not None:
            clock = _clock(form[8]) if form[8] else Moment(None, None)
            return clock and Moment(day, *clock[1:])
    return _clock(text)


def are_day_fractions(texts: Sequence[str]) -> bool:
    """Whether these are times that a spreadsheet saved as numbers. 0.30 alone is half past."""
    forms = [_SERIAL.fullmatch(text) for text in texts]
    return all(f and len(f[1]) == 1 for f in forms) and any(len(f[2] or "") > 2 for f in forms if f)


def day_fraction(text: str) -> Moment | None:
    form = _SERIAL.fullmatch(text)
    seconds = _seconds_in(form[2] or "0") if form else None
    return None if not form or seconds is None else Moment(None, DAY * int(form[1]) + seconds)


def ranges_in(texts: Sequence[str]) -> list[tuple[str, str]] | None:
    """Each cell's start and end, if the column holds both. Raises ValueError if it may or not."""
    if _RANGE.fullmatch(texts[0]):
        forms = [_RANGE.fullmatch(text) for text in texts]
        pairs = [(f[1], f[2]) if f else (text, "") for f, text in zip(forms, texts, strict=True)]
    elif _are_tight_ranges(texts):
        pairs = [(text.rpartition("-")[0], text.rpartition("-")[2]) for text in texts]
    else:
        return None
    return [(_with_minutes(start), _with_minutes(end)) for start, end in pairs]


def _are_tight_ranges(texts: Sequence[str]) -> bool:
    """13:00-14:00 is an hour, and 08:00-05:00 a time with its offset."""
    if not _TIGHT_RANGE.fullmatch(texts[0]):
        return False
    forms = [form for form in map(_TIGHT_RANGE.fullmatch, texts) if form]
    if len(forms) < len(texts) or any(form[2].count(":") != form[3].count(":") for form in forms):
        return False
    starts, ends = ([_clock(_with_minutes(form[n])) for form in forms] for n in (2, 3))
    pairs = {(a.seconds or 0, b.seconds or 0) for a, b in zip(starts, ends, strict=True) if a and b}
    seconds = {end for _, end in pairs}
    if len(seconds) > 2 or max(seconds, default=0) > 12 * HOUR or forms[0][3].count(":") != 1:
        return True
    if len({start for start, _ in pairs}) > len(seconds):
        return False
    if not all(0 < (end - start) % DAY <= HOUR for start, end in pairs):
        return False
    if forms[0][1] and len(pairs) == 1 and min(seconds) % HOUR == 0 and min(seconds) > 0:
        raise ValueError
    return True


def _with_minutes(text: str) -> str:
    return f"{text}:00" if len(text) <= 2 and text.isdigit() else text


def _serial(text: str) -> Moment | None:
    """A spreadsheet's count of days."""
    form = _SERIAL.fullmatch(text)
    seconds = _seconds_in(form[2] or "0") if form and len(form[1]) == 5 else None
    if form is None or seconds is None:
        return None
    days, seconds = divmod(seconds, DAY)
    return Moment(int(form[1]) + days + _SERIAL_EPOCH - _UNIX_EPOCH, seconds)


def _seconds_in(digits: str) -> int | None:
    """The round time that a day's fraction was cut from; None if too few digits are left."""
    exact, doubt = DAY * float(f"0.{digits}"), max(DAY / 10 ** len(digits) / 2, 0.5)
    if abs(exact - (quarter := 15 * MINUTE * round(exact / (15 * MINUTE)))) < 1e-6:
        return quarter
    for step in (5 * MINUTE, MINUTE, 1):
        if abs(exact - (nearest := step * round(exact / step))) <= doubt <= step / 2:
            return nearest
    return None


@lru_cache(maxsize=4096)
def _day(text: str, order: str) -> int | None:
    form = _DATE.fullmatch(text)
    assert form is not None
    first, second, third = form.group(2, 3, 4) if form[2] else form.group(5, 6, 7)
    if first.isdigit() and len(first) == 4:
        order = "ymd"
    elif first.isalpha() or (second.isalpha() and order == "mdy"):
        order = "mdy" if first.isalpha() else "dmy"
    part = dict(zip(order, (first, second, third), strict=True))
    with suppress(ValueError):
        day = date(
            int(part["y"]) + 2000 * (len(part["y"]) == 2), month_in(part["m"]), int(part["d"])
        )
        return day.toordinal() - _UNIX_EPOCH if FIRST_YEAR <= day.year <= LAST_YEAR else None
    return None


def month_in(text: str) -> int:
    """Raises ValueError."""
    named = [n for n, name in enumerate(_MONTHS.split(), 1) if name.startswith(text)]
    return named[0] if len(named) == 1 and len(text) > 2 else int(text)


@lru_cache(maxsize=4096)
def _clock(text: str) -> Moment | None:
    if not (form := _CLOCK.fullmatch(text)):
        return None
    hours, letter, minutes, seconds, fraction, half, mark, zone = form.groups()
    hour, minute, second = int(hours), int(minutes or 0), int(seconds or 0)
    # A bare number after a date may count hours from 1.
    if max(minute, second) > 59 or (half and not 1 <= hour <= 12) or not (minutes or half):
        return None
    if half:
        hour = hour % 12 + 12 * (half == "p")
    # To the nearest second: a time that a spreadsheet filled down drifts to 12:59:59.999.
    total = hour * HOUR + minute * MINUTE + second + round(float("0." + (fraction or ".0")[1:]))
    return Moment(None, total, zone, bool(mark) or letter == "b") if total <= DAY else None
