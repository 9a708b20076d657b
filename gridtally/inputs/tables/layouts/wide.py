"""A row for each period, with a column for each meter.

start,G1 (MWh),L4 import (MWh),L4 export (MWh)
2026-03-02T13:00Z,108.4,71.5,1.5
"""

from collections import defaultdict
from dataclasses import replace

import numpy as np

from gridtally.inputs.tables.companions.meters import Meters
from gridtally.inputs.tables.layouts.common import data_rows, measure_of, parts_of, rows_with
from gridtally.inputs.tables.layouts.layout import Layout, Setting
from gridtally.inputs.tables.parsing.cells import Cells, refuse
from gridtally.inputs.tables.parsing.numbers import Numbers
from gridtally.inputs.tables.parsing.quantities import Quantity, split_quantity
from gridtally.inputs.tables.parsing.table import (
    assign_columns,
    header_row,
    heeded_columns,
    is_summary,
    table_under,
)
from gridtally.inputs.tables.readings.rows import Channel, MeterRows
from gridtally.inputs.tables.times.columns import time_columns
from gridtally.inputs.tables.times.intervals import read_timing
from gridtally.inputs.tables.times.titles import time_title


def _meter_in(title: str, meters: Meters) -> tuple[str, Quantity] | None:
    is_id = title in meters.unit_ids.ids or title in meters.listed.ids
    return None if not is_id and time_title(title) else split_quantity(title, meters.is_name)


def _header(cells: Cells, setting: Setting) -> int | None:
    def is_header(titles: list[str]) -> bool:
        named = sum(_meter_in(title, setting.meters) is not None for title in titles)
        return named > 0 and 2 * (named + sum(map(bool, map(time_title, titles)))) > len(titles)

    def has_times(titles: list[str]) -> bool:
        """Its meters are not known, and the refusal can name them."""
        return any(map(time_title, titles)) and not any(
            t[:1].isdigit() and ":" in t for t in titles
        )

    found = header_row(cells, is_header)
    return header_row(cells, has_times) if found is None and cells.sheet is None else found


def _read(cells: Cells, setting: Setting) -> MeterRows:
    table = table_under(cells, _header(cells, setting) or 0)
    options, meters = setting.options, setting.meters
    heeded = heeded_columns(table, options)
    named = {n: found for n in heeded if (found := _meter_in(table.titles[n], meters))}
    resolved = meters.resolve([name for name, _ in named.values()], [table.line] * len(named))
    measures = {n: measure_of(q, table.titles[n], table, options) for n, (_, q) in named.items()}
    channels = {
        column: Channel.of(meter, measures[column], quantity.direction)
        for (column, (_, quantity)), meter in zip(named.items(), resolved, strict=True)
    }

    def meaning(column: int) -> object:
        if column in channels:
            return channels[column][:3]
        if split_quantity(table.titles[column], is_summary):
            return "summary", column
        return column if time_title(table.titles[column]) else None

    columns = assign_columns(
        table, options, meaning, meters.known, "Correct its header, add it to the 'meters' table"
    )
    if not channels:
        refuse(table.line, "The table needs a column for each unit or meter, named after it.")
    timed = [column for key, column in columns.items() if key == column]
    whole, table = table, data_rows(table, {}, timed or [0], setting)
    numbers, by_power = Numbers(table, list(channels), options), defaultdict(list)
    for column, measure in measures.items():
        by_power[measure.power_of_ten].append(column)
    order = [column for own in by_power.values() for column in own]
    blocks = [numbers.floats(own, power) for power, own in by_power.items()]
    values = blocks[0] if len(blocks) == 1 else np.hstack(blocks)
    times = time_columns(table, timed)
    rows = rows_with(values, table.lines)
    timing = read_timing(times, rows, options, setting.usual_minutes) if times else None
    read = MeterRows.of(
        [channels[column] for column in order],
        timing,
        list(measures.values()),
        channel=np.arange(len(order)),
        value=values,
        lines=table.lines,
    )
    spelt = {meter: name for meter, (name, _) in zip(resolved, named.values(), strict=True)}
    return replace(read, parts=parts_of(whole, table, timed, {}, list(channels)), spelt=spelt)


LAYOUT = Layout(
    "wide",
    "a row for each period, with a column for each meter",
    lambda cells, setting: _header(cells, setting) is not None,
    _read,
)
