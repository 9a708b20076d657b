"""A table on its way out: by column until a page of it is asked for, as JSON rows or as CSV."""

import csv
import io
import json
import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from itertools import chain
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from gridtally.arrays import BoolArray, IntArray
from gridtally.billing.money import Currency
from gridtally.inputs.decoding.bulk import cells, in_bulk, rows_from

Row: TypeAlias = dict[str, Any]

_DECIMALS = 9  # of a MW: a milliwatt, under which there is only solver noise
_MANY_AMOUNTS = 500  # among so many, enough are equal to be worth writing once
_FORMULA = re.compile(r"\s*[=+\-@]|[\t\r]")


class Amount(str):
    """Money as text. Unlike other text, it is a number to a spreadsheet."""

    __slots__ = ()


@dataclass(frozen=True, eq=False)
class Amounts:
    """A column of money."""

    minor: IntArray
    currency: Currency


Column: TypeAlias = "NDArray[Any] | Amounts | Mapping[str, Column] | None"


@dataclass(frozen=True, eq=False)
class Sheet:
    """A column may be a group of columns, which is a nested object in JSON, or None for null."""

    length: int
    columns: Mapping[str, Column]
    shown: IntArray | None = None  # the rows of the columns that it has; by default all

    @in_bulk()
    def rows(self, which: slice | IntArray = slice(None), money: type[str] = Amount) -> list[Row]:
        """With `money` as plain `str`, the garbage collector need not follow most of them."""
        shown = np.arange(self.length) if self.shown is None else self.shown
        return _cells(self.columns, shown[which], money)

    def only(self, wanted: BoolArray) -> "Sheet":
        return replace(self, shown=np.flatnonzero(wanted), length=int(wanted.sum()))

    def row(self, number: int) -> Row:
        return self.rows(np.array([number]))[0]

    @property
    def header(self) -> list[str]:
        return list(flat(self.columns))


def figure(value: float) -> float:
    return round(float(value), _DECIMALS) + 0.0


def rounded_cells(column: NDArray[Any], decimals: int = _DECIMALS) -> list[Any]:
    """A column as JSON values, with its figures rounded and no negative zero."""
    return cells(column.round(decimals) + 0.0 if column.dtype.kind == "f" else column)


def flat(row: Mapping[str, Any]) -> Row:
    """`{"loss": {"mw": 1}}` as `{"loss_mw": 1}`."""
    flattened: Row = {}
    for name, value in row.items():
        if isinstance(value, Mapping):
            flattened |= {f"{name}_{inner}": cell for inner, cell in flat(value).items()}
        else:
            flattened[name] = value
    return flattened


def csv_lines(header: list[str], rows: Iterable[Mapping[str, Any]]) -> Iterator[str]:
    """An object that the header names whole, such as a branch's `owners`, is one cell of JSON."""
    flattened = ({**row, **flat(row)} for row in rows)
    return csv_table(header, ([row.get(name) for name in header] for row in flattened))


def csv_table(header: list[str], rows: Iterable[list[Any]]) -> Iterator[str]:
    """RFC 4180, in pieces of a size that is worth sending."""
    buffer = io.StringIO()
    writer = csv.writer(buffer)
    for row in chain([header], rows):
        writer.writerow(map(_csv_cell, row))
        if buffer.tell() > 65_536:
            yield buffer.getvalue()
            buffer.seek(0)
            buffer.truncate()
    yield buffer.getvalue()


def _csv_cell(value: Any) -> Any:
    if isinstance(value, bool | list | dict):
        return json.dumps(value, ensure_ascii=False)
    if isinstance(value, str) and not isinstance(value, Amount) and _FORMULA.match(value):
        return "'" + value  # so that a spreadsheet shows it, and does not run it
    return value


def _cells(column: Column, rows: IntArray, money: type[str]) -> list[Any]:
    if column is None:
        return [None] * len(rows)
    if isinstance(column, Amounts):
        return _amounts(column.minor[rows], column.currency, money)
    if isinstance(column, Mapping):
        return rows_from(
            {name: _cells(inner, rows, money) for name, inner in column.items()}, len(rows)
        )
    return rounded_cells(column[rows])


def _amounts(minor: IntArray, currency: Currency, money: type[str]) -> list[str]:
    if len(minor) < _MANY_AMOUNTS:
        return list(map(money, currency.texts(minor)))
    distinct, which = np.unique(minor, return_inverse=True)
    texts = np.fromiter(map(money, currency.texts(distinct)), object, len(distinct))
    return list(texts[which].tolist())
