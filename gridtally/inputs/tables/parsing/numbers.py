"""Numbers as people write them. One decimal mark holds for a whole table."""

import re
from collections.abc import Iterator, Sequence
from decimal import Decimal

import numpy as np
import orjson

from gridtally.arrays import FloatArray
from gridtally.inputs.tables import doubts
from gridtally.inputs.tables.options import TableOptions
from gridtally.inputs.tables.parsing.cells import Cell, half_width, refuse, text_of
from gridtally.inputs.tables.parsing.table import Column, Table
from gridtally.inputs.validation.wording import shown

_BLOCK_CELLS = 50_000  # few enough to stay in the processor's cache
_LARGEST = 1e30
_MARKS = {"point": (".", ","), "comma": (",", ".")}
_GAPS = " \xa0\u202f\u2009'\u2019"


def _form(decimal: str, thousands: str) -> re.Pattern[str]:
    group, point = f"[{thousands}{_GAPS}]", re.escape(decimal)
    whole = (
        rf"[0-9]*+|[1-9][0-9]{{0,2}}(?:{group}[0-9]{{3}})++|[1-9][0-9]?(?:,[0-9]{{2}})+,[0-9]{{3}}"
    )
    if decimal == ",":
        whole = whole.rpartition("|")[0]
    return re.compile(
        rf"[+-]?(?={point}?[0-9])(?:{whole})(?:{point}[0-9]*+)?(?:[eE][+-]?[0-9]{{1,3}})?"
    )


_FORMS = {name: _form(*marks) for name, marks in _MARKS.items()}
_TO_PLAIN = {
    name: str.maketrans(decimal, ".", thousands + _GAPS)
    for name, (decimal, thousands) in _MARKS.items()
}
_LINES_OF = {name: re.compile(rf"(?:(?:{form.pattern})?\n)*+") for name, form in _FORMS.items()}


class Numbers:
    """Reads the cells of some columns of a table. An empty cell is no number, and never zero."""

    def __init__(self, table: Table, columns: Sequence[int], options: TableOptions) -> None:
        self._table, self._columns = table, list(columns)
        self._shown_by: tuple[int, str] | None = None
        self._mark = self._decimal_mark(options)

    def exact(self, line: int, cell: Cell, power_of_ten: int = 0) -> Decimal | None:
        text, mark = (_signed(cell), self._mark) if isinstance(cell, str) else (repr(cell), "point")
        if not text_of(cell):
            return None
        if len(text) > 60 or not _FORMS[mark].fullmatch(text):
            refuse(line, self._why_not(cell))
        number = Decimal(text.translate(_TO_PLAIN[mark]))
        if number.adjusted() > 30:
            refuse(line, f"{shown(cell)} is far too large. Correct it.")
        return number.scaleb(power_of_ten) if power_of_ten else number

    def floats(self, columns: Sequence[int], power_of_ten: int = 0) -> FloatArray:
        """As (rows, columns), with NaN where a cell is empty."""
        table = self._table
        values = np.empty((len(table), len(columns)))
        for rows in self._blocks(columns):
            text = table.text(columns, rows)
            found = None if text is None else self._at_once(f"\n{text}\n", power_of_ten)
            if found is None or found.size != values[rows].size:
                lines = np.repeat(table.lines[rows], len(columns))
                found = self._one_by_one(Column.of(table.cells(columns, rows), lines), power_of_ten)
            values[rows] = found.reshape(-1, len(columns))
        return values

    def _blocks(self, columns: Sequence[int]) -> Iterator[slice]:
        step = _BLOCK_CELLS // len(columns) + 1
        return (slice(start, start + step) for start in range(0, len(self._table), step))

    def _at_once(self, lines: str, power_of_ten: int) -> FloatArray | None:
        """The same as `exact` gives for each line, or None if some need a closer look."""
        if " " in lines:
            lines = "\n".join(map(str.strip, lines.split("\n")))
        if self._mark == "comma" or not _is_bare(lines, "."):
            if not (
                _is_bare(lines, _MARKS[self._mark][0]) or _LINES_OF[self._mark].fullmatch(lines)
            ):
                return None
            lines = lines.translate(_TO_PLAIN[self._mark])
        # Scaled as text, since 54200.5 / 1000 is not always the float nearest to 54.2005.
        scale = f"e{power_of_ten}" if power_of_ten else ""
        items = "," + lines[1:].replace("\n", f"{scale},")
        if "\n\n" in lines:
            items = items.replace(f",{scale},", ",null,").replace(f",{scale},", ",null,")
        try:
            # The fastest parser at hand.
            values = np.array(orjson.loads(f"[{items[1:-1]}]"), dtype=float)
        except orjson.JSONDecodeError:
            return None
        return None if (np.abs(values) > _LARGEST).any() else values

    def _one_by_one(self, column: Column, power_of_ten: int) -> FloatArray:
        first_row = np.unique(column.of_row, return_index=True)[1]
        pairs = zip(column.lines[first_row].tolist(), column.cells, strict=True)
        numbers = [self.exact(line, cell, power_of_ten) for line, cell in pairs]
        return np.asarray(column.by_row([np.nan if n is None else n for n in numbers], float))

    def _why_not(self, cell: Cell) -> str:
        if self._shown_by and isinstance(cell, str) and _marks_that_fit(cell):
            line, other = self._shown_by
            return (
                f"{shown(cell)} has one decimal mark, and {shown(other)} in line {line} the other. "
                "Write them all one way."
            )
        return (
            f"{shown(cell)} is no number with a decimal {self._mark}. Correct it, or empty the "
            "cell if there is no value."
        )

    def _decimal_mark(self, options: TableOptions) -> str:
        """The mark that some number can only have. The option may be meant for another table."""
        # Where commas part the cells, a point is a decimal point unless some comma says otherwise.
        parted_by_commas, doubtful = self._table.delimiter == ",", None
        has_only_points = parted_by_commas and not any(self._marked_cells(","))
        for line, cell in () if has_only_points else self._marked_cells(",", "."):
            fits = _marks_that_fit(cell)
            if len(fits) == 1:
                self._shown_by = line, cell
                options.compare("decimal", fits[0], f"{shown(cell)} has a decimal {fits[0]}")
                return fits[0]
            if fits and not (parted_by_commas and "." in cell):
                doubtful = doubtful or (line, cell)
        if doubtful is None:
            if options.decimal == "comma" and any(self._marked_cells(".")):
                options.compare(
                    "decimal", "point", "where commas part the cells, a point is the decimal mark"
                )
            return "point"
        return str(
            options.use("decimal")
            or refuse(
                doubtful[0],
                f"{shown(doubtful[1])} could have a decimal mark or a thousands separator. Set "
                "'decimal' to 'point' or 'comma'.",
                doubts.decimal(_signed(doubtful[1])),
            )
        )

    def _marked_cells(self, *marks: str) -> Iterator[tuple[int, str]]:
        table, columns = self._table, self._columns
        for rows in self._blocks(columns) if columns else ():
            text = table.text(columns, rows)
            if text is None or any(mark in half_width(text) for mark in marks):
                lines = np.repeat(table.lines[rows], len(columns)).tolist()
                for line, cell in zip(lines, table.cells(columns, rows), strict=True):
                    if isinstance(cell, str) and any(mark in half_width(cell) for mark in marks):
                        yield line, half_width(cell)


def _is_bare(lines: str, decimal_mark: str) -> bool:
    """Whether there is nothing but digits, signs, exponents and this mark."""
    allowed = f"0123456789+-eE\n{decimal_mark}".encode()
    return lines.isascii() and not lines.encode().translate(None, allowed)


def _marks_that_fit(text: str) -> list[str]:
    return [name for name, form in _FORMS.items() if form.fullmatch(_signed(text[:80]))]


def _signed(text: str) -> str:
    """With the accountant's (5) and 5- as -5, and no currency sign."""
    text = half_width(text).replace("\u2212", "-").strip().strip("$€£¥ \xa0")
    if text.startswith("(") and text.endswith(")"):
        return f"-{text[1:-1]}"
    return f"-{text[:-1]}" if text.endswith("-") else text
