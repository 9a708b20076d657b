"""For methods that move power in pairs of units, and share an island's total by MW × distance.

The pairs are the contracts, and then the pool: each load's uncontracted MW, which all the
uncontracted generation of its island supplies in proportion. The pool's pairs fill a generators ×
loads table, so they are taken a block of generator buses at a time.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import TypeAlias

import numpy as np
from scipy import sparse

from gridtally.arrays import BoolArray, FloatArray, IntArray, ratio, scatter, sum_by
from gridtally.diagnostics import SettlementError, listing
from gridtally.grid.flow.operating_point import OperatingPoint
from gridtally.grid.model.contracts import Contracts
from gridtally.grid.model.network import NEGLIGIBLE_MW
from gridtally.methods.common.interface import Allocation, AllocationProblem, Split
from gridtally.methods.common.sides import Side, sides

# From some generator buses of one island, to some of its buses: the table of (first, second).
Distances: TypeAlias = Callable[[IntArray, IntArray], FloatArray]

_BLOCK_CELLS = 2**18


@dataclass(frozen=True, eq=False)
class MwDistance:
    by_unit: FloatArray  # summed over its pairs
    by_contract: FloatArray


@dataclass(frozen=True, eq=False)
class PairSharing:
    """Every branch of an island is shared alike, since it is the total that the pairs divide."""

    problem: AllocationProblem
    mw_distance: MwDistance

    def allocate(self) -> Allocation:
        problem, (generators, _) = self.problem, self._sides
        unused = ~np.append(self._has_users, False)[generators.element_pool]
        unassigned = float((problem.element_mw * unused) @ problem.weights)
        return Allocation(self.split().matvec(problem.weights), unassigned)

    def split(self) -> Split:
        generators, loads = (
            self._by_distance(side).spread(side.share * self.problem.element_mw)
            for side in self._sides
        )
        return generators + loads

    def contract_parts(self) -> sparse.csr_array:
        """(units, contracts): a contract's part of its seller's share, and of its buyer's."""
        point, contracts = self.problem.point, self.problem.trading.contracts
        far = self._has_users[point.unit_island]
        of_unit = np.where(far, self.mw_distance.by_unit, point.power_mw)
        own = np.where(far[contracts.seller], self.mw_distance.by_contract, contracts.p_mw)
        of_unit = np.maximum(of_unit, contracts.to_parties(own, len(far)))  # a slack may stray
        sold, bought = (
            scatter(party, len(far), ratio(own, of_unit[party]))
            for party in (contracts.seller, contracts.buyer)
        )
        return sold + bought

    def _by_distance(self, side: Side) -> Side:
        own, island = self.mw_distance.by_unit * side.members, side.unit_island
        part = ratio(own, self._by_island(own)[island])
        return replace(side, in_island=np.where(self._has_users[island], part, side.in_island))

    @property
    def _has_users(self) -> BoolArray:
        """By island: some pair has both power and distance. The others go pro rata."""
        return self._by_island(self.mw_distance.by_unit) > 0

    def _by_island(self, by_unit: FloatArray) -> FloatArray:
        point = self.problem.point
        return sum_by(point.unit_island, by_unit, point.network.islands.count)

    @property
    def _sides(self) -> tuple[Side, Side]:
        return sides(self.problem.point, self.problem.generator_share)


def mw_distance(
    point: OperatingPoint,
    contracts: Contracts,
    distances: Distances,
    stated: FloatArray | None = None,
) -> MwDistance:
    """`stated` is by contract: a distance, or NaN."""
    bus, buses = point.network.units.bus, len(point.network.buses)
    traded_mw = _traded_mw(point, contracts)
    supply_part, demand_mw = _pool(point, contracts, traded_mw)
    supply_at, demand_at = sum_by(bus, supply_part, buses), sum_by(bus, demand_mw, buses)
    seller_bus, buyer_bus = bus[contracts.seller], bus[contracts.buyer]
    length = np.full(len(contracts), np.nan) if stated is None else stated.copy()
    to_loads, to_generators = np.zeros((2, buses))  # by bus, weighed by the other side

    supplies, draws = (point.power_mw > 0) & [point.on_generator_side, ~point.on_generator_side]
    size = max(_BLOCK_CELLS // buses, 1)
    for island in np.intersect1d(point.unit_island[supplies], point.unit_island[draws]):
        here = point.unit_island == island
        sources, sinks = np.unique(bus[here & supplies]), np.unique(bus[here & draws])
        for block in np.split(sources, range(size, len(sources), size)):
            table = distances(block, sinks)
            to_loads[block] = table @ demand_at[sinks]
            to_generators[sinks] += supply_at[block] @ table
            own = np.isnan(length) & (traded_mw > 0) & np.isin(seller_bus, block)
            length[own] = table[
                block.searchsorted(seller_bus[own]), sinks.searchsorted(buyer_bus[own])
            ]

    by_contract = np.where(traded_mw > 0, traded_mw * length, 0.0)
    pooled = supply_part * to_loads[bus] + demand_mw * to_generators[bus]
    return MwDistance(pooled + contracts.to_parties(by_contract, len(bus)), by_contract)


def _traded_mw(point: OperatingPoint, contracts: Contracts) -> FloatArray:
    """By contract. They were checked against the readings, from which a slack may stray."""
    traded = contracts.p_mw >= NEGLIGIBLE_MW
    supplied_mw = np.sign(point.injection_mw) * point.power_mw
    for code, role, unmet in (
        ("seller_draws", "seller", supplied_mw[contracts.seller] <= 0),
        ("buyer_supplies", "buyer", supplied_mw[contracts.buyer] >= 0),
    ):
        if (traded & unmet).any():
            raise SettlementError(
                code,
                f"The {role} of {listing(contracts.id[traded & unmet])} is a slack, and solved "
                "with no power to trade. Look for a wrong reading, or remove the contract.",
            )
    return contracts.p_mw * traded


def _pool(
    point: OperatingPoint, contracts: Contracts, traded_mw: FloatArray
) -> tuple[FloatArray, FloatArray]:
    """By unit: its part of its island's uncontracted generation, and its uncontracted load."""
    left_mw = point.power_mw - contracts.to_parties(traded_mw, len(point.power_mw))
    left_mw[left_mw < NEGLIGIBLE_MW] = 0.0
    supply_mw, island = left_mw * point.on_generator_side, point.unit_island
    island_mw = sum_by(island, supply_mw, point.network.islands.count)
    return ratio(supply_mw, island_mw[island]), left_mw - supply_mw
