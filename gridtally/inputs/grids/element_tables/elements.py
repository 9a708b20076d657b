"""The rows of such tables, whose cells are checked as they are read."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Any, NoReturn

from gridtally.diagnostics import Fault, InvalidInputError, Notice, listing
from gridtally.inputs.grids.repairs import as_label

_FLAGS = {"true": True, "1": True, "1.0": True, "false": False, "0": False, "0.0": False}
# No quantity of a grid lies outside these, and no product of a few inside them overflows.
_SMALLEST, _LARGEST = 1e-15, 1e15


def refuse(detail: str) -> NoReturn:
    raise InvalidInputError([Fault("", detail)])


@dataclass(frozen=True)
class KnownColumns:
    """A table's columns, parted by blanks."""

    used: str = ""
    immaterial: str = ""  # to a load flow

    @property
    def known(self) -> frozenset[str]:
        return frozenset(f"{self.used} {self.immaterial}".split())


@dataclass(frozen=True)
class Element:
    table: str
    key: str  # its index or name there
    cells: Mapping[str, Any]

    def refuse(self, detail: str) -> NoReturn:
        refuse(f"Row {self.key[:128]!r} of '{self.table}': {detail}")

    def has(self, column: str) -> bool:
        cell = self.cells.get(column)
        return cell is not None and cell != "" and cell == cell

    def optional(self, column: str) -> float | None:
        """None if it is empty."""
        if not self.has(column):
            return None
        cell = self.cells[column]
        try:
            number = float(cell)
        except (TypeError, ValueError, OverflowError):
            self.refuse(f"'{column}' must be a number, not {str(cell)[:40]!r}.")
        return None if math.isnan(number) else number

    def number(self, column: str, default: float | None = None) -> float:
        number = self.optional(column)
        if number is None:
            return self.refuse(f"Give '{column}' a value.") if default is None else default
        if abs(number) > _LARGEST:
            self.refuse(f"'{column}' is {number:g}, which is too large. Correct it.")
        return number

    def positive(self, column: str, default: float | None = None) -> float:
        if (number := self.number(column, default)) < _SMALLEST:
            self.refuse(f"'{column}' must be above 0.")
        return number

    def limit(self, column: str) -> float | None:
        """None if it is empty or endless."""
        number = self.optional(column)
        return number if number is not None and abs(number) < _LARGEST else None

    def flag(self, column: str, default: bool | None = None) -> bool:
        flag = _FLAGS.get(str(self.cells[column]).strip().lower()) if self.has(column) else default
        return self.refuse(f"'{column}' must be True or False.") if flag is None else flag

    def text(self, column: str) -> str:
        """A whole number is its digits, though a column with gaps holds it as `1.0`."""
        cell = self.cells[column] if self.has(column) else ""
        return f"{float(cell):.15g}" if isinstance(cell, float | Decimal) else str(cell)

    def label(self, column: str) -> str | None:
        return as_label(self.text(column))

    def choice(self, column: str, choices: Sequence[str], default: str | None = None) -> str:
        text = self.text(column) or default
        if text is None or text not in choices:
            self.refuse(f"'{column}' must be one of {listing(filter(None, choices))}.")
        return text


def elements_of(
    table: str, keys: Sequence[str], columns: Sequence[str], rows: Iterable[Sequence[Any]]
) -> dict[str, Element]:
    for kind, names in (("row", keys), ("column", columns)):
        seen: set[str] = set()
        for name in names:
            if name in seen:
                refuse(f"'{table}' has the {kind} {name[:128]!r} twice. Keep one.")
            seen.add(name)
    return {
        key: Element(table, key, dict(zip(columns, row, strict=True)))
        for key, row in zip(keys, rows, strict=True)
    }


def unknown_columns(elements: Iterable[Element], known: frozenset[str]) -> list[str]:
    """Those that hold anything, as `table.column`."""
    found = {
        f"{element.table}.{column}"
        for element in elements
        for column in element.cells.keys() - known
        if element.has(column)
    }
    return sorted(found)


def unread_by_tool(names: Sequence[str], tool: str, is_newer: bool) -> Iterator[Notice]:
    """A tool's load flow reads nothing that a user adds. But a newer tool may have added it."""
    if names and is_newer:
        refuse(
            f"The file is from a later version than {tool}, and it is not known what these do to a "
            f"load flow: {listing(names, most=30)}. Remove them if they do nothing."
        )
    if names:
        detail = f"Tables and columns that the load flow of {tool} does not read, left out"
        yield Notice.about("columns_unused", detail, names)


def version_of(text: str) -> tuple[int, ...]:
    """Major and minor. Empty if it is none."""
    parts = text.split(".")[:2]
    return tuple(map(int, parts)) if all(p.isdecimal() and len(p) < 9 for p in parts) else ()
