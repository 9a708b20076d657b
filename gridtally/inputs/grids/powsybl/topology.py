"""The buses and branches of pypowsybl's model, in ohms and kV, as ours in p.u."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator
from typing import Any

from gridtally.diagnostics import Notice
from gridtally.grid.model.network import natural_key
from gridtally.inputs.grids.repairs import (
    LEAST_IMPEDANCE_PU,
    ZERO_IMPEDANCE,
    Row,
    as_label,
    is_voltage,
)

BASE_MVA = 100.0

_SIDES = {"ONE": "1", "TWO": "2", "THREE": "3", "NONE": ""}


def rows_of(get: Callable[..., Any]) -> list[Row]:
    return list(get(all_attributes=True).reset_index().to_dict("records"))


def name_of(element: Row) -> str | None:
    names = (element.get(field) for field in ("name", "elementName", "geographicalName"))
    return next((as_label(n) for n in names if isinstance(n, str) and n.strip()), None)


class Grid:
    def __init__(self, source: Any) -> None:
        self.nominal_kv: dict[str, float] = source.get_voltage_levels()["nominal_v"].to_dict()
        self.buses: dict[str, Row] = {}
        self.branches: list[Row] = []
        self.merged: dict[str, str] = {}  # from a bus of pypowsybl's bus view to ours
        self.by_node: dict[str, str] = {}  # the same, from its bus-breaker view
        self._noted: dict[str, list[str]] = defaultdict(list)
        self._limits: dict[tuple[str, str], list[Row]] = defaultdict(list)
        for limit in rows_of(source.get_loading_limits):
            if limit["acceptable_duration"] == -1 and limit["selected"]:
                self._limits[limit["element_id"], _SIDES[limit["side"]]].append(limit)
        self._add_buses(source)
        for shunt in rows_of(source.get_shunt_compensators):
            if shunt["connected"]:
                self._add_shunt(self.bus_of(shunt), complex(_or_zero(shunt["g"]), shunt["b"]))
        for line in rows_of(source.get_lines):
            self._add_line(line)
        for line in rows_of(source.get_boundary_lines):
            self._add_boundary_line(line)
        for transformer in rows_of(source.get_2_windings_transformers):
            self._add_winding(transformer, "", ("1", "2"))
        for transformer in rows_of(source.get_3_windings_transformers):
            star = self._add_bus(f"{transformer['id'].strip()}/star", transformer["rated_u0"])
            for leg in "123":
                self._add_winding(transformer, leg, (leg,), far_bus=star)

    def bus_of(self, element: Row, side: str = "") -> str:
        node = element[f"bus_breaker_bus{side}_id"]
        return self.by_node.get(node) or self._open_end(element, side)

    def boundary_of(self, line: Row) -> str:
        name = line["pairing_key"] or line["tie_line_id"] if line["paired"] else line["id"]
        return self._add_bus(f"{name.strip()}/boundary", self.nominal_kv[line["voltage_level_id"]])

    def warnings(self) -> Iterator[Notice]:
        for code, detail in (
            ("zero_impedance", ZERO_IMPEDANCE),
            ("shorted_branches", "Branches whose ends a closed switch joins, left out"),
        ):
            if self._noted[code]:
                yield Notice.about(code, detail, self._noted[code])

    def _add_buses(self, source: Any) -> None:
        """Buses that closed switches join are one, named after the first of them."""
        nodes = rows_of(source.get_bus_breaker_view_buses)
        for node in sorted(nodes, key=lambda node: natural_key(node["id"])):
            name = self.merged.get(node["bus_id"]) or node["id"].strip()
            self._add_bus(name, self.nominal_kv[node["voltage_level_id"]], name_of(node))
            self._set_voltage(name, node["v_mag"], node["v_angle"])
            self.by_node[node["id"]] = name
            if node["bus_id"]:
                self.merged[node["bus_id"]] = name

    def _add_bus(self, bus_id: str, base_kv: float, name: str | None = None) -> str:
        bus = {
            "id": bus_id,
            "name": name,
            "base_kv": base_kv,
            "shunt_mw": 0,
            "shunt_mvar": 0,
        }
        self.buses.setdefault(bus_id, bus)
        return bus_id

    def _set_voltage(self, bus_id: str, v_kv: float, angle_deg: float) -> None:
        """That of a solved file. A dead bus has none, or zero."""
        bus = self.buses[bus_id]
        if is_voltage(v_kv / bus["base_kv"]) and math.isfinite(angle_deg):
            bus |= {"v_pu": v_kv / bus["base_kv"], "angle_deg": angle_deg}

    def _open_end(self, element: Row, side: str) -> str:
        base_kv = self.nominal_kv[element[f"voltage_level{side}_id"]]
        return self._add_bus(f"{element['id'].strip()}/open{side}", base_kv)

    def _add_shunt(self, bus_id: str, siemens: complex) -> None:
        bus = self.buses[bus_id]
        bus["shunt_mw"] += siemens.real * bus["base_kv"] ** 2
        bus["shunt_mvar"] += siemens.imag * bus["base_kv"] ** 2

    def _add_line(self, line: Row) -> None:
        """Between two nominal voltages, pypowsybl may hide their ratio in huge opposite shunts.

        Left on the buses, those would add a false flow to the line.
        """
        ohms = complex(line["r"], line["x"])
        shunts = (complex(line["g1"], line["b1"]), complex(line["g2"], line["b2"]))
        from_kv, to_kv = (self.nominal_kv[line[f"voltage_level{side}_id"]] for side in "12")
        ratio = to_kv / from_kv
        if ohms and ratio != 1:
            series = 1 / (ohms * ratio)
            left = ((1 / ohms + shunts[0]) / ratio**2 - series, 1 / ohms + shunts[1] - series)
            if abs(left[0] - left[1]) < abs(shunts[0] - shunts[1]):
                return self._add_branch(line, ("1", "2"), ohms * ratio, left, ratio=ratio)
        return self._add_branch(line, ("1", "2"), ohms, shunts)

    def _add_boundary_line(self, line: Row) -> None:
        impedance, shunts = complex(line["r"], line["x"]), (complex(line["g"], line["b"]), 0j)
        boundary = self.boundary_of(line)
        self._add_branch(line, ("",), impedance, shunts, far_bus=boundary)
        if not line["paired"]:  # a paired one's voltage follows from its two sides
            v_kv, angle_deg = (float(line.get(name) or math.nan) for name in ("v", "angle"))
            self._set_voltage(boundary, v_kv, angle_deg)

    def _add_winding(self, row: Row, leg: str, sides: tuple[str, ...], far_bus: str = "") -> None:
        r, x, g, b = (row[f"{name}{leg}_at_current_tap"] for name in "rxgb")
        ratio, angle_deg = row[f"rho{leg}"], row[f"alpha{leg}"]
        self._add_branch(
            row,
            sides,
            complex(r, x),
            (complex(g, b), 0j),
            far_bus,
            ratio,
            angle_deg,
            leg and f"/{leg}",
        )

    def _add_branch(
        self,
        element: Row,
        sides: tuple[str, ...],
        ohms: complex,
        siemens: tuple[complex, complex],
        far_bus: str = "",
        ratio: float = 1.0,
        angle_deg: float = 0.0,
        suffix: str = "",
    ) -> None:
        """An ideal transformer of `ratio` in kV, and then the impedance between two shunts."""
        name = element["id"].strip() + suffix
        closed = [element[f"connected{side}"] for side in sides]
        # A branch that is open at one end still draws its charging current at the other.
        ends = [
            self._open_end(element, side)
            if any(closed) and not is_closed
            else self.bus_of(element, side)
            for side, is_closed in zip(sides, closed, strict=True)
        ]
        start, end = [*ends, far_bus][:2]
        from_kv, to_kv = self.buses[start]["base_kv"], self.buses[end]["base_kv"]
        base_ohms, charging = to_kv**2 / BASE_MVA, min((y.imag for y in siemens), key=abs)
        if start == end:
            self._noted["shorted_branches"].append(name)
            charging = 0.0
        if any(closed):  # what the two ends do not share lies on their buses
            self._add_shunt(start, (siemens[0] - 1j * charging) * ratio**2)
            self._add_shunt(end, siemens[1] - 1j * charging)
        if start == end:
            return
        if abs(impedance_pu := ohms / base_ohms) < LEAST_IMPEDANCE_PU:
            self._noted["zero_impedance"].append(name)
            impedance_pu = 1j * LEAST_IMPEDANCE_PU
        self.branches.append(
            {
                "id": name,
                "name": name_of(element),
                "from_bus": start,
                "to_bus": end,
                "r_pu": impedance_pu.real,
                "x_pu": impedance_pu.imag,
                "b_pu": 2 * charging * base_ohms,
                "tap": to_kv / (ratio * from_kv),
                "shift_deg": -angle_deg,
                "rating_mw": min(self._ratings_mw(element, sides), default=None),
                "in_service": any(closed),
            }
        )

    def _ratings_mw(self, element: Row, sides: tuple[str, ...]) -> Iterator[float]:
        """The permanent limits. A current is taken at nominal voltage, and MVA as MW."""
        for side in sides:
            mw_per_ampere = (
                math.sqrt(3) * self.nominal_kv[element[f"voltage_level{side}_id"]] / 1000
            )
            for limit in self._limits[element["id"], side]:
                if 0 < limit["value"] < 1e9:
                    yield round(
                        limit["value"] * (mw_per_ampere if limit["type"] == "CURRENT" else 1), 6
                    )


def _or_zero(number: float) -> float:
    return 0.0 if math.isnan(number) else number
