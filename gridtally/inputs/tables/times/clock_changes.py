"""From local times to UTC, over the hour that is lost in spring and the one that comes twice."""

from datetime import datetime

import numpy as np

from gridtally.arrays import BoolArray, IntArray
from gridtally.inputs.tables import doubts
from gridtally.inputs.tables.options import TableOptions
from gridtally.inputs.tables.parsing.cells import refuse
from gridtally.inputs.tables.times.columns import TimeColumn
from gridtally.inputs.tables.times.stamps import Rows, Stamps
from gridtally.inputs.tables.times.zones import DAY, HOUR, as_datetime, is_summer_time, local_text
from gridtally.inputs.validation.wording import shown

_NEAR = 3 * HOUR  # the rows that show which way a table runs through a repeated hour
_BOTH_HOURS = doubts.ask(
    "repeated_hour",
    "An hour comes twice when clocks go back. Which reading is which?",
    {"in_order": "They are in the table's order of time"},
)
_ONE_HOUR = doubts.ask(
    "repeated_hour",
    "An hour comes twice when clocks go back. Which of the two does the table have?",
    {"first": "The first, in summer time", "second": "The second, after the clocks went back"},
)


def in_utc(
    stamps: Stamps, rows: Rows, dst: TimeColumn | None, options: TableOptions
) -> tuple[IntArray, BoolArray]:
    """Each row's instant, and whether it exists: tables pad the lost hour with zeros."""
    earlier, later = stamps.instants()
    changing = earlier != later
    if stamps.edge == "end" and not stamps.is_fixed:
        earlier, later, at_gap = _as_ends(stamps, rows, earlier, later)
        changing = at_gap | (earlier != later)
    rows.refuse_first(
        (earlier > later) & rows.is_nonzero,
        stamps.local,
        f"{{}} does not exist in {stamps.zone_text}, where clocks go forward then. Check "
        "'timezone'.",
        stamps.zone_doubt,
    )
    twice, is_second = earlier < later, _flagged(stamps, rows, dst, changing)
    if is_second is not None and twice.any():
        options.compare("repeated_hour", "in_order", "the table marks the repeated hour itself")
    elif twice.any():
        is_second = _as_told(stamps, rows, twice, options)
    elif not stamps.is_zone_stated:
        _require_no_other_zones_change(stamps, rows)
    return (earlier if is_second is None else np.where(is_second, later, earlier)), earlier <= later


def has_repeats(rows: Rows, local: IntArray, among: BoolArray) -> bool:
    """Whether some series has two values for one of these times."""
    among = among & rows.has_value
    return bool((_occurrences(rows.series[among], local[among]) > 1).any())


def _occurrences(series: IntArray, local: IntArray) -> IntArray:
    """By row: how many rows have its series and time."""
    keys = np.stack([series, local], axis=1)
    _, of_row, counts = np.unique(keys, axis=0, return_inverse=True, return_counts=True)
    return np.asarray(counts[of_row])


def _as_ends(
    stamps: Stamps, rows: Rows, earlier: IntArray, later: IntArray
) -> tuple[IntArray, IntArray, BoolArray]:
    """An end at the very change is written by the clock after it, or by the one before.

    Also marks the rows in or beside a lost hour.
    """
    by_old_clock = stamps.instants(-1)
    new, old = np.sign(later - earlier), np.sign(by_old_clock[1] - by_old_clock[0])
    opens_gap, closes_gap = (new < 0) & (old == 0), (new == 0) & (old < 0)
    is_old = opens_gap
    if opens_gap.any() and closes_gap.any():  # one instant: one of the two rows is a filler
        is_old = (opens_gap | closes_gap) & rows.is_nonzero[opens_gap].any()
    if not has_repeats(rows, stamps.local, (new > 0) & (old == 0)) and (
        stamps.title.part == "hour" or has_repeats(rows, stamps.local, (new == 0) & (old > 0))
    ):
        is_old = is_old | (new > 0) | (old > 0)
    earlier, later = np.where(is_old, by_old_clock, (earlier, later))
    return earlier, later, (new < 0) | (old < 0)


def _flagged(
    stamps: Stamps, rows: Rows, dst: TimeColumn | None, changing: BoolArray
) -> BoolArray | None:
    """A DST flag marks the second hour alone, as ERCOT's does, or else all of summer time."""
    flags = dst.flags() if dst else stamps.marked
    if flags is None or (stamps.is_fixed and stamps.is_zone_stated):
        return None
    summer, steady = (
        is_summer_time(stamps.local - (stamps.edge == "end"), stamps.zones.cells[0]),
        ~changing & rows.has_value,
    )
    if not flags[steady].any():
        if dst is None or "repeated" in dst.title.words or summer[steady].any():
            return flags
        if has_repeats(rows, stamps.local, changing):
            return _by_order(
                stamps, rows, changing, "{} comes twice, with a flag that may mark either."
            )
        return flags if "flag" in dst.title.words else ~flags
    rows.refuse_first(
        steady & (flags != summer) & (flags | (flags & steady & summer).any()),
        stamps.local,
        f"The DST flag at {{}} fits neither a repeated hour nor summer time in {stamps.zone_text}. "
        "Set 'timezone' to the zone whose clocks the table follows.",
        stamps.zone_doubt,
    )
    return ~flags


def _as_told(stamps: Stamps, rows: Rows, twice: BoolArray, options: TableOptions) -> BoolArray:
    local, told = stamps.local, options.use("repeated_hour")
    where = f"{{}} comes twice in {stamps.zone_text}, where clocks go back then."
    has_both = has_repeats(rows, local, twice)
    if told == "in_order":
        return _by_order(stamps, rows, twice, where)
    if told in ("first", "second") and not has_both:
        return twice & bool(told == "second")
    cure = (
        "The table has two readings, one for each: set 'repeated_hour' to 'in_order'"
        if has_both
        else "The table has it once: set 'repeated_hour' to 'first' or 'second'"
    )
    rows.refuse_first(
        twice,
        local,
        f"{where} {cure}, or write the offsets.",
        _BOTH_HOURS if has_both else _ONE_HOUR,
    )
    raise AssertionError


def _by_order(stamps: Stamps, rows: Rows, twice: BoolArray, where: str) -> BoolArray:
    is_second, local = np.zeros(len(twice), bool), stamps.local
    for day in np.unique((local[twice] + _NEAR) // DAY):
        night = local[twice & ((local + _NEAR) // DAY == day)]
        near = np.flatnonzero((local >= night.min() - _NEAR) & (local <= night.max() + _NEAR))
        near = near[np.argsort(rows.series[near], kind="stable")]
        for own in np.split(near, np.flatnonzero(np.diff(rows.series[near])) + 1):
            if not twice[own].any():
                continue
            seconds = _seconds_by_order(local[own], twice[own])
            if seconds is None:
                first = own[twice[own]][0]
                refuse(
                    rows.lines[first],
                    f"{where.replace('{}', local_text(local[first]))} The order of the rows does "
                    "not show which is which. Put both hours in, in order of time; or write the "
                    "offsets; or, if the table has only one, set 'repeated_hour' to 'first' or "
                    "'second'.",
                    None if has_repeats(rows, local, twice) else _ONE_HOUR,
                )
            is_second[own] = seconds
    return is_second


def _seconds_by_order(local: IntArray, twice: BoolArray) -> BoolArray | None:
    """For one series around one repeated hour, oldest or newest first."""
    steps = np.sign(np.diff(local))
    way = -1 if steps.sum() < 0 else 1
    local, twice = local[::way], twice[::way]
    doubled = local[twice]
    turns = np.flatnonzero(np.diff(doubled) <= 0)
    before, after = (local < doubled.min()).any(), (local > doubled.max()).any()
    is_second = np.zeros(len(local), bool)
    if len(turns) == 1:
        is_second[twice] = np.arange(len(doubled)) > turns[0]
    elif len(turns) == 0 and before != after:
        is_second[twice] = after
    elif np.array_equal(doubled[::2], doubled[1::2]) and way == 1:  # sorted by the clock
        is_second[twice] = np.arange(len(doubled)) % 2
        return is_second if (steps >= 0).all() else None
    else:
        return None
    elapsed = local + HOUR * (is_second | (local > doubled.max()))
    return is_second[::way] if (np.diff(elapsed) > 0).all() else None


def _may_go_back(sunday: datetime) -> bool:
    """As clocks do in Europe, in North America, and in Australia and New Zealand."""
    return (sunday.month == 10 and sunday.day > 24) or (sunday.month in (11, 4) and sunday.day <= 7)


def _require_no_other_zones_change(stamps: Stamps, rows: Rows) -> None:
    """One hour of a Sunday night that comes twice for every meter is no duplicate to be summed."""
    local = stamps.local
    night = (local // DAY % 7 == 3) & (local % DAY <= 4 * HOUR) & rows.has_value
    night &= np.isin(
        local // DAY,
        [d for d in np.unique(local[night] // DAY) if _may_go_back(as_datetime(d * DAY))],
    )
    doubled = np.zeros(len(local), bool)
    doubled[night] = _occurrences(rows.series[night], local[night]) == 2
    if not doubled.any():
        return
    first = local[doubled].min()
    around = night & (np.abs(local - first) <= _NEAR)
    hour = around & (local >= first) & (local < first + HOUR)
    if np.array_equal(doubled[around], hour[around]) and (around & ~hour).any():
        rows.refuse_first(
            hour,
            local,
            f"{{}} comes twice, as it does where clocks go back, but not in {stamps.zone_text}. "
            f"Set 'timezone' to the zone whose clocks {shown(stamps.title.text)} follows.",
            stamps.zone_doubt,
        )
