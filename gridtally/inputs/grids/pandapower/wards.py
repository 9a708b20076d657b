"""Ward equivalents. What one draws stands for load beyond the grid's edge, and so is no loss."""

import numpy as np

from gridtally.diagnostics import InvalidInputError, SettlementError
from gridtally.grid.flow.load_flow import LoadFlowOptions, solve_load_flow
from gridtally.inputs.grids.document.builder import read_network_document
from gridtally.inputs.grids.element_tables.circuit import Circuit
from gridtally.inputs.grids.repairs import Row


def move_shunts_into_loads(circuit: Circuit, wards: list[tuple[Row, float]]) -> None:
    """Each ward's `pz_mw` leaves its bus's shunt for its load, at the solved voltage."""
    v_pu = {bus: fields["v_pu"] for bus, fields in circuit.buses.items() if "v_pu" in fields}
    running = [(unit, pz_mw) for unit, pz_mw in wards if unit["in_service"]]
    if any(unit["bus"] not in v_pu for unit, _ in running):
        v_pu = _solved_pu(circuit) | v_pu
    for unit, pz_mw in wards:
        circuit.buses[unit["bus"]]["shunt_mw"] -= pz_mw
        # Rounded, so that the network's id does not hang on the last bits of a load flow.
        unit["p_mw"] = round(unit["p_mw"] + pz_mw * v_pu.get(unit["bus"], 1.0) ** 2, 8)
    for unit, _ in running:
        at = "the solved voltage" if unit["bus"] in v_pu else "1 p.u., since no load flow is found"
        detail = f"Loads that vary with the voltage, fixed at {at}"
        circuit.note("voltage_dependent_loads", detail, unit["id"])


def _solved_pu(circuit: Circuit) -> dict[str, float]:
    """By bus. Empty if there is no load flow, which a settlement then explains."""
    try:
        network = read_network_document(circuit.document()).running()
        voltage_pu = solve_load_flow(network, LoadFlowOptions()).ac.voltage_pu
    except (InvalidInputError, SettlementError):
        return {}
    return dict(zip(network.buses.id, np.abs(voltage_pu).tolist(), strict=True))
