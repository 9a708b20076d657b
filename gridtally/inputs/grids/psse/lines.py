"""Lines, and the switching devices that join buses."""

from gridtally.inputs.grids.psse.grid import BASE_MVA, Grid
from gridtally.inputs.grids.psse.records import Record
from gridtally.inputs.grids.refusal import refuse
from gridtally.inputs.grids.repairs import as_label

_JUMPER_PU = 1e-4  # THRSHZ, as PSS/E sets it by default


def add_lines(grid: Grid) -> None:
    base_mva = grid.case.base_mva
    for name, line in grid.circuits("acline", lambda line: _id("L", line), _circuit):
        ends = _ends(grid, line)
        if line.bp and line.stat:
            refuse(line.at, f"Branch '{name}' is bypassed (BP). Replace it by a switching device.")
        if line.len < 0:
            refuse(line.at, "The branch's LEN is negative. Give its length, or 0.")
        # What the two ends' shunts share is charging, and leaves with the line.
        at_ends = complex(line.gi, line.bpu / 2 + line.bi), complex(line.gj, line.bpu / 2 + line.bj)
        if ends[0] == ends[1]:
            grid.noted["shorted_branches"].append(name)
            grid.add_shunt(ends[0], line.stat * sum(at_ends) * base_mva)
            continue
        shared = min(at_ends[0].imag, at_ends[1].imag, key=abs)
        branch = grid.add_branch(
            line,
            name,
            ends,
            _impedance_pu(grid, ends, complex(line.rpu, line.xpu)),
            bool(line.stat),
            name=as_label(line.name)
            if grid.case.version >= 34
            else _name_by_ends(grid, line, ends),
            b_pu=2 * shared * base_mva / BASE_MVA,
            rating_mw=max(line.rate1, 0.0),
            length_km=line.len or None,
            **grid.ownership(line),
        )
        if line.len:
            grid.noted["lengths_as_km"].append(name)
        if branch["in_service"] and (line.gi or line.bi or line.gj or line.bj):
            for bus, admittance_pu in zip(ends, at_ends, strict=True):
                grid.add_shunt(bus, (admittance_pu - 1j * shared) * base_mva)


def add_switching_devices(grid: Grid) -> None:
    for name, switch in grid.distinct("sysswd", lambda switch: _id("S", switch), _circuit):
        fields = {"name": as_label(switch.name), "rating_mw": max(switch.rate1, 0.0)}
        ends = _ends(grid, switch)
        z_pu = _impedance_pu(grid, ends, 1j * switch.xpu)
        grid.add_branch(switch, name, ends, z_pu, bool(switch.stat), **fields)


def _impedance_pu(grid: Grid, ends: tuple[str, str], z_pu: complex) -> complex:
    """PSS/E solves a jumper as having none, which shows in the same voltage at both ends."""
    if z_pu.real or abs(z_pu) > _JUMPER_PU:
        return z_pu
    start, end = ((grid.buses[bus]["v_pu"], grid.buses[bus]["angle_deg"]) for bus in ends)
    return 0j if start == end and start[1] else z_pu


def _id(letter: str, branch: Record) -> str:
    return f"{letter}-{abs(branch.ibus)}-{abs(branch.jbus)}-{branch.ckt}"


def _circuit(branch: Record) -> tuple[int, int, str]:
    """The same from either end."""
    start, end = abs(branch.ibus), abs(branch.jbus)
    return (start, end, branch.ckt.rstrip()) if start < end else (end, start, branch.ckt.rstrip())


def _ends(grid: Grid, branch: Record) -> tuple[str, str]:
    return (
        grid.bus_at(branch, branch.ibus, "B", branch.ckt, branch.jbus),
        grid.bus_at(branch, branch.jbus, "B", branch.ckt, branch.ibus),
    )


def _name_by_ends(grid: Grid, line: Record, ends: tuple[str, str]) -> str | None:
    """Before 34 a line has no name of its own."""
    start, end = grid.buses[ends[0]]["name"], grid.buses[ends[1]]["name"]
    return as_label(f"{start}_{end}_{line.ckt}") if start and end else None
