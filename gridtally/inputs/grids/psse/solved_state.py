"""What PSS/E works out in its load flow and our model does not, fixed at its solved value.

That is the power of loads and converters that depend on voltage, and the voltage of a plant that
regulates another bus. A solved case has those values itself. Any other is solved here.
"""

from collections import defaultdict
from dataclasses import replace

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from gridtally.arrays import FloatArray, sum_by
from gridtally.diagnostics import SettlementError, listing
from gridtally.grid.flow.admittance import build_admittance
from gridtally.grid.flow.load_flow import LoadFlowOptions, solve_load_flow
from gridtally.grid.flow.voltage_check import check_voltages
from gridtally.grid.model.network import Network
from gridtally.inputs.grids.psse.balance import (
    TOLERANCE_MVA,
    Balance,
    balance_unmodelled,
    decide_doubts,
    energised,
    hold_to_records,
    refuse_unsolved,
    set_power,
)
from gridtally.inputs.grids.psse.grid import Grid, Regulator
from gridtally.inputs.grids.refusal import refuse
from gridtally.inputs.grids.repairs import Row

_SOLVED_SHARE = 0.8  # of the buses balance at the voltages of a solved case
_SET_POINT_PU = 2e-4  # a regulated bus within this is at its set point
_SETTLED_PU, _MOST_ROUNDS = 1e-8, 40


def fix_at_solved_state(grid: Grid) -> None:
    decide_doubts(grid)
    plants = _plants(grid)
    _one_set_point_a_regulated_bus(grid, plants)
    remote = [r.unit for bus, plant in plants.items() if _is_remote(bus, plant) for r in plant]
    grid.by_voltage = [pair for pair in grid.by_voltage if pair[0]["in_service"]]
    grid.unmodelled = [device for device in grid.unmodelled if device.unit["in_service"]]
    if not (remote or grid.by_voltage or grid.unmodelled):
        return
    balance = balance_unmodelled(grid) if grid.unmodelled else None
    network = energised(grid)
    grid.noted["remote_voltage_control"] += [unit["id"] for unit in remote]
    if _is_solved(network):
        if balance:
            hold_to_records(grid, balance)
        if not (remote and (unmet := _unmet_set_points(grid, network, plants))):
            _hold_as_solved(grid, remote)
            return
        grid.noted["remote_set_point_unmet"] += unmet
        network = energised(grid)
    elif grid.unmodelled:
        refuse_unsolved(grid.unmodelled[0])
    if not _solve(grid, network, plants):
        if remote:
            refuse(
                None,
                f"{listing(unit['id'] for unit in remote)} hold a remote voltage, and can be "
                "represented only as solved, but no load flow is found. Save the case solved.",
            )
        grid.noted["unsolved_voltages"] += [unit["id"] for unit, _ in grid.by_voltage]


def _plants(grid: Grid) -> dict[str, list[Regulator]]:
    """By bus. Its regulators act as one, and the last says which bus they regulate."""
    plants = defaultdict(list)
    for regulator in grid.regulators:
        if regulator.unit["in_service"]:
            plants[regulator.unit["bus"]].append(regulator)
    return plants


def _one_set_point_a_regulated_bus(grid: Grid, plants: dict[str, list[Regulator]]) -> None:
    """Plants that regulate one bus take the last one's."""
    last = {plant[-1].regulated_bus: plant[-1].unit["v_pu"] for plant in plants.values()}
    for plant in plants.values():
        v_pu = last[plant[-1].regulated_bus]
        for unit in (regulator.unit for regulator in plant if regulator.unit["v_pu"] != v_pu):
            grid.noted["remote_set_points_differ"].append(unit["id"])
            unit["v_pu"] = v_pu


def _is_remote(bus: str, plant: list[Regulator]) -> bool:
    return plant[-1].regulated_bus != bus


def _is_solved(network: Network) -> bool:
    check = check_voltages(network)
    return check.buses_agreeing >= _SOLVED_SHARE * check.buses_checked > 0


def _unmet_set_points(
    grid: Grid, network: Network, plants: dict[str, list[Regulator]]
) -> list[str]:
    """The units whose regulated bus is off its set point, though no reactive limit explains it.

    Plants that a limit does explain are made to hold their own bus, so that they stay as solved.
    """
    balance, unmet = Balance(network), []
    by_regulated = defaultdict(list)
    for bus, plant in plants.items():
        by_regulated[plant[-1].regulated_bus].append(bus)
    for regulated, buses in by_regulated.items():
        v_pu = grid.buses[regulated]["v_pu"]
        if buses == [regulated] or v_pu is None:
            continue
        short_pu = plants[buses[-1]][-1].unit["v_pu"] - v_pu
        if abs(short_pu) <= _SET_POINT_PU:
            continue
        if all(_is_at_limit(plants[bus], balance, short_pu > 0) for bus in buses):
            for bus in set(buses) - {regulated}:
                _hold_as_solved(grid, [regulator.unit for regulator in plants[bus]])
                plants[bus] = [regulator._replace(regulated_bus=bus) for regulator in plants[bus]]
        else:
            unmet += [regulator.unit["id"] for bus in buses for regulator in plants[bus]]
    return unmet


def _is_at_limit(plant: list[Regulator], balance: Balance, upper: bool) -> bool:
    units = [regulator.unit for regulator in plant]
    lacking_mvar = balance.lacking_mva[balance.node_of[units[0]["bus"]]].imag
    limit, sign = ("q_max_mvar", 1) if upper else ("q_min_mvar", -1)
    spare_mvar = sum(unit.get(limit, sign * np.inf) - unit["q_mvar"] for unit in units)
    if not all(regulator.is_machine for regulator in plant):  # only a machine's record has its Q
        spare_mvar -= lacking_mvar
    return bool(sign * spare_mvar <= TOLERANCE_MVA)


def _hold_as_solved(grid: Grid, units: list[Row]) -> None:
    for unit in units:
        unit["v_pu"] = grid.buses[unit["bus"]]["v_pu"] or unit["v_pu"]


def _solve(grid: Grid, network: Network, plants: dict[str, list[Regulator]]) -> bool:
    """Load flows, between which powers and set points follow the voltages. False if they fail."""
    control = _RemoteControl(network, plants)
    units, bus_row = network.units, network.buses.row_of
    rows = units.rows_of(unit["id"] for unit, _ in grid.by_voltage)
    before_pu = np.zeros(len(network.buses))
    for _ in range(_MOST_ROUNDS):
        try:
            state = solve_load_flow(replace(network, units=units), LoadFlowOptions()).ac_state
            assert state is not None
            v_pu = np.abs(state.voltage_pu)
            output_mvar = sum_by(units.bus, state.injection_mvar * units.holds_voltage, len(v_pu))
            step_pu = control.step_pu(v_pu, output_mvar / network.base_mva)
        except (SettlementError, RuntimeError):  # the second is of a singular matrix
            return False
        mva = np.array([power(float(v_pu[bus_row[u["bus"]]])) for u, power in grid.by_voltage])
        p_mw, q_mvar = units.p_mw.copy(), units.q_mvar.copy()
        p_mw[rows], q_mvar[rows] = mva.real, mva.imag
        units = replace(units, p_mw=p_mw, q_mvar=q_mvar, v_pu=units.v_pu + step_pu[units.bus])
        if not (np.abs(v_pu + step_pu - 1)[control.plant_bus] < 0.5).all():
            return False
        if max(np.abs(v_pu - before_pu).max(), np.abs(step_pu).max()) < _SETTLED_PU:
            break
        before_pu = v_pu
    else:
        return False
    for (unit, _), solved_mva in zip(grid.by_voltage, mva.tolist(), strict=True):
        set_power(unit, solved_mva)
    for bus in network.buses.id[control.plant_bus]:
        for regulator in plants[bus]:
            regulator.unit["v_pu"] = round(float(v_pu[bus_row[bus]]), 7)
    return True


class _RemoteControl:
    """Steps plants' own voltages so that they hold their regulated buses, and share by RMPCT.

    Solves B ΔV − S q = −Q and ΔV(regulated) = target − V, where B = −Im(Y), q is each regulated
    bus's total reactive power, S the plants' shares of it, and Q what they give now, all in p.u.
    """

    def __init__(self, network: Network, plants: dict[str, list[Regulator]]) -> None:
        rows_of, count = network.buses.rows_of, len(network.buses)
        afar = {plant[-1].regulated_bus for bus, plant in plants.items() if _is_remote(bus, plant)}
        leaders = {
            bus: plant[-1] for bus, plant in plants.items() if plant[-1].regulated_bus in afar
        }
        targets = {leader.regulated_bus: leader.unit["v_pu"] for leader in leaders.values()}
        self.plant_bus, self._regulated = rows_of(leaders), rows_of(targets)
        self._target_pu = np.array(list(targets.values()))
        if not leaders:
            return
        free = network.islands.live.copy()
        free[rows_of(plants.keys() - leaders.keys())] = False
        self._free = np.flatnonzero(free)
        group = {bus: number for number, bus in enumerate(targets)}
        columns = [group[leader.regulated_bus] for leader in leaders.values()]
        weights = [leader.share / 100 for leader in leaders.values()]
        shares = sparse.csr_array((weights, (self.plant_bus, columns)), (count, len(targets)))
        susceptance = -build_admittance(network).bus.imag
        held = sparse.eye_array(count, format="csr")[self._regulated][:, self._free]
        balance = [susceptance[self._free][:, self._free], -shares[self._free]]
        self._matrix = sparse.block_array([balance, [held, None]], format="csc")

    def step_pu(self, v_pu: FloatArray, output_pu: FloatArray) -> FloatArray:
        """By bus; 0 but at the plants."""
        step_pu = np.zeros(len(v_pu))
        if len(self.plant_bus):
            known = np.append(-output_pu[self._free], self._target_pu - v_pu[self._regulated])
            change_pu = np.zeros(len(v_pu))
            change_pu[self._free] = splu(self._matrix).solve(known)[: len(self._free)]
            step_pu[self.plant_bus] = change_pu[self.plant_bus]
        return step_pu
