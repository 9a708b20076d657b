"""The sensitivity and superposition methods as their definitions read: dense, with loops."""

import numpy as np
from pypower.makeYbus import makeYbus

from tests.support import oracle


def superposed(grid):
    """Solved, Z, each unit's current, and (buses, units) the voltages that it alone causes."""
    solved, case = oracle.solve(grid), oracle.case_of(grid)
    impedance = np.linalg.pinv(makeYbus(100, case["bus"], case["branch"])[0].toarray(), rcond=1e-12)
    current = np.conj(solved.unit_mva / 100 / solved.voltage[solved.unit_bus])
    return solved, impedance, current, impedance[:, solved.unit_bus] * current


def rented_mva(grid):
    """(branches, units) and, for the shunts, by unit."""
    solved, _, _, own = superposed(grid)
    rows = []
    for branch, start, end in zip(grid["branches"], solved.from_bus, solved.to_bus, strict=True):
        tap = branch.get("tap", 1) * np.exp(1j * np.radians(branch.get("shift_deg", 0)))
        drop = solved.voltage[start] / tap - solved.voltage[end]
        current = (own[start] / tap - own[end]) / complex(branch["r_pu"], branch["x_pu"])
        rows.append(100 * drop * np.conj(current))
    shunt_mw = np.array([bus.get("shunt_mw", 0) for bus in grid["buses"]])
    return np.array(rows), ((shunt_mw * solved.voltage) @ np.conj(own)).real


def zbus_loss_mw(grid):
    solved, impedance, current, _ = superposed(grid)
    hermitian = (impedance + impedance.conj().T) / 2
    return (
        100 * (np.conj(current) * (hermitian[:, solved.unit_bus] @ current)[solved.unit_bus]).real
    )


def zbus_parts(grid):
    """(branches, units, 1)"""
    solved, _, _, own = superposed(grid)
    case = oracle.case_of(grid)
    _, from_end, to_end = makeYbus(100, case["bus"], case["branch"])
    at_from = solved.voltage[solved.from_bus, None] * np.conj(from_end @ own)
    at_to = solved.voltage[solved.to_bus, None] * np.conj(to_end @ own)
    return 100 * np.where((solved.p_from >= solved.p_to)[:, None], at_from, at_to).real[..., None]


def _along(grid):
    solved = oracle.solve(grid)
    direction = np.where(solved.p_from >= solved.p_to, 1, -1)[:, None]
    return solved, direction * oracle.dc_sensitivities(grid)[:, solved.unit_bus]


def _other_side(power):
    """(units, units): the fraction of the other side's MW that each partner has."""
    partners = (power[:, None] * power < 0) * np.abs(power)
    return partners / partners.sum(axis=1, keepdims=True)


def ebe_parts(grid):
    """(branches, units, partners): the flow of every exchange."""
    solved, factor = _along(grid)
    power = solved.unit_mva.real
    return power[:, None] * _other_side(power) * (factor[:, :, None] - factor[:, None, :])


def marginal_parts(grid, reference):
    solved, factor = _along(grid)
    power = solved.unit_mva.real
    if reference == "tracing":
        supply, demand = oracle.mixes(solved)
        partners = np.where(power[:, None] > 0, demand[solved.unit_bus], supply[solved.unit_bus])
    else:
        partners = _other_side(power) * (reference == "distributed")
    return (power * (factor - factor @ partners.T))[..., None]


def shares_mw(grid, parts, counterflow, generator_share):
    """(branches, units)"""
    solved = oracle.solve(grid)
    power = solved.unit_mva.real
    rule = {"absolute": np.abs, "dominant": lambda x: np.maximum(x, 0), "net": lambda x: x}
    weights, shares = rule[counterflow](parts).sum(axis=2), np.zeros(parts.shape[:2])
    for k, flow in enumerate(solved.flow_mw):
        for side, share in ((power > 0, generator_share), (power < 0, 1 - generator_share)):
            own, pro_rata = weights[k] * side, power * side / (power * side).sum()
            if counterflow == "net":
                shares[k] += share * (own + (flow - own.sum()) * pro_rata)
            else:
                shares[k] += share * flow * (own / own.sum() if own.sum() > 1e-5 else pro_rata)
    return shares
