"""Whole numbers by party and column, which add and subtract exactly however large they grow."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any

import numpy as np
import orjson
from numpy.typing import NDArray

from gridtally.arrays import IntArray
from gridtally.grid.model.network import natural_key
from gridtally.store.forms.columns import (
    THOROUGH,
    compress,
    decompress,
    pack_columns,
    unpack_columns,
)

PERIODS = "periods"  # the column that counts a party's periods

_Parties = tuple[str, ...]
_ROOM = 2**62  # two numbers below this add up within 64 bits; beyond it Python's integers serve


@dataclass(frozen=True, eq=False)
class Accounts:
    """A party or a column that is not there is zero, so either may be new at any time."""

    parties: _Parties
    columns: tuple[str, ...]
    figures: NDArray[Any]  # columns × parties

    @classmethod
    def of_period(cls, parties: _Parties, columns: Mapping[str, NDArray[Any]]) -> "Accounts":
        """From whole numbers, which may be held as floats."""
        rows = [np.ones(len(parties), np.int64), *map(_whole, columns.values())]
        return cls(parties, (PERIODS, *columns), np.array(rows))

    def plus(self, other: "Accounts", sign: int = 1) -> "Accounts":
        if self is NO_ACCOUNTS and sign > 0:
            return other
        kind = object if max(self._size, other._size) >= _ROOM else np.int64
        own, more = self.figures.astype(kind, copy=False), other.figures.astype(kind, copy=False)
        add = np.add if sign > 0 else np.subtract
        if (self.parties, self.columns) == (other.parties, other.columns):
            return Accounts(self.parties, self.columns, add(own, more))
        parties, party_rows = _union(self.parties, other.parties)
        columns, column_rows = _union(self.columns, other.columns)
        figures: NDArray[Any] = np.zeros((len(columns), len(parties)), kind)
        figures[: len(self.columns), : len(self.parties)] = own
        place = np.ix_(column_rows, party_rows)
        figures[place] = add(figures[place], more)
        return Accounts(parties, columns, figures)

    def only(self, party: str) -> "Accounts":
        """Its own account, or those that are named as its own, a NUL, and more."""
        rows = _rows_by_holder(self.parties).get(party, [])
        own = tuple(self.parties[row] for row in rows)
        return Accounts(own, self.columns, self.figures[:, rows])

    def table_of(self, parties: _Parties, columns: tuple[str, ...]) -> NDArray[Any]:
        """These columns × these parties."""
        in_place = Accounts(parties, (), np.zeros((0, len(parties)), np.int64)).plus(self)
        return in_place.table(columns)[:, : len(parties)].copy()

    def __bool__(self) -> bool:
        """Whether any figure is not zero."""
        return bool(self._size)

    def table(self, columns: tuple[str, ...]) -> NDArray[Any]:
        """These columns × parties."""
        held, none = dict(zip(self.columns, self.figures, strict=True)), [0] * len(self.parties)
        return np.array([held.get(name, none) for name in columns], self.figures.dtype)

    def in_order(self) -> IntArray:
        """The rows of the parties that have any period, by name."""
        order = _order(self.parties)
        return order.compress(self.table((PERIODS,))[0, order] != 0)

    @cached_property
    def _size(self) -> int:
        return int(max(self.figures.max(initial=0), -self.figures.min(initial=0)))


NO_ACCOUNTS = Accounts((), (), np.zeros((0, 0), np.int64))


def pack_accounts(accounts: Accounts) -> tuple[bytes, bytes]:
    """The parties, and the figures."""
    figures = pack_columns({"columns": accounts.columns, "figures": accounts.figures})
    return _pack_parties(accounts.parties), figures


def unpack_accounts(parties: bytes, figures: bytes) -> Accounts:
    stored = unpack_columns(figures)
    return Accounts(_unpack_parties(parties), tuple(stored["columns"]), stored["figures"])


@lru_cache(maxsize=16)
def _pack_parties(parties: _Parties) -> bytes:
    return compress(orjson.dumps(parties), THOROUGH)


@lru_cache(maxsize=16)
def _unpack_parties(packed: bytes) -> _Parties:
    return tuple(orjson.loads(decompress(packed)))


@lru_cache(maxsize=16)
def _rows_by_holder(parties: _Parties) -> dict[str, list[int]]:
    rows: dict[str, list[int]] = {}
    for row, name in enumerate(parties):
        rows.setdefault(name.partition("\0")[0], []).append(row)
    return rows


@lru_cache(maxsize=16)
def _order(parties: _Parties) -> IntArray:
    return np.array(sorted(range(len(parties)), key=lambda row: natural_key(parties[row])), int)


@lru_cache(maxsize=32)
def _union(first: _Parties, second: _Parties) -> tuple[_Parties, IntArray]:
    """It begins with the first. With the rows that the second has in it."""
    row_of = {name: row for row, name in enumerate(dict.fromkeys(first + second))}
    return tuple(row_of), np.array([row_of[name] for name in second], np.int64)


def _whole(column: NDArray[Any]) -> NDArray[Any]:
    if column.dtype.kind == "f" and np.abs(column).max(initial=0) >= _ROOM:
        return np.array(list(map(int, column)), object)
    return column.astype(np.int64, copy=False)
