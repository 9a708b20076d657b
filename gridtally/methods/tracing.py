"""Tracing: an element is paid for by those whose power passes through it."""

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import aslinearoperator

from gridtally.arrays import FloatArray, IntArray, ratio, scatter
from gridtally.grid.mixes import Mix, directions, generator_mix, load_mix
from gridtally.grid.network import NEGLIGIBLE_MW
from gridtally.grid.operating_point import OperatingPoint
from gridtally.methods.method import CHARGES, Allocation, Method, Option, Split, Task
from gridtally.methods.sides import sides

LOAD_MIX_AT = Option(
    "load_mix_at",
    "receiving",
    "The end of a branch whose load mix pays for it. 'sending' reproduces the Kirchhoff-matrix "
    "studies, which charge a load for lines that carry nothing to it.",
    choices=("receiving", "sending"),
)


def split(task: Task) -> Split:
    return trace(task)[0]


def allocate(task: Task) -> Allocation:
    shares, unassigned_mw = trace(task)
    return Allocation(shares.matvec(task.weights), float(unassigned_mw @ task.weights))


def trace(task: Task) -> tuple[Split, FloatArray]:
    """The split, and by element the MW that had no user and went pro rata."""
    point = task.point
    users = (point.derived(_generators), point.derived(_loads, task.options[LOAD_MIX_AT.name]))
    parts, unassigned_mw = [], np.zeros(len(task.element_mw))
    for side, (mix, taken_at) in zip(sides(point, task.generator_share), users, strict=True):
        side_mw = side.share * task.element_mw
        left_mw = side_mw * (1 - taken_at.sum(axis=0))
        traced = mix.shares @ aslinearoperator(taken_at @ sparse.diags_array(side_mw))
        parts.append(traced + side.spread(left_mw))
        unassigned_mw += left_mw
    return parts[0] + parts[1], unassigned_mw


def _generators(point: OperatingPoint) -> tuple[Mix, sparse.csr_array]:
    mix = point.derived(generator_mix)
    return mix, _taken_at(point, mix, point.derived(directions).sending_bus)


def _loads(point: OperatingPoint, load_mix_at: str) -> tuple[Mix, sparse.csr_array]:
    mix, flows = point.derived(load_mix), point.derived(directions)
    beyond = flows.delivers & mix.defined[flows.receiving_bus] & (load_mix_at == "receiving")
    return mix, _taken_at(point, mix, np.where(beyond, flows.receiving_bus, flows.sending_bus))


def _taken_at(point: OperatingPoint, mix: Mix, branch_bus: IntArray) -> sparse.csr_array:
    """(buses, elements): the fraction of each element that is shared by each bus's mix.

    A branch takes the mix of `branch_bus`, but one that is fed from both ends also takes that of
    its other end, by what each feeds. An idle branch takes none. A shunt takes its own bus's.
    """
    flows, buses = point.derived(directions), len(point.network.buses)
    fed_mw = point.flow_mw()
    fed_back_mw = np.where(-flows.arrived_mw >= NEGLIGIBLE_MW, -flows.arrived_mw, 0.0)
    main = scatter(branch_bus, buses, ratio(fed_mw, fed_mw + fed_back_mw))
    other = scatter(flows.receiving_bus, buses, ratio(fed_back_mw, fed_mw + fed_back_mw))
    everywhere = sparse.hstack([main + other, sparse.eye_array(buses)], format="csr")
    return sparse.diags_array(mix.defined.astype(float)) @ everywhere


METHOD = Method(
    name="tracing",
    summary="Proportional sharing: a branch is paid for by the generators whose power flows "
    "through it and the loads that this power reaches.",
    charges=CHARGES,
    allocate=allocate,
    split=split,
    options=(LOAD_MIX_AT,),
    needs_load_flow=False,
)
