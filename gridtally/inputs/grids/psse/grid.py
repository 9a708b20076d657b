"""The network's document while it is built from a case's records."""

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterator
from typing import Any, NamedTuple, TypeAlias

from gridtally.diagnostics import Notice
from gridtally.inputs.grids.psse.fields import KINDS
from gridtally.inputs.grids.psse.notices import WARNINGS
from gridtally.inputs.grids.psse.records import Case, Record
from gridtally.inputs.grids.refusal import refuse
from gridtally.inputs.grids.repairs import LEAST_IMPEDANCE_PU, Row, as_label, is_voltage

Range: TypeAlias = tuple[float, float]

BASE_MVA = 100.0  # of the network, whatever the file's
LOAD_BUS, GENERATOR_BUS, SWING_BUS, ISOLATED_BUS = 1, 2, 3, 4

_PLACE = ("area", "zone", "owner", "latitude", "longitude")


class Terminal(NamedTuple):
    """An element's end, as a substation's records know it."""

    bus: int
    type: str  # PSS/E's letter, but B for transformers too
    id: str
    far_buses: frozenset[int]


class Regulator(NamedTuple):
    """A unit that holds a voltage."""

    unit: Row
    regulated_bus: str
    share: float  # of the reactive power, among the plants that regulate that bus
    is_machine: bool


class Unmodelled(NamedTuple):
    """The end of a device whose power only the file's voltages can tell, and its record bounds."""

    unit: Row
    record: Record
    subject: str
    stated_mw: Range | None  # None if it only balances the device's other ends
    stated_mvar: Range = (-math.inf, math.inf)
    most_loss: float | None = None  # of the whole device, as a share of what it takes in


class DoubtfulMachine(NamedTuple):
    """A machine that PSS/E would not run as it is written, though another tool may have."""

    unit: Row
    ruled_mvar: float | None  # what PSS/E has it give; None if it is ignored


class Grid:
    def __init__(self, case: Case, keeps_repeated_circuits: bool) -> None:
        self.case, self._keeps_repeated_circuits = case, keeps_repeated_circuits
        self.buses: dict[str, Row] = {}
        self.bus_type: dict[str, int] = {}
        self.branches: list[Row] = []
        self.units: list[Row] = []
        self.moved: dict[Terminal, str] = {}  # to the part of their bus that a switch cuts off
        self.regulators: list[Regulator] = []
        self.by_voltage: list[tuple[Row, Callable[[float], complex]]] = []  # MVA at p.u.
        self.unmodelled: list[Unmodelled] = []
        self.doubts: list[DoubtfulMachine] = []
        self.links: list[list[Row]] = []  # the ends of each DC line and series device
        self.noted: dict[str, list[str]] = defaultdict(list)  # by warning
        self._owners = {owner.iowner: as_label(owner.owname) for owner in case["owner"]}

    @property
    def document(self) -> Row:
        buses = list(self.buses.values())
        return {
            "base_mva": BASE_MVA,
            "buses": buses,
            "branches": self.branches,
            "units": self.units,
        }

    def warnings(self) -> Iterator[Notice]:
        if self.case.is_version_inferred:
            detail = f"The file names no version. Its records fit version {self.case.version}."
            yield Notice("version_inferred", detail)
        for code, names in self.noted.items():
            if names:
                yield Notice.about(code, WARNINGS[code], dict.fromkeys(names))

    def distinct(
        self,
        table: str,
        id_of: Callable[[Record], str],
        key: Callable[[Record], Hashable] | None = None,
    ) -> list[tuple[str, Record]]:
        """A table's records with their ids. A later one replaces an earlier one of its key."""
        found: dict[Hashable, tuple[str, Record]] = {}
        for record in self.case[table]:
            name = id_of(record).strip()
            known = key(record) if key else name
            if known in found:
                self.noted["repeated_records"].append(found[known][0])
            found[known] = name, record
        return list(found.values())

    def circuits(
        self, table: str, id_of: Callable[[Record], str], key: Callable[[Record], Hashable]
    ) -> list[tuple[str, Record]]:
        """As `distinct`, but if repeats are kept, those before the last end in `_2`, `_3`..."""
        if not self._keeps_repeated_circuits:
            return self.distinct(table, id_of, key)
        found, seen = [], Counter[Hashable]()
        for record in reversed(self.case[table]):
            name = id_of(record).strip()
            seen[circuit := key(record)] += 1
            if seen[circuit] > 1:
                self.noted["repeated_circuits"].append(name := f"{name}_{seen[circuit]}")
            found.append((name, record))
        return found[::-1]

    def bus_at(self, record: Record, number: int, type: str = "", id: str = "", *far: int) -> str:
        """The bus of one end of an element. A minus only marks the metered end."""
        bus = f"B{abs(number)}"
        if bus not in self.buses:
            subject = KINDS[record.__class__.__name__].subject
            refuse(
                record.at, f"This {subject} is at bus {abs(number)}, which has no record. Add it."
            )
        if not self.moved:
            return bus
        return self.moved.get(terminal(number, type, id, *far), bus)

    def is_live(self, bus: str) -> bool:
        return self.bus_type[bus] != ISOLATED_BUS

    def add_bus(self, bus: str, bus_type: int, v_pu: Any, angle_deg: Any, **fields: Any) -> str:
        has_voltage = v_pu is not None and is_voltage(v_pu)
        self.bus_type[bus] = bus_type
        self.buses[bus] = fields | {
            "id": bus,
            "shunt_mw": 0.0,
            "shunt_mvar": 0.0,
            "v_pu": v_pu if has_voltage else None,
            "angle_deg": angle_deg,
        }
        return bus

    def place_of(self, bus: str) -> Row:
        """The fields that say where it lies."""
        fields = self.buses[bus]
        return {name: fields.get(name) for name in _PLACE}

    def add_shunt(self, bus: str, mva: complex) -> None:
        """G + jB at 1 p.u.: MW drawn, and Mvar injected."""
        self.buses[bus]["shunt_mw"] += mva.real
        self.buses[bus]["shunt_mvar"] += mva.imag

    def add_branch(
        self,
        record: Record,
        name: str,
        ends: tuple[str, str],
        z_pu: complex,
        closed: bool,
        /,
        **fields: Any,
    ) -> Row:
        """With `z_pu` on the file's base."""
        if ends[0] == ends[1]:
            refuse(record.at, f"Branch '{name}' ends where it starts. Correct one bus.")
        z_pu *= BASE_MVA / self.case.base_mva
        if abs(z_pu) < LEAST_IMPEDANCE_PU:
            self.noted["zero_impedance"].append(name)
            z_pu = 1j * LEAST_IMPEDANCE_PU
        branch = {
            "id": name,
            "from_bus": ends[0],
            "to_bus": ends[1],
            "r_pu": z_pu.real,
            "x_pu": z_pu.imag,
            "in_service": closed and self.is_live(ends[0]) and self.is_live(ends[1]),
            **fields,
        }
        self.branches.append(branch)
        return branch

    def add_unit(
        self, name: str, kind: str, bus: str, mva: complex, on: bool, /, **fields: Any
    ) -> Row:
        unit = {
            "id": name.strip(),
            "kind": kind,
            "bus": bus,
            "p_mw": mva.real,
            "q_mvar": mva.imag,
            "in_service": on and self.is_live(bus),
            **fields,
        }
        self.units.append(unit)
        return unit

    def regulate(
        self,
        record: Record,
        unit: Row,
        v_pu: float,
        remote: int,
        share: float,
        is_machine: bool = False,
    ) -> None:
        """As in PSS/E, only a load bus or a generator bus can be regulated from afar."""
        if not is_voltage(v_pu):
            if unit["in_service"]:
                refuse(record.at, f"'{unit['id']}' is to hold {v_pu:g} p.u. Give a voltage near 1.")
            return
        unit["v_pu"], bus = v_pu, unit["bus"]
        if not unit["in_service"]:
            return
        if (
            remote
            and f"B{abs(remote)}" != bus.partition("/")[0]
            and self.bus_type[bus] != SWING_BUS
        ):
            if self.bus_type.get(f"B{abs(remote)}") in (LOAD_BUS, GENERATOR_BUS):
                bus = f"B{abs(remote)}"
            else:
                self.noted["remote_bus_unusable"].append(unit["id"])
        self.regulators.append(Regulator(unit, bus, share if share > 0 else 100.0, is_machine))

    def owner(self, number: int) -> str | None:
        """By its name, if it has one."""
        return self._owners.get(number) or str(number) if number else None

    def ownership(self, branch: Record) -> Row:
        """The field `owner`, or `owners` if it has several."""
        shares = self._shares(branch)
        return {"owners": shares} if len(shares) > 1 else {"owner": next(iter(shares), None)}

    def sole_owner(self, unit: Record, name: str) -> str | None:
        """A unit has room for one label, and one of several owners is not taken for it."""
        fields = self.ownership(unit)
        if "owners" in fields:
            self.noted["joint_owners"].append(name.strip())
        return fields.get("owner")

    def _shares(self, record: Record) -> dict[str, float]:
        """PSS/E scales the fractions to add up to 1."""
        numbers = record.o1, record.o2, record.o3, record.o4
        if not any(numbers[1:]):
            return {owner: 1.0} if (owner := self.owner(record.o1)) else {}
        held: dict[str, float] = {}
        for number, fraction in zip(
            numbers, (record.f1, record.f2, record.f3, record.f4), strict=True
        ):
            if fraction and (owner := self.owner(number)):
                if fraction < 0:
                    refuse(record.at, f"The fraction of owner {number} is negative. Correct it.")
                held[owner] = held.get(owner, 0.0) + fraction
        return {owner: fraction / sum(held.values()) for owner, fraction in held.items()}


def terminal(bus: int, type: str, id: str, *far: int) -> Terminal:
    type = "B" if type in ("2", "3") else type
    far_buses = frozenset(abs(number) for number in far if number and type == "B")
    return Terminal(abs(bus), type, id.strip(), far_buses)


def about(value: float, share: float) -> Range:
    return value - share * abs(value), value + share * abs(value)


def reactive_range(record: Record, least_mvar: float, most_mvar: float) -> Row:
    if least_mvar > most_mvar:
        refuse(record.at, "The lower reactive limit is above the upper one. Swap them.")
    return {"q_min_mvar": least_mvar, "q_max_mvar": most_mvar}
