"""What the layouts with a header share: units of measure, and whose a row is."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from gridtally.arrays import FloatArray, IntArray
from gridtally.inputs.tables import doubts
from gridtally.inputs.tables.layouts.layout import Setting
from gridtally.inputs.tables.options import TableOptions
from gridtally.inputs.tables.parsing.cells import cells_of, refuse, text_of
from gridtally.inputs.tables.parsing.names import name_in
from gridtally.inputs.tables.parsing.quantities import (
    Direction,
    Measure,
    Quantity,
    direction_named,
    words_of,
)
from gridtally.inputs.tables.parsing.table import (
    Column,
    Table,
    heeded_columns,
    without_summary_rows,
)
from gridtally.inputs.tables.readings.rows import Channel, Parts
from gridtally.inputs.tables.times.stamps import Rows
from gridtally.inputs.validation.wording import shown

_METER = re.compile(
    r"(?:(?:(?:bm|generation|generating) ?)?unit|meter(?:ing)?(?: point)?|resource|generator"
    r"|plant|asset|site|bmu|duid|nmi|mpan|id)(?: ?(?:id|code|number|no))?"
)
_METER_BY_NAME = re.compile(
    r"(?:(?:unit|meter|resource|generator|plant|load) ?)?name"
    r"|(?:load )?(?:zone|area|region)(?: ?id)?"
)
_MEASURE = re.compile(r"uom|units?(?: of measure(?:ment)?)?|measure(?:ment)?(?: unit)?")
_DIRECTION = re.compile(r"(?:flow )?direction|import export(?: indicator| flag)?")
_LETTERS: dict[str, Direction] = {"i": "import", "e": "export", "ai": "import", "ae": "export"}


def names_meters(title: str) -> bool:
    words = " ".join(words_of(title))
    return bool(_METER.fullmatch(words) or _METER_BY_NAME.fullmatch(words))


def measure_of(quantity: Quantity, title: str, table: Table, options: TableOptions) -> Measure:
    """A column's unit: by its header, or else by the option."""
    if quantity.is_cumulative and not options.cumulative:
        refuse(
            table.line,
            f"{shown(title)} counts up. Set 'cumulative', or else correct the header.",
            doubts.ask(
                "cumulative",
                "Are the values the counts of a register?",
                {"true": "Yes: a period's energy is the difference of two counts"},
            ),
        )
    if measure := quantity.measure:
        if measure.kind in ("w", "wh"):
            options.compare("quantity", str(measure), f"the table says {measure}")
        return measure
    measure = Measure.named(options.use("quantity") or "")
    if measure is None:
        refuse(
            table.line,
            f"{shown(title)} does not say whether it is kW, MW, kWh or MWh. Add that to the "
            "header, or set 'quantity'.",
            doubts.quantity(),
        )
    in_title = {m for word in words_of(table.above) if len(word) > 1 and (m := Measure.named(word))}
    if in_title and measure not in in_title:
        refuse(
            None,
            f"'quantity' is {measure}, but the title says {in_title.pop()}. Correct one.",
            doubts.quantity(),
        )
    return measure


def rows_with(values: FloatArray, lines: IntArray, series: IntArray | None = None) -> Rows:
    """`values` is (rows, any number)."""
    series = np.zeros(len(lines), np.int64) if series is None else series
    largest = np.fmax.reduce(np.abs(values), axis=1)
    return Rows(lines, series, ~np.isnan(largest), largest > 0)


def label_columns(table: Table, setting: Setting) -> dict[int, str]:
    """The columns that say whose a row is: 'meter', and perhaps 'measure' and 'direction'."""
    found, by_name = {}, []
    sample = [cells_of(row, table.delimiter) for row in table.rows[:200]]
    for column in heeded_columns(table, setting.options):
        words = " ".join(words_of(table.titles[column]))
        first = {text_of(row[column]) for row in sample} - {""} or {""}
        if _MEASURE.fullmatch(words) and all(map(Measure.named, first)):
            found[column] = "measure"
        elif _METER.fullmatch(words):
            found[column] = "meter"
        # Whatever it is called: a column like this, once ignored, would add import to export.
        elif _DIRECTION.fullmatch(words) or (words != "name" and _are_directions(first)):
            found[column] = "direction"
        elif _METER_BY_NAME.fullmatch(words):
            by_name.append(column)
    if "meter" not in found.values() and by_name:
        return found | {by_name[0]: "meter"}
    return found | {
        c: f"name {c}" for c in by_name if words_of(table.titles[c])[-1].endswith("name")
    }


def _are_directions(texts: set[str]) -> bool:
    """Unlike 'generation' and 'load', which may say what kind each unit is."""
    return all(map(direction_named, texts)) and not any(
        t.casefold() in ("load", "gen") for t in texts
    )


@dataclass(frozen=True, eq=False)
class Labels:
    """Whose each row is, in a table that has a row's meter in a column."""

    distinct: Sequence[tuple[str, Measure | None, Direction | None]]
    of_row: IntArray
    spelt: Mapping[str, str]  # by meter: its name in the table

    @classmethod
    def read(cls, table: Table, columns: Mapping[Any, int], setting: Setting) -> "Labels":
        if "meter" not in columns:
            refuse(table.line, "The column that names the units cannot be ignored.")
        names = table.column(columns["meter"])
        lines = table.lines[np.unique(names.of_row, return_index=True)[1]].tolist()
        texts = [name_in(line, cell, "unit") for line, cell in zip(lines, names.cells, strict=True)]
        meters = setting.meters.resolve(texts, lines, of_rows=True)
        parts: list[tuple[list[Any], IntArray]] = [(meters, names.of_row)]
        for label, read in (("measure", Measure.named), ("direction", _direction)):
            if label in columns:
                column = table.column(columns[label])
                if None in (meanings := list(map(read, column.texts))):
                    cell = meanings.index(None)
                    wanted = "kW, MW, kWh or MWh" if label == "measure" else "import or export"
                    refuse(
                        column.line_of(cell),
                        f"{shown(column.texts[cell])} is not {wanted}. Correct it.",
                    )
                parts.append((meanings, column.of_row))
            else:
                parts.append(([None], np.zeros_like(names.of_row)))
        sizes = [len(meanings) for meanings, _ in parts]
        keys, of_row = np.unique(
            np.ravel_multi_index([p[1] for p in parts], sizes), return_inverse=True
        )
        combinations = zip(*np.unravel_index(keys, sizes), strict=True)
        # Two spellings of one name are one series.
        merged = Column.of(
            [tuple(p[0][n] for p, n in zip(parts, ns, strict=True)) for ns in combinations],
            table.lines,
        )
        return cls(merged.cells, merged.of_row[of_row], dict(zip(meters, texts, strict=True)))

    def channels(
        self, quantity: Quantity, title: str, table: Table, options: TableOptions
    ) -> tuple[list[Channel], list[Measure]]:
        """For each distinct label, under a column of this quantity."""
        channels, measures, known = [], [], dict[Measure | None, Measure]()
        for meter, own, direction in self.distinct:
            if (own and quantity.measure not in (None, own)) or (direction and quantity.direction):
                refuse(
                    table.line,
                    f"{shown(title)} says what another column says too. Name it 'value'.",
                )
            if own not in known:
                stated = Quantity(own or quantity.measure, is_cumulative=quantity.is_cumulative)
                known[own] = measure_of(stated, title, table, options)
            measures.append(known[own])
            channel = Channel.of(meter, known[own], direction or quantity.direction)
            channels.append(channel._replace(is_loose=quantity.is_loose and not direction))
        return channels, measures


def _direction(text: str) -> Direction | None:
    return direction_named(text) or _LETTERS.get(text.casefold())


def data_rows(
    table: Table, columns: Mapping[Any, int], labels: Iterable[int], setting: Setting
) -> Table:
    """Less the rows of totals, which say so in the meter's column or in one of `labels`, and
    those of 'ignore_meters'."""
    named = [*labels, *([columns["meter"]] if "meter" in columns else [])]
    table = without_summary_rows(table, named, setting.meters.is_name)
    if "meter" not in columns or not setting.options.ignore_meters:
        return table
    names = table.column(columns["meter"])
    kept = ~names.by_row(list(map(setting.ignores, names.texts)), bool)
    if not kept.any():
        refuse(table.line, "'ignore_meters' leaves no row. Check that the file is for this market.")
    return table.take(kept)


def parts_of(
    whole: Table,
    kept: Table,
    timed: Sequence[int],
    labelled: Mapping[int, str],
    valued: Sequence[int],
) -> Parts:
    """`kept` is what `data_rows` leaves of the `whole`."""
    labels = [column for column, label in labelled.items() if not label.startswith("name")]
    others = sorted(set(range(len(whole.titles))) - {*timed, *labels, *valued})
    times, names, values, unread = (
        [title for column in some if (title := whole.titles[column])]
        for some in (timed, labels, valued, others)
    )
    lines = () if len(kept) == len(whole) else np.setdiff1d(whole.lines, kept.lines).tolist()
    return Parts(times, names, values, unread, list(map(str, lines)))
