"""Families of coalitions, too many to hold: each gives its members a slice at a time."""

from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from gridtally.arrays import BoolArray, FloatArray, IntArray


@dataclass(frozen=True, eq=False)
class Subsets:
    """Every coalition but the empty and the grand one. Number k is the bits of k + 1."""

    bit_of_player: IntArray
    name = "subsets"

    def __len__(self) -> int:
        return int(2 ** len(self.bit_of_player)) - 2

    def members(self, which: range) -> BoolArray:
        """(players, coalitions)"""
        numbers = np.arange(which.start + 1, which.stop + 1, dtype=np.int32)
        return np.asarray(numbers & (1 << self.bit_of_player[:, None]).astype(np.int32) != 0)

    def total(self, by_player: FloatArray) -> FloatArray:
        """By coalition: the sum over its members."""
        sums = np.zeros(1)
        for value in by_player[np.argsort(self.bit_of_player)]:
            sums = np.concatenate([sums, sums + value])
        return sums[1:-1]


@dataclass(frozen=True, eq=False)
class Arcs:
    """With the players seated round a table in `order`: `length` of them, from `start` on."""

    order: IntArray
    start: IntArray
    length: IntArray
    name = "arcs"

    def __len__(self) -> int:
        return len(self.start)

    def members(self, which: range) -> BoolArray:
        seat = np.argsort(self.order)[:, None]
        start = self.start[which.start : which.stop]
        end = start + self.length[which.start : which.stop]
        return np.asarray((seat >= start) & (seat < end) | (seat < end - len(self.order)))

    def total(self, by_player: FloatArray) -> FloatArray:
        running = np.concatenate([[0.0], np.cumsum(np.tile(by_player[self.order], 2))])
        return np.asarray(running[self.start + self.length] - running[self.start])


Coalitions: TypeAlias = Subsets | Arcs


def random_order(players: int, seed: int, number: int) -> IntArray:
    # Raw bits, because NumPy promises never to change those, and does change its shuffles.
    return np.argsort(np.random.PCG64([seed, number]).random_raw(players), kind="stable")


def slices(count: int, size: int, start: int = 0) -> list[range]:
    return [range(first, min(first + size, count)) for first in range(start, count, size)]
