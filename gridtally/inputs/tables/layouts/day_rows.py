"""A row for each meter and day, with a column for each hour or period of it.

unit,date,HE 1,HE 2,...,HE 24          unit,date,00:00,00:30,...,23:30
"""

import re
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from gridtally.inputs.tables.layouts.common import (
    Labels,
    data_rows,
    label_columns,
    names_meters,
    parts_of,
    rows_with,
)
from gridtally.inputs.tables.layouts.layout import Layout, Setting
from gridtally.inputs.tables.parsing.cells import Cells, refuse
from gridtally.inputs.tables.parsing.numbers import Numbers
from gridtally.inputs.tables.parsing.quantities import Quantity, split_quantity
from gridtally.inputs.tables.parsing.table import (
    Column,
    Table,
    assign_columns,
    header_row,
    is_summary,
    table_under,
)
from gridtally.inputs.tables.readings.rows import MeterRows
from gridtally.inputs.tables.times.columns import TimeColumn, time_columns
from gridtally.inputs.tables.times.intervals import read_timing
from gridtally.inputs.tables.times.spellings import cell_text, moment_in
from gridtally.inputs.tables.times.titles import TimeTitle, time_title
from gridtally.inputs.tables.times.zones import DAY
from gridtally.inputs.validation.wording import shown

_TIME_OF_DAY = re.compile(r"([^\d]{0,30}?)[ _#]?(\d.{0,60})")
_NUMBER = re.compile(r"\d{1,4}(?:\.0)? ?(?:\*|x|a|b|dst)?")
_SHORT = {"": "period", "h": "hour", "p": "period", "v": "period", "t": "period", "tp": "period"}
# A header that counts to one of these is a whole day, with or without a repeated hour.
_MINUTES_BY_COUNT = {
    per_hour * hours: 60 // per_hour for per_hour in (1, 2, 4, 6, 12) for hours in (23, 24, 25)
}


class _Slot(NamedTuple):
    title: TimeTitle
    text: str  # the number, the time or the range of times
    quantity: Quantity


def _slot_in(title: str) -> _Slot | None:
    def bare(text: str) -> tuple[TimeTitle, str] | None:
        form = _TIME_OF_DAY.fullmatch(text.lower())
        if not form or not (
            _NUMBER.fullmatch(form[2])
            or moment_in(re.split(" - |–|-(?=\\d\\d?(?::\\d\\d)?$)", form[2])[0], "dmy")
            or re.fullmatch(r"\d\d? ?- ?\d\d?", form[2])
        ):
            return None
        named = time_title(_SHORT.get(form[1].strip(), form[1]))
        return (named, form[2]) if named else None

    found = split_quantity(title, bare) if any(map(str.isdigit, title)) else None
    named = found and bare(found[0])
    return _Slot(*named, found[1]) if found and named else None


def _header(cells: Cells, setting: Setting) -> int | None:
    def is_header(titles: list[str]) -> bool:
        return (
            any(map(names_meters, titles)) and sum(bool(_slot_in(cell_text(t))) for t in titles) > 1
        )

    return header_row(cells, is_header)


def _read(cells: Cells, setting: Setting) -> MeterRows:
    at, options = _header(cells, setting) or 0, setting.options
    table = table_under(cells, at)
    labelled = label_columns(table, setting)
    # A workbook's own times are not text.
    titles = [
        t if isinstance(cell, str) else cell_text(cell)
        for t, cell in zip(table.titles, cells.row(at), strict=False)
    ]
    found = {column: slot for column, title in enumerate(titles) if (slot := _slot_in(title))}

    def meaning(column: int) -> object:
        if column in found or split_quantity(table.titles[column], is_summary):
            return "slot" if column in found else "summary", column
        return labelled.get(column, column if time_title(table.titles[column]) else None)

    columns = assign_columns(table, options, meaning, ("unit", "date"))
    slots = {column: slot for column, slot in found.items() if ("slot", column) in columns}
    timed = [column for key, column in columns.items() if key == column]
    whole, table = table, data_rows(table, columns, timed, setting)
    labels, quantity = Labels.read(table, columns, setting), _one_quantity(table, slots)
    channels, measures = labels.channels(quantity, table.titles[min(slots)], table, options)
    numbers, values = Numbers(table, list(slots), options), np.empty((len(table), len(slots)))
    power = np.array([measure.power_of_ten for measure in measures])[labels.of_row]
    for each in set(power.tolist()):
        values[power == each] = numbers.floats(list(slots), each)[power == each]

    # From here on, each cell is a row of its own.
    row, values = np.repeat(np.arange(len(table)), len(slots)), values.reshape(-1, 1)
    lines, series = table.lines[row], labels.of_row[row]
    times = [
        replace(column, cells=Column(column.cells.cells, column.cells.of_row[row], lines))
        for column in time_columns(table, timed)
    ]
    texts = [slot.text for slot in slots.values()]
    of_cell = np.tile(np.arange(len(slots)), len(table))
    times.append(TimeColumn(_title(list(slots.values())), Column(_to_24_00(texts), of_cell, lines)))
    counted = _MINUTES_BY_COUNT.get(len(slots)) if all(map(_NUMBER.fullmatch, texts)) else None
    timing = read_timing(
        times, rows_with(values, lines, series), options, counted or setting.usual_minutes
    )
    read = MeterRows.of(
        channels, timing, measures, channel=series[:, None], value=values, lines=lines
    )
    parts = parts_of(whole, table, timed, labelled, list(slots))
    return replace(read, parts=parts, spelt=labels.spelt)


def _one_quantity(table: Table, slots: dict[int, _Slot]) -> Quantity:
    if not slots:
        refuse(table.line, "The columns of values cannot be ignored.")
    first = min(slots)
    for column, slot in slots.items():
        if (slot.quantity, slot.title) != (slots[first].quantity, slots[first].title):
            titles = f"{shown(table.titles[first])} and {shown(table.titles[column])}"
            refuse(table.line, f"{titles} are not named alike. Name every period's column one way.")
    return slots[first].quantity


def _to_24_00(texts: list[str]) -> list[str]:
    """A last column of 00:00 closes the day."""
    last = moment_in(texts[-1], "dmy")
    return [*texts[:-1], "24:00"] if last and last.day is None and last.seconds == 0 else texts


def _title(slots: list[_Slot]) -> TimeTitle:
    title = replace(slots[0].title, text=f"{slots[0].text} to {slots[-1].text}")
    if slots[0].text.isdigit() and len(slots[0].text) < 4 and int(slots[0].text) == 0:
        return replace(title, part="hour") if len(slots) <= 25 else title
    last = moment_in(_to_24_00([slots[-1].text])[0], "dmy")
    return replace(title, edge=title.edge or "end") if last and last.seconds == DAY else title


LAYOUT = Layout(
    "day_rows",
    "a row for each meter and day, with a column for each period",
    lambda cells, setting: _header(cells, setting) is not None,
    _read,
)
