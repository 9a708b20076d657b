"""RAW files for tests, written from their records or from a MATPOWER case."""

from collections import Counter

import pytest

import gridtally
from gridtally.reports.network import network_sheet
from tests.support import grids, oracle
from tests.support.grids import ROOT, line, load, slack, submission
from tests.support.results import by_id, settled

GRID_FILES = ROOT / "tests/acceptance/grid-files"
_SECTIONS = [
    "bus",
    "load",
    "shunt",
    "generator",
    "line",
    "switch",
    "transformer",
    "area",
    "dc",
    "vsc",
    "correction",
    "multi_terminal",
    "multi_section",
    "zone",
    "transfer",
    "owner",
    "facts",
    "switched_shunt",
    "gne",
    "motor",
    "substation",
]


def raw(version=33, base_mva=100, **sections):
    """Of version 31 or later. Each keyword is a section, and its value the section's lines."""
    absent = () if version >= 34 else ("switch", "substation")
    lines = [f"0, {base_mva}, {version}, 0, 1, 50", "A title", ""]
    for name in _SECTIONS:
        if name not in absent:
            lines += [*filter(None, map(str.strip, sections.pop(name, "").split("\n"))), "0"]
    assert not sections
    return "\n".join([*lines, "Q", ""])


def read(text):
    return gridtally.read_network(text.encode())


def rows(network, table):
    return by_id(network_sheet(network, table).rows())


def warned(network):
    return {warning.code: warning.elements for warning in network.warnings}


def raw_of(case):
    """A MATPOWER case as version 33, with every field, and padded as PSS/E pads them."""
    sections, seen = (
        {name: [] for name in ("bus", "load", "shunt", "generator", "line", "transformer")},
        Counter(),
    )
    owners = "   1,1.0000" + ",   0,1.0000" * 3

    def numbered(*key):
        seen[key] += 1
        return f"'{seen[key]:<2}'"

    for i, kind, pd, qd, gs, bs, area, vm, va, kv, zone, *_ in case["bus"].tolist():
        place = f"{area:4.0f},{zone:4.0f}"
        sections["bus"].append(
            f"{i:6.0f},'BUS {i:<8.0f}',{kv:9.4f},{kind:.0f},{place},   1,{vm:.8f},{va:11.6f}"
            + ",1.10000,0.90000" * 2
        )
        if pd or qd:
            sections["load"].append(
                f"{i:6.0f},'1 ',1,{place},{pd:10.3f},{qd:10.3f}{',     0.000' * 4},   1,1,0"
            )
        if gs or bs:
            sections["shunt"].append(f"{i:6.0f},'1 ',1,{gs:10.3f},{bs:10.3f}")
    for i, pg, qg, qt, qb, vs, base, on, pt, pb, *_ in case["gen"].tolist():
        # With no reactive range, a machine holds its voltage in MATPOWER, but not in PSS/E.
        qt = qb + 1 if qt == qb else qt
        sections["generator"].append(
            f"{i:6.0f},{numbered(i)},{pg:10.3f},{qg:10.3f},{qt:10.3f},{qb:10.3f},{vs:.6f},     0,"
            f"{base:10.3f}, 0.00000E+0, 1.00000E+0, 0.00000E+0, 0.00000E+0,1.00000,{on:.0f},"
            f"  100.0,{pt:10.3f},{pb:10.3f},{owners},0, 1.0000"
        )
    for i, j, r, x, b, rate, _, _, tap, shift, on, *_ in case["branch"].tolist():
        ends, circuit = f"{i:6.0f},{j:6.0f}", numbered(*sorted((i, j)))
        rates = f"{rate:8.2f},    0.00,    0.00"
        if (tap or shift) and b:  # a RAW transformer has no charging
            for bus, ratio in ((i, tap or 1), (j, 1)):
                mvar = b / 2 / ratio**2 * case["baseMVA"]
                sections["shunt"].append(f"{bus:6.0f},'C{numbered(bus, 'C')[1:]},{on:.0f},0,{mvar}")
        if tap or shift:
            sections["transformer"] += [
                f"{ends},     0,{circuit},1,1,1, 0.00000E+0, 0.00000E+0,2,'            ',{on:.0f},"
                f"{owners},'            '",
                f"{r:13.6E},{x:13.6E},{case['baseMVA']:9.2f}",
                f"{tap or 1:.6f},   0.000,{shift:9.4f},{rates}, 0,      0, 1.10000, 0.90000,"
                " 1.10000, 0.90000,  33, 0, 0.00000, 0.00000,  0.000",
                "1.00000,   0.000",
            ]
        else:
            sections["line"].append(
                f"{ends},{circuit},{r:13.6E},{x:13.6E},{b:10.6f},{rates}{',  0.00000' * 4},"
                f"{on:.0f},1,   0.00,{owners}"
            )
    return raw(33, case["baseMVA"], **{name: "\n".join(lines) for name, lines in sections.items()})


EVERY_RECORD = raw(
    35,
    bus="1,'A',230,3\n2,'B',230,2\n3,'C',115\n4,'D',20",
    load="3,'1',1,1,1,40,10,5,1,5,-1,1,1,0,2,0,1",
    shunt="3,'1',1,0,5",
    generator="1,'1',0,0,99,-99,1.02\n2,'1',20,0,99,-99,1.01,3,0,100,0,1,0,0,1,1,100,50,0,0,1,1",
    line="1,2,'1',0.01,0.1,0.02,'Hill',100",
    switch="3,4,'1',0.0001,0,0,0,0,0,0,0,0,0,0,0,0,0",
    transformer="""2,3,4,'1',2,3,2,9000,0.01
        9000,0.1,100,9000,0.12,100,9000,0.14,100
        230,230,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,1.1,0.9,1.1,0.9,33,1
        115,115
        20,20""",
    dc="'P',1,5,10,250\n1,1,30,5,0.1,5,230\n2,1,30,15,0.1,5,230",
    vsc="'V',1,1\n1,1,2,100,1\n2,2,2,5,0.9,100,0.1",
    correction="1,0.9,1.1,0,1.1,0.9,0,0,0,0",
    multi_terminal="'M',1,1,0,0\n3,1\n1,3",
    owner="1,'GRIDCO'",
    facts="'F',4,0,1,0,0,1,50",
    switched_shunt="3,'1',0,0,1,1,1,0,0,100,'',4",
    motor="4,'1',0",
    substation="1,'S',50.5,4.5\n1,'N',3\n2,'M',3\n0\n1,2,'1','',2,1\n0\n3,2,'L','1'\n0",
)


BUSES = "1,'A',230,3\n2,'B',115\n3,'C',20"
SWING, LOADS = "1,'1',0,0,999,-999,1.02", "2,'1',1,1,1,50,20\n3,'1',1,1,1,10,5"
UNITS = [slack("G", 1, 0, v_pu=1.02), load("L2", 2, 50, q_mvar=20), load("L3", 3, 10, q_mvar=5)]
LINES, BY_HAND = (
    "1,2,'1',0.01,0.1\n2,3,'1',0.02,0.2",
    [line(1, 2, 0.01, 0.1), line(2, 3, 0.02, 0.2)],
)


def three_buses(version=33, **sections):
    return read(three_bus_raw(version, **sections))


def three_bus_raw(version=33, **sections):
    plain = {"bus": BUSES, "generator": SWING, "load": LOADS, "line": LINES}
    return raw(version, **plain | sections)


def assert_solves_as(network, branches, units=UNITS, **buses):
    """The loss and the voltages of buses 1 to 3 are those that PYPOWER finds."""
    grid = grids.network(branches, units, **buses)
    expected, point = oracle.solve(grid), settled(submission(network)).point
    assert point.loss_mw == pytest.approx(expected.loss_mw, abs=1e-5)
    for bus, voltage in zip(grid["buses"], expected.voltage, strict=True):
        if bus["id"] in "123":
            row = point.network.buses.row_of[f"B{bus['id']}"]
            assert point.ac_state.voltage_pu[row] == pytest.approx(voltage, abs=1e-6)


def refusal(text):
    with pytest.raises(gridtally.InvalidInputError) as caught:
        read(text)
    return str(caught.value)
