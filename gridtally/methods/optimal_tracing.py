"""Optimal tracing: of all the ways to trace the flows, the one with the fairest charges per MW.

Each side of each island is solved alone. Units of one side on one bus have the same choices, so
they get the same charge per MW and are solved as one.
"""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import aslinearoperator

from gridtally.arrays import FloatArray
from gridtally.grid.model.network import Network
from gridtally.methods import tracing
from gridtally.methods.common.fair_prices import Prices, least_squares, min_max
from gridtally.methods.common.interface import Allocation, AllocationProblem, Method, Option, Split
from gridtally.methods.common.sides import Side, sides
from gridtally.methods.common.tracings import Tracings

MAX_BUSES = 300
MAX_BRANCHES = 500

_SOLVERS = {"min_max": min_max, "postage_stamp": least_squares}

OBJECTIVE = Option(
    "objective",
    "min_max",
    "Make the highest charge per MW as low as can be, and then the next; or bring all charges per "
    "MW as near to equal as can be, in least squares.",
    choices=tuple(_SOLVERS),
)


def validate(network: Network, *_: Any) -> Iterator[str]:
    buses, branches = int(network.islands.live.sum()), int(network.branches.in_service.sum())
    if buses > MAX_BUSES or branches > MAX_BRANCHES:
        yield (
            f"Optimal tracing takes at most {MAX_BUSES} buses and {MAX_BRANCHES} branches in "
            f"service, and this grid has {buses} and {branches}. Choose method 'tracing', which "
            "takes any size."
        )


def allocate(problem: AllocationProblem) -> Allocation:
    shares, unassigned_mw = _trace(problem)
    return Allocation(shares.matvec(problem.weights), float(unassigned_mw @ problem.weights))


def _trace(problem: AllocationProblem) -> tuple[Split, FloatArray]:
    """The split, and by element the MW that had no user and went pro rata."""
    generators, loads = sides(problem.point, problem.generator_share)
    supplied, unsupplied_mw = _trace_side(problem, generators, with_flows=True)
    drawn, undrawn_mw = _trace_side(problem, loads, with_flows=False)
    return supplied + drawn, unsupplied_mw + undrawn_mw


def _trace_side(
    problem: AllocationProblem, side: Side, *, with_flows: bool
) -> tuple[Split, FloatArray]:
    point, side_mw = problem.point, side.share * problem.element_mw
    amount, users = side_mw * problem.weights, side.members & (point.power_mw > 0)
    islands = [users & (point.unit_island == n) for n in np.unique(point.unit_island[users])]
    choices = [(units, Tracings.of(point, units, with_flows=with_flows)) for units in islands]
    choices = [(units, ways) for units, ways in choices if amount[ways.branch].any()]

    # Where there is nothing to choose, as on a branch that only takes loss, `tracing` decides.
    rest_mw = side_mw.copy()
    for _, ways in choices:
        rest_mw[ways.branch] = 0.0
    plain = tracing.METHOD.default_options
    rest, unassigned_mw = tracing.trace(
        replace(problem, element_mw=rest_mw, generator_share=float(with_flows), options=plain)
    )
    fixed = rest.matvec(problem.weights)

    chosen = sparse.csr_array(rest.shape)
    for units, ways in choices:
        at_origin = units[:, None] & (point.network.units.bus[:, None] == ways.origins)
        mean_price = (amount[ways.branch].sum() + fixed[units].sum()) / ways.origin_mw.sum()
        prices = Prices(
            ways.prices(amount / mean_price),
            fixed @ at_origin / ways.origin_mw / mean_price,
            ways.origin_mw / ways.origin_mw.sum(),
        )
        solution = _SOLVERS[problem.options[OBJECTIVE.name]](ways.polytope(), prices)
        to_units = sparse.csr_array(at_origin * point.power_mw[:, None] / ways.origin_mw)
        chosen += to_units @ ways.shares(solution, len(side_mw))
    return rest + aslinearoperator(chosen @ sparse.diags_array(side_mw)), unassigned_mw


METHOD = Method(
    name="optimal_tracing",
    summary="Of all the ways to trace the flows, the one whose charges per MW are most even. Up to "
    f"{MAX_BUSES} buses.",
    charges=("usage", "cost"),
    allocate=allocate,
    split=lambda problem: _trace(problem)[0],
    options=(OBJECTIVE,),
    validate=validate,
    needs_load_flow=False,
)
