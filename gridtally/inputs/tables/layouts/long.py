"""A row for each meter and period.

start,unit,mwh
2026-03-02T13:00Z,G1,108.4
"""

from dataclasses import replace

import numpy as np

from gridtally.diagnostics import Answer
from gridtally.inputs.tables import doubts
from gridtally.inputs.tables.layouts.common import (
    Labels,
    data_rows,
    label_columns,
    names_meters,
    parts_of,
    rows_with,
)
from gridtally.inputs.tables.layouts.layout import Layout, Setting
from gridtally.inputs.tables.options import TableOptions
from gridtally.inputs.tables.parsing.cells import Cells, refuse
from gridtally.inputs.tables.parsing.numbers import Numbers
from gridtally.inputs.tables.parsing.quantities import (
    Measure,
    Quantity,
    quantity_called,
    quantity_titled,
)
from gridtally.inputs.tables.parsing.table import (
    Table,
    assign_columns,
    header_row,
    heeded_columns,
    plain,
    table_under,
)
from gridtally.inputs.tables.readings.rows import Channel, MeterRows
from gridtally.inputs.tables.times.columns import time_columns
from gridtally.inputs.tables.times.intervals import read_timing
from gridtally.inputs.tables.times.titles import time_title
from gridtally.inputs.validation.wording import shown


def _quantity_in(title: str, options: TableOptions) -> Quantity | None:
    is_told = options.value_column is not None and plain(title) == plain(options.value_column)
    return quantity_called(title) if is_told else quantity_titled(title)


def _header(cells: Cells, setting: Setting) -> int | None:
    def is_header(titles: list[str]) -> bool:
        if not any(map(names_meters, titles)):
            return False
        others = [title for title in titles if not setting.meters.is_name(title)]
        # With times and no values, it is still this layout, and the refusal can name the column.
        return any(_quantity_in(title, setting.options) for title in others) or (
            len(others) == len(titles) > 2 and any(map(time_title, others))
        )

    return header_row(cells, is_header)


def _read(cells: Cells, setting: Setting) -> MeterRows:
    whole, options = table_under(cells, _header(cells, setting) or 0), setting.options
    labelled = label_columns(whole, setting)

    def meaning(column: int) -> object:
        quantity = _quantity_in(title := whole.titles[column], options)
        if column in labelled or (time_title(title) and not (quantity and quantity.measure)):
            return labelled.get(column, column)
        return quantity and (
            Channel.of("", quantity.measure).role if quantity.measure else "active",
            quantity.direction,
        )

    def as_values(titles: list[str]) -> list[Answer]:
        if any(isinstance(meaning(column), tuple) for column in heeded_columns(whole, options)):
            return []
        return [Answer("value_column", t, f"{shown(t)} holds the readings") for t in titles if t]

    columns = assign_columns(
        whole,
        options,
        meaning,
        (),
        "Correct its header, give it as 'value_column' if it holds the readings",
        as_values,
    )
    timed = [column for key, column in columns.items() if key == column]
    valued = [column for key, column in columns.items() if isinstance(key, tuple)]
    table = data_rows(whole, columns, timed, setting)
    labels, numbers = Labels.read(table, columns, setting), Numbers(table, valued, options)
    channels, measures = list[Channel](), list[Measure]()
    values = np.empty((len(table), len(valued)))
    for place, (column, quantity) in enumerate(_quantities(table, valued, options).items()):
        own_channels, own = labels.channels(quantity, table.titles[column], table, options)
        channels, measures = channels + own_channels, measures + own
        power = np.array([measure.power_of_ten for measure in own])[labels.of_row]
        for each in {measure.power_of_ten for measure in own}:
            values[power == each, place] = numbers.floats([column], each)[power == each, 0]
    rows = rows_with(values, table.lines, labels.of_row)
    times = time_columns(table, timed)
    timing = read_timing(times, rows, options, setting.usual_minutes) if times else None
    channel = labels.of_row[:, None] + len(labels.distinct) * np.arange(len(valued))
    read = MeterRows.of(
        channels, timing, measures, channel=channel, value=values, lines=table.lines
    )
    return replace(read, parts=parts_of(whole, table, timed, labelled, valued), spelt=labels.spelt)


def _quantities(table: Table, valued: list[int], options: TableOptions) -> dict[int, Quantity]:
    quantities = {
        n: quantity for n in valued if (quantity := _quantity_in(table.titles[n], options))
    }
    active = {n: q for n, q in quantities.items() if not q.measure or q.measure.kind in ("w", "wh")}
    if not quantities:
        refuse(table.line, "The table needs a column of values, such as 'mwh'.")
    undirected = [n for n, quantity in active.items() if quantity.direction is None]
    if undirected and len(active) > 1:
        title = table.titles[undirected[0]]
        advice = (
            "Name it in 'ignore_columns': the other two are netted."
            if len(active) > 2
            else "Name both by their direction."
        )
        refuse(
            table.line,
            f"{shown(title)} stands beside import or export. {advice}",
            doubts.one_of_columns(title) if len(active) > 2 else None,
        )
    return quantities


LAYOUT = Layout(
    "long",
    "a row for each meter and period",
    lambda cells, setting: _header(cells, setting) is not None,
    _read,
)
