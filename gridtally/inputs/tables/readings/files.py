"""The stages from meter files to units' readings, in their order."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace

from gridtally.diagnostics import InvalidInputError
from gridtally.inputs.decoding.bulk import in_bulk
from gridtally.inputs.tables import doubts
from gridtally.inputs.tables.layouts import find_layout
from gridtally.inputs.tables.layouts.layout import Setting
from gridtally.inputs.tables.parsing.cells import read_cells
from gridtally.inputs.tables.readings.combining import combined
from gridtally.inputs.tables.readings.directions import (
    as_amounts,
    require_unsigned,
    with_firm_directions,
)
from gridtally.inputs.tables.readings.registers import at_reading_times, differences
from gridtally.inputs.tables.readings.rows import MeterRows, Parts, with_own_lengths
from gridtally.inputs.tables.readings.series import Series, tabulate
from gridtally.inputs.tables.times.intervals import Timing
from gridtally.inputs.tables.times.tiling import require_no_overlap, require_tiling
from gridtally.inputs.tables.times.zones import MINUTE, utc_text
from gridtally.limits import LimitError

_LENGTH_SOURCES = {
    "table": "as the table says",
    "option": "as 'minutes' says",
    "submission": "that of the {}'s period",
    "spacing": "the time from one stamp to the next",
}


@dataclass(frozen=True)
class File:
    name: str
    content: bytes


@dataclass(frozen=True)
class Understanding:
    """How a file was read, in words: (label, text) for all that could have been otherwise."""

    table: str
    file: str
    facts: tuple[tuple[str, str], ...]
    parts: Parts = field(default_factory=Parts)
    spelt: Mapping[str, str] = field(default_factory=dict)  # by meter: its name in the file


def read_series(files: Sequence[File], setting: Setting) -> tuple[Series, list[Understanding]]:
    options, read = setting.options, []
    for file in files:
        with _naming(file, in_words=len(files) > 1):
            rows, layout = _read_file(file, setting)
        read.append((rows, layout))
    parts = with_firm_directions([rows for rows, _ in read])
    understood = [
        _understanding(file, layout, rows, setting)
        for file, (_, layout), rows in zip(files, read, parts, strict=True)
    ]
    if options.cumulative:
        parts = [at_reading_times(rows, options) for rows in parts]
    named = [(file.name, rows) for file, rows in zip(files, parts, strict=True)]
    series = tabulate(named, options, setting.usual_minutes or options.minutes)
    if options.ignore_signs:
        series = as_amounts(series)
    if options.cumulative:
        series = differences(series)
    if minutes := options.combine_minutes:
        timing = parts[0].timing
        series = combined(series, minutes, timing.offset_seconds if timing else 0, options.timezone)
    require_no_overlap(
        series.intervals,
        "Check the times, or set 'combine_minutes' to {} to sum the shorter readings.",
        doubts.combining,
    )
    require_unsigned(series, setting.meters.unused, may_ask=True)
    return series, understood


def timing_facts(timing: Timing, whose: str = "submission") -> list[tuple[str, str]]:
    intervals = timing.intervals
    first, last = (
        f"{utc_text(intervals.start[n])}, for {intervals.seconds[n] // MINUTE} minutes"
        for n in (0, -1)
    )
    return [
        ("Stamps", timing.stamps),
        ("Length", _LENGTH_SOURCES[timing.length_from].format(whose)),
        ("Zone", timing.zone),
        ("First", first),
        ("Last", last),
    ]


@in_bulk()
def _read_file(file: File, setting: Setting) -> tuple[MeterRows, str]:
    """With its layout, in words."""
    options = setting.options
    sheets = read_cells(file.content, options, "readings")
    layout, cells = find_layout(sheets, setting)
    rows = layout.read(cells, setting)
    others = [str(sheet.sheet) for sheet in sheets if sheet is not cells]
    rows = replace(rows, parts=replace(rows.parts, unread_sheets=others))
    if rows.timing:
        require_tiling(rows.timing, setting.usual_minutes if setting.is_length_fixed else None)
        rows = with_own_lengths(rows, may_combine=options.combine_minutes is not None)
    elif setting.usual_minutes:
        options.compare(
            "minutes", setting.usual_minutes, "the submission's period has another length"
        )
    return rows, layout.summary + (f", on sheet '{cells.sheet}'" if cells.sheet else "")


def _understanding(file: File, layout: str, rows: MeterRows, setting: Setting) -> Understanding:
    options, whose = setting.options, "market" if setting.is_length_fixed else "submission"
    times = timing_facts(rows.timing, whose) if rows.timing else None
    unit = ", ".join(dict.fromkeys(map(str, rows.measures)))
    if any(channel.direction for channel in rows.channels):
        unit += "; import and export are netted"
    facts = [
        ("Layout", layout),
        ("Meters", str(len({channel.meter for channel in rows.channels}))),
        ("Unit", unit + "; counts whose differences are the energy" * options.cumulative),
        *(times or [("Stamps", "none, so it is one period")]),
        *(("Note", note) for note in rows.notes),
    ]
    return Understanding("readings", file.name, tuple(facts), rows.parts, rows.spelt)


@contextmanager
def _naming(file: File, *, in_words: bool) -> Iterator[None]:
    try:
        yield
    except InvalidInputError as error:
        if isinstance(error, LimitError):
            raise
        before = f"{file.name}: " * in_words
        faults = (replace(f, detail=before + f.detail, file=file.name) for f in error.faults)
        raise InvalidInputError(faults) from None
