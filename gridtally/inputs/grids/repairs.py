"""What grid files leave open, settled in the network's document, and always with a warning."""

from collections.abc import Iterator
from typing import Any, TypeAlias

import numpy as np

from gridtally.diagnostics import Notice
from gridtally.grid.model.islands import find_islands
from gridtally.inputs.grids.document.schema import LEAST_VOLTAGE_PU, MOST_VOLTAGE_PU
from gridtally.inputs.validation.fields import MAX_TEXT_LENGTH

Row: TypeAlias = dict[str, Any]

LEAST_IMPEDANCE_PU = 1e-7  # what a branch with none is given

# What several formats have to say.
ZERO_IMPEDANCE = f"Branches with no impedance, given {LEAST_IMPEDANCE_PU:g} p.u."
ISOLATED_BUSES = "Buses of type 4, whose units and branches are taken as out of service"
NO_VOLTAGE_HELD = "No generator in service holds a voltage, so the grid has no load flow."


def one_set_point_a_bus(units: list[Row]) -> Iterator[Notice]:
    """Where generators on one bus disagree, MATPOWER takes the last one's voltage."""
    holders = [unit for unit in units if holds_voltage(unit)]
    last = {unit["bus"]: unit["v_pu"] for unit in holders}
    overruled = [unit for unit in holders if abs(unit["v_pu"] - last[unit["bus"]]) > 0]
    for unit in overruled:
        unit["v_pu"] = last[unit["bus"]]
    if overruled:
        detail = "Generators that take the voltage set point of the last one on their bus"
        yield Notice.about("set_points_differ", detail, (unit["id"] for unit in overruled))


def a_slack_an_island(document: Row, candidates: list[Row], which: str) -> Iterator[Notice]:
    """An island with no slack takes its first candidate that holds a voltage."""
    island = island_of_bus(document)
    served = {island.get(unit["bus"]) for unit in document["units"] if unit.get("slack")}
    chosen = []
    for unit in filter(holds_voltage, candidates):
        if island.get(unit["bus"]) not in served:
            served.add(island.get(unit["bus"]))
            chosen.append(unit["id"])
            unit["slack"] = True
    if chosen:
        detail = (
            f"The file gives an island no slack in service, so its {which} generator that holds a "
            "voltage is the slack. A submission's 'units' can name another. Chosen"
        )
        yield Notice.about("slack_chosen", detail, chosen)


def switch_off_dead(units: list[Row], live_buses: set[str], links: list[list[Row]]) -> list[str]:
    """The ids of the units that it takes out. A link, such as a DC line, needs all its ends."""
    running = [unit for unit in units if unit["in_service"]]
    for unit in running:
        unit["in_service"] = unit["bus"] in live_buses
    for ends in links:
        if not all(end["in_service"] for end in ends):
            for end in ends:
                end["in_service"] = False
    dead = [unit for unit in running if not unit["in_service"]]
    for unit in dead:
        unit.pop("slack", None)
    return [unit["id"] for unit in dead]


def island_of_bus(document: Row) -> dict[str, int]:
    row = {bus["id"]: number for number, bus in enumerate(document["buses"])}
    closed = (branch for branch in document["branches"] if branch["in_service"])
    ends = [(row.get(branch["from_bus"], 0), row.get(branch["to_bus"], 0)) for branch in closed]
    if not row:
        return {}
    buses = len(document["buses"])
    from_bus, to_bus = np.array(ends, dtype=np.int64).reshape(-1, 2).T
    of_bus = find_islands(buses, from_bus, to_bus, np.arange(buses)).of_bus.tolist()
    return {name: of_bus[number] for name, number in row.items()}


def holds_voltage(unit: Row) -> bool:
    return bool(unit["in_service"]) and unit.get("v_pu") is not None


def as_label(text: str) -> str | None:
    """A name on one line, cut to the length that a network takes. None if it is blank."""
    return " ".join(text.split())[:MAX_TEXT_LENGTH] or None


def is_voltage(v_pu: float) -> bool:
    """Unlike what a file gives a dead bus, or keeps of a load flow that failed."""
    return LEAST_VOLTAGE_PU <= v_pu <= MOST_VOLTAGE_PU
