"""Proportional sharing: whose power passes each bus.

A bus's *generator mix* is each generator's share in all that arrives there, and its *load mix*
each load's share in all that leaves. For one side, with p the units' MW and F[i, j] the MW that
bus i exchanges with a neighbour j that is nearer to that side's units:

    K = diag(local p + F·1) − F         (the modified Kirchhoff matrix)
    mix[i, u] = K⁻¹[i, bus of u] · p[u]

Every row of the mix adds up to 1. Loops need no special care, since K is factorised, not swept.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import dijkstra
from scipy.sparse.linalg import LinearOperator, splu

from gridtally.arrays import BoolArray, FloatArray, IntArray, scatter
from gridtally.grid.network import NEGLIGIBLE_MW
from gridtally.grid.operating_point import OperatingPoint


@dataclass(frozen=True, eq=False)
class Directions:
    """By branch: which way its power runs."""

    sending_bus: IntArray
    receiving_bus: IntArray
    sent_mw: FloatArray
    arrived_mw: FloatArray  # negative where the branch is fed from both ends

    @property
    def delivers(self) -> BoolArray:
        return (self.sent_mw >= NEGLIGIBLE_MW) & (self.arrived_mw >= NEGLIGIBLE_MW)


@dataclass(frozen=True, eq=False)
class Mix:
    shares: LinearOperator  # (units, buses): each unit's share in each bus's mix
    defined: BoolArray  # by bus: some unit of this side is joined to it by flows


def directions(point: OperatingPoint) -> Directions:
    branches, forward = point.network.branches, point.p_from_mw >= point.p_to_mw
    return Directions(
        sending_bus=np.where(forward, branches.from_bus, branches.to_bus),
        receiving_bus=np.where(forward, branches.to_bus, branches.from_bus),
        sent_mw=np.maximum(point.p_from_mw, point.p_to_mw),
        arrived_mw=-np.minimum(point.p_from_mw, point.p_to_mw),
    )


def generator_mix(point: OperatingPoint) -> Mix:
    flows = point.derived(directions)
    unit_mw = point.power_mw * point.on_generator_side
    return _mix(point, unit_mw, flows.sending_bus, flows.receiving_bus, flows.arrived_mw)


def load_mix(point: OperatingPoint) -> Mix:
    flows = point.derived(directions)
    unit_mw = point.power_mw * ~point.on_generator_side
    return _mix(point, unit_mw, flows.receiving_bus, flows.sending_bus, flows.sent_mw)


def _mix(
    point: OperatingPoint, unit_mw: FloatArray, near: IntArray, far: IntArray, link_mw: FloatArray
) -> Mix:
    """Each branch passes the mix of its `near` bus on to its `far` bus, with weight `link_mw`."""
    buses = len(point.network.buses)
    local = scatter(point.network.units.bus, buses, unit_mw)
    local_mw = local.sum(axis=1)
    links = point.derived(directions).delivers
    defined = _reachable(local_mw > 0, near[links], far[links])
    links &= defined[near]
    exchange = sparse.csr_array((link_mw[links], (far[links], near[links])), shape=(buses, buses))
    through_mw = np.where(defined, local_mw + exchange.sum(axis=1), 1.0)
    kirchhoff = splu((sparse.diags_array(through_mw) - exchange).tocsc(), relax=1, panel_size=1)

    def to_units(by_bus: FloatArray) -> FloatArray:
        return np.asarray(local.T @ kirchhoff.solve(by_bus, trans="T"))

    def to_buses(by_unit: FloatArray) -> FloatArray:
        return np.asarray(kirchhoff.solve(local @ by_unit))

    shares = LinearOperator(
        (len(unit_mw), buses),
        matvec=to_units,
        matmat=to_units,
        rmatvec=to_buses,
        rmatmat=to_buses,
        dtype=float,
    )
    return Mix(shares, defined)


def _reachable(sources: BoolArray, tails: IntArray, heads: IntArray) -> BoolArray:
    if not sources.any():
        return sources
    graph = sparse.csr_array((np.ones(len(tails)), (tails, heads)), shape=(len(sources),) * 2)
    hops = dijkstra(graph, indices=np.flatnonzero(sources), min_only=True)
    return np.asarray(np.isfinite(hops))
