"""Each row's interval: its start in UTC, and its length."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from gridtally.arrays import BoolArray, IntArray
from gridtally.billing.submission import MAX_PERIOD_MINUTES
from gridtally.inputs.tables import doubts
from gridtally.inputs.tables.options import TableOptions
from gridtally.inputs.tables.parsing.cells import refuse
from gridtally.inputs.tables.times.clock_changes import in_utc
from gridtally.inputs.tables.times.columns import TimeColumn
from gridtally.inputs.tables.times.edges import ends_after, require_agreement, start_and_end
from gridtally.inputs.tables.times.numbered import numbered_ends
from gridtally.inputs.tables.times.stamps import Rows, Stamps, TimeFields, read_fields
from gridtally.inputs.tables.times.titles import Edge
from gridtally.inputs.tables.times.zones import DAY, HOUR, MINUTE
from gridtally.inputs.validation.wording import shown

LengthSource = Literal["table", "option", "submission", "spacing"]

_STEP = 5 * MINUTE  # markets' periods are multiples of this


@dataclass(frozen=True, eq=False)
class Intervals:
    """A table's distinct intervals, in order. Times are in seconds."""

    start: IntArray  # since 1970, in UTC
    seconds: IntArray
    lines: IntArray  # of a row that has it

    def __len__(self) -> int:
        return len(self.start)

    @property
    def end(self) -> IntArray:
        return self.start + self.seconds

    @classmethod
    def among(
        cls, start: IntArray, seconds: IntArray, lines: IntArray
    ) -> tuple["Intervals", IntArray]:
        """With each row's place among them."""
        keys = start * (MAX_PERIOD_MINUTES + 1) + seconds // MINUTE
        _, first, of_row = np.unique(keys, return_index=True, return_inverse=True)
        return cls(start[first], seconds[first], lines[first]), of_row


@dataclass(frozen=True, eq=False)
class Timing:
    """A table's times, and how they were understood."""

    intervals: Intervals
    of_row: IntArray  # -1 for a row that only fills a time that does not exist
    edge: Edge | None  # that the stamps give; None if they give both
    stamps: str
    zone: str
    offset_seconds: int = 0  # of its clock from UTC, at the first row
    length_from: LengthSource = "table"


def read_timing(
    columns: Sequence[TimeColumn],
    rows: Rows,
    options: TableOptions,
    usual_minutes: int | None,
    *,
    goes_by_spacing: bool = False,
) -> Timing:
    """`usual_minutes` is the length that the submission gives its periods, if it does.

    `goes_by_spacing` lets the closest stamps overrule that and 'minutes', as an hour's price
    may serve four readings.
    """
    fields = read_fields(columns, options)
    stated = fields.duration.seconds() if fields.duration else None
    if (fields.hour or fields.period) and not fields.stamps:
        known = int(stated[0]) if stated is not None else MINUTE * (usual_minutes or 0)
        main, length, edge = numbered_ends(fields, rows, options, known or None)
        instant, exists = in_utc(main, rows, fields.dst, options)
        exists &= main.exists is None or main.exists
        said = f"{shown(main.title.text)} numbers the periods of each day"
        return _timing(
            main, instant - length, np.full(len(instant), length), exists, rows, edge, said
        )
    main, end = start_and_end(fields, rows, options)
    instant, exists = in_utc(main, rows, fields.dst, options)
    said, spanned = f"{shown(main.title.text)} is each period's {main.edge}", None
    if end is not None:
        instant, spanned = _exclusive(instant, ends_after(instant, main, end), exists)
        other = "the same column" if end.title is main.title else shown(end.title.text)
        said += f", and {other} its end"
    elif main.edge == "end":
        instant = instant + _short_of_round(instant[exists])
    seconds = _stated_lengths(stated, spanned, fields, rows, exists, options)
    source: LengthSource = "table"
    if seconds is None:
        steps = np.unique(np.diff(np.unique(instant[exists]))).astype(np.int64)
        minutes = _closest_spacing(main, steps) if goes_by_spacing else None
        minutes = minutes or options.use("minutes") or usual_minutes
        seconds = _other_lengths(main, instant, steps, minutes)
        source = "spacing" if not minutes else "option" if options.minutes else "submission"
    start = instant - seconds * (main.edge == "end")
    require_agreement(fields, (main, end), start, seconds, exists, rows)
    timing = _timing(main, start, seconds, exists, rows, None if end else main.edge, said)
    return replace(timing, length_from=source)


def _timing(
    main: Stamps,
    start: IntArray,
    seconds: IntArray,
    exists: BoolArray,
    rows: Rows,
    edge: Edge | None,
    said: str,
) -> Timing:
    if not exists.any():
        refuse(
            rows.lines[0],
            f"None of the times exists in {main.zone_text}. Check 'timezone'.",
            main.zone_doubt,
        )
    rows.refuse_first(
        exists
        & ((seconds % MINUTE != 0) | (seconds <= 0) | (seconds > MAX_PERIOD_MINUTES * MINUTE)),
        main.local,
        "The period of {} must last from a minute to 31 days, in whole minutes. Correct its times.",
    )
    of_row, first = np.full(len(start), -1), np.argmax(exists)
    intervals, of_row[exists] = Intervals.among(start[exists], seconds[exists], rows.lines[exists])
    zone = f"{main.zone_text}, as {'the table' if main.is_zone_stated else repr('timezone')} says"
    offset = main.local[first] - main.instants(-(main.edge == "end"))[0][first]
    return Timing(intervals, of_row, edge, said, zone, int(offset))


def _short_of_round(ends: IntArray) -> int:
    """What an inclusive end lacks: 00:14 and 00:14:59 both close the period to 00:15."""
    return next((lack for lack in (1, MINUTE) if not ((ends + lack) % _STEP).any()), 0)


def _exclusive(start: IntArray, end: IntArray, exists: BoolArray) -> tuple[IntArray, IntArray]:
    """Starts and lengths, where a period may be named by its first and last minute or second."""
    meets_next = np.isin(end, start[exists])
    lack = -end % _STEP
    is_short = (end % MINUTE == 59) | ((lack == MINUTE) & (start % _STEP == 0))
    end = end + np.where(is_short & ~meets_next, -end % MINUTE + MINUTE * (lack == MINUTE), 0)
    if not (meets_next | (end % _STEP != 0))[exists].any():
        start = start - _short_of_round(-start[exists])
    return start, end - start


def _stated_lengths(
    stated: IntArray | None,
    spanned: IntArray | None,
    fields: TimeFields,
    rows: Rows,
    exists: BoolArray,
    options: TableOptions,
) -> IntArray | None:
    if fields.duration and spanned is not None and (differs := exists & (stated != spanned)).any():
        title = shown(fields.duration.title.text)
        refuse(
            rows.lines[np.argmax(differs)],
            f"{title} is not the time from start to end. Correct one.",
        )
    seconds = spanned if stated is None else stated
    for minutes in () if seconds is None else np.unique(seconds[exists] // MINUTE).tolist():
        options.compare(
            "minutes",
            minutes,
            f"the table has periods of {minutes} ('combine_minutes' sums short ones)",
        )
    return seconds


def _closest_spacing(main: Stamps, steps: IntArray) -> int | None:
    if not main.has_clock:
        return DAY // MINUTE
    return int(steps[0]) // MINUTE if len(steps) and steps[0] <= HOUR else None


def _other_lengths(
    main: Stamps, instant: IntArray, steps: IntArray, minutes: int | None
) -> IntArray:
    days = np.unique(np.diff(np.unique(main.local))).tolist() == [DAY]
    if not (main.local % DAY).any() and (minutes == DAY // MINUTE or (days and not minutes)):
        way = -1 if main.edge == "end" else 1  # a local day may have 23 or 25 hours
        return way * (replace(main, local=main.local + way * DAY).instants()[0] - instant)
    if not minutes and len(steps) != 1:
        why = "The times are not evenly spaced" if len(steps) else "There is only one time"
        refuse(None, f"{why}, so give a period's length as 'minutes'.", doubts.minutes())
    if not minutes and steps[0] > HOUR and len(np.unique(instant)) == 2:
        refuse(
            None,
            "There may be periods missing between the two times, so give a length as 'minutes'.",
            doubts.minutes([15, 30, 60, int(steps[0]) // MINUTE]),
        )
    return np.full(len(instant), minutes * MINUTE if minutes else steps[0])
