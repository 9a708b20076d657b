"""A table: its header found among the cells, and its body held by column."""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import compress, islice, zip_longest
from typing import Any, NoReturn, TypeVar

import numpy as np

from gridtally.arrays import BoolArray, IntArray
from gridtally.diagnostics import Answer, listing
from gridtally.inputs.tables import doubts
from gridtally.inputs.tables.options import TableOptions
from gridtally.inputs.tables.parsing.cells import (
    Cell,
    Cells,
    Row,
    half_width,
    refuse,
    require_room_for,
    text_of,
)
from gridtally.inputs.tables.parsing.quantities import is_units_row
from gridtally.inputs.validation.wording import did_you_mean, shown

T = TypeVar("T")

_TITLE_LINES, _SAMPLE_CELLS = 30, 50
_REMARK = re.compile("name|description|reason|(comment|note|remark)s?")
_SUMMARY = re.compile(
    "(grand |sub ?|daily |monthly )?(totals?|sum|summe|average|mean|min(imum)?|max(imum)?)"
)


@dataclass(frozen=True, eq=False)
class Column:
    """A column's distinct cells, each of which is read once however often it comes."""

    cells: list[Cell]
    of_row: IntArray  # index into `cells`
    lines: IntArray  # by row

    @classmethod
    def of(cls, cells: Sequence[Cell], lines: IntArray) -> "Column":
        index = {cell: number for number, cell in enumerate(dict.fromkeys(cells))}
        return cls(list(index), np.fromiter(map(index.get, cells), np.int64, len(cells)), lines)

    @property
    def texts(self) -> list[str]:
        return list(map(text_of, self.cells))

    def line_of(self, cell: int) -> int:
        """Where a distinct cell first comes."""
        return int(self.lines[np.argmax(self.of_row == cell)])

    def by_row(self, by_cell: Sequence[Any], dtype: type = np.int64) -> Any:
        return np.array(by_cell, dtype=dtype)[self.of_row]


@dataclass(frozen=True, eq=False)
class Table:
    titles: list[str]
    line: int  # of the header
    rows: list[Row]  # each with a cell for every title
    lines: IntArray  # by row
    delimiter: str | None = None
    above: str = ""  # whatever stands over the header

    def __len__(self) -> int:
        return len(self.rows)

    def cells(self, columns: Sequence[int], rows: slice = slice(None)) -> list[Cell]:
        """Row by row."""
        needed, delimiter = max(columns, default=0) + 1, self.delimiter
        split = (r.split(delimiter, needed) if isinstance(r, str) else r for r in self.rows[rows])
        return [row[column] for row in split for column in columns]

    def text(self, columns: Sequence[int], rows: slice) -> str | None:
        """The same, a cell a line. None if some are a workbook's own numbers."""
        first, after = columns[0], len(self.titles) - columns[-1] - 1
        some, delimiter = self.rows[rows], self.delimiter
        if delimiter and list(columns) == list(range(first, first + len(columns))):
            lines = [row for row in some if isinstance(row, str)]
            if len(lines) == len(some):
                parts = (
                    line.split(delimiter, first)[-1].rsplit(delimiter, after)[0] for line in lines
                )
                return "\n".join(parts).replace(delimiter, "\n")
        cells = self.cells(columns, rows)
        return "\n".join(cells) if set(map(type, cells)) == {str} else None

    def column(self, number: int) -> Column:
        return Column.of(self.cells([number]), self.lines)

    def is_empty(self, column: int) -> bool:
        return not any(map(text_of, self.cells([column])))

    def take(self, kept: BoolArray) -> "Table":
        return replace(self, rows=list(compress(self.rows, kept.tolist())), lines=self.lines[kept])


def plain(title: Cell) -> str:
    return " ".join(re.findall(r"[^\W_]+", half_width(text_of(title)).casefold()))


def is_summary(text: str) -> bool:
    """Whether a row or column of this name only sums up the others."""
    return len(text) < 30 and bool(_SUMMARY.fullmatch(plain(text)))


def is_remark(title: str) -> bool:
    return bool(_REMARK.fullmatch(plain(title)))


def header_row(cells: Cells, is_header: Callable[[list[str]], bool]) -> int | None:
    """`is_header` gets the first of a row's cells that are not empty."""
    for number in range(min(len(cells.rows), _TITLE_LINES)):
        titles = list(islice(filter(None, map(text_of, cells.row(number))), _SAMPLE_CELLS))
        if len(titles) > 1 and is_header(titles):
            return number
    return None


def only_sheet(sheets: list[Cells], holds_table: Callable[[Cells], object], needs: str) -> Cells:
    """Sheets of notes are passed over. One with a table of this kind never is."""
    holding = [sheet for sheet in sheets if holds_table(sheet)]
    if len(holding) > 1 or (len(sheets) > 1 and not holding):
        titles = [str(sheet.sheet) for sheet in holding or sheets]
        refuse(
            None,
            f"The workbook has the sheets {listing(titles)}. Set 'sheet' to the one to read.",
            doubts.sheet(titles),
        )
    return holding[0] if holding else refuse(None, f"No header was found. The table needs {needs}.")


def find_table(
    sheets: list[Cells],
    is_header: Callable[[list[str]], bool],
    needs: str,
    *,
    may_be_empty: bool = False,
) -> Table:
    cells = only_sheet(sheets, lambda sheet: header_row(sheet, is_header) is not None, needs)
    return table_under(cells, header_row(cells, is_header) or 0, may_be_empty=may_be_empty)


def table_under(cells: Cells, at: int, *, may_be_empty: bool = False) -> Table:
    """The table whose header is row `at`. A row of kWh and the like under that is part of it."""
    header, first = cells.rows[at], at + 1
    titles = list(map(text_of, cells.row(at)))
    if first + 1 < len(cells.rows) and is_units_row(under := list(map(text_of, cells.row(first)))):
        pairs = zip_longest(titles, under, fillvalue="")
        titles, first = [f"{title} {unit.strip('-')}".strip() for title, unit in pairs], first + 1
    width = max(number for number, title in enumerate(titles, 1) if title)
    kept = [number for number in range(first, len(cells.rows)) if cells.rows[number] != header]
    if not (kept or may_be_empty):
        refuse(cells.lines[at], "There are no rows under this header.")
    require_room_for(len(kept) * width)
    rows = [_of_width(cells, number, width) for number in kept]
    above = " ".join(text_of(cell) for number in range(at) for cell in cells.row(number))
    lines = np.array(cells.lines, dtype=np.int64)[kept]
    return Table(titles[:width], cells.lines[at], rows, lines, cells.delimiter, above)


def _of_width(cells: Cells, number: int, width: int) -> Row:
    row, delimiter = cells.rows[number], cells.delimiter or ""
    if (row.count(delimiter) + 1 if isinstance(row, str) else len(row)) == width:
        return row
    own = cells.row(number)
    if any(map(text_of, own[width:])):
        cure = "Put quotes round a cell that holds the separator, as 1,5 does."
        refuse(cells.lines[number], f"This row has more cells than the header. {cure}")
    own = own[:width] + [""] * (width - len(own))
    return delimiter.join(own) if isinstance(row, str) else own


def without_summary_rows(
    table: Table, labels: Iterable[int], is_name: Callable[[str], object] = lambda _: False
) -> Table:
    """Less the rows that say 'Total' or the like in one of the `labels` columns."""
    kept = np.ones(len(table), bool)
    for column in map(table.column, labels):
        texts = (
            cell if isinstance(cell, str) and not cell[:1].isdigit() else ""
            for cell in column.cells
        )
        marks = [bool(text) and is_summary(text) and not is_name(text.strip()) for text in texts]
        kept &= ~column.by_row(marks, bool)
    if not kept.any():
        refuse(table.line, "There are no rows under this header but totals.")
    return table.take(kept)


def assign_columns(
    table: Table,
    options: TableOptions,
    meaning_of: Callable[[int], T | None],
    known: Iterable[str],
    cure: str = "Correct its header",
    other_answers: Callable[[list[str]], Iterable[Answer]] = lambda _: (),
) -> dict[T, int]:
    """Each meaning's column. One with none is refused, since it may have been meant to count.

    `other_answers` says what else than leaving them out would do for columns of these titles.
    """
    found: dict[T, int] = {}
    unknown = []
    for column in heeded_columns(table, options):
        title = table.titles[column]
        meaning = meaning_of(column) if title else None
        if meaning is None:
            if not (is_remark(title) or table.is_empty(column)):
                unknown.append(column)
        elif found.setdefault(meaning, column) != column and not unknown:
            refuse_same_columns(table.line, table.titles[found[meaning]], title)
    if unknown:
        titles = [table.titles[column] for column in unknown]
        refuse(
            table.line,
            f"Column {unknown[0] + 1}, {shown(titles[0])}, is not "
            f"known.{did_you_mean(titles[0], known)} {cure}, or name it in 'ignore_columns' "
            "if no bill depends on it.",
            doubts.unknown("ignore_columns", "columns", titles, *other_answers(titles)),
        )
    return found


def refuse_same_columns(line: int | None, first: str, second: str) -> NoReturn:
    refuse(
        line,
        f"The columns {shown(first)} and {shown(second)} give the same thing. Name one of them in "
        "'ignore_columns'.",
        doubts.one_of_columns(first, second),
    )


def names_listed(option: str) -> set[str]:
    return {plain(name) for name in option.split(",")} - {""}


def heeded_columns(table: Table, options: TableOptions) -> list[int]:
    ignored = names_listed(options.ignore_columns)
    return [n for n, title in enumerate(table.titles) if not ignored or plain(title) not in ignored]
