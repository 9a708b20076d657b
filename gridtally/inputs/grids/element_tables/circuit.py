"""A network's document, put together from pi sections, shunts and units."""

import cmath
import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from statistics import median

from gridtally.diagnostics import Notice
from gridtally.inputs.grids import repairs
from gridtally.inputs.grids.element_tables.elements import refuse
from gridtally.inputs.grids.grid_format import GridDocument
from gridtally.inputs.grids.repairs import Row

_KM_PER_DEGREE = 111.2
# Points that lie this many times further apart than their lines are long are a drawing's.
_MOST_STRETCH = 3.0
_DEAD = "Units that no slack reaches, and their DC lines' far ends, taken as out of service"


@dataclass(frozen=True)
class PiSection:
    """An ideal transformer at the from end, and then an impedance between two shunts."""

    series_pu: complex
    from_shunt_pu: complex = 0j
    to_shunt_pu: complex = 0j
    tap: float = 1.0
    shift_deg: float = 0.0

    @classmethod
    def of_tee(
        cls, from_pu: complex, to_pu: complex, shunt_pu: complex, tap: float, shift_deg: float
    ) -> "PiSection":
        """The star-delta transform of two impedances with an admittance between them."""
        series_pu = from_pu + to_pu + from_pu * to_pu * shunt_pu
        share = shunt_pu / series_pu if series_pu else 0j
        return cls(series_pu, to_pu * share, from_pu * share, tap, shift_deg)


class Circuit:
    def __init__(self, name: str | None, base_mva: float) -> None:
        self.base_mva = base_mva
        self.buses: dict[str, Row] = {}
        self.branches: list[Row] = []
        self.units: list[Row] = []
        self.links: list[list[Row]] = []  # the ends of each DC line
        self.points: dict[str, tuple[float, float]] = {}  # x and y, by bus
        self.is_projected = False  # whether the file says that those are no degrees
        self.warnings: list[Notice] = []
        self._name = name
        self._noted: dict[tuple[str, str], list[str]] = defaultdict(list)

    def note(self, code: str, detail: str, element: str) -> None:
        self._noted[code, detail].append(element)

    def add_bus(self, bus: str, base_kv: float, **labels: str | None) -> str:
        self.buses[bus] = {"id": bus, "base_kv": base_kv, "shunt_mw": 0, "shunt_mvar": 0, **labels}
        return bus

    def base_kv(self, bus: str) -> float:
        return float(self.buses[bus]["base_kv"])

    def base_ohms(self, bus: str) -> float:
        return self.base_kv(bus) ** 2 / self.base_mva

    def set_voltage(self, bus: str, v_pu: float | None, angle_deg: float | None) -> None:
        """That of a solved file, if it has one."""
        if v_pu is not None and angle_deg is not None and repairs.is_voltage(v_pu):
            self.buses[bus] |= {"v_pu": v_pu, "angle_deg": angle_deg}

    def add_shunt(self, bus: str, admittance_pu: complex) -> None:
        self.buses[bus]["shunt_mw"] += admittance_pu.real * self.base_mva
        self.buses[bus]["shunt_mvar"] += admittance_pu.imag * self.base_mva

    def add_branch(self, branch: Row, start: str, end: str, section: PiSection) -> None:
        """What is not charging that both ends share lies on the buses."""
        shunts = (section.from_shunt_pu, section.to_shunt_pu)
        charging_pu = 0.0 if start == end else min((y.imag for y in shunts), key=abs)
        if branch["in_service"]:
            self.add_shunt(start, (shunts[0] - 1j * charging_pu) / section.tap**2)
            self.add_shunt(end, shunts[1] - 1j * charging_pu)
        if start == end:
            if branch["in_service"] and section.series_pu:  # a tap drives a current round it
                ratio = cmath.rect(section.tap, math.radians(section.shift_deg))
                self.add_shunt(start, abs(1 / ratio - 1) ** 2 / section.series_pu)
            detail = "Branches whose two ends are one bus, left out"
            return self.note("shorted_branches", detail, branch["id"])
        electrical = {
            "from_bus": start,
            "to_bus": end,
            "r_pu": section.series_pu.real,
            "x_pu": section.series_pu.imag,
            "b_pu": 2 * charging_pu,
            "tap": section.tap,
            "shift_deg": section.shift_deg,
        }
        return self.branches.append(branch | electrical)

    def document(self) -> Row:
        return {
            "name": self._name,
            "base_mva": self.base_mva,
            "buses": list(self.buses.values()),
            "branches": self.branches,
            "units": self.units,
        }

    def energise(self) -> None:
        """Once the slacks are chosen. A dead link may take the slack of another island with it."""
        island = repairs.island_of_bus(self.document())
        while live := {island[unit["bus"]] for unit in self.units if unit.get("slack")}:
            live_buses = {bus for bus, number in island.items() if number in live}
            if not (dead := repairs.switch_off_dead(self.units, live_buses, self.links)):
                self.warnings += repairs.one_set_point_a_bus(self.units)
                return
            for unit in dead:
                self.note("dead_islands", _DEAD, unit)
        refuse("The grid has no slack in service, so it has no load flow. Add one.")

    def finished(self) -> GridDocument:
        """Once it is energised."""
        warnings = [*self.warnings, *self._place_buses()]
        warnings += (Notice.about(*about, ids) for about, ids in self._noted.items())
        return GridDocument(self.document(), warnings)

    def _place_buses(self) -> Iterator[Notice]:
        if self._points_are_degrees():
            for bus, (x, y) in self.points.items():
                self.buses[bus] |= {"longitude": x, "latitude": y}
        else:
            detail = "The buses' x and y are not longitude and latitude, and are left out."
            yield Notice("coordinates_unused", detail)

    def _points_are_degrees(self) -> bool:
        """Both tools keep a drawing's points where they keep a map's."""
        if any(self.is_projected or abs(x) > 180 or abs(y) > 90 for x, y in self.points.values()):
            return False
        stretches = []
        for branch in self.branches:
            start, end = (self.points.get(branch[side]) for side in ("from_bus", "to_bus"))
            if start and end and branch.get("length_km"):
                east = (end[0] - start[0]) * math.cos(math.radians(start[1]))
                apart_km = _KM_PER_DEGREE * math.hypot(east, end[1] - start[1])
                stretches.append(apart_km / branch["length_km"])
        return not stretches or median(stretches) <= _MOST_STRETCH
