"""Transformers of two and three windings, from any of PSS/E's units to p.u.

Each winding is an ideal transformer from its bus, and the impedances lie between those.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from gridtally.inputs.grids.psse.grid import LOAD_BUS, Grid
from gridtally.inputs.grids.psse.records import Record
from gridtally.inputs.grids.refusal import refuse
from gridtally.inputs.grids.repairs import as_label

_WINDING_FIELDS = [
    (f"windv{n}", f"nomv{n}", f"ang{n}", f"wdg{n}rate1", f"cod{n}", f"tab{n}") for n in "123"
]
_WINDING_OUT = {4: 0, 2: 1, 3: 2}  # by STAT
_PHASE_SHIFT_CONTROLS = (3, 5)
_LEAST_TABLE_RATIO, _MOST_TABLE_RATIO = 0.5, 1.5  # a table that goes beyond these is of angles


class _Winding(NamedTuple):
    bus: str
    ratio: float  # in p.u. of the bus's base voltage
    nominal: float  # likewise
    shift_deg: float
    rating_mw: float
    correction: complex  # the factor on the impedance at this tap


def add_transformers(grid: Grid) -> None:
    tables = _correction_tables(grid)
    for name, record in grid.circuits("transformer", _id, _circuit):
        numbers = _buses(record)
        windings = [_winding(grid, record, numbers, n, tables) for n in range(len(numbers))]
        fields = {"name": as_label(record.name), **grid.ownership(record)}
        add = _add_three_windings if record.kbus else _add_two_windings
        add(grid, record, name, windings, fields)


def _buses(record: Record) -> list[int]:
    return [
        abs(number) for number in (record.ibus, record.jbus, record.kbus)[: 3 if record.kbus else 2]
    ]


def _id(record: Record) -> str:
    return f"T-{'-'.join(map(str, _buses(record)))}-{record.ckt}"


def _circuit(record: Record) -> tuple[Any, ...]:
    return *sorted(_buses(record)), record.ckt.rstrip()


def _add_two_windings(
    grid: Grid, record: Record, name: str, windings: list[_Winding], fields: dict[str, Any]
) -> None:
    first, second = windings
    if record.stat > 1:
        refuse(record.at, "STAT of a transformer with two windings must be 0 or 1.")
    branch = grid.add_branch(
        record,
        name,
        (first.bus, second.bus),
        _impedance_pu(grid, record, "1_2") * first.correction * second.ratio**2,
        bool(record.stat),
        tap=first.ratio / second.ratio,
        shift_deg=first.shift_deg - second.shift_deg,
        rating_mw=first.rating_mw,
        **fields,
    )
    if branch["in_service"]:
        grid.add_shunt(first.bus, _magnetising_mva(grid, record, first))


def _add_three_windings(
    grid: Grid, record: Record, name: str, windings: list[_Winding], fields: dict[str, Any]
) -> None:
    place = grid.place_of(windings[0].bus)
    voltage = record.vmstar, record.anstar
    if voltage == (1, 0):  # the defaults, which many tools write whatever the solution
        voltage = None, grid.buses[windings[0].bus]["angle_deg"]
    star = grid.add_bus(f"{name}/star", LOAD_BUS, *voltage, **place)
    pairs = [_impedance_pu(grid, record, pair) for pair in ("1_2", "2_3", "3_1")]
    if record.zcod:  # the tables correct the impedances between buses, not those of the windings
        pairs = [z_pu * winding.correction for z_pu, winding in zip(pairs, windings, strict=True)]
    legs = []
    for n, winding in enumerate(windings):
        z_pu = (pairs[n] + pairs[n - 1] - pairs[n - 2]) / 2
        leg = grid.add_branch(
            record,
            f"{name}/{n + 1}",
            (winding.bus, star),
            z_pu if record.zcod else z_pu * winding.correction,
            bool(record.stat) and _WINDING_OUT.get(record.stat) != n,
            tap=winding.ratio,
            shift_deg=winding.shift_deg,
            rating_mw=winding.rating_mw,
            **fields,
        )
        legs.append(leg)
    if legs[0]["in_service"]:
        grid.add_shunt(windings[0].bus, _magnetising_mva(grid, record, windings[0]))


def _winding(
    grid: Grid, record: Record, numbers: list[int], n: int, tables: dict[int, list[Record]]
) -> _Winding:
    """CW gives WINDV in p.u. of the bus's base (1), in kV (2), or in p.u. of NOMV (3)."""
    windv, nominal_kv, shift_deg, rating_mw, control, table = (
        getattr(record, field) for field in _WINDING_FIELDS[n]
    )
    bus = grid.bus_at(record, numbers[n], "B", record.ckt, *numbers[:n], *numbers[n + 1 :])
    base_kv = grid.buses[bus]["base_kv"]
    if not base_kv and ((record.cw == 2 and windv) or (record.cw == 3 and nominal_kv)):
        refuse(record.at, f"Winding {n + 1} is given in kV, so bus {numbers[n]} needs a BASKV.")
    nominal = nominal_kv / base_kv if nominal_kv and base_kv else 1.0
    if record.cw == 2:
        ratio = windv / base_kv if windv else 1.0
    else:
        ratio = (windv or 1.0) * (nominal if record.cw == 3 else 1.0)
    if not 0.1 <= ratio <= 10:
        detail = (
            f"Winding {n + 1} has a ratio of {ratio:g} p.u. Check WINDV{n + 1}, and its unit CW."
        )
        refuse(record.at, detail)
    correction = complex(1)
    if table:
        if table not in tables:
            refuse(record.at, f"Impedance correction table {table} is not in the file. Add it.")
        points = tables[table]
        by_angle = points[0].tap < _LEAST_TABLE_RATIO or points[-1].tap > _MOST_TABLE_RATIO
        if abs(control) in _PHASE_SHIFT_CONTROLS and not by_angle:
            grid.noted["correction_by_ratio"].append(_id(record).strip())
        factors = [complex(point.refact, point.imfact) for point in points]
        taps = [point.tap for point in points]
        correction = complex(np.interp(shift_deg if by_angle else ratio, taps, factors))
    return _Winding(bus, ratio, nominal, shift_deg, max(rating_mw, 0.0), correction)


def _correction_tables(grid: Grid) -> dict[int, list[Record]]:
    """By number: the points in the order of their taps. A factor of 0 ends a table."""
    tables: dict[int, list[Record]] = {}
    unended = set()
    for point in grid.case["impcor"]:
        if not (point.refact or point.imfact):
            unended.discard(point.itable)
        elif point.itable in unended:
            tables[point.itable].append(point)
        else:
            if point.itable in tables:
                grid.noted["repeated_records"].append(f"correction table {point.itable}")
            tables[point.itable] = [point]
            unended.add(point.itable)
    for number, points in tables.items():
        steps = np.diff([point.tap for point in points])
        if (steps < 0).all():
            points.reverse()
        elif not (steps > 0).all():
            detail = (
                f"Give impedance correction table {number} once, with its taps in rising order."
            )
            refuse(points[0].at, detail)
    return tables


def _impedance_pu(grid: Grid, record: Record, pair: str) -> complex:
    """CZ gives R and X on the system's base (1), on the pair's (2), or as W and |Z| (3)."""
    r, x = getattr(record, f"r{pair}"), getattr(record, f"x{pair}")
    if x is None:
        refuse(record.at, f"The transformer has no X{pair.replace('_', '-')}. Give its reactance.")
    if record.cz == 1:
        return complex(r, x)
    own_mva = getattr(record, f"sbase{pair}") or grid.case.base_mva
    if record.cz == 3:
        r /= 1e6 * own_mva
        if abs(r) > abs(x):
            refuse(record.at, "The transformer's load loss is more than its |Z| allows. Check CZ.")
        x = math.copysign(math.sqrt(x * x - r * r), x)
    return complex(r, x) * grid.case.base_mva / float(own_mva)


def _magnetising_mva(grid: Grid, record: Record, first: _Winding) -> complex:
    """CM gives G and B on the system's base (1), or as W and exciting current at NOMV1 (2)."""
    if record.cm == 1:
        return complex(record.mag1, record.mag2) * grid.case.base_mva
    loss_mw, drawn_mva = record.mag1 / 1e6, record.mag2 * (record.sbase1_2 or grid.case.base_mva)
    return complex(loss_mw, -math.sqrt(max(drawn_mva**2 - loss_mw**2, 0))) / first.nominal**2
