"""The units of pypowsybl's model, and its load flow for those that ours does not compute."""

import math
from collections import defaultdict
from collections.abc import Iterator
from typing import Any

import pypowsybl

from gridtally.diagnostics import Notice, listing
from gridtally.inputs.grids import repairs
from gridtally.inputs.grids.powsybl.topology import Grid, name_of, rows_of
from gridtally.inputs.grids.refusal import refuse
from gridtally.inputs.grids.repairs import Row

_NO_LIMIT_MVAR = 1e9
_CONVERTERS = ("get_vsc_converter_stations", "get_lcc_converter_stations")


class Units:
    def __init__(self, source: Any, grid: Grid) -> None:
        self._source, self._grid = source, grid
        self.rows: list[Row] = []
        self._element: dict[str, Row] = {}  # by unit
        self._remote: list[Row] = []  # they hold another bus's voltage
        self._converters: list[Row] = []
        for row in rows_of(source.get_generators):
            self._add_regulating(row, row["target_p"], row["target_q"], row["voltage_regulator_on"])
        for row in rows_of(source.get_batteries):
            self._add(row, "generator", row["target_p"], row["target_q"])
        for row in rows_of(source.get_loads):
            load = self._add(row, "load", row["p0"], row["q0"])
            load["name"] = load["name"] or grid.buses[load["bus"]]["name"]
        for row in rows_of(source.get_static_var_compensators):
            on_voltage = row["regulation_mode"] == "VOLTAGE"
            q_mvar = -row["target_q"] if row["regulating"] and not on_voltage else 0.0
            kv2 = grid.nominal_kv[row["voltage_level_id"]] ** 2
            limits = {
                "min_q_at_target_p": row["b_min"] * kv2,
                "max_q_at_target_p": row["b_max"] * kv2,
            }
            self._add_regulating(row | limits, 0.0, q_mvar, row["regulating"] and on_voltage)
        for row in rows_of(source.get_vsc_converter_stations):
            self._converters.append(
                self._add_regulating(row, 0.0, 0.0, row["voltage_regulator_on"])
            )
        for row in rows_of(source.get_lcc_converter_stations):
            self._converters.append(self._add(row, "generator", 0.0, 0.0))
        self._add_boundaries()
        for bus in rows_of(source.get_buses):
            if bus["fictitious_p0"] or bus["fictitious_q0"]:
                at = grid.merged[bus["id"]]
                row = {"id": f"{at}/residual", "at": at, "connected": True}
                self._add(row, "load", bus["fictitious_p0"], bus["fictitious_q0"])

    def choose_slacks(self, document: Row) -> Iterator[Notice]:
        """The file's own where it names one. What no generator can energise is out of service."""
        marked = set(self._source.get_extensions("slackTerminal")["bus_id"])
        priorities = self._source.get_extensions("referencePriorities")
        first = set(priorities.index[priorities["priority"] == 1])
        island, served = repairs.island_of_bus(document), set()
        sized = [unit for unit in self.rows if "max_p" in self._element[unit["id"]]]
        sized.sort(key=lambda unit: (-abs(unit["p_mw"]), unit["id"]))
        for unit in filter(repairs.holds_voltage, sized):
            element = self._element[unit["id"]]
            is_named = element["bus_id"] in marked or element["id"] in first
            if is_named and island[unit["bus"]] not in served:
                unit["slack"] = True
                served.add(island[unit["bus"]])
        yield from repairs.a_slack_an_island(document, sized, "largest")
        live = {island[unit["bus"]] for unit in self.rows if unit.get("slack")}
        if not live:
            refuse(None, repairs.NO_VOLTAGE_HELD)
        live_buses = {bus for bus, number in island.items() if number in live}
        if dead := repairs.switch_off_dead(self.rows, live_buses, self._dc_lines()):
            detail = (
                "Units that no generator holding a voltage reaches, and the far ends of their DC "
                "lines, taken as out of service"
            )
            yield Notice.about("dead_islands", detail, dead)

    def _dc_lines(self) -> list[list[Row]]:
        """The ends of those that are connected at both. The load flow idles any other."""
        unit_of = {self._element[unit["id"]]["id"]: unit for unit in self._converters}
        lines = [
            [unit_of[line[f"converter_station{end}_id"]] for end in "12"]
            for line in rows_of(self._source.get_hvdc_lines)
        ]
        return [ends for ends in lines if all(end["in_service"] for end in ends)]

    def take_from_load_flow(self) -> Iterator[Notice]:
        """What this model does not compute is fixed where pypowsybl's load flow puts it."""
        remote, converters = (
            [unit for unit in units if unit["in_service"]]
            for units in (self._remote, self._converters)
        )
        if not (remote or converters):
            return
        slacks = [self._element[unit["id"]]["bus_id"] for unit in self.rows if unit.get("slack")]
        pypowsybl.loadflow.run_ac(self._source, load_flow_parameters(slacks))
        v_kv = self._source.get_buses()["v_mag"]
        solved = {
            row["id"]: row for get in _CONVERTERS for row in rows_of(getattr(self._source, get))
        }
        for unit in remote:
            element = self._element[unit["id"]]
            unit["v_pu"] = (
                v_kv[element["bus_id"]] / self._grid.nominal_kv[element["voltage_level_id"]]
            )
        for unit in converters:
            result = solved[self._element[unit["id"]]["id"]]
            unit["p_mw"], unit["q_mvar"] = -result["p"], -result["q"]
        unsolved = [
            u["id"] for u in remote + converters if math.isnan(u["p_mw"] + (u.get("v_pu") or 0))
        ]
        if unsolved:
            refuse(
                None,
                f"{listing(unsolved)} hold a remote voltage or are DC converters, and can be "
                "represented only as solved, but pypowsybl finds no load flow. Check the case.",
            )
        if remote:
            detail = "Generators that held a remote bus's voltage, and now hold their own as solved"
            yield Notice.about("remote_voltage_control", detail, (unit["id"] for unit in remote))
        if converters:
            detail = "DC converters, each a unit at its solved power, whose DC loss is not billed"
            yield Notice.about("dc_lines", detail, (unit["id"] for unit in converters))

    def _add(self, element: Row, kind: str, p_mw: float, q_mvar: float) -> Row:
        unit = {
            "id": element["id"].strip(),
            "name": name_of(element),
            "kind": kind,
            "bus": element.get("at") or self._grid.bus_of(element),
            "p_mw": p_mw,
            "q_mvar": 0.0 if math.isnan(q_mvar) else q_mvar,
            "in_service": element["connected"],
        }
        self.rows.append(unit)
        self._element[unit["id"]] = element
        return unit

    def _add_regulating(self, element: Row, p_mw: float, q_mvar: float, regulates: bool) -> Row:
        unit = self._add(element, "generator", p_mw, q_mvar)
        for ours, theirs in (
            ("q_min_mvar", "min_q_at_target_p"),
            ("q_max_mvar", "max_q_at_target_p"),
        ):
            unit[ours] = (
                element[theirs] if abs(element.get(theirs, math.inf)) < _NO_LIMIT_MVAR else None
            )
        if regulates:
            regulated: str = (
                self._grid.merged.get(element.get("regulated_bus_id", "")) or unit["bus"]
            )
            unit["v_pu"] = element["target_v"] / self._grid.buses[regulated]["base_kv"]
            if regulated != unit["bus"]:
                self._remote.append(unit)
        return unit

    def _add_boundaries(self) -> None:
        """What lies beyond an unpaired boundary line is a unit at its far end."""
        generation = defaultdict(
            dict, {r["id"]: r for r in rows_of(self._source.get_boundary_lines_generation)}
        )
        for line in rows_of(self._source.get_boundary_lines):
            if line["paired"]:
                continue
            at = {
                "at": self._grid.boundary_of(line),
                "connected": line["connected"],
                "name": line["name"],
            }
            self._add(at | {"id": line["id"]}, "load", line["p0"], line["q0"])
            made = generation[line["id"]]
            if made and not math.isnan(made["target_p"]):
                element = at | {
                    "id": f"{line['id'].strip()}/generation",
                    "target_v": made["target_v"],
                }
                self._add_regulating(
                    element, made["target_p"], made["target_q"], made["voltage_regulator_on"]
                )


def load_flow_parameters(slack_buses: list[str]) -> Any:
    """As ours: one slack an island, no reactive limits, and taps and shunts where they stand."""
    return pypowsybl.loadflow.Parameters(
        voltage_init_mode=pypowsybl.loadflow.VoltageInitMode.DC_VALUES,
        distributed_slack=False,
        use_reactive_limits=False,
        read_slack_bus=False,
        write_slack_bus=False,
        component_mode=pypowsybl.loadflow.ComponentMode.ALL_CONNECTED,
        provider_parameters={
            "slackBusSelectionMode": "NAME",
            "slackBusesIds": ",".join(slack_buses),
            "newtonRaphsonConvEpsPerEq": "1e-9",
            "generatorsWithZeroMwTargetAreNotStarted": "false",
        },
    )
