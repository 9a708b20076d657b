"""Short readings, summed into longer periods."""

from dataclasses import replace
from datetime import datetime
from zoneinfo import ZoneInfo

import numpy as np

from gridtally.arrays import IntArray, scatter
from gridtally.inputs.tables import doubts
from gridtally.inputs.tables.parsing.cells import refuse
from gridtally.inputs.tables.readings.series import Series, tidied
from gridtally.inputs.tables.times.intervals import Intervals
from gridtally.inputs.tables.times.zones import HOUR, MINUTE, instants, utc_text

_UNCOMBINED = doubts.ask(
    "combine_minutes",
    "These readings cannot be summed into such periods. What is to be done?",
    {doubts.LEFT_OUT: "Take them as they are"},
)


def combined(series: Series, minutes: int, offset_seconds: int, zone: ZoneInfo | None) -> Series:
    """Periods count from midnight on the table's clock. One left unfilled is missing."""
    if not series.has_times:
        refuse(None, "'combine_minutes' is set, but the table has no times. Add them.", _UNCOMBINED)
    intervals, read = series.intervals, ~np.isnan(series.values)
    start, seconds = _periods_of(intervals.start, minutes * MINUTE, offset_seconds, zone)
    if (straddles := intervals.end > start + seconds).any():
        at = np.argmax(straddles)
        refuse(
            intervals.lines[at],
            f"The {intervals.seconds[at] // MINUTE} minutes from {utc_text(intervals.start[at])} "
            f"do not lie within one period of {minutes}, and a reading is never split. Set "
            "'combine_minutes' to a multiple of every reading's length, and check 'timezone'.",
            _UNCOMBINED,
        )
    _require_one_reading_at_a_time(series)
    periods, period = Intervals.among(start, seconds, intervals.lines)
    by_time = scatter(period, len(periods), intervals.seconds.astype(float))
    values, whole = np.nan_to_num(series.values), periods.seconds[:, None]
    is_energy = np.array([channel.is_energy for channel in series.channels])
    totals = np.where(is_energy, scatter(period, len(periods)) @ values, by_time @ values / whole)
    read_seconds = by_time @ read
    filled = read_seconds == whole
    values = np.where(filled, tidied(totals), np.nan)
    return replace(series, intervals=periods, values=values, is_part=~filled & (read_seconds > 0))


def _periods_of(
    instant: IntArray, seconds: int, offset_seconds: int, zone: ZoneInfo | None
) -> tuple[IntArray, IntArray]:
    """The start and length of each one's period. One of over an hour stretches with the clock."""
    if zone is None or seconds <= HOUR:
        return instant - (instant + offset_seconds) % seconds, np.full(len(instant), seconds)
    local = np.array(
        [datetime.fromtimestamp(at, zone).replace(tzinfo=None) for at in instant.tolist()],
        "datetime64[s]",
    ).astype(np.int64)
    start, end = (instants(local - local % seconds + n * seconds, zone)[0] for n in (0, 1))
    return start, end - start


def _require_one_reading_at_a_time(series: Series) -> None:
    intervals, read = series.intervals, ~np.isnan(series.values)
    reached = np.maximum.accumulate(np.where(read, intervals.end[:, None], intervals.start[0]))
    if (overlaps := read[1:] & (intervals.start[1:, None] < reached[:-1])).any():
        before, channel = np.argwhere(overlaps)[0]
        refuse(
            intervals.lines[before + 1],
            f"'{series.channels[channel].meter}' has two readings that cover "
            f"{utc_text(intervals.start[before + 1])}, which would count twice. Keep one length.",
        )
