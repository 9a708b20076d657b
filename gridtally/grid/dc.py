"""The DC model: flows that are linear in the injections, with no loss."""

import numpy as np
from scipy import sparse

from gridtally.arrays import FloatArray, IntArray, scatter
from gridtally.grid.network import Network
from gridtally.grid.newton import factorise


class DcModel:
    """flow = b·(θ_from − θ_to), with each island balanced at its reference bus.

    Every method takes a vector, or a matrix with one case in each column.
    """

    def __init__(self, network: Network, reference_bus: IntArray, susceptance_pu: FloatArray):
        branches, buses = network.branches, len(network.buses)
        self._free = network.islands.live
        self._free[reference_bus] = False
        # (buses, branches): +1 at the from bus, -1 at the to bus
        self.incidence = scatter(branches.from_bus, buses) - scatter(branches.to_bus, buses)
        free_incidence = self.incidence[self._free]
        self._flow_by_angle = (sparse.diags_array(susceptance_pu) @ free_incidence.T).tocsr()
        self._factors = factorise(free_incidence @ self._flow_by_angle)

    def angles(self, injection_pu: FloatArray) -> FloatArray:
        """By bus, in radians from the reference bus."""
        angles = np.zeros(injection_pu.shape)
        angles[self._free] = self._factors.solve(injection_pu[self._free])
        return angles

    def flows(self, injection: FloatArray) -> FloatArray:
        """By branch, from its from bus, in the unit of `injection`."""
        return np.asarray(self._flow_by_angle @ self._factors.solve(injection[self._free]))

    def sensitivity(self, by_branch: FloatArray) -> FloatArray:
        """By bus: how Σ by_branch·flow answers to its injection. The transpose of `flows`."""
        by_bus = np.zeros((len(self._free), *by_branch.shape[1:]))
        by_bus[self._free] = self._factors.solve(self._flow_by_angle.T @ by_branch)
        return by_bus
