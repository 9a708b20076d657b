"""Numbers as people write them. One decimal mark holds for a whole table."""

import re
from collections.abc import Iterable
from decimal import Decimal
from typing import Any

from gridtally.formats.fields import shown
from gridtally.formats.tables.cells import refuse
from gridtally.formats.tables.headers import Table
from gridtally.formats.tables.options import TableOptions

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


class Numbers:
    def __init__(self, table: Table, columns: Iterable[int], options: TableOptions) -> None:
        self._mark = options.decimal or _decimal_mark(table, columns)

    def read(self, line: int, cell: Any, power_of_ten: int = 0) -> Decimal | None:
        """An empty cell is None, never zero."""
        if cell is None:
            return None
        text = _signed(cell) if isinstance(cell, str) else repr(cell)
        mark = self._mark if isinstance(cell, str) else "point"
        if len(text) > 60 or not _FORMS[mark].fullmatch(text):
            refuse(
                line,
                f"{shown(cell)} is no number with a decimal {mark}. Correct it, or empty the cell "
                "if there is no value.",
            )
        number = Decimal(text.translate(_TO_PLAIN[mark]))
        if number.adjusted() > 30:
            refuse(line, f"{shown(cell)} is far too large. Correct it.")
        return number.scaleb(power_of_ten) if power_of_ten else number


def _signed(text: str) -> str:
    """With the accountant's (5) and 5- as -5, and no currency sign."""
    text = text.replace("\u2212", "-").strip("$€£¥ \xa0")
    if text.startswith("(") and text.endswith(")"):
        return f"-{text[1:-1]}"
    return f"-{text[:-1]}" if text.endswith("-") else text


def _decimal_mark(table: Table, columns: Iterable[int]) -> str:
    """The mark that some number can only have."""
    shown_by: dict[str, tuple[int, str]] = {}
    doubtful = None
    for line, cell in (pair for column in columns for pair in table.column(column)):
        if isinstance(cell, str) and ("," in cell or "." in cell):
            fits = [name for name, form in _FORMS.items() if form.fullmatch(_signed(cell))]
            if len(fits) == 1:
                shown_by.setdefault(fits[0], (line, cell))
            # Where commas part the cells, a point is a decimal point.
            elif fits and not (table.delimiter == "," and "." in cell):
                doubtful = doubtful or (line, cell)
    if len(shown_by) == 2:
        (first_line, first), (line, second) = sorted(shown_by.values())
        refuse(
            line,
            f"{shown(second)} has one decimal mark, and {shown(first)} in line {first_line} the "
            "other. Write them all one way.",
        )
    if doubtful and not shown_by:
        refuse(
            doubtful[0],
            f"{shown(doubtful[1])} could have a decimal mark or a thousands separator. Set "
            "'decimal' to 'point' or 'comma'.",
        )
    return next(iter(shown_by), "point")
