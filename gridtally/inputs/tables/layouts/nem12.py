"""NEM12, the Australian market's interval data. Its times are always UTC+10.

100,NEM12,...                        opens the file, and 900 closes it
200,NMI,...,suffix,...,kWh,30,       a meter, here named NMI/suffix, its unit and its minutes
300,20260302,v1,...,v48,A,...        one day of that meter, and its quality
400,1,20,A,...                       the quality of some intervals, where that varies
"""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from gridtally.arrays import FloatArray
from gridtally.inputs.tables import doubts
from gridtally.inputs.tables.layouts.layout import Layout, Setting
from gridtally.inputs.tables.parsing.cells import Cell, Cells, Row, refuse, text_of
from gridtally.inputs.tables.parsing.numbers import Numbers
from gridtally.inputs.tables.parsing.quantities import Direction, Measure
from gridtally.inputs.tables.parsing.table import Table, names_listed, plain
from gridtally.inputs.tables.readings.rows import Channel, MeterRows, Parts
from gridtally.inputs.tables.times.intervals import Intervals, Timing
from gridtally.inputs.tables.times.spellings import moment_in
from gridtally.inputs.tables.times.zones import DAY, HOUR, MINUTE
from gridtally.inputs.validation.wording import shown

_OFFSET = 10 * HOUR
_QUALITY = re.compile(r"[AEFNSV](\d\d)?")
_FLOWS: dict[str, Direction] = {"E": "import", "B": "export"}  # by a suffix's first letter


@dataclass(frozen=True)
class _Stream:
    line: int
    meter: str
    unit: str
    minutes: int


@dataclass(frozen=True)
class _Day:
    line: int
    stream: _Stream
    midnight: int  # in UTC
    cells: list[Cell]
    # By interval: actual, estimated, final, null, substituted, or yet to be told.
    quality: list[str]


def _recognises(cells: Cells, setting: Setting) -> bool:
    first = list(map(text_of, cells.row(0))) if cells.rows else []
    return (first[:1] == ["100"] and "".join(first[1:2]).upper() in ("NEM12", "NEM13")) or (
        first[:1] == ["200"] and len(cells.rows) > 1 and cells.row(1)[0] == "300"
    )


def _read(cells: Cells, setting: Setting) -> MeterRows:
    options, ignored = setting.options, names_listed(setting.options.ignore_columns)
    days, unread_lines = [], []
    for day in _days(cells):
        name = day.stream.meter
        if ignored & {plain(name), plain(name.rpartition("/")[2])} or setting.ignores(name):
            unread_lines.append(str(day.line))
        else:
            days.append(day)
    if not days:
        refuse(None, "This NEM12 file has no 300 record with readings.")
    streams = list(dict.fromkeys(day.stream for day in days))
    names = [stream.meter for stream in streams]
    meters = setting.meters.resolve(names, [stream.line for stream in streams], of_rows=True)
    measures = [_measure(stream) for stream in streams]
    for stream, measure in zip(streams, measures, strict=True):
        options.compare("minutes", stream.minutes, f"the file has intervals of {stream.minutes}")
        if not measure.is_reactive:
            options.compare("quantity", str(measure), f"the file says {measure}")
    channels = [
        Channel.of(meter, measure)._replace(flows=_FLOWS.get(stream.meter.rpartition("/")[2][:1]))
        for meter, measure, stream in zip(meters, measures, streams, strict=True)
    ]
    number, sizes = (
        {stream: n for n, stream in enumerate(streams)},
        [len(day.cells) for day in days],
    )
    channel, lines = (
        np.repeat(by_day, sizes)
        for by_day in ([number[d.stream] for d in days], [d.line for d in days])
    )
    seconds = np.array([stream.minutes * MINUTE for stream in streams])[channel]
    start = np.concatenate(
        [np.arange(d.midnight, d.midnight + DAY, d.stream.minutes * MINUTE) for d in days]
    )
    timing = Timing(
        *Intervals.among(start, seconds, lines),
        None,
        "each day's values run from midnight",
        "UTC+10:00, as in all NEM12",
        _OFFSET,
    )
    value = _values(days, [measures[number[day.stream]] for day in days], setting)
    rows = MeterRows.of(
        channels, timing, measures, channel=channel[:, None], value=value[:, None], lines=lines
    )
    spelt = dict(zip(meters, names, strict=True))
    return replace(rows, notes=_notes(days), parts=Parts(unread_lines=unread_lines), spelt=spelt)


def _days(cells: Cells) -> Iterator[_Day]:
    stream, day, kind = None, None, ""
    for number, line in enumerate(cells.lines):
        row = cells.row(number)
        kind, fields = text_of(row[0]), [*map(text_of, row[1:9]), *[""] * 8]
        if kind == "400" and day:
            _tell_quality(day, line, *fields[:3])
            continue
        if day and "V" in day.quality:
            refuse(
                day.line,
                "The quality varies, but no 400 record gives all of it. Ask for the file again.",
            )
        day = None
        if kind == "200":
            stream = _stream(line, fields)
        elif kind == "300" and stream:
            yield (day := _day(line, row, stream))
        elif kind not in ("100", "500", "900") or (kind == "100" and fields[0].upper() != "NEM12"):
            refuse(
                line,
                f"A record {shown(' '.join([kind, fields[0]]))} has no place here in NEM12 "
                "interval data.",
            )
    if kind != "900":
        refuse(
            cells.lines[-1],
            "The file ends with no 900 record, so it is cut short. Ask for it again.",
        )


def _stream(line: int, fields: list[str]) -> _Stream:
    nmi, _, _, suffix, _, _, unit, minutes = fields[:8]
    if not (nmi and suffix and re.fullmatch("[1-9][0-9]?", minutes) and 60 % int(minutes) == 0):
        refuse(line, "A 200 record needs its NMI, its suffix and an interval such as 5, 15 or 30.")
    return _Stream(line, f"{nmi}/{suffix}", unit, int(minutes))


def _measure(stream: _Stream) -> Measure:
    return Measure.named(stream.unit) or refuse(
        stream.line,
        f"{shown(stream.meter)} is in {shown(stream.unit)}, which is no power or energy. Name it "
        "in 'ignore_columns'.",
        doubts.one_of_columns(stream.meter),
    )


def _day(line: int, row: list[Cell], stream: _Stream) -> _Day:
    count, date = DAY // MINUTE // stream.minutes, text_of(row[1]) if len(row) > 1 else ""
    moment = moment_in(date, "ymd") if re.fullmatch("[0-9]{8}", date) else None
    if moment is None or moment.day is None:
        refuse(line, f"{shown(date)} is no date. Write it as 20260302.")
    quality = text_of(row[2 + count]).upper() if len(row) > 2 + count else ""
    if not _QUALITY.fullmatch(quality):
        refuse(
            line,
            f"A day of {stream.minutes} minutes has {count} values and then its quality. Check "
            "the 200 record.",
        )
    return _Day(line, stream, moment.day * DAY - _OFFSET, row[2 : 2 + count], [quality[0]] * count)


def _tell_quality(day: _Day, line: int, first: str, last: str, quality: str) -> None:
    numbers = [int(text) for text in (first, last) if re.fullmatch("[0-9]{1,4}", text)]
    if (
        len(numbers) < 2
        or not 1 <= numbers[0] <= numbers[1] <= len(day.cells)
        or not _QUALITY.fullmatch(quality)
    ):
        refuse(
            line, "A 400 record needs its first and last interval of the day, and their quality."
        )
    day.quality[numbers[0] - 1 : numbers[1]] = [quality[0]] * (numbers[1] - numbers[0] + 1)


def _values(days: list[_Day], measures: list[Measure], setting: Setting) -> FloatArray:
    """An interval of quality N holds a zero that stands for no reading."""
    sizes = [len(day.cells) for day in days]
    body: list[Row] = [[cell] for day in days for cell in day.cells]
    table = Table(["value"], 1, body, np.repeat([day.line for day in days], sizes), ",")
    power, values = np.repeat([m.power_of_ten for m in measures], sizes), np.empty(len(body))
    for each in {measure.power_of_ten for measure in measures}:
        values[power == each] = Numbers(table.take(power == each), [0], setting.options).floats(
            [0], each
        )[:, 0]
    return np.where(np.concatenate([day.quality for day in days]) == "N", np.nan, values)


def _notes(days: list[_Day]) -> tuple[str, ...]:
    count = Counter(quality for day in days for quality in day.quality)
    said = {
        "N": "null, and so missing",
        "E": "estimated",
        "S": "substituted",
        "F": "finally substituted",
    }
    return tuple(f"{count[code]} values are {text}." for code, text in said.items() if count[code])


LAYOUT = Layout("nem12", "NEM12", _recognises, _read)
