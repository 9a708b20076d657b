"""What every layout gives: rows of (channel, interval, value)."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Literal, NamedTuple, TypeAlias

import numpy as np

from gridtally.arrays import FloatArray, IntArray
from gridtally.diagnostics import Answer
from gridtally.inputs.tables import doubts
from gridtally.inputs.tables.parsing.cells import refuse
from gridtally.inputs.tables.parsing.quantities import Direction, Measure
from gridtally.inputs.tables.times.intervals import Intervals, Timing
from gridtally.inputs.tables.times.zones import HOUR, MINUTE

Role: TypeAlias = Literal["active", "reactive", "voltage"]


class Channel(NamedTuple):
    """One thing that one meter measures."""

    meter: str
    role: Role = "active"
    direction: Direction | None = None  # None for the unit's own sign
    is_energy: bool = True  # in MWh or Mvarh; else in MW, Mvar or p.u.
    flows: Direction | None = None  # what a format says of a value that only a factor may net
    is_loose: bool = False  # its direction counts only if some file has the other

    @classmethod
    def of(cls, meter: str, measure: Measure, direction: Direction | None = None) -> "Channel":
        role: Role = (
            "voltage" if measure.kind == "pu" else "reactive" if measure.is_reactive else "active"
        )
        return cls(meter, role, direction, measure.is_energy)


@dataclass(frozen=True)
class Parts:
    """What each part of a file was taken for. Columns go by their headers."""

    time_columns: Sequence[str] = ()
    label_columns: Sequence[str] = ()  # they say whose a row is, and perhaps its unit and direction
    value_columns: Sequence[str] = ()
    unread_columns: Sequence[str] = ()
    unread_lines: Sequence[str] = ()  # of totals, and of meters that are ignored
    unread_sheets: Sequence[str] = ()


@dataclass(frozen=True, eq=False)
class MeterRows:
    """One file's values. The four arrays have one shape, with an element for each cell."""

    channels: Sequence[Channel]
    timing: Timing | None  # None for a table with no times, which is one period
    measures: Sequence[Measure]  # as the file had them
    channel: IntArray
    interval: IntArray
    value: FloatArray  # NaN where the cell is empty
    line: IntArray
    notes: tuple[str, ...] = ()  # for whoever checks how it was understood
    parts: Parts = Parts()
    spelt: Mapping[str, str] = field(default_factory=dict)  # by meter: its name in the file

    @classmethod
    def of(
        cls,
        channels: Sequence[Channel],
        timing: Timing | None,
        measures: Sequence[Measure],
        *,
        channel: IntArray,
        value: FloatArray,
        lines: IntArray,
    ) -> "MeterRows":
        """`value` is (the timing's rows, any number), and `channel` broadcasts to that."""
        interval = timing.of_row if timing else np.zeros(len(value), np.int64)
        kept = slice(None) if interval.min() >= 0 else interval >= 0
        arrays = np.broadcast_arrays(channel, interval[:, None], value, lines[:, None])
        channel, interval, value, line = (array[kept] for array in arrays)
        fillers = "Rows for times that do not exist hold no energy, and are left out."
        notes = () if isinstance(kept, slice) else (fillers,)
        return cls(channels, timing, measures, channel, interval, value, line, notes=notes)


def with_own_lengths(rows: MeterRows, *, may_combine: bool) -> MeterRows:
    """Where only the stamps' spacing gives the length, a meter read less often has its own."""
    timing = rows.timing
    if timing is None or timing.length_from in ("table", "option"):
        return rows
    intervals, read = timing.intervals, ~np.isnan(rows.value)
    if np.count_nonzero(read) == len(intervals) * len(rows.channels):
        return rows
    count = np.bincount(rows.channel[read], minlength=len(rows.channels))
    stride = len(intervals) // np.maximum(count, 1)
    slow = (
        (stride > 1) & (stride * count == len(intervals)) & (stride * intervals.seconds[0] <= HOUR)
    )
    slow &= (count > 1) | (stride > 3)
    if not slow.any():
        return rows
    stride_of_row, is_end = stride[rows.channel], timing.edge == "end"
    slow[rows.channel[read & ((rows.interval + is_end) % stride_of_row != 0)]] = False
    if slow.any() and not may_combine:
        first = int(np.argmax(slow))
        usual, own = (n * intervals.seconds[0] // MINUTE for n in (1, stride[first]))
        name = rows.channels[first].meter
        refuse(
            None,
            f"'{name}' has a value every {own} minutes, and others every "
            f"{usual}. If each of its values covers {own} minutes, set 'combine_minutes' to {own}. "
            f"If the rest are missing, set 'minutes' to {usual}.",
            doubts.ask(
                "combine_minutes",
                f"What does a value of '{name}' cover?",
                {str(own): f"{own} minutes: sum the other meters' to match"},
                Answer("minutes", str(usual), f"{usual} minutes: the rest are missing"),
            ),
        )
    kept = read | ~slow[rows.channel]
    seconds = intervals.seconds[rows.interval] * np.where(slow[rows.channel], stride_of_row, 1)
    start = intervals.end[rows.interval] - seconds if is_end else intervals.start[rows.interval]
    intervals, interval = Intervals.among(start[kept], seconds[kept], rows.line[kept])
    arrays = {name: getattr(rows, name)[kept] for name in ("channel", "value", "line")}
    return replace(rows, timing=replace(timing, intervals=intervals), interval=interval, **arrays)
