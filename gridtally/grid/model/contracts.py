"""Bilateral contracts between units. What is not contracted trades in the pool."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from gridtally.arrays import FloatArray, IntArray, sum_by
from gridtally.grid.model.network import Table


@dataclass(frozen=True, eq=False)
class Contracts(Table):
    seller: IntArray  # rows of the units in service
    buyer: IntArray
    p_mw: FloatArray
    path: NDArray[np.object_]  # each a list of branch ids from seller to buyer, or None

    def to_parties(self, by_contract: FloatArray, units: int) -> FloatArray:
        """By unit: the sum over the contracts in which it sells or buys."""
        return sum_by(np.append(self.seller, self.buyer), np.tile(by_contract, 2), units)
