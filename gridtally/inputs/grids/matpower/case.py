"""A MATPOWER case, turned into the JSON form of a network."""

import math
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from marshmallow import ValidationError
from pypower import idx_brch as br
from pypower import idx_bus as bs
from pypower import idx_gen as gn

from gridtally.arrays import FloatArray
from gridtally.diagnostics import Notice
from gridtally.inputs.grids import repairs
from gridtally.inputs.grids.refusal import refuse
from gridtally.inputs.grids.repairs import Row
from gridtally.inputs.validation.fields import Text

_DC_STATUS, _DC_PF, _DC_PT, _DC_QF, _DC_QT, _DC_LOSS = 2, 3, 4, 5, 6, 15
_NAME = Text()


@dataclass(frozen=True)
class Case:
    name: str | None
    fields: Mapping[str, Any]  # matrices, strings, and cell arrays as rows of strings
    line_of: Mapping[str, int]


def matpower_document(case: Case) -> tuple[Row, list[Notice]]:
    _require_whole(case)
    bus = _table(case, "bus", bs.ZONE, ids=[bs.BUS_I], codes=[bs.BUS_TYPE])
    gen = _table(case, "gen", gn.GEN_STATUS, ids=[gn.GEN_BUS], codes=[gn.GEN_STATUS])
    branch = _table(case, "branch", br.BR_STATUS, [br.F_BUS, br.T_BUS], codes=[br.BR_STATUS])
    if not np.isin(bus[:, bs.BUS_TYPE], (bs.PQ, bs.PV, bs.REF, bs.NONE)).all():
        refuse(case.line_of.get("bus"), "Every bus type in mpc.bus must be 1, 2, 3 or 4.")
    if not np.isin(branch[:, br.BR_STATUS], (0, 1)).all():
        refuse(case.line_of.get("branch"), "Every status in mpc.branch must be 0 or 1.")
    bus_type = {_id(row[bs.BUS_I]): row[bs.BUS_TYPE] for row in bus.tolist()}
    generators, dc_ends = _generators(gen, bus_type), _dc_line_ends(case, bus_type)
    bus_names, branches = _bus_names(case, len(bus)), _branches(branch, bus_type)
    document = {
        "name": case.name,
        "base_mva": case.fields["baseMVA"].item(),
        "buses": _buses(bus, bus_names),
        "branches": branches,
        "units": generators + _loads(bus, bus_names) + dc_ends,
    }
    warnings = [*repairs.one_set_point_a_bus(generators), *_isolated_buses(bus_type)]
    warnings += _add_names(case, "gen_name", generators, "generators")
    warnings += _add_names(case, "branch_name", branches, "branches")
    if bs.REF in bus_type.values():
        place = {name: row for row, name in enumerate(bus_type)}
        in_bus_order = sorted(generators, key=lambda unit: place.get(unit["bus"], 0))
        warnings += repairs.a_slack_an_island(document, in_bus_order, "first")
    if dc_ends:
        detail = (
            "DC lines, each a load at its sending bus and a generator at its receiving bus, at "
            "the file's power, whose own loss is not billed"
        )
        warnings.append(Notice.about("dc_lines", detail, (u["participant"] for u in dc_ends[::2])))
    return document, warnings


def _require_whole(case: Case) -> None:
    absent = [name for name in ("baseMVA", "bus", "gen", "branch") if name not in case.fields]
    if absent:
        names = ", ".join(f"mpc.{name}" for name in absent)
        refuse(None, f"The case has no {names}. Send a whole case file.")
    if not isinstance(base := case.fields["baseMVA"], np.ndarray) or base.size != 1:
        refuse(case.line_of.get("baseMVA"), "mpc.baseMVA must be one number.")
    for name in ("busdc", "convdc", "dcbus", "dcconv", "bus3p"):  # of MATPOWER's extensions
        part = case.fields.get(name, [])
        if len(part) if isinstance(part, list) else np.size(part):
            refuse(case.line_of.get(name), f"mpc.{name} cannot be represented. Remove that part.")


def _table(case: Case, name: str, last_column: int, ids: list[int], codes: list[int]) -> FloatArray:
    """A table that reaches `last_column`, with bus numbers in `ids` and no NaN in `codes`."""
    table, line = case.fields[name], case.line_of.get(name)
    if isinstance(table, np.ndarray) and not table.size:
        return np.zeros((0, last_column + 1))
    if not isinstance(table, np.ndarray) or table.shape[1] <= last_column:
        refuse(line, f"mpc.{name} must be a table with at least {last_column + 1} columns.")
    numbers = table[:, ids]
    whole = (np.abs(numbers) < 2**53) & (numbers == np.round(numbers))
    sound = whole.all(axis=1) & np.isfinite(table[:, codes]).all(axis=1)
    if not sound.all():
        refuse(
            line,
            f"Row {np.argmin(sound) + 1} of mpc.{name} has a bus number, type or status that is "
            "not a whole number.",
        )
    return table


def _bus_names(case: Case, buses: int) -> list[str | None]:
    cells = case.fields.get("bus_name")
    if cells is None:
        return [None] * buses
    if isinstance(cells, list) and sum(map(len, cells)) == buses:  # however its lines are broken
        cells = [[name] for row in cells for name in row]
    names = _names(cells, buses)
    if names is None:
        refuse(case.line_of.get("bus_name"), f"mpc.bus_name must name each of the {buses} buses.")
    return names


def _add_names(case: Case, field: str, rows: list[Row], noun: str) -> list[Notice]:
    """The grid is whole without these names, so faulty ones are left out and not refused."""
    if (cells := case.fields.get(field)) is None:
        return []
    names = _names(cells, len(rows))
    if names is None or not all(map(_is_sound, filter(None, names))):
        detail = (
            f"mpc.{field} does not give each of the {len(rows)} {noun} a name of at "
            f"most {_NAME.length} printable characters, so they go by their ids alone."
        )
        return [Notice("names_unused", detail)]
    for row, name in zip(rows, names, strict=True):
        row["name"] = name
    return []


def _names(cells: Any, count: int) -> list[str | None] | None:
    """A cell array's first column, or its only row. None if neither has `count` cells."""
    rows = [[cells]] if isinstance(cells, str) else cells
    if not isinstance(rows, list):
        return None
    names = rows[0] if len(rows) == 1 != count else [row[0] for row in rows]
    return [" ".join(name.split()) or None for name in names] if len(names) == count else None


def _is_sound(name: str) -> bool:
    try:
        _NAME.parse(name)
    except ValidationError:
        return False
    return True


def _id(number: float) -> str:
    return str(int(number))


def _numbered(stems: Iterable[str]) -> list[str]:
    """`1-2`, `1-2_2`, `1-2_3`: repeats are counted in file order."""
    seen: Counter[str] = Counter()
    ids = []
    for stem in stems:
        seen[stem] += 1
        ids.append(stem if seen[stem] == 1 else f"{stem}_{seen[stem]}")
    return ids


def _buses(bus: FloatArray, names: list[str | None]) -> list[Row]:
    return [
        {
            "id": _id(row[bs.BUS_I]),
            "name": name,
            "zone": f"{row[bs.ZONE]:.15g}",
            "area": f"{row[bs.BUS_AREA]:.15g}",
            "base_kv": row[bs.BASE_KV] or None,
            "shunt_mw": row[bs.GS],
            "shunt_mvar": row[bs.BS],
            "v_pu": row[bs.VM] or None,
            "angle_deg": row[bs.VA],
        }
        for row, name in zip(bus.tolist(), names, strict=True)
    ]


def _branches(branch: FloatArray, bus_type: dict[str, float]) -> list[Row]:
    rows = branch.tolist()
    ends = [(_id(row[br.F_BUS]), _id(row[br.T_BUS])) for row in rows]
    return [
        {
            "id": name,
            "from_bus": start,
            "to_bus": end,
            "r_pu": row[br.BR_R],
            "x_pu": row[br.BR_X],
            "b_pu": row[br.BR_B],
            "tap": row[br.TAP],
            "shift_deg": row[br.SHIFT],
            "rating_mw": _limit(row[br.RATE_A]),
            "in_service": bool(row[br.BR_STATUS])
            and bs.NONE not in (bus_type.get(start), bus_type.get(end)),
        }
        for row, (start, end), name in zip(rows, ends, _numbered(map("-".join, ends)), strict=True)
    ]


def _generators(gen: FloatArray, bus_type: dict[str, float]) -> list[Row]:
    rows, units = gen.tolist(), []
    without_slack = {bus for bus, kind in bus_type.items() if kind == bs.REF}
    for row, name in zip(rows, _numbered(f"G{_id(row[gn.GEN_BUS])}" for row in rows), strict=True):
        bus = _id(row[gn.GEN_BUS])
        in_service = row[gn.GEN_STATUS] > 0 and bus_type.get(bus) != bs.NONE
        holds_voltage = bus_type.get(bus) in (bs.PV, bs.REF) and (in_service or row[gn.VG] != 0)
        units.append(
            {
                "id": name,
                "kind": "generator",
                "bus": bus,
                "p_mw": row[gn.PG],
                "q_mvar": row[gn.QG],
                "v_pu": row[gn.VG] if holds_voltage else None,
                "slack": in_service and bus in without_slack,
                "q_min_mvar": _limit(row[gn.QMIN]),
                "q_max_mvar": _limit(row[gn.QMAX]),
                "in_service": in_service,
            }
        )
        if in_service:
            without_slack.discard(bus)
    return units


def _loads(bus: FloatArray, bus_names: list[str | None]) -> list[Row]:
    return [
        {
            "id": f"L{_id(row[bs.BUS_I])}",
            "name": name,
            "kind": "load",
            "bus": _id(row[bs.BUS_I]),
            "p_mw": row[bs.PD],
            "q_mvar": row[bs.QD],
            "in_service": row[bs.BUS_TYPE] != bs.NONE,
        }
        for row, name in zip(bus.tolist(), bus_names, strict=True)
        if row[bs.PD] or row[bs.QD]
    ]


def _dc_line_ends(case: Case, bus_type: dict[str, float]) -> list[Row]:
    if "dcline" not in case.fields:
        return []
    rows, units = _table(case, "dcline", _DC_QT, [0, 1], [_DC_STATUS]).tolist(), []
    for row, name in zip(rows, _numbered(f"DC{_id(r[0])}-{_id(r[1])}" for r in rows), strict=True):
        start, end, sent_mw = _id(row[0]), _id(row[1]), row[_DC_PF]
        fixed_mw, per_mw = [*row[_DC_LOSS : _DC_LOSS + 2], 0.0, 0.0][:2]
        solved = row[_DC_PT] and not (fixed_mw or per_mw)
        arrived_mw = row[_DC_PT] if solved else sent_mw - fixed_mw - per_mw * sent_mw
        closed = row[_DC_STATUS] > 0 and bs.NONE not in (bus_type.get(start), bus_type.get(end))
        line = {"participant": name, "in_service": closed}
        sending = {"id": f"{name}_from", "kind": "load", "bus": start, "p_mw": sent_mw}
        receiving = {"id": f"{name}_to", "kind": "generator", "bus": end, "p_mw": arrived_mw}
        units += [
            line | sending | {"q_mvar": -row[_DC_QF]},
            line | receiving | {"q_mvar": row[_DC_QT]},
        ]
    return units


def _limit(value: float) -> float | None:
    return None if math.isinf(value) else value


def _isolated_buses(bus_type: dict[str, float]) -> Iterable[Notice]:
    if isolated := [bus for bus, kind in bus_type.items() if kind == bs.NONE]:
        yield Notice.about("isolated_buses", repairs.ISOLATED_BUSES, isolated)
