"""Registers that count up: a period's energy is the count at its end less that at its start."""

from dataclasses import replace

import numpy as np

from gridtally.inputs.tables import doubts
from gridtally.inputs.tables.options import TableOptions
from gridtally.inputs.tables.parsing.cells import refuse
from gridtally.inputs.tables.readings.rows import MeterRows
from gridtally.inputs.tables.readings.series import Series, tidied
from gridtally.inputs.tables.times.intervals import Intervals
from gridtally.inputs.tables.times.zones import HOUR, utc_text


def at_reading_times(rows: MeterRows, options: TableOptions) -> MeterRows:
    """With each interval moved to start at the instant at which the register was read."""
    if rows.timing is None:
        refuse(
            None,
            "'cumulative' is set, but the table has no times. Add them.",
            doubts.not_cumulative(),
        )
    if not all(channel.is_energy for channel in rows.channels):
        refuse(
            None,
            "'cumulative' is set, but only energy counts up. Check the header and 'quantity'.",
            doubts.not_cumulative(),
        )
    edge = rows.timing.edge or options.use("timestamps")
    if edge is None:
        refuse(
            None,
            "Each count has a start and an end. Set 'timestamps' to the one at which it was read.",
            doubts.ask(
                "timestamps",
                "When was each count read?",
                {"start": "At the start of its period", "end": "At the end of its period"},
            ),
        )
    intervals = rows.timing.intervals
    if edge == "start":
        return rows
    # A count opens the next period, whose length is another where the periods are local days.
    following = np.minimum(np.searchsorted(intervals.start, intervals.end), len(intervals) - 1)
    is_next = (intervals.start[following] == intervals.end) & (intervals.seconds > 22 * HOUR)
    seconds = np.where(is_next, intervals.seconds[following], intervals.seconds)
    moved = Intervals(intervals.end, seconds, intervals.lines)
    return replace(rows, timing=replace(rows.timing, intervals=moved))


def differences(counts: Series) -> Series:
    """A period that lacks either count is missing."""
    intervals, values = counts.intervals, counts.values
    falls = values[1:] < np.fmax.accumulate(values)[:-1]
    if falls.any():
        before, channel = np.argwhere(falls)[0]
        refuse(
            intervals.lines[before + 1],
            f"The count of '{counts.channels[channel].meter}' falls at "
            f"{utc_text(intervals.start[before + 1])}. If the register rolled over or was "
            "replaced, add its last count to those that follow. If the values are each period's "
            "own energy, "
            "leave 'cumulative' out.",
            doubts.not_cumulative(),
        )
    instants, first = np.unique(intervals.start, return_index=True)
    closing = np.minimum(np.searchsorted(instants, intervals.end), len(instants) - 1)
    energy = tidied(np.fmax.reduceat(values, first)[closing] - values)
    closed = np.isin(intervals.end, intervals.start)
    if not closed.any():
        refuse(None, "'cumulative' needs a count at both ends of a period. Add the one before.")
    periods = Intervals(intervals.start[closed], intervals.seconds[closed], intervals.lines[closed])
    return replace(counts, intervals=periods, values=energy[closed])
