"""The rows of all files as one table: a value for each interval and channel."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from gridtally.arrays import BoolArray, FloatArray, IntArray, sum_by
from gridtally.diagnostics import Fault, InvalidInputError
from gridtally.inputs.tables import doubts
from gridtally.inputs.tables.options import TableOptions
from gridtally.inputs.tables.parsing.cells import refuse, require_room_for_values
from gridtally.inputs.tables.readings.rows import Channel, MeterRows
from gridtally.inputs.tables.times.intervals import Intervals
from gridtally.inputs.tables.times.zones import HOUR, utc_text

_DECIMALS = 9  # of a MWh, far below any meter's last digit


@dataclass(frozen=True, eq=False)
class Series:
    channels: Sequence[Channel]
    intervals: Intervals
    values: FloatArray  # (intervals, channels); NaN where there is none
    has_times: bool = True  # if not, there is one interval, whose length may be unknown: 0
    is_part: BoolArray | None = None  # as `values`, once combined: read, but not for all of it

    def hours(self, why: str) -> FloatArray:
        """As a column."""
        if not self.intervals.seconds.all():
            refuse(
                None,
                f"{why} needs a period. Give the submission one, or set 'minutes'.",
                doubts.minutes(),
            )
        return self.intervals.seconds[:, None] / HOUR

    def when(self, interval: int) -> str:
        return (
            f"the period from {utc_text(self.intervals.start[interval])}"
            if self.has_times
            else "this period"
        )


def tidied(values: FloatArray) -> FloatArray:
    """Of sums and differences, so that a stored input has 0.3 and not 0.30000000000000004."""
    return np.round(values, _DECIMALS)


def tabulate(
    files: Sequence[tuple[str, MeterRows]], options: TableOptions, usual_minutes: int | None
) -> Series:
    """`files` have their names, and come in the order in which they were given."""
    parts = [rows for _, rows in files]
    intervals, interval_of = _intervals(parts, usual_minutes)
    # One meter may come as power in one file and as energy in another.
    as_energy = {
        c._replace(is_energy=False) for rows in parts for c in rows.channels if c.is_energy
    }
    number: dict[Channel, int] = {}
    for channel in (channel for rows in parts for channel in rows.channels):
        number.setdefault(
            channel._replace(is_energy=True) if channel in as_energy else channel, len(number)
        )
    require_room_for_values(len(intervals), len(number))
    table = np.full((len(intervals), len(number)), np.nan)
    series = Series(list(number), intervals, table, parts[0].timing is not None)
    places, values, filled = [], [], np.zeros(table.size, bool)
    for rows, own_intervals in zip(parts, interval_of, strict=True):
        converted = np.array([channel not in number for channel in rows.channels])
        own = [number.get(c, number.get(c._replace(is_energy=True))) for c in rows.channels]
        place, value = (own_intervals * len(number))[rows.interval], rows.value
        if converted.any():
            hours = series.hours("Power beside energy")[own_intervals[rows.interval], 0]
            value = np.where(converted[rows.channel], tidied(value * hours), value)
        place += np.array(own)[rows.channel]
        table.ravel()[place], filled[place] = value, True
        places.append(place.ravel())
        values.append(value.ravel())
    if np.count_nonzero(filled) < sum(map(len, places)):
        place, value = np.concatenate(places), np.concatenate(values)
        shared = np.flatnonzero(np.bincount(place)[place] > 1)
        _settle_duplicates(series, shared, place, value, files, options)
    return series


def _intervals(
    parts: Sequence[MeterRows], usual_minutes: int | None
) -> tuple[Intervals, list[IntArray]]:
    timed = [rows.timing.intervals for rows in parts if rows.timing]
    if not timed:
        zero = np.zeros(1, np.int64)
        return Intervals(zero, zero + 60 * (usual_minutes or 0), zero), [zero] * len(parts)
    if len(timed) < len(parts):
        refuse(None, "Some files of readings have times, and some have none. Give them all times.")
    columns = ([getattr(own, name) for own in timed] for name in ("start", "seconds", "lines"))
    intervals, of_row = Intervals.among(*map(np.concatenate, columns))
    return intervals, np.split(of_row, np.cumsum([len(own) for own in timed])[:-1])


def _settle_duplicates(
    series: Series,
    cells: IntArray,
    place: IntArray,
    value: FloatArray,
    files: Sequence[tuple[str, MeterRows]],
    options: TableOptions,
) -> None:
    """`cells` are those that share their place with another, in the order of the files."""
    rule, table = options.duplicates, series.values.ravel()
    cells = cells if rule else cells[~np.isnan(value[cells])]
    places, first, group = np.unique(place[cells], return_index=True, return_inverse=True)
    last = len(cells) - 1 - np.unique(place[cells][::-1], return_index=True)[1]
    table[places] = value[cells[first if rule == "first" else last]]
    if rule == "sum" and not options.cumulative:
        adds = np.array([c.role != "voltage" for c in series.channels])[
            places % len(series.channels)
        ]
        table[places[adds]] = tidied(sum_by(group, value[cells], len(places)))[adds]
    elif rule not in ("first", "last"):
        again = np.arange(len(cells)) != first[group]
        if options.cumulative:  # one file's last count is the next one's first
            again &= value[cells] != value[cells[first[group]]]
        if again.any():
            at = np.argmax(again)
            _refuse_duplicate(
                series, place[cells[at]], cells[[first[group[at]], at]], files, options
            )


def _refuse_duplicate(
    series: Series,
    place: int,
    cells: IntArray,
    files: Sequence[tuple[str, MeterRows]],
    options: TableOptions,
) -> None:
    interval, channel = divmod(place, len(series.channels))
    earlier, line = np.concatenate([rows.line.ravel() for _, rows in files])[cells]
    ends = np.cumsum([rows.line.size for _, rows in files])
    names = [f" of {files[n][0]}" * (len(files) > 1) for n in np.searchsorted(ends, cells, "right")]
    if not series.has_times:
        names[0] += ". The table has no times, so it is one period: add them if it holds more"
    as_sum = "" if options.cumulative else ", or to 'sum' if they are parts that flow the same way"
    rules = {"last": "The later one counts", "first": "The earlier one counts"}
    rules |= {"sum": "Add them: they are parts that flow the same way"} if as_sum else {}
    doubt = doubts.ask("duplicates", "What if a meter has two readings for one period?", rules)
    detail = (
        f"Line {line}{names[1]}: Unit '{series.channels[channel].meter}' has two readings for "
        f"{series.when(interval)}, here and in line {earlier}{names[0]}. Remove one; or say in a "
        "'direction' column which is import and which export; or set 'duplicates' to 'last' or "
        f"'first' if one corrects the other{as_sum}."
    )
    file = files[np.searchsorted(ends, cells[1], "right")][0]
    raise InvalidInputError([Fault("", detail, file, int(line), doubt)])
