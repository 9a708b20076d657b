"""What each bus lacks at the file's voltages, and what that tells of the units on it."""

from collections import defaultdict
from typing import NoReturn

import numpy as np

from gridtally.arrays import sum_by
from gridtally.grid.flow.admittance import build_admittance
from gridtally.grid.flow.voltage_check import check_voltages
from gridtally.grid.model.islands import find_islands
from gridtally.grid.model.network import Network
from gridtally.inputs.grids.document.builder import read_network_document
from gridtally.inputs.grids.psse.grid import SWING_BUS, DoubtfulMachine, Grid, Range, Unmodelled
from gridtally.inputs.grids.refusal import Place, refuse
from gridtally.inputs.grids.repairs import Row, holds_voltage

_STIFF_PU = 1e-4  # across less, the voltages' digits cannot tell a branch's flow
_MOST_MVA = 2e4  # no converter is so large
TOLERANCE_MVA = 0.3  # what a solver and the voltages' last digits leave at a bus
_CURE = "Save the case solved, or replace the device by loads and generators."


class Balance:
    """By node, which is a bus together with those that jumpers join to it."""

    def __init__(self, network: Network) -> None:
        buses, branches, units = network.buses, network.branches, network.units
        voltage = np.where(
            network.islands.live, buses.v_pu * np.exp(1j * np.radians(buses.angle_deg)), 0
        )
        taken_mva = voltage * np.conj(build_admittance(network).bus @ voltage) * network.base_mva
        given_mva = sum_by(units.bus, units.sign * (units.p_mw + 1j * units.q_mvar), len(buses))
        jumpers = branches.take(branches.in_service & (np.abs(branches.impedance_pu) <= _STIFF_PU))
        alone = np.arange(len(buses))
        node = find_islands(len(buses), jumpers.from_bus, jumpers.to_bus, alone).of_bus
        self.node_of: dict[str, int] = dict(zip(buses.id, node.tolist(), strict=True))
        self.lacking_mva: list[complex] = sum_by(node, taken_mva - given_mva, len(buses)).tolist()


def energised(grid: Grid) -> Network:
    return read_network_document(grid.document).running()


def set_power(unit: Row, mva: complex) -> None:
    """Rounded, so that the network's id does not hang on the last bits of a load flow."""
    unit["p_mw"], unit["q_mvar"] = round(mva.real, 6), round(mva.imag, 6)


def decide_doubts(grid: Grid) -> None:
    """PSS/E's rule holds, unless the case is solved and a bus balances better as it is written."""
    if not (doubts := [doubt for doubt in grid.doubts if doubt.unit["in_service"]]):
        return
    network = energised(grid)
    balance, is_solved = Balance(network), check_voltages(network).verdict in ("agrees", "differs")
    by_node = defaultdict(list)
    for doubt in doubts:
        by_node[balance.node_of[doubt.unit["bus"]]].append(doubt)
    for node, here in by_node.items():
        lacking_mva = balance.lacking_mva[node]
        as_written = is_solved and abs(lacking_mva) < abs(lacking_mva + sum(map(_denied_mva, here)))
        for unit, ruled_mvar in here:
            if ruled_mvar is None:
                unit["in_service"] = as_written
                code = "machines_on_load_buses" if as_written else "machines_ignored"
                grid.noted[code].append(unit["id"])
            elif not as_written:
                unit["q_mvar"] = ruled_mvar
                grid.noted["reactive_power_at_limit"].append(unit["id"])


def _denied_mva(doubt: DoubtfulMachine) -> complex:
    """What the rule takes from its output."""
    if doubt.ruled_mvar is None:
        return complex(doubt.unit["p_mw"], doubt.unit["q_mvar"])
    return complex(0, doubt.unit["q_mvar"] - doubt.ruled_mvar)


def balance_unmodelled(grid: Grid) -> Balance:
    """Each starts from what its record states, and takes a share of what its node then lacks."""
    for end in grid.unmodelled:
        end.unit["p_mw"] = sum(end.stated_mw) / 2 if end.stated_mw else 0.0
    balance = Balance(energised(grid))
    for node, ends in _by_node(grid, balance).items():
        lacking_mva = balance.lacking_mva[node]
        if not abs(lacking_mva) < _MOST_MVA:
            refuse_unsolved(ends[0])
        weights = np.array([_width(end.stated_mw) for end in ends])
        for end, share in zip(ends, (weights / weights.sum()).tolist(), strict=True):
            unit, sign = end.unit, 1 if end.unit["kind"] == "generator" else -1
            set_power(unit, complex(unit["p_mw"], unit["q_mvar"]) + sign * share * lacking_mva)
            grid.noted["solved_devices"].append(unit["id"])
    return balance


def _by_node(grid: Grid, balance: Balance) -> dict[int, list[Unmodelled]]:
    found = defaultdict(list)
    for end in grid.unmodelled:
        found[balance.node_of[end.unit["bus"]]].append(end)
    return found


def _width(stated: Range | None) -> float:
    return stated[1] - stated[0] + TOLERANCE_MVA if stated else _MOST_MVA


def hold_to_records(grid: Grid, balance: Balance) -> None:
    """A device that balances its bus would hide any error there, so its record must bear it out."""
    node_of = balance.node_of
    swing = {node_of[bus] for bus, bus_type in grid.bus_type.items() if bus_type == SWING_BUS}
    held = {node_of[unit["bus"]] for unit in grid.units if holds_voltage(unit)}
    for node, ends in _by_node(grid, balance).items():
        unstated = [end for end in ends if not end.stated_mw]
        if len(unstated) + (node in swing) > 1:
            refuse(
                unstated[0].record.at,
                f"The power of the {unstated[0].subject} at '{unstated[0].unit['bus']}' cannot be "
                "known: its record states none, and a swing machine or another such device shares "
                "the bus. Replace the device by loads and generators.",
            )
        for end in ends:
            if end.stated_mw:
                _hold(end, f"'{end.unit['id']}' has", end.unit["p_mw"], end.stated_mw, "MW")
        if node not in held:  # only the sum of their reactive powers is known
            least, most = (
                sum(_drawn_mvar(end, end.stated_mvar)[n] for end in ends) for n in (0, 1)
            )
            drawn = sum(_drawn_mvar(end, (end.unit["q_mvar"],) * 2)[0] for end in ends)
            _hold(
                ends[0],
                f"such devices at '{ends[0].unit['bus']}' draw",
                drawn,
                (least, most),
                "Mvar",
            )
    devices: dict[Place, list[Unmodelled]] = defaultdict(list)
    for end in grid.unmodelled:
        devices[end.record.at].append(end)
    for ends in devices.values():
        if (most_loss := ends[0].most_loss) is not None:
            taken_mw = [-end.unit["p_mw"] for end in ends]
            most_mw = most_loss * sum(mw for mw in taken_mw if mw > 0)
            _hold(ends[0], "it loses", sum(taken_mw), (0.0, most_mw), "MW")


def _drawn_mvar(end: Unmodelled, mvar: Range) -> Range:
    return (-mvar[1], -mvar[0]) if end.unit["kind"] == "generator" else mvar


def _hold(end: Unmodelled, what: str, found: float, allowed: Range, unit: str) -> None:
    if not allowed[0] - TOLERANCE_MVA <= found <= allowed[1] + TOLERANCE_MVA:
        refuse(
            end.record.at,
            f"The {end.subject} does not fit the file's voltages. At those {what} {found:z.1f} "
            f"{unit}, where its record allows {allowed[0]:z.1f} to {allowed[1]:z.1f}. The case may "
            f"have been changed after it was solved. {_CURE}",
        )


def refuse_unsolved(end: Unmodelled) -> NoReturn:
    refuse(
        end.record.at,
        f"The {end.subject} can be represented only as solved, and the file's voltages are no "
        f"solution. {_CURE}",
    )
