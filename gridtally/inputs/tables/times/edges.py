"""Which stamps are a period's start and which its end, and whether all the others agree."""

from dataclasses import replace

import numpy as np

from gridtally.arrays import BoolArray, IntArray
from gridtally.diagnostics import Answer, Doubt
from gridtally.inputs.tables import doubts
from gridtally.inputs.tables.options import TableOptions
from gridtally.inputs.tables.parsing.cells import refuse
from gridtally.inputs.tables.times.columns import TimeColumn
from gridtally.inputs.tables.times.stamps import Rows, Stamps, TimeFields
from gridtally.inputs.tables.times.titles import Edge
from gridtally.inputs.tables.times.zones import DAY, HOUR, MINUTE
from gridtally.inputs.validation.wording import shown


def start_and_end(
    fields: TimeFields, rows: Rows, options: TableOptions
) -> tuple[Stamps, Stamps | None]:
    """The stamps to go by, with their edge; and the ends, if those are the starts of pairs."""
    given = sorted(fields.stamps or fields.dates, key=lambda s: (not s.is_fixed, not s.has_zone))
    if not given:
        refuse(None, "The table has some time columns, but none with a date. Add a 'start' column.")
    start, end, unsaid = (
        next((s for s in given if s.edge == e), None) for e in ("start", "end", None)
    )
    if unsaid and not start and (not end or options.timestamps != "end"):
        unsaid = replace(unsaid, edge="start" if end else _edge_of(unsaid, options))
        start, end = (unsaid, end) if unsaid.edge == "start" else (None, unsaid)
    elif not (start and end):
        (only,) = filter(None, (start, end))
        options.compare("timestamps", only.edge, f"{shown(only.title.text)} is the {only.edge}")
    if start:
        _require_calendar_dates(start, rows)
        return start, end and _after_last_days(start, end)
    assert end is not None
    return _with_last_of_day(end, rows), None


def _edge_of(stamps: Stamps, options: TableOptions) -> Edge:
    told: Edge | None = options.use("timestamps")
    if told or options.cumulative or not stamps.has_clock:
        return told or "start"
    distinct = np.unique(stamps.local)
    step = distinct[1] - distinct[0] if len(distinct) > 2 else 0
    signs = {
        "has 24:00": stamps.has_24_00,
        "runs from just after midnight to midnight": (
            0 < step <= HOUR and distinct[0] % DAY == step and distinct[-1] % DAY == 0
        ),
        "names the last minute of a period": ((distinct // MINUTE + 1) % 5 == 0).all(),
        "is the end in some markets": stamps.title.words >= {"settlement", "date"},
    }
    for sign in (sign for sign, found in signs.items() if found):
        refuse(
            None,
            f"{shown(stamps.title.text)} {sign}, so it may be each period's end. Set 'timestamps' "
            "to 'end' or 'start'.",
            doubts.timestamps(stamps.title.text),
        )
    return "start"


def _after_last_days(starts: Stamps, ends: Stamps) -> Stamps:
    """From 1 to 31 January is the whole month, unless the next row starts on the 31st."""
    if (starts.local % DAY | ends.local % DAY).any() or np.isin(
        ends.local[ends.local > starts.local], starts.local
    ).any():
        return ends
    following = ends.local + DAY
    ends_month = following.astype("datetime64[s]").astype("datetime64[M]") == following.astype(
        "datetime64[s]"
    )
    is_last_day = np.isin(following, starts.local) | (ends.local == starts.local)
    return replace(ends, local=following) if is_last_day.any() or ends_month.all() else ends


def _steps(local: IntArray, rows: Rows) -> IntArray:
    """From each row to the next of its series, with the table's usual direction as forward."""
    steps = local[rows.neighbours[1]] - local[rows.neighbours[0]]
    return np.asarray(-steps if np.sign(steps).sum() < 0 else steps)


def _require_calendar_dates(stamps: Stamps, rows: Rows) -> None:
    if stamps.has_own_date:
        return
    earlier, later = rows.neighbours
    same_day = stamps.local[earlier] // DAY == stamps.local[later] // DAY
    back = same_day & (_steps(stamps.local, rows) <= -DAY + 2 * HOUR)
    if back.any() and back.sum() * 3 <= same_day.sum():
        refuse(
            rows.lines[later[np.argmax(back)]],
            "The times pass midnight here, and the date stays, as a trading day's does. Give each "
            "row its calendar date.",
        )


def _with_last_of_day(ends: Stamps, rows: Rows) -> Stamps:
    """Beside a trading day's date, an end of 00:00 is that day's last. The rows' order shows it."""
    at_midnight = ends.local % DAY == 0
    if ends.has_own_date or ends.has_24_00 or not at_midnight.any():
        return ends
    ways = (ends, replace(ends, local=ends.local + DAY * at_midnight))

    def disorder(way: Stamps) -> tuple[int, int]:
        jumps = np.count_nonzero(np.abs(_steps(way.local, rows)) > DAY / 2)
        return int(jumps), int(np.ptp(way.local))

    best = min(ways, key=disorder)
    _require_calendar_dates(best, rows)
    return best


def ends_after(start: IntArray, starts: Stamps, ends: Stamps) -> IntArray:
    """Each row's end in UTC: the first instant after its start that the end can mean."""
    if not ends.has_zone or (
        starts.is_zone_stated and not (ends.is_zone_stated or starts.title.zone)
    ):
        ends = replace(ends, zones=starts.zones) if starts.is_zone_stated else ends
    in_first_of_two = start < starts.instants()[1]

    def first_after(stamps: Stamps) -> IntArray:
        now, before = stamps.instants(), stamps.instants(-1)
        # At the very change, an end may be written by the clock before it.
        by_old_clock = (in_first_of_two | (now[0] > now[1])) & (before[0] <= before[1])
        meant = np.vstack(
            [np.where(now[0] > now[1], before, now), np.where(by_old_clock, before, now)]
        )
        return np.asarray(np.where(meant > start, meant, meant.max(axis=0)).min(axis=0))

    end = first_after(ends)
    if ends.is_zone_by_row and len(starts.zones.cells) > 1:
        # A row has one zone, and the last before a change may end by the next row's clock.
        order = np.argsort(start)
        following = order[np.minimum(np.searchsorted(start[order], start, "right"), len(order) - 1)]
        end = np.where(
            (ends.local == starts.local[following]) & (start[following] > start),
            start[following],
            end,
        )
    if ends.has_own_date:
        return end
    return np.where(end > start, end, first_after(replace(ends, local=ends.local + DAY)))


def require_agreement(
    fields: TimeFields,
    used: tuple[Stamps, Stamps | None],
    start: IntArray,
    seconds: IntArray,
    exists: BoolArray,
    rows: Rows,
) -> None:
    """A second way to say the same time, such as local beside UTC, must say the same."""
    titles = [stamps.title for stamps in used if stamps]
    checks = [
        (other.title, _differs(other, start + seconds * ((other.edge or used[0].edge) == "end")))
        for other in fields.stamps
        if not any(other.title is title for title in titles)
    ]
    if fields.stamps:
        checks += [(d.title, np.abs(d.local + DAY // 2 - start) > 1.5 * DAY) for d in fields.dates]
    if fields.dates and (numbers := fields.hour or fields.period):
        checks.append((numbers.title, _number_differs(fields, numbers, start, seconds)))
    for title, differs in checks:
        if (differs := differs & exists).any():
            refuse(
                rows.lines[np.argmax(differs)],
                f"{shown(title.text)} and {shown(titles[0].text)} give different times. Check "
                "'timestamps' and 'timezone', or name the column that is not the period's in "
                "'ignore_columns'.",
                _disagreement(fields, used[0], title.text),
            )


def _disagreement(fields: TimeFields, main: Stamps, other: str) -> Doubt:
    """Stamps whose header names no edge may have been taken for the wrong one."""
    columns = doubts.one_of_columns(other, main.title.text)
    answers = columns.answers if columns else ()
    if any(stamps.title is main.title and stamps.edge is None for stamps in fields.stamps):
        edge = "start" if main.edge == "end" else "end"
        label = f"{shown(main.title.text)} is each period's {edge}"
        answers = (Answer("timestamps", edge, label), *answers)
    question = "Two columns give different times. What is to be done?"
    return Doubt("timezone", question, answers, takes_others=True)


def _number_differs(
    fields: TimeFields, numbers: TimeColumn, start: IntArray, seconds: IntArray
) -> BoolArray:
    dates, number = fields.dates[0], numbers.ordinals()[0]
    step = HOUR if numbers is fields.hour else seconds
    from_zero = numbers is fields.hour and (numbers.title.edge == "start" or number.min() == 0)
    since_midnight = (number - (not from_zero)) * step
    if dates.is_zone_by_row or not dates.has_zone:
        # Midnight is not known, but is the same for a whole day.
        _, first, day = np.unique(dates.local, return_index=True, return_inverse=True)
        late = start - since_midnight - (start - since_midnight)[first][day]
        return np.asarray((np.abs(late) >= 2 * HOUR) & (since_midnight < DAY))
    midnight, following = dates.midnights()
    late, slack = start - midnight - since_midnight, np.abs(following - midnight - DAY)
    return np.asarray(
        ((late < -slack) | (late >= step + slack)) & ((slack == 0) | (since_midnight < DAY))
    )


def _differs(other: Stamps, instant: IntArray) -> BoolArray:
    if other.has_zone:
        away = np.abs(np.array([*other.instants(), *other.instants(-1)]) - instant).min(axis=0)
    else:  # some zone's offset, which a clock change may move by an hour
        offset = other.local - instant
        usual = np.clip(np.round(offset[0] / (15 * MINUTE)) * 15 * MINUTE, -12 * HOUR, 14 * HOUR)
        away = np.abs(offset - usual - np.array([[-HOUR], [0], [HOUR]])).min(axis=0)
    return np.asarray(
        np.minimum(away, np.abs(away - DAY) if not other.has_own_date else away) > MINUTE
    )
