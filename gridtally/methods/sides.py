"""The generator side and the load side, and how each shares something pro rata.

Pro rata sharing stays within a *pool*: an island. One more pool, the whole system, takes the
elements of islands in which no unit has any power.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import aslinearoperator

from gridtally.arrays import BoolArray, FloatArray, IntArray, ratio, scatter, sum_by
from gridtally.grid.operating_point import OperatingPoint
from gridtally.methods.method import DEFAULT_GENERATOR_SHARE, Split


@dataclass(frozen=True, eq=False)
class Side:
    members: BoolArray  # by unit
    pool_share: FloatArray  # by pool: the part that this side carries
    pool_fractions: sparse.csr_array  # (units, pools): each member's part of the side's MW
    element_pool: IntArray

    @property
    def share(self) -> FloatArray:
        """By element: the part that this side carries."""
        return self.pool_share[self.element_pool]

    @property
    def present(self) -> BoolArray:
        """By element: this side has power in its pool."""
        return np.asarray(self.pool_fractions.sum(axis=0) > 0)[self.element_pool]

    def spread(self, element_mw: FloatArray) -> Split:
        """All of `element_mw`, to this side's units by their MW."""
        by_pool = scatter(self.element_pool, len(self.pool_share), element_mw)
        return aslinearoperator(self.pool_fractions) @ aslinearoperator(by_pool)


def sides(point: OperatingPoint, generator_share: float | None) -> tuple[Side, Side]:
    """The generator side and the load side. Where one is empty, the other carries its part."""
    return point.derived(
        _sides, DEFAULT_GENERATOR_SHARE if generator_share is None else generator_share
    )


def pro_rata_split(point: OperatingPoint, share: float | None, element_mw: FloatArray) -> Split:
    generators, loads = sides(point, share)
    return generators.spread(generators.share * element_mw) + loads.spread(loads.share * element_mw)


def spread_over_system(point: OperatingPoint, generator_share: float | None) -> FloatArray:
    """By unit: its part of something that belongs to no island."""
    generators, loads = (
        side.pool_fractions @ np.append(np.zeros(point.network.islands.count), side.pool_share[-1])
        for side in sides(point, generator_share)
    )
    return np.asarray(generators + loads)


def size_mw(point: OperatingPoint) -> FloatArray:
    """In a grid with no power at all there is still a margin to pay for: units count alike."""
    return point.power_mw if point.power_mw.any() else np.ones(len(point.power_mw))


def _sides(point: OperatingPoint, generator_share: float) -> tuple[Side, Side]:
    network, supplies = point.network, point.on_generator_side
    system = network.islands.count
    generators = _pool_fractions(point, size_mw(point) * supplies)
    loads = _pool_fractions(point, size_mw(point) * ~supplies)
    has_generators, has_loads = generators.sum(axis=0) > 0, loads.sum(axis=0) > 0
    share = np.where(has_loads, generator_share * has_generators, 1.0)
    bus_island = network.islands.of_bus
    bus_pool = np.where((has_generators | has_loads)[bus_island], bus_island, system)
    element_pool = np.concatenate([bus_pool[network.branches.from_bus], bus_pool])
    return (
        Side(supplies, share, generators, element_pool),
        Side(~supplies, 1 - share, loads, element_pool),
    )


def _pool_fractions(point: OperatingPoint, unit_mw: FloatArray) -> sparse.csr_array:
    island, islands = point.unit_island, point.network.islands.count
    in_island = scatter(island, islands, ratio(unit_mw, sum_by(island, unit_mw, islands)[island]))
    in_system = sparse.csr_array(ratio(unit_mw, np.asarray(unit_mw.sum()))[np.newaxis])
    return sparse.vstack([in_island, in_system]).T.tocsr()
