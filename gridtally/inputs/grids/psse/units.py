"""Loads, generators, FACTS devices and induction machines."""

import math
from functools import partial

from gridtally.inputs.grids.psse.grid import (
    GENERATOR_BUS,
    LOAD_BUS,
    SWING_BUS,
    DoubtfulMachine,
    Grid,
    Unmodelled,
    about,
    reactive_range,
)
from gridtally.inputs.grids.psse.records import Record
from gridtally.inputs.grids.refusal import refuse
from gridtally.inputs.grids.repairs import Row, as_label

_RANGE_BY_POWER_FACTOR, _FIXED_POWER_FACTOR = 2, 3  # WMOD
_HOLDS_FLOW = (1, 5)  # a series FACTS device's MODE
_SHAFT_POWER = 1  # an induction machine's PCODE
# How far a solved power may lie from its record's, as shares of that.
_SERIES_DOUBT, _SERIES_LOSS, _MOTOR_DOUBT, _MOTOR_LOSS = 0.01, 0.02, 0.03, 0.2


def add_loads(grid: Grid) -> None:
    for name, load in grid.distinct("load", lambda load: f"B{load.ibus}-L{load.loadid}"):
        bus = grid.bus_at(load, load.ibus, "L", load.loadid)
        mva = _drawn_mva(load, grid.buses[bus]["v_pu"] or 1.0)
        labels = {
            "name": as_label(load.name) or grid.buses[bus]["name"],
            "owner": grid.owner(load.owner),
        }
        unit = grid.add_unit(name, "load", bus, mva, bool(load.stat), **labels)
        if unit["in_service"] and (load.ip or load.iq or load.yp or load.yq):
            grid.by_voltage.append((unit, partial(_drawn_mva, load)))
            grid.noted["voltage_dependent_loads"].append(name)


def _drawn_mva(load: Record, v_pu: float) -> complex:
    """Net of its distributed generation. YQ is a susceptance, so an inductive one is negative."""
    return complex(
        load.pl + load.ip * v_pu + load.yp * v_pu**2 - load.dgenm * load.dgenp,
        load.ql + load.iq * v_pu - load.yq * v_pu**2 - load.dgenm * load.dgenq,
    )


def add_generators(grid: Grid) -> None:
    for name, machine in grid.distinct("generator", lambda g: f"B{g.ibus}-G{g.machid}"):
        bus = grid.bus_at(machine, machine.ibus, "M", machine.machid)
        bus_type, (least, most) = grid.bus_type[bus], _reactive_limits_mvar(machine)
        mva = complex(machine.pg, most if machine.wmod == _FIXED_POWER_FACTOR else machine.qg)
        labels = {"name": as_label(machine.name), "owner": grid.sole_owner(machine, name)}
        unit = grid.add_unit(name, "generator", bus, mva, bool(machine.stat), **labels)
        if unit["in_service"] and machine.droopname.strip():
            refuse(machine.at, f"'{name}' follows a voltage droop. Clear DROOPNAME, and set VS.")
        if bus_type != SWING_BUS or least != most:  # a swing machine gives what it takes
            unit |= reactive_range(machine, least, most)
        if bus_type == SWING_BUS or (bus_type == GENERATOR_BUS and least < most):
            grid.regulate(machine, unit, machine.vs, machine.ireg, machine.rmpct, is_machine=True)
        elif bus_type == LOAD_BUS:
            grid.doubts.append(DoubtfulMachine(unit, None))
        elif mva.imag != most:
            grid.doubts.append(DoubtfulMachine(unit, most))


def _reactive_limits_mvar(machine: Record) -> tuple[float, float]:
    if machine.wmod not in (_RANGE_BY_POWER_FACTOR, _FIXED_POWER_FACTOR):
        return machine.qb, machine.qt
    q_mvar = mvar_at_power_factor(machine, machine.pg, machine.wpf)
    return (q_mvar, q_mvar) if machine.wmod == _FIXED_POWER_FACTOR else (-abs(q_mvar), abs(q_mvar))


def mvar_at_power_factor(record: Record, p_mw: float, power_factor: float) -> float:
    """Of the sign of `p_mw`, unless the power factor is negative."""
    if not 0 < abs(power_factor) <= 1:
        refuse(record.at, f"{power_factor:g} is no power factor. Give one from -1 to 1, but not 0.")
    return p_mw * math.sqrt(1 - power_factor**2) / power_factor


def add_facts_devices(grid: Grid) -> None:
    for name, device in grid.distinct("facts", lambda device: f"FactsDevice-{device.name}"):
        on, label = bool(device.mode), as_label(device.name)
        labels = {"name": label, "owner": grid.owner(device.owner)}
        if device.jbus:
            _add_series_device(grid, name, device, labels)
        else:
            bus = grid.bus_at(device, device.ibus, "A", device.name)
            limits = reactive_range(device, -device.shmx, device.shmx)
            unit = grid.add_unit(name, "generator", bus, 0j, on, **labels, **limits)
            if device.shmx:
                grid.regulate(device, unit, device.vset, device.fcreg, device.rmpct)


def _add_series_device(grid: Grid, name: str, device: Record, labels: Row) -> None:
    """PDES and QDES are what arrives at its second bus."""
    subject, ends = f"series FACTS device '{as_label(device.name)}'", []
    for end, number in enumerate((device.ibus, device.jbus), 1):
        bus = grid.bus_at(device, number, "A", device.name)
        unit = grid.add_unit(f"{name}/{end}", "generator", bus, 0j, bool(device.mode), **labels)
        ends.append(Unmodelled(unit, device, subject, None, most_loss=_SERIES_LOSS))
    if device.mode in _HOLDS_FLOW:
        ends[0] = ends[0]._replace(stated_mw=about(-device.pdes, _SERIES_LOSS))
        ends[1] = ends[1]._replace(
            stated_mw=about(device.pdes, _SERIES_DOUBT),
            stated_mvar=about(device.qdes, _SERIES_DOUBT),
        )
    grid.unmodelled += ends
    grid.links.append([end.unit for end in ends])


def add_induction_machines(grid: Grid) -> None:
    """PSET is at 1 p.u., and negative for a generator. Either kind draws reactive power."""
    for name, machine in grid.distinct("indmach", lambda m: f"B{m.ibus}-M{m.imid}"):
        bus = grid.bus_at(machine, machine.ibus, "I", machine.imid)
        unit = grid.add_unit(name, "load", bus, 0j, bool(machine.stat))
        if not unit["in_service"]:
            continue
        subject = f"induction machine {machine.ibus}"
        if machine.pset is None:
            refuse(machine.at, f"The {subject} has no PSET. Give its scheduled power.")
        least_mw, most_mw = about(machine.pset, _MOTOR_DOUBT)
        if machine.pcode == _SHAFT_POWER:
            most_mw += _MOTOR_LOSS * abs(machine.pset)
        most_mvar = max(machine.mbase or grid.case.base_mva, abs(machine.pset))
        grid.unmodelled.append(
            Unmodelled(unit, machine, subject, (least_mw, most_mw), (0.0, most_mvar))
        )
