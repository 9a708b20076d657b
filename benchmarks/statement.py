"""A whole statement on a parsed network: checks, load flow, four traced charges, money."""

import json
import statistics
import tracemalloc
from functools import partial

import numpy as np

import gridtally
from benchmarks.measure import (
    Figure,
    cpu_seconds,
    in_runpf_calls,
    peak_memory,
    ratio,
    readings_of,
    seconds,
)
from benchmarks.peers import run_peer
from benchmarks.services import started_service, stored_case
from gridtally.billing.settle import operate
from gridtally.grid.flow.admittance import build_admittance
from gridtally.grid.flow.load_flow import power_balance
from tests.support import oracle
from tests.support.grids import matpower_network, matpower_path, priced, submission
from tests.support.results import assert_balanced, by_id, read

CASE, ROUNDS = "case9241pegase", 9


def _documents(network: object) -> list[dict]:
    """One to warm up, and one for each round, each with new readings."""
    readings = (readings_of(matpower_network(CASE), seed) for seed in range(ROUNDS + 1))
    return [submission(network, readings=each, **priced()) for each in readings]


def whole_statement() -> list[Figure]:
    documents = _documents(matpower_network(CASE))
    assert_balanced(gridtally.settle(documents.pop()))
    name = f"Statement, {CASE}"
    return [
        in_runpf_calls(name, lambda: gridtally.settle(documents.pop()), CASE, 0.4, ROUNDS),
        peak_memory(f"{name}, peak memory", 500),
    ]


def statement_over_http() -> list[Figure]:
    with started_service(workers=1) as service:
        network = stored_case(service, CASE)
        documents = (each | {"market": str(n)} for n, each in enumerate(_documents(network)))
        bodies = [json.dumps(document).encode() for document in documents]
        assert_balanced(service.settle(bodies.pop())["statement"])
        name = f"From POST to the statement, {CASE}"
        return [in_runpf_calls(name, lambda: service.settle(bodies.pop()), CASE, 1, ROUNDS)]


def statement_beside_lightsim2grid() -> list[Figure]:
    """In processor time. The peer runs before and after us, so that both meet the same machine."""
    case, period = (
        oracle.read_case(matpower_path(CASE)),
        read(submission(matpower_network(CASE))).submission,
    )
    tables = {name: case[name] for name in ("baseMVA", "bus", "gen", "branch")}
    documents = _documents(matpower_network(CASE))
    assert_balanced(gridtally.settle(documents.pop()))
    theirs = run_peer("lightsim2grid", **tables)
    rows = period.network.buses.rows_of(f"{number:.0f}" for number in case["bus"][:, 0])
    np.testing.assert_allclose(
        abs(operate(period)[0].ac.voltage_pu[rows]), abs(theirs["voltage"]), atol=1e-7
    )
    load_flow, statement = (
        statistics.median(cpu_seconds(work) for _ in range(ROUNDS))
        for work in (partial(operate, period), lambda: gridtally.settle(documents.pop()))
    )
    bare = float(theirs["cpu_seconds"] + run_peer("lightsim2grid", **tables)["cpu_seconds"]) / 2
    return [
        ratio(name, ours, bare, "× lightsim2grid", at_most)
        for name, ours, at_most in (
            (f"Statement beside a bare load flow, {CASE}", statement, 2),
            (f"Load flow, {CASE}", load_flow, None),
        )
    ]


def tracing_beside_infrafair() -> list[Figure]:
    """On lossless DC flows, with parallel lines merged, since that is what both take."""
    generation, demand, ends, flow = dc_state(case := "case2869pegase")
    theirs = run_peer("infrafair", generation=generation, demand=demand, ends=ends, flow=flow)
    sides = (("generator", generation, theirs["generation"]), ("load", demand, theirs["demand"]))
    units = [
        {"id": f"{kind}{bus}", "kind": kind, "bus": int(bus), "p_mw": float(mw[bus])}
        for kind, mw, _ in sides
        for bus in np.flatnonzero(mw)
    ]
    grid = {
        "base_mva": 100,
        "buses": [{"id": bus} for bus in range(len(demand))],
        "branches": [
            {"id": k, "from_bus": a, "to_bus": b} for k, (a, b) in enumerate(ends.tolist())
        ],
        "units": units,
    }
    flows = [
        {"branch": str(k), "p_from_mw": mw, "p_to_mw": -mw} for k, mw in enumerate(flow.tolist())
    ]
    document = submission(gridtally.read_network(json.dumps(grid).encode()), flows=flows)
    rows = by_id(gridtally.settle(document)["participants"])
    for kind, mw, used_mw in sides:
        ours_mw = [2 * rows[f"{kind}{bus}"]["usage"]["mw"] for bus in np.flatnonzero(mw)]
        np.testing.assert_allclose(ours_mw, used_mw[mw > 0], atol=1e-4)
    ours = statistics.median(seconds(partial(gridtally.settle, document)) for _ in range(7))
    note = f"[{ours:.3g} s against {theirs['seconds']:.3g} s and {theirs['peak_mb']:.0f} MB]"
    return [
        Figure(f"Tracing, {case}", ours / theirs["seconds"], "× InfraFair", 1 / 1000, note),
        peak_memory(f"Tracing, {case}, peak memory", None),
    ]


def dc_state(name: str) -> tuple[np.ndarray, ...]:
    case = oracle.read_case(matpower_path(name))
    case["bus"][:, 4], case["branch"][:, 9] = 0, 0  # no shunt loss, and no loop driven by a shifter
    solved = oracle.run(case, dc=True)
    bus, gen, branch = (solved[table] for table in ("bus", "gen", "branch"))
    row = {number: place for place, number in enumerate(bus[:, 0])}
    at = np.array([*map(row.get, gen[:, 0]), *range(len(bus))])
    mw = np.append(gen[:, 1], -bus[:, 2])
    pairs = np.vectorize(row.get)(branch[:, :2])
    ends, merged = np.unique(np.sort(pairs), axis=0, return_inverse=True)
    flow = np.bincount(merged, branch[:, 13] * np.where(pairs[:, 0] < pairs[:, 1], 1, -1))
    return np.bincount(at, np.maximum(mw, 0)), np.bincount(at, np.maximum(-mw, 0)), ends, flow


def growth_with_buses() -> list[Figure]:
    def per_bus(name: str) -> np.ndarray:
        document = submission(network := matpower_network(name), **priced())
        gridtally.settle(document)
        taken = statistics.median(seconds(partial(gridtally.settle, document)) for _ in range(5))
        point, _ = operate(read(document).submission)
        equations = power_balance(
            point.network, build_admittance(point.network), point.ac.slack_weight, point.ac.held
        )
        factoring = statistics.median(
            seconds(partial(equations.factors, point.ac.voltage_pu)) for _ in range(5)
        )
        tracemalloc.start()
        gridtally.settle(document)
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return np.array([taken, factoring, peak]) / len(network.buses)

    taken, factoring, memory = per_bus("case_ACTIVSg70k") / per_bus("case_ACTIVSg2000")
    name, note = "From 2,000 to 70,000 buses", f"[the factorisation: {factoring:.3g}]"
    return [
        Figure(f"{name}, time", taken, "× linear", max(1.5, factoring), note),
        Figure(f"{name}, memory of arrays and objects", memory, "× linear", 1.5),
    ]


BENCHMARKS = (
    whole_statement,
    statement_over_http,
    statement_beside_lightsim2grid,
    tracing_beside_infrafair,
    growth_with_buses,
)
