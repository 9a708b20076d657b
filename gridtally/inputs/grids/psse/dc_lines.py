"""DC lines, each a generator at every converter. A rectifier's power is negative.

DC quantities are in kV, kA, ohms and MW. The equations of a line-commutated converter are those of
Kundur, Power System Stability and Control, section 10.2.
"""

import math
from collections import defaultdict
from functools import partial
from typing import Any, NamedTuple

from gridtally.inputs.grids.psse.grid import Grid, Range, Unmodelled, about, reactive_range
from gridtally.inputs.grids.psse.records import Record
from gridtally.inputs.grids.psse.units import mvar_at_power_factor
from gridtally.inputs.grids.refusal import refuse
from gridtally.inputs.grids.repairs import Row, as_label

_BLOCKED, _CURRENT_CONTROL = 0, 2  # MDC
_HOLDS_DC_VOLTAGE, _HOLDS_MW = 1, 2  # a VSC's TYPE
_HOLDS_AC_VOLTAGE = 1  # a VSC's MODE
_SCHEDULE_DOUBT, _MOST_DC_LOSS = 0.01, 0.1  # as shares of the scheduled power
_NO_LOAD_RATIO = 3 * math.sqrt(2) / math.pi  # of a bridge's DC voltage to its AC voltage


class _Lcc(NamedTuple):
    ip: int
    nb: int
    anmx: float
    anmn: float
    rc: float
    xc: float
    ebas: float
    tr: float
    tap: float
    xcap: float


class _Vsc(NamedTuple):
    ibus: int
    type: int
    mode: int
    dcset: float
    acset: float
    aloss: float
    bloss: float
    minloss: float
    maxq: float
    minq: float
    vsreg: int
    rmpct: float

    def loss_mw(self, current_ka: float) -> float:
        return max(self.aloss + self.bloss * abs(current_ka) * 1000, self.minloss) / 1000


def add_dc_lines(grid: Grid) -> None:
    first = len(grid.units)
    for _, line in grid.distinct("twotermdc", lambda line: line.name):
        _add_two_terminal(grid, line)
        grid.links.append(grid.units[-2:])
    for _, line in grid.distinct("vscdc", lambda line: line.name):
        _add_vsc(grid, line)
        grid.links.append(grid.units[-2:])
    _add_multi_terminal(grid)
    grid.noted["dc_lines"] += [unit["id"] for unit in grid.units[first:] if unit["in_service"]]


def _converter(kind: Any, line: Record, end: str) -> Any:
    return kind(*(getattr(line, field + end) for field in kind._fields))


def _add_two_terminal(grid: Grid, line: Record) -> None:
    converters: list[_Lcc] = [_converter(_Lcc, line, end) for end in "ri"]
    buses = [grid.bus_at(line, converter.ip, "D", line.name) for converter in converters]
    on = line.mdc != _BLOCKED and all(map(grid.is_live, buses))
    current_ka = _scheduled_current_ka(line) if on else 0.0
    inverter_kv = line.vschd - line.rcomp * current_ka
    dc_kv = inverter_kv + line.rdc * current_ka, inverter_kv
    for converter, bus, kv, sign in zip(converters, buses, dc_kv, (-1, 1), strict=True):
        name = f"LccConverter-{converter.ip}-{line.name}"
        unit = grid.add_unit(name, "generator", bus, 0j, on, name=as_label(line.name))
        if not current_ka:
            continue
        # The transformers' resistance takes its loss from the AC side.
        behind_kv = kv - sign * 2 * converter.nb * converter.rc * current_ka
        sizes = behind_kv, converter.nb, converter.ebas, converter.tr, converter.tap
        if min(sizes) <= 0 or converter.xc < 0 or not 0 <= converter.anmn < 90:
            refuse(line.at, f"'{unit['id']}' cannot run. Check its bridges, voltages and angles.")
        injected = partial(_lcc_mva, converter, sign, behind_kv, current_ka)
        mva = injected(grid.buses[bus]["v_pu"] or 1.0)
        unit["p_mw"], unit["q_mvar"] = mva.real, mva.imag
        if converter.xcap:
            subject = f"capacitor-commutated DC line '{as_label(line.name)}'"
            grid.unmodelled.append(
                Unmodelled(
                    unit,
                    line,
                    subject,
                    about(mva.real, _SCHEDULE_DOUBT),
                    (-abs(mva.real), abs(mva.real)),
                )
            )
        else:
            grid.by_voltage.append((unit, injected))


def _scheduled_current_ka(line: Record) -> float:
    """VSCHD is held at RCOMP from the inverter. A negative SETVL is the inverter's power."""
    if line.mdc == _CURRENT_CONTROL or not line.setvl:
        return float(abs(line.setvl) / 1000)
    ohms = line.rdc - line.rcomp if line.setvl > 0 else -line.rcomp
    return _current_ka(line, abs(line.setvl), line.vschd, ohms)


def _current_ka(line: Record, p_mw: float, kv: float, ohms: float) -> float:
    """The smaller root of P = (V + R I) I."""
    square = kv**2 + 4 * ohms * p_mw
    if kv <= 0 or square < 0:
        refuse(line.at, f"The DC line cannot carry {abs(p_mw):g} MW at {kv:g} kV. Check both.")
    return 2 * p_mw / (kv + math.sqrt(square))


def _lcc_mva(converter: _Lcc, sign: int, dc_kv: float, current_ka: float, v_pu: float) -> complex:
    """What it injects. Where the angle would leave its range, the tap is taken to move."""
    drop_kv = 3 / math.pi * converter.xc * current_ka
    fired_kv = dc_kv / converter.nb + drop_kv
    no_load_kv = _NO_LOAD_RATIO * v_pu * converter.ebas * converter.tr / converter.tap
    angle = max(math.acos(min(fired_kv / no_load_kv, 1)), math.radians(converter.anmn))
    if converter.anmx >= converter.anmn and converter.anmx:
        angle = min(angle, math.radians(converter.anmx))
    end = math.acos(max(math.cos(angle) * (1 - 2 * drop_kv / fired_kv), -1))  # of the overlap
    if (across := math.cos(2 * angle) - math.cos(2 * end)) > 1e-9:
        tangent = (2 * (end - angle) + math.sin(2 * angle) - math.sin(2 * end)) / across
    else:
        tangent = math.tan(angle)
    return dc_kv * current_ka * complex(sign, -tangent)


def _add_vsc(grid: Grid, line: Record) -> None:
    converters: list[_Vsc] = [_converter(_Vsc, line, end) for end in "12"]
    buses = [grid.bus_at(line, converter.ibus, "V", line.name) for converter in converters]
    on = bool(line.mdc) and all(c.type for c in converters) and all(map(grid.is_live, buses))
    injected_mw = _vsc_mw(line, converters) if on else {}
    for converter, bus in zip(converters, buses, strict=True):
        name, p_mw = (
            f"VscConverter-{converter.ibus}-{line.name}",
            injected_mw.get(converter.type, 0.0),
        )
        unit: Row = grid.add_unit(
            name, "generator", bus, complex(p_mw), on, owner=grid.sole_owner(line, name)
        )
        if converter.mode != _HOLDS_AC_VOLTAGE:
            unit["q_mvar"] = mvar_at_power_factor(line, p_mw, converter.acset) if on else 0.0
            continue
        unit |= reactive_range(line, converter.minq, converter.maxq)
        if converter.minq < converter.maxq:
            grid.regulate(line, unit, converter.acset, converter.vsreg, converter.rmpct)
        else:
            unit["q_mvar"] = converter.maxq


def _vsc_mw(line: Record, converters: list[_Vsc]) -> dict[int, float]:
    """By TYPE: what the converter feeds into the AC grid."""
    by_type = {converter.type: converter for converter in converters}
    if by_type.keys() != {_HOLDS_DC_VOLTAGE, _HOLDS_MW}:
        refuse(line.at, "One converter must hold the DC voltage (TYPE 1), and one the MW (TYPE 2).")
    source, sink = by_type[_HOLDS_DC_VOLTAGE], by_type[_HOLDS_MW]
    current_ka = 0.0
    for _ in range(10):  # the loss depends on the current, but only a little
        taken_mw = sink.dcset + sink.loss_mw(current_ka)
        current_ka = _current_ka(line, taken_mw, source.dcset, -line.rdc)
    given_mw = source.dcset * current_ka + source.loss_mw(current_ka)
    return {_HOLDS_MW: sink.dcset, _HOLDS_DC_VOLTAGE: -given_mw}


def _add_multi_terminal(grid: Grid) -> None:
    lines = dict(grid.distinct("ntermdc", lambda line: line.name))
    converters = defaultdict(list)
    for name, end in grid.distinct("ntermdcconv", lambda end: f"LccConverter-{end.ib}-{end.name}"):
        if end.name.strip() not in lines:
            refuse(end.at, "This converter's multi-terminal DC line has no record. Add it.")
        converters[end.name.strip()].append((name, end))
    for key, ends in converters.items():
        line, label = lines[key], as_label(key)
        held_kv = {end.ib: abs(end.setvl) for _, end in ends if end.ib in (line.vconv, line.vconvn)}
        for name, end in ends:
            bus = grid.bus_at(end, end.ib, "N", end.name)
            unit = grid.add_unit(name, "generator", bus, 0j, line.mdc != _BLOCKED, name=label)
            stated_mw = None if end.ib in held_kv else _scheduled_mw(line, end, held_kv)
            subject = f"multi-terminal DC line '{label}'"
            grid.unmodelled.append(
                Unmodelled(unit, line, subject, stated_mw, (-math.inf, 0.0), _MOST_DC_LOSS)
            )


def _scheduled_mw(line: Record, converter: Record, held_kv: dict[int, float]) -> Range:
    """What it injects. SETVL is in MW or in amperes, and positive at a rectifier."""
    if line.mdc != _CURRENT_CONTROL:
        return about(-converter.setvl, _SCHEDULE_DOUBT)
    pole_kv = held_kv.get(line.vconvn if converter.cnvcod < 0 else line.vconv, 0.0)
    return about(-converter.setvl / 1000 * pole_kv, _MOST_DC_LOSS)
