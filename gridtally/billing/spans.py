"""Spans of time: local days and months, and the gaps between settled periods."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta
from typing import Literal
from zoneinfo import ZoneInfo

Grouping = Literal["period", "day", "month"]


@dataclass(frozen=True, order=True)
class Span:
    """From `start`, up to but not including `end`. A period lies in the span that it starts in."""

    start: datetime
    end: datetime

    def within(self, other: "Span") -> "Span":
        return Span(max(self.start, other.start), min(self.end, other.end))


def local_midnight(day: date, zone: ZoneInfo) -> datetime:
    return datetime.combine(day, time(), zone).astimezone(UTC)


def group_of(start: datetime, grouping: Grouping, zone: ZoneInfo) -> tuple[Span, str]:
    """The span of the periods that are summed with one that starts at `start`, and its name."""
    day = start.astimezone(zone).date()
    if grouping == "period":
        return Span(start, start + timedelta(seconds=1)), ""
    if grouping == "day":
        first, following, name = day, day + timedelta(days=1), day.isoformat()
    else:
        first, name = day.replace(day=1), f"{day:%Y-%m}"
        following = (first + timedelta(days=31)).replace(day=1)
    return Span(local_midnight(first, zone), local_midnight(following, zone)), name


def gaps_in(span: Span, covered: Iterable[Span]) -> list[Span]:
    gaps, reached = [], span.start
    for part in [*sorted(covered), Span(span.end, span.end)]:
        if reached < min(part.start, span.end):
            gaps.append(Span(reached, min(part.start, span.end)))
        reached = max(reached, part.end)
    return gaps
