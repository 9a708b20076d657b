"""A date, and the number of an hour or a period in it.

On the day of a clock change there are two ways to count. Settlement periods count the time that has
passed, 1 to 46 or 1 to 50. Hours follow the clock: one number is left out, or comes twice.
"""

from dataclasses import dataclass, replace
from datetime import timedelta, timezone

import numpy as np

from gridtally.arrays import BoolArray, IntArray
from gridtally.diagnostics import Answer, Doubt
from gridtally.inputs.tables import doubts
from gridtally.inputs.tables.options import TableOptions
from gridtally.inputs.tables.parsing.cells import refuse
from gridtally.inputs.tables.parsing.table import Column
from gridtally.inputs.tables.times.clock_changes import has_repeats
from gridtally.inputs.tables.times.columns import TimeColumn
from gridtally.inputs.tables.times.stamps import Rows, Stamps, TimeFields
from gridtally.inputs.tables.times.titles import Edge
from gridtally.inputs.tables.times.zones import DAY, HOUR, MINUTE, instants, local_text
from gridtally.inputs.validation.wording import shown

_SECONDS_BY_WORD = {"half": 30 * MINUTE, "hh": 30 * MINUTE, "quarter": 15 * MINUTE}


@dataclass(frozen=True, eq=False)
class _Count:
    column: TimeColumn
    number: IntArray  # by row, from 1
    marked: BoolArray
    seconds: int  # of each
    follows_clock: bool  # unless the numbers show otherwise
    edge: Edge | None = None


def numbered_ends(
    fields: TimeFields, rows: Rows, options: TableOptions, given_seconds: int | None
) -> tuple[Stamps, int, Edge]:
    """Each row's end, the length of them all, and the edge that a number stands for.

    `given_seconds` is what else is known of the length.
    """
    count = _count(fields, options, given_seconds)
    title = count.column.title
    if not fields.dates:
        refuse(None, f"The numbers under {shown(title.text)} have no date. Add a 'date' column.")
    dates = _local_days(fields.dates[0], count, options)
    midnight, following = dates.midnights()
    number, marked, zones = count.number.copy(), count.marked.copy(), dates.zones
    exists = (number >= 1) & (number * count.seconds <= DAY)
    flags = marked | (fields.dst.flags() if fields.dst else False)
    for day in np.unique(dates.local[following - midnight != DAY]):
        own = dates.local == day
        day_seconds = int((following - midnight)[own][0])
        if day_seconds > DAY and options.repeated_hour == "hour_25":
            options.use("repeated_hour")
            _renumber_hour_25(count, dates, own, number, marked)
            exists |= own & marked
        elif _counts_elapsed(count, dates, rows, own, flags, day_seconds, options):
            exists[own] = (number[own] >= 1) & (number[own] * count.seconds <= day_seconds)
            zone = timezone(timedelta(seconds=int(day - midnight[own][0])), str(zones.cells[0]))
            zones = Column(
                [*zones.cells, zone], np.where(own, len(zones.cells), zones.of_row), zones.lines
            )
    if (stray := ~exists & rows.is_nonzero).any():
        row = np.argmax(stray)
        refuse(
            rows.lines[row],
            f"{local_text(dates.local[row])[:10]} has no number {count.number[row]} in "
            f"{dates.zone_text}, if {shown(title.text)} counts {count.seconds // MINUTE} minutes "
            "each, from 1. Check 'minutes' and 'timezone'.",
            _stray_doubt(count, dates, int(count.number[row])),
        )
    ends = replace(
        dates,
        title=replace(title, part="hour"),
        edge="end",
        local=dates.local + number * count.seconds,
        zones=zones,
        has_clock=True,
        marked=marked if marked.any() else None,
        exists=exists,
    )
    return ends, count.seconds, count.edge or options.use("timestamps") or "end"


def _stray_doubt(count: _Count, dates: Stamps, number: int) -> Doubt | None:
    """A number that no day has tells of shorter periods, and one that this day lacks of a zone."""
    if number < 1:
        return None
    if number * count.seconds <= DAY or count.follows_clock:
        return dates.zone_doubt
    return doubts.minutes(
        n for n in (1, 5, 15, 30) if count.number.max() * n * MINUTE <= DAY + HOUR
    )


def _local_days(dates: Stamps, count: _Count, options: TableOptions) -> Stamps:
    """Numbers count from a local midnight, which a row's own offset or a date's Z does not give."""
    if not dates.is_zone_by_row or (count.follows_clock and dates.zone_text != "UTC"):
        return dates
    if options.timezone is None:
        refuse(
            None,
            f"{shown(count.column.title.text)} counts from a local midnight. Set 'timezone' to "
            "its zone.",
            doubts.timezone("In which time zone do the days begin?"),
        )
    zones = Column([options.timezone], np.zeros_like(dates.local), dates.zones.lines)
    return replace(dates, zones=zones, is_zone_stated=False)


def _count(fields: TimeFields, options: TableOptions, given_seconds: int | None) -> _Count:
    hour, period = fields.hour, fields.period
    if hour is None:
        assert period is not None
        return _Count(period, *period.ordinals(), _length(period, options, given_seconds), False)
    number, marked = hour.ordinals()
    edge = _edge_of_hours(hour, number, options)
    number = number + (edge == "start")
    if period is None:
        options.compare("minutes", 60, f"{shown(hour.title.text)} counts hours")
        return _Count(hour, number, marked, HOUR, True, edge)
    within = period.ordinals()[0]
    whole = len(np.unique(number)) > 1 and 60 % max(within.max(), 1) == 0
    seconds = _length(period, options, HOUR // max(within.max(), 1) if whole else given_seconds)
    if HOUR % seconds or (stray := (within < 1) | (within * seconds > HOUR)).any():
        refuse(
            None if HOUR % seconds else period.cells.lines[np.argmax(stray)],
            f"{shown(period.title.text)} must count from 1 within each hour. Check 'minutes', or "
            f"name {shown(hour.title.text)} in 'ignore_columns' if it counts through the day.",
            doubts.minutes() if HOUR % seconds else doubts.one_of_columns(hour.title.text),
        )
    return _Count(hour, (number - 1) * (HOUR // seconds) + within, marked, seconds, True)


def _length(period: TimeColumn, options: TableOptions, given_seconds: int | None) -> int:
    title = shown(period.title.text)
    for word in period.title.words & _SECONDS_BY_WORD.keys():
        minutes = _SECONDS_BY_WORD[word] // MINUTE
        options.compare("minutes", minutes, f"{title} counts {minutes} minutes each")
        return _SECONDS_BY_WORD[word]
    # The highest number does not tell: 24 may be a day of hours, or half a day of half-hours.
    seconds = MINUTE * (options.use("minutes") or 0) or given_seconds
    if not seconds:
        refuse(None, f"{title} counts periods. Give their length as 'minutes'.", doubts.minutes())
    return int(seconds)


def _edge_of_hours(hour: TimeColumn, number: IntArray, options: TableOptions) -> Edge:
    title = shown(hour.title.text)
    shown_by_numbers = "start" if number.min() == 0 else "end" if number.max() >= 24 else None
    if edge := hour.title.edge or shown_by_numbers:
        options.compare("timestamps", edge, f"{title} numbers each hour by its {edge}")
    elif not (edge := options.use("timestamps")):
        refuse(
            None,
            f"{title} may count hours from 0 or from 1. Set 'timestamps' to 'start' if 1 is the "
            "hour from 01:00, or to 'end' if it is the hour to 01:00.",
            doubts.ask(
                "timestamps",
                f"Which hour is number 1 under {title}?",
                {"end": "From 00:00 to 01:00", "start": "From 01:00 to 02:00"},
            ),
        )
    return "start" if edge == "start" else "end"


def _changing(count: _Count, dates: Stamps, own: BoolArray) -> IntArray:
    """The numbers that the clock leaves out on this day, or shows twice."""
    starts = dates.local[own][0] + np.arange(0, DAY, count.seconds)
    return np.flatnonzero(np.not_equal(*instants(starts, dates.zones.cells[0]))) + 1


def _renumber_hour_25(
    count: _Count, dates: Stamps, own: BoolArray, number: IntArray, marked: BoolArray
) -> None:
    extra, repeated = own & (number * count.seconds > DAY), _changing(count, dates, own)
    number[extra] += repeated[:1].sum() - 1 - DAY // count.seconds
    marked |= extra


def _counts_elapsed(
    count: _Count,
    dates: Stamps,
    rows: Rows,
    own: BoolArray,
    flags: BoolArray,
    day_seconds: int,
    options: TableOptions,
) -> bool:
    number, changing = count.number, _changing(count, dates, own)
    if day_seconds < DAY:
        for evidence in (rows.has_value, rows.is_nonzero):
            seen = set(number[own & evidence].tolist())
            # An hour that ends at the change goes by either clock.
            skips = not seen >= {*changing, *(changing - (count.seconds == HOUR))}
            if skips == (max(seen, default=0) * count.seconds > day_seconds):
                return not skips
        return not count.follows_clock
    last_seconds = number[own & rows.has_value].max(initial=0) * count.seconds
    if last_seconds <= DAY and (
        flags[own].any() or has_repeats(rows, number, own & np.isin(number, changing))
    ):
        return False
    if options.use("repeated_hour") == "in_order" and (
        last_seconds > DAY or not count.follows_clock
    ):
        return True
    _require_plain_count(count, dates, rows, own, last_seconds)
    return bool(last_seconds > DAY or not count.follows_clock)


def _require_plain_count(
    count: _Count, dates: Stamps, rows: Rows, own: BoolArray, last_seconds: int
) -> None:
    """For the day on which clocks go back."""
    line, day = rows.lines[np.argmax(own)], local_text(dates.local[own][0])[:10]
    title = count.column.title
    comes_early = np.argmax(own & (count.number * count.seconds > DAY)) < np.argmax(
        own & (count.number * count.seconds == DAY)
    )
    if last_seconds > DAY and count.follows_clock and (title.words != {"hour"} or comes_early):
        refuse(
            line,
            f"{day} has an hour 25. Set 'repeated_hour' to 'in_order' if that is the day's last, "
            "or to 'hour_25' if it is the hour that comes twice.",
            doubts.ask(
                "repeated_hour",
                f"Which is hour 25 of {day}?",
                {"in_order": "The day's last", "hour_25": "The hour that comes twice"},
            ),
        )
    if last_seconds == DAY and not count.follows_clock and count.number[own].min() == 1:
        refuse(
            line,
            f"{day} has 25 hours in {dates.zone_text}, and the table has 24. If its times ignore "
            "clock changes, set 'timezone' to a fixed one, such as Etc/GMT+5 for UTC-5. If the "
            "last hour is yet to come, set 'repeated_hour' to 'in_order'.",
            doubts.ask(
                "repeated_hour",
                f"Why does the table have 24 of the 25 hours of {day}?",
                {"in_order": "The last hour is yet to come"},
                *(
                    Answer("timezone", zone, f"Its times ignore clock changes: they are {label}")
                    for zone, label in dates.all_year.items()
                    if not dates.is_zone_stated
                ),
            ),
        )
