"""Buses, their shunts, and what substations add: coordinates, and the state of their switches."""

from collections import Counter

import numpy as np

from gridtally.grid.model.islands import find_islands
from gridtally.inputs.grids.psse.grid import ISOLATED_BUS, Grid, terminal
from gridtally.inputs.grids.psse.records import Record
from gridtally.inputs.grids.refusal import refuse
from gridtally.inputs.grids.repairs import as_label


def add_buses(grid: Grid) -> None:
    for name, bus in grid.distinct("bus", lambda bus: f"B{bus.ibus}"):
        if bus.ibus < 1 or bus.baskv < 0:
            refuse(bus.at, "A bus needs a number above 0, and a BASKV that is not negative.")
        grid.add_bus(
            name,
            bus.ide,
            bus.vm,
            bus.va,
            name=as_label(bus.name),
            base_kv=bus.baskv or None,
            area=str(bus.area),
            zone=str(bus.zone),
            owner=grid.owner(bus.owner),
        )
        if bus.gl or bus.bl:
            grid.add_shunt(name, complex(bus.gl, bus.bl))
        if bus.ide == ISOLATED_BUS:
            grid.noted["isolated_buses"].append(name)
    if not grid.buses:
        refuse(None, "The case has no buses. Export it again.")
    _place_buses(grid)
    if grid.case["subswd"]:
        _Switchgear(grid).apply()


def add_shunts(grid: Grid) -> None:
    for _, shunt in grid.distinct("fixshunt", lambda shunt: f"B{shunt.ibus}-SH{shunt.shntid}"):
        bus = grid.bus_at(shunt, shunt.ibus, "F", shunt.shntid)
        grid.add_shunt(bus, shunt.stat * complex(shunt.gl, shunt.bl))
    # Before 35 they have no id, so several on one bus are no repeats.
    key = None if grid.case.version >= 35 else lambda shunt: shunt.at
    for _, shunt in grid.distinct("swshunt", lambda s: f"B{s.ibus}-SwSH{s.shntid}", key):
        grid.add_shunt(
            grid.bus_at(shunt, shunt.ibus, "S", shunt.shntid), shunt.stat * shunt.binit * 1j
        )


def _place_buses(grid: Grid) -> None:
    """A substation at 0, 0 has not been placed."""
    placed = {station.isub: station for station in grid.case["sub"] if station.lati or station.long}
    for node in grid.case["subnode"]:
        if station := placed.get(node.isub):
            if abs(station.lati) > 90 or abs(station.long) > 180:
                refuse(station.at, "Give the substation's latitude and longitude in degrees.")
            bus = grid.buses[grid.bus_at(node, node.ibus)]
            bus["latitude"], bus["longitude"] = station.lati, station.long


class _Switchgear:
    """Closed switches join a bus's nodes into parts. The one with most terminals keeps its id."""

    def __init__(self, grid: Grid) -> None:
        self._grid, self._nodes = grid, grid.case["subnode"]
        self._row = {(node.isub, node.inode): row for row, node in enumerate(self._nodes)}
        self._bus_of_part: dict[int, str] = {}
        self._kept: set[str] = set()

    def apply(self) -> None:
        grid, nodes = self._grid, self._nodes
        within, between = [], []
        for switch in grid.case["subswd"]:
            ends = self._row_of(switch, switch.inode), self._row_of(switch, switch.jnode)
            if switch.stat and nodes[ends[0]].stat and nodes[ends[1]].stat:
                if nodes[ends[0]].ibus == nodes[ends[1]].ibus:
                    within.append(ends)
                else:
                    between.append((switch, ends))
        start, end = np.array(within, dtype=np.int64).reshape(-1, 2).T
        part = find_islands(len(nodes), start, end, np.arange(len(nodes))).of_bus.tolist()
        terminals = [(end, self._row_of(end, end.inode)) for end in grid.case["subterm"]]
        used = [row for _, row in terminals] + [row for _, ends in between for row in ends]
        size = Counter(part[row] for row in used)
        for row in sorted(used, key=lambda row: (-nodes[row].stat, -size[part[row]], row)):
            if part[row] not in self._bus_of_part:
                self._bus_of_part[part[row]] = self._new_part(nodes[row])
        for end, row in terminals:
            if (bus := self._bus_of_part[part[row]]) != f"B{end.ibus}":
                grid.moved[terminal(end.ibus, end.type.strip(), end.eqid, end.jbus, end.kbus)] = bus
        for switch, (one, other) in between:
            name = f"SW-{switch.isub}-{switch.inode}-{switch.jnode}-{switch.swdid.strip()}"
            buses = self._bus_of_part[part[one]], self._bus_of_part[part[other]]
            grid.add_branch(switch, name, buses, 1j * switch.xpu, True)

    def _row_of(self, record: Record, node: int) -> int:
        if (record.isub, node) not in self._row:
            refuse(record.at, f"Substation {record.isub} has no node {node}. Add it.")
        return self._row[record.isub, node]

    def _new_part(self, node: Record) -> str:
        grid = self._grid
        whole = grid.bus_at(node, node.ibus)
        if whole not in self._kept and (node.stat or not grid.is_live(whole)):
            self._kept.add(whole)
            return whole
        grid.noted["split_buses"].append(part := f"{whole}/{node.inode}")
        bus_type = grid.bus_type[whole] if node.stat else ISOLATED_BUS
        same = {field: grid.buses[whole][field] for field in ("name", "base_kv")}
        return grid.add_bus(part, bus_type, node.vm, node.va, **same, **grid.place_of(whole))
