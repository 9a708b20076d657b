"""Whether intervals fit together. A gap of whole periods is only readings that are missing."""

from collections.abc import Callable

import numpy as np

from gridtally.diagnostics import Doubt
from gridtally.inputs.tables import doubts
from gridtally.inputs.tables.parsing.cells import refuse
from gridtally.inputs.tables.times.intervals import Intervals, Timing
from gridtally.inputs.tables.times.zones import HOUR, MINUTE, utc_text

_CHECK_LENGTH = (
    "Check the times, and the length that 'minutes' or the submission's period gives. If the "
    "length changes, split the file there, or add an 'end' column."
)


def combining_cure(minutes: int) -> str:
    return f"To sum a table's shorter readings, set 'combine_minutes' to {minutes}."


def require_tiling(timing: Timing, fixed_minutes: int | None = None) -> None:
    """Of one table. Intervals of different lengths may overlap, to be combined later.

    `fixed_minutes` is the one length that its periods may have in the end, if there is one.
    """
    intervals = timing.intervals
    lengths = np.unique(intervals.seconds)
    for seconds in lengths[:100]:
        own = np.flatnonzero(intervals.seconds == seconds)
        steps = np.diff(intervals.start[own])
        said = f"The periods last {seconds // MINUTE} minutes, but this one starts"
        if (steps < seconds).any():
            at = np.argmax(steps < seconds)
            after = f"{steps[at] / MINUTE:g} after another, which it overlaps"
            line, detail = intervals.lines[own[at + 1]], f"{said} {after}. {_CHECK_LENGTH}"
            if fixed_minutes and timing.length_from == "submission":
                refuse(
                    line,
                    f"{detail} {combining_cure(fixed_minutes)}",
                    doubts.combining(fixed_minutes),
                )
            refuse(line, detail, _length_doubt(timing, steps.min()))
        if len(lengths) > 1 or not len(steps):
            continue
        # Readings of an hour, taken for half of one, would double the power.
        is_regular = np.append(steps[:-1] == steps[1:], len(steps) == 1)
        too_short = (
            is_regular & (steps > seconds) & (steps <= HOUR) & (timing.length_from != "table")
        )
        if (unfilled := too_short | ((steps > seconds) & (steps < 2 * seconds))).any():
            at = np.argmax(unfilled)
            after = f"{steps[at] / MINUTE:g} after the last, so they do not fill the time"
            doubt = None if fixed_minutes else _length_doubt(timing, steps[at])
            refuse(intervals.lines[own[at + 1]], f"{said} {after}. {_CHECK_LENGTH}", doubt)


def _length_doubt(timing: Timing, step_seconds: int) -> Doubt | None:
    """No option overrules a length that the table gives."""
    is_open = timing.length_from != "table" and step_seconds % MINUTE == 0
    return doubts.minutes([int(step_seconds) // MINUTE]) if is_open else None


def require_no_overlap(
    intervals: Intervals, cure: str, doubt: Callable[[int], Doubt | None] = lambda _: None
) -> None:
    """`{}` in `cure` stands for the longer length, in minutes, which `doubt` is given too."""
    overlaps = np.flatnonzero(intervals.start[1:] < intervals.end[:-1])
    if len(overlaps):
        pair = (overlaps[0], overlaps[0] + 1)
        first, second = (
            f"{intervals.seconds[n] // MINUTE} minutes from {utc_text(intervals.start[n])}"
            for n in pair
        )
        minutes = int(intervals.seconds.max()) // MINUTE
        refuse(None, f"The {first} overlap the {second}. {cure.format(minutes)}", doubt(minutes))
