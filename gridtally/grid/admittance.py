"""The one adapter to PYPOWER: admittance matrices, and the derivatives of bus power.

PYPOWER sees only float arrays with buses numbered from 0 without gaps. Given anything else it
miswires branches, truncates results or drops load, and still reports success.
"""

from dataclasses import dataclass

import numpy as np
from pypower import idx_brch, idx_bus
from pypower.dSbus_dV import dSbus_dV
from pypower.makeYbus import makeYbus
from scipy import sparse

from gridtally.arrays import ComplexArray
from gridtally.grid.network import Network


@dataclass(frozen=True, eq=False)
class Admittance:
    """Each matrix turns bus voltages into currents, in p.u."""

    bus: sparse.csr_array  # (buses, buses): injected at each bus
    from_end: sparse.csr_array  # (branches, buses): into each branch
    to_end: sparse.csr_array


def build_admittance(network: Network) -> Admittance:
    buses, branches = network.buses, network.branches
    bus = np.zeros((len(buses), idx_bus.BS + 1))
    bus[:, idx_bus.BUS_I] = np.arange(len(buses))
    bus[:, idx_bus.GS] = buses.shunt_mw
    bus[:, idx_bus.BS] = buses.shunt_mvar
    branch = np.zeros((len(branches), idx_brch.BR_STATUS + 1))
    branch[:, idx_brch.F_BUS] = branches.from_bus
    branch[:, idx_brch.T_BUS] = branches.to_bus
    # makeYbus divides by an open branch's impedance too, which need not be a real one.
    branch[:, idx_brch.BR_R] = np.where(branches.in_service, branches.r_pu, 0.0)
    branch[:, idx_brch.BR_X] = np.where(branches.in_service, branches.x_pu, 1.0)
    branch[:, idx_brch.BR_B] = branches.b_pu
    branch[:, idx_brch.TAP] = branches.tap
    branch[:, idx_brch.SHIFT] = branches.shift_deg
    branch[:, idx_brch.BR_STATUS] = branches.in_service
    return Admittance(*map(sparse.csr_array, makeYbus(network.base_mva, bus, branch)))


def power_derivatives(
    admittance: sparse.csr_array, voltage_pu: ComplexArray
) -> tuple[sparse.csr_array, sparse.csr_array]:
    """∂S/∂θ and ∂S/∂|V| of S = V·conj(Y·V), each (buses, buses), in p.u. and radians."""
    by_magnitude, by_angle = dSbus_dV(sparse.csr_matrix(admittance), voltage_pu)
    return sparse.csr_array(by_angle), sparse.csr_array(by_magnitude)
