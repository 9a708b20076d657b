"""How well a network agrees with the voltages that its file came with.

A solved case balances at every bus: V conj(Y V) is the power that its units inject. Where ours does
not, the file was misread there, or was changed after it was solved. A misread branch moves
every bill, so the warning stays with the network.
"""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Literal, TypeAlias

import numpy as np
from scipy.sparse.linalg import splu

from gridtally.arrays import BoolArray, ComplexArray, FloatArray, IntArray, ratio
from gridtally.diagnostics import Notice
from gridtally.grid.flow.admittance import Admittance, build_admittance
from gridtally.grid.model.islands import find_islands
from gridtally.grid.model.network import NEGLIGIBLE_MW, Network

Verdict: TypeAlias = Literal["agrees", "differs", "unsolved", "no_voltages"]

# A solver stops short of zero: PSS/E at 0.1 MW and 0.1 Mvar a bus. A feeder's are far smaller.
_SOLVER_TOLERANCE_MVA, _SHARE_OF_MEAN_UNIT = 0.2, 0.01
_SHARE_OF_THROUGHPUT = 0.002
_STANDS_OUT_BY = 5  # times the tolerance
_MOST_DECIMALS = 8
# A tap or reactance with fewer decimals than files print is a round figure, and so exact.
_COARSEST_TAP, _COARSEST_IMPEDANCE_PU = 1e-4, 1e-5


@dataclass(frozen=True)
class VoltageCheck:
    verdict: Verdict
    buses_checked: int = 0
    buses_agreeing: int = 0
    largest_mismatch_mva: float | None = None  # beyond what the file's digits explain
    outliers: tuple[str, ...] = ()  # worst first

    @property
    def summary(self) -> str:
        if self.verdict == "no_voltages":
            return "The file has a flat start or no voltages, so there is nothing to compare."
        count = f"{self.buses_agreeing} of {self.buses_checked} buses balance"
        if self.verdict == "unsolved":
            return f"The file is not a solved case: only {count} at its voltages."
        if self.buses_agreeing == self.buses_checked:
            return f"All {self.buses_checked} buses balance at the file's voltages."
        return (
            f"{count} at the file's voltages. The largest mismatch is "
            f"{self.largest_mismatch_mva:,.3f} MVA."
        )

    def warnings(self) -> Iterator[Notice]:
        if self.outliers:
            detail = (
                "The file is a solved case, but some buses do not balance at its voltages, by up "
                f"to {self.largest_mismatch_mva:,.3f} MVA. It was changed after it was solved, or "
                "is misread there. Bills come from a new load flow, so this matters only if the "
                "grid is wrong. Check the branches, shunts and units at"
            )
            yield Notice.about("voltage_mismatch", detail, self.outliers)


def with_voltage_warning(network: Network) -> Network:
    return replace(network, warnings=(*network.warnings, *check_voltages(network).warnings()))


def check_voltages(network: Network) -> VoltageCheck:
    """A file in which no more than half of the buses balance is taken as not solved."""
    if not _has_voltages(network):
        return VoltageCheck("no_voltages")
    admittance = build_admittance(network)
    voltage = _voltages_pu(network, admittance)
    mismatch_pu = voltage * np.conj(admittance.bus @ voltage) - _injections_pu(network)
    checked = network.islands.live & np.isfinite(mismatch_pu)
    if not checked.any():
        return VoltageCheck("no_voltages")
    from_pu = voltage[network.branches.from_bus] * np.conj(admittance.from_end @ voltage)
    flow_pu = np.nan_to_num(np.abs(from_pu))
    left_mva = network.base_mva * _beyond_rounding_pu(network, mismatch_pu, checked, flow_pu)
    excess = left_mva / _tolerance_mva(network, flow_pu)
    buses, agreeing = int(checked.sum()), int((excess[checked] <= 1).sum())
    if 2 * agreeing <= buses:
        return VoltageCheck("unsolved", buses, agreeing, float(left_mva.max()))
    worst = np.argsort(-left_mva, kind="stable")
    outliers = tuple(network.buses.id[worst[excess[worst] > _STANDS_OUT_BY]])
    verdict: Verdict = "differs" if outliers else "agrees"
    return VoltageCheck(verdict, buses, agreeing, float(left_mva.max()), outliers)


def _has_voltages(network: Network) -> bool:
    """In a flat start no branch has an angle across it."""
    angle_deg, branches = network.buses.angle_deg, network.branches
    across_deg = np.abs(angle_deg[branches.from_bus] - angle_deg[branches.to_bus])
    has_model = not np.isnan(branches.impedance_pu[branches.in_service]).any()
    return has_model and bool((across_deg[branches.in_service] > 0).any())


def _voltages_pu(network: Network, admittance: Admittance) -> ComplexArray:
    """NaN where there is none. That of a bus with no unit, such as a star point, is worked out."""
    buses, units, live = network.buses, network.units, network.islands.live
    voltage = np.where(live, buses.v_pu * np.exp(1j * np.radians(buses.angle_deg)), 1.0)
    passive = np.setdiff1d(np.flatnonzero(np.isnan(voltage)), units.bus[units.in_service])
    if len(passive):
        known, rows = voltage.copy(), admittance.bus[passive]
        known[passive] = 0.0
        with suppress(RuntimeError):  # singular, and so they stay unknown
            voltage[passive] = splu(rows[:, passive].tocsc()).solve(-(rows @ known))
    return voltage


def _injections_pu(network: Network) -> ComplexArray:
    units, injection_mva = network.units, np.zeros(len(network.buses), complex)
    np.add.at(
        injection_mva, units.bus, units.in_service * units.sign * (units.p_mw + 1j * units.q_mvar)
    )
    return np.asarray(injection_mva / network.base_mva)


def _tolerance_mva(network: Network, flow_pu: FloatArray) -> FloatArray:
    """By bus."""
    branches, units = network.branches, network.units.take(network.units.in_service)
    ends = np.concatenate([branches.from_bus, branches.to_bus])
    through_mva = network.base_mva * np.bincount(ends, np.tile(flow_pu, 2), len(network.buses)) / 2
    mean_mva = max(float(np.hypot(units.p_mw, units.q_mvar).mean()), NEGLIGIBLE_MW)
    solver_mva = min(_SOLVER_TOLERANCE_MVA, _SHARE_OF_MEAN_UNIT * mean_mva)
    return np.asarray(solver_mva + _SHARE_OF_THROUGHPUT * through_mva)


def _beyond_rounding_pu(
    network: Network, mismatch_pu: ComplexArray, checked: BoolArray, flow_pu: FloatArray
) -> FloatArray:
    """By bus: the size of the mismatch that the file's last digits cannot explain."""
    buses, branches, units = len(network.buses), network.branches, network.units
    # As (P and Q, buses). A load flow finds the slack's P, and the Q that holds a voltage.
    free = np.array([~checked, ~checked])
    free[0, units.bus[units.in_service & units.slack]] = True
    free[1, units.bus[units.holds_voltage]] = True
    parts = np.where(free, 0.0, [mismatch_pu.real, mismatch_pu.imag])
    rounding_pu = _rounding_pu(network, flow_pu)

    def of_groups(group: IntArray) -> FloatArray:
        """An error in a branch's flow cancels within a group that has both its ends."""
        ends = group[branches.from_bus], group[branches.to_bus]
        left = [
            np.abs(np.bincount(group, part, buses))
            - sum(np.bincount(end, doubt * (ends[0] != ends[1]), buses) for end in ends)
            for part, doubt in zip(parts, rounding_pu, strict=True)
        ]
        is_free = [np.bincount(group, each, buses) > 0 for each in free]
        return np.asarray(np.hypot(*np.where(is_free, 0.0, np.maximum(left, 0.0)))[group])

    # Across a near-zero impedance the last digit is many MW, which would hide any error nearby.
    stiff = network.base_mva * rounding_pu.max(axis=0) > 10 * _SOLVER_TOLERANCE_MVA
    alone = np.arange(buses)
    joined = find_islands(buses, branches.from_bus[stiff], branches.to_bus[stiff], alone).of_bus
    return np.maximum(of_groups(alone), of_groups(joined))


def _rounding_pu(network: Network, flow_pu: FloatArray) -> FloatArray:
    """As (P and Q, branches): how far the last printed digits can move a branch's flow.

    With series admittance g + jb, P moves by |g| dV + |b| dθ, and Q by |b| dV + |g| dθ, at 1 p.u.
    """
    buses, branches = network.buses, network.branches
    dv = np.full(len(branches), _last_digit(buses.v_pu))
    if dv[0] == 10.0**-_MOST_DECIMALS:  # perhaps they were printed in kV
        base_kv = np.fmin(buses.base_kv[branches.from_bus], buses.base_kv[branches.to_bus])
        step_kv = _last_digit(buses.v_pu * buses.base_kv, least_decimals=1)
        dv = np.maximum(dv, ratio(np.full(len(branches), step_kv), np.nan_to_num(base_kv)))
    tapped = branches.tap != 1
    dv += tapped * min(_last_digit(branches.tap[tapped]), _COARSEST_TAP) / 2
    dangle = np.radians(_last_digit(buses.angle_deg))
    dz = min(_last_digit(branches.x_pu), _COARSEST_IMPEDANCE_PU) / 2
    y = branches.admittance_pu
    v_pu = np.nan_to_num(buses.v_pu, nan=1.0)
    scale = np.maximum(1.0, v_pu[branches.from_bus] * v_pu[branches.to_bus]) / branches.tap
    g, b = scale * np.abs(y.real), scale * np.abs(y.imag)
    return np.asarray([g * dv + b * dangle, b * dv + g * dangle] + flow_pu * np.abs(y) * dz)


def _last_digit(values: FloatArray, least_decimals: int = 2) -> float:
    """The step in which most are printed: 0.001 for 1.045. A reader may have computed a few."""
    values = np.unique(values[~np.isnan(values)])  # many buses may be held at 1.0
    for step in 10.0 ** -np.arange(least_decimals, _MOST_DECIMALS):
        steps = values / step
        if len(values) and np.mean(np.abs(steps - np.round(steps)) < 1e-5) >= 0.8:
            return float(step)
    return 10.0**-_MOST_DECIMALS
