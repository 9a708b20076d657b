"""The zone matrix and transit against `runpf`, and beside pypowsybl."""

import statistics
from dataclasses import replace
from functools import partial

import numpy as np
from scipy.sparse.csgraph import breadth_first_order, connected_components

from benchmarks.measure import Figure, cpu_seconds, in_runpf_calls, peak_memory, ratio
from gridtally import Network
from gridtally.arrays import scatter
from gridtally.billing.explain import Explanation
from gridtally.billing.settle import operate
from gridtally.grid.model.zones import Zoning, zones_of
from gridtally.grid.sensitivity.flow_decomposition import decompose_flows
from gridtally.grid.sensitivity.transit import transit
from gridtally.reports.zones import matrix_sheet
from tests.support.grids import matpower_network, priced, submission
from tests.support.results import read, settled

CASE = "case9241pegase"


def zone_tables() -> list[Figure]:
    """Each from a statement that has kept nothing, as one that is opened from the store."""
    statement = settled(submission(matpower_network(CASE), **priced()))
    zones = partial(zones_of, statement.point.network, Zoning())

    def matrix() -> object:
        opened = replace(statement, point=replace(statement.point))
        return matrix_sheet(Explanation(opened), zones()).rows()

    name = f"{CASE} in {len(zones())} zones"
    return [
        in_runpf_calls(f"Zone matrix, {name}", matrix, CASE, 1, rounds=5),
        in_runpf_calls(
            f"Transit, {name}", lambda: transit(replace(statement.point), zones()), CASE, None, 3
        ),
        peak_memory(f"Zone tables, {CASE}, peak memory", 500),
    ]


def zone_flows_beside_pypowsybl() -> list[Figure]:
    """Both start from a grid in memory, solve its AC load flow, and decompose every branch."""
    from tests.support.zones import in_powsybl, largest_difference_mw, powsybl_decomposition

    grid = matpower_network(case := "case1354pegase")
    buses, branches, country = grid.buses, grid.branches, _countries(grid)
    grid = replace(grid, buses=replace(buses, zone=country))
    period = read(submission(grid)).submission

    def decompose() -> tuple:
        point, _ = operate(period)
        zones = zones_of(point.network, Zoning())
        return point, zones, decompose_flows(point, zones)

    point, zones, flows = decompose()
    built, tables = in_powsybl(point, country), []
    peer = cpu_seconds(lambda: tables.append(powsybl_decomposition(*built)))
    own = statistics.median(cpu_seconds(decompose) for _ in range(5))
    off_mw = largest_difference_mw(flows, tables[0], branches.id, zones.names.id)
    name = f"Flow decomposition, {case}"
    return [
        ratio(name, own, peer, "× pypowsybl", 1 / 10),
        Figure(f"{name}, largest difference", off_mw, "MW", 1e-5),
    ]


def _countries(grid: Network) -> np.ndarray:
    """Four rings about the first bus. PowSyBl takes no transformer between two countries."""
    branches, count = grid.branches, len(grid.buses)
    joins = scatter(branches.from_bus, count), scatter(branches.to_bus, count).T
    order = breadth_first_order(joins[0] @ joins[1], 0, directed=False)[0]
    is_transformer = np.flatnonzero((branches.tap != 1) | (branches.shift_deg != 0))
    _, station = connected_components(joins[0][:, is_transformer] @ joins[1][is_transformer])
    first = np.unique(station, return_index=True)[1][station]
    return np.array(["BE", "DE", "FR", "NL"], dtype=object)[np.argsort(order)[first] * 4 // count]


BENCHMARKS = (zone_tables, zone_flows_beside_pypowsybl)
