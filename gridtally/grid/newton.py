"""The power balance equations, and Newton–Raphson on them.

At each live bus, in p.u.:

    V·conj(Y·V) − S − w·λ = 0

S is the scheduled injection, λ the imbalance of the bus's island and w the bus's part in
covering it. A single slack is the case where one bus has w = 1, so both kinds of slack are one
system. The imaginary part is dropped where a generator holds the voltage.

The unknowns are the angle at each live bus, then the magnitude at each bus that is not held. A
reference bus's angle is fixed, so its island's λ takes that place.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import SuperLU, splu

from gridtally.arrays import BoolArray, ComplexArray, FloatArray, IntArray
from gridtally.grid.admittance import power_derivatives
from gridtally.grid.islands import Islands

TOLERANCE_PU = 1e-8
MAX_ITERATIONS = 25
_HOPELESS_PU = 1e12


@dataclass(frozen=True, eq=False)
class State:
    voltage_pu: ComplexArray  # by bus; 1 at dead buses, which take no part
    imbalance_pu: FloatArray  # by island


@dataclass(frozen=True, eq=False)
class Equations:
    admittance: sparse.csr_array
    islands: Islands
    reference_bus: IntArray  # by island
    slack_weights: sparse.csr_array  # (buses, islands); each column adds up to 1
    held: BoolArray  # by bus: a generator holds its voltage

    @cached_property
    def p_buses(self) -> IntArray:
        return np.flatnonzero(self.islands.live)

    @cached_property
    def q_buses(self) -> IntArray:
        return np.flatnonzero(self.islands.live & ~self.held)

    @cached_property
    def reference_rows(self) -> IntArray:
        return np.searchsorted(self.p_buses, self.reference_bus)

    @cached_property
    def tolerance_pu(self) -> FloatArray:
        """By equation. Beside a near-zero impedance, rounding alone exceeds the usual bound."""
        rounding_pu = 4 * np.finfo(float).eps * abs(self.admittance).sum(axis=1)
        return self.stack(np.maximum(TOLERANCE_PU, rounding_pu) * (1 + 1j))

    def stack(self, power_pu: ComplexArray) -> FloatArray:
        """Power by bus, as a value by equation."""
        return np.concatenate([power_pu.real[self.p_buses], power_pu.imag[self.q_buses]])

    def mismatch(self, state: State, scheduled_pu: ComplexArray) -> FloatArray:
        voltage = state.voltage_pu
        power_pu = voltage * np.conj(self.admittance @ voltage)
        return self.stack(power_pu - scheduled_pu - self.slack_weights @ state.imbalance_pu)

    def jacobian(self, voltage_pu: ComplexArray) -> sparse.csc_array:
        """∂mismatch/∂unknowns, square."""
        buses, islands = len(voltage_pu), self.islands.count
        by_angle, by_magnitude = power_derivatives(self.admittance, voltage_pu)
        by_any = sparse.hstack([by_angle, by_magnitude, -self.slack_weights], format="csr")
        rows = sparse.vstack([by_any.real[self.p_buses], by_any.imag[self.q_buses]], format="csc")
        columns = np.concatenate([self.p_buses, buses + self.q_buses])
        columns[self.reference_rows] = 2 * buses + np.arange(islands)
        return rows[:, columns]

    def advance(self, state: State, step: FloatArray) -> State:
        angle, magnitude = np.angle(state.voltage_pu), np.abs(state.voltage_pu)
        angle_step = step[: len(self.p_buses)].copy()
        angle_step[self.reference_rows] = 0.0
        angle[self.p_buses] += angle_step
        magnitude[self.q_buses] += step[len(self.p_buses) :]
        return State(magnitude * np.exp(1j * angle), state.imbalance_pu + step[self.reference_rows])


class NoSolutionError(Exception):
    """Newton–Raphson did not converge. `mismatch_pu` is by bus, at its closest approach."""

    def __init__(self, mismatch_pu: FloatArray) -> None:
        super().__init__("The load flow did not converge.")
        self.mismatch_pu = mismatch_pu


def factorise(matrix: sparse.sparray) -> SuperLU:
    """LU factors of a matrix with a grid's symmetric pattern. RuntimeError if it is singular."""
    return splu(
        sparse.csc_array(matrix),
        permc_spec="MMD_AT_PLUS_A",
        diag_pivot_thresh=0.01,
        relax=1,  # a grid's factors have no dense blocks for supernodes to exploit
        panel_size=1,
        options={"SymmetricMode": True},
    )


@np.errstate(all="ignore")  # divergence overflows; the mismatch test catches it
def newton_raphson(equations: Equations, scheduled_pu: ComplexArray, start: State) -> State:
    state = start
    mismatch = closest = equations.mismatch(state, scheduled_pu)
    for _ in range(MAX_ITERATIONS):
        try:
            factors = factorise(equations.jacobian(state.voltage_pu))
        except RuntimeError:
            break
        state = equations.advance(state, -factors.solve(mismatch))
        mismatch = equations.mismatch(state, scheduled_pu)
        if (np.abs(mismatch) <= equations.tolerance_pu).all():
            # One more step is nearly free, and leaves no trace of the starting point in a bill.
            polished = equations.advance(state, -factors.solve(mismatch))
            remaining = np.abs(equations.mismatch(polished, scheduled_pu))
            return polished if (remaining <= equations.tolerance_pu).all() else state
        worst_pu = np.abs(mismatch).max()
        if not worst_pu < _HOPELESS_PU:
            break
        if worst_pu < np.abs(closest).max():
            closest = mismatch
    by_bus = np.zeros(len(scheduled_pu))
    np.maximum.at(by_bus, np.concatenate([equations.p_buses, equations.q_buses]), np.abs(closest))
    raise NoSolutionError(by_bus)
