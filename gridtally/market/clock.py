"""A market's periods, which fill each of its local days from midnight to midnight."""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta
from functools import lru_cache
from zoneinfo import ZoneInfo

import numpy as np

from gridtally.inputs.tables.times.intervals import Intervals
from gridtally.inputs.tables.times.zones import MINUTE

DAY_MINUTES = 24 * 60


def moment(seconds: int) -> datetime:
    return datetime.fromtimestamp(seconds, UTC)


def seconds_of(time: datetime) -> int:
    return int(time.timestamp())


@dataclass(frozen=True)
class Clock:
    """When clocks change, a day has more or fewer periods of up to an hour. Longer periods keep
    their times on the wall clock, so one of them is longer or shorter."""

    timezone: ZoneInfo
    minutes: int  # it divides a day

    def starts(self, first: int, end: int) -> Iterator[int]:
        """Of the periods that start from `first` and before `end`."""
        day = self.day_of(first)
        while (bounds := _bounds(self, day))[0] < end:
            yield from (start for start in bounds[:-1] if first <= start < end)
            day += timedelta(days=1)

    def holding(self, instant: int) -> tuple[int, int]:
        """The start and the end of the period that it lies in."""
        bounds = _bounds(self, self.day_of(instant))
        after = bisect_right(bounds, instant)
        return bounds[after - 1], bounds[after]

    def first_from(self, instant: int) -> int:
        start, end = self.holding(instant)
        return start if start == instant else end

    def length(self, start: int) -> int:
        return self.holding(start)[1] - start

    def intervals(self, starts: Sequence[int]) -> Intervals:
        start = np.array(starts, np.int64)
        return Intervals(start, np.array(list(map(self.length, starts)), np.int64), 0 * start)

    def days_from(self, start: int, days: int) -> int | None:
        """The period at the same local time on another day. None if clocks skip that time."""
        local = datetime.fromtimestamp(start, self.timezone)
        wanted = (local + timedelta(days=days)).replace(fold=local.fold)
        other = seconds_of(wanted)
        exists = datetime.fromtimestamp(other, self.timezone).time() == wanted.time()
        return other if exists and self.holding(other)[0] == other else None

    def before(self, start: int, count: int) -> list[int]:
        """The starts of so many periods before this one, the nearest first."""
        return [start := self.holding(start - 1)[0] for _ in range(count)]

    def day_of(self, instant: int) -> date:
        day = datetime.fromtimestamp(instant, self.timezone).date()
        # Where clocks go back over midnight, a date comes again after its day has ended.
        return day if instant < _bounds(self, day)[-1] else day + timedelta(days=1)


@lru_cache(maxsize=1024)
def _bounds(clock: Clock, day: date) -> tuple[int, ...]:
    """Each period's start, and then the day's end."""
    midnight = datetime.combine(day, time(), clock.timezone)
    first, end = seconds_of(midnight), seconds_of(midnight + timedelta(days=1))
    if clock.minutes <= 60:
        return (*range(first, end, clock.minutes * MINUTE), end)
    walls = (midnight + timedelta(minutes=n) for n in range(0, DAY_MINUTES, clock.minutes))
    return (*sorted({start for start in map(seconds_of, walls) if start < end}), end)
