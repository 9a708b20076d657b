"""A PSS/E case, turned into the JSON form of a network."""

from collections.abc import Iterator
from contextlib import suppress

from gridtally.diagnostics import InvalidInputError, Notice
from gridtally.grid.flow.voltage_check import check_voltages
from gridtally.inputs.grids import repairs
from gridtally.inputs.grids.document.builder import read_network_document
from gridtally.inputs.grids.grid_format import GridDocument
from gridtally.inputs.grids.psse import buses, dc_lines, lines, transformers, units
from gridtally.inputs.grids.psse.grid import SWING_BUS, Grid
from gridtally.inputs.grids.psse.records import Case
from gridtally.inputs.grids.psse.solved_state import fix_at_solved_state
from gridtally.inputs.grids.refusal import refuse


def psse_document(case: Case) -> GridDocument:
    """To PSS/E a branch's second record is a correction, but other tools mean another branch."""
    document = _document(Grid(case, keeps_repeated_circuits=False))
    if any(warning.code == "repeated_records" for warning in document.warnings):
        with suppress(InvalidInputError):
            with_all = _document(Grid(case, keeps_repeated_circuits=True))
            if _buses_that_balance(with_all) > _buses_that_balance(document):
                return with_all
    return document


def _buses_that_balance(document: GridDocument) -> int:
    check = check_voltages(read_network_document(document.network))
    return 0 if check.verdict == "unsolved" else check.buses_agreeing


def _document(grid: Grid) -> GridDocument:
    buses.add_buses(grid)
    buses.add_shunts(grid)
    lines.add_lines(grid)
    lines.add_switching_devices(grid)
    transformers.add_transformers(grid)
    units.add_generators(grid)
    units.add_loads(grid)
    units.add_facts_devices(grid)
    units.add_induction_machines(grid)
    dc_lines.add_dc_lines(grid)
    warnings = [*_choose_slacks(grid), *repairs.one_set_point_a_bus(grid.units)]
    fix_at_solved_state(grid)
    return GridDocument(grid.document, [*grid.warnings(), *warnings])


def _choose_slacks(grid: Grid) -> Iterator[Notice]:
    """The largest machine on each island's swing bus. What none can energise is out of service."""
    machines = [regulator.unit for regulator in grid.regulators if regulator.is_machine]
    if not machines:
        refuse(None, repairs.NO_VOLTAGE_HELD)
    machines.sort(key=lambda unit: (-abs(unit["p_mw"]), unit["id"]))
    island = repairs.island_of_bus(grid.document)
    swing_bus: dict[int, str] = {}
    for unit in machines:
        if grid.bus_type[bus := unit["bus"]] == SWING_BUS:
            unit["slack"] = island[bus] not in swing_bus
            if swing_bus.setdefault(island[bus], bus) != bus:
                grid.noted["several_swing_buses"].append(bus)
    live = {island[unit["bus"]] for unit in machines}
    if live - swing_bus.keys():
        yield from repairs.a_slack_an_island(grid.document, machines, "largest")
    live_buses = {bus for bus, number in island.items() if number in live}
    dead = repairs.switch_off_dead(grid.units, live_buses, grid.links)
    grid.noted["dead_islands"] += dead
    grid.noted["dc_lines"] = [name for name in grid.noted["dc_lines"] if name not in dead]
