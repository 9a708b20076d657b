"""Many periods through the whole service, and reading from it while it is busy."""

import copy
import json
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from datetime import UTC, datetime, timedelta

import numpy as np
import psycopg

from benchmarks.measure import Figure, in_runpf_calls, readings_of, seconds
from benchmarks.services import (
    peak_worker_mb,
    peak_worker_memory,
    seconds_of_gets,
    service_cpu_seconds,
    started_service,
    stored_case,
)
from tests.support import oracle
from tests.support.grids import matpower_network, matpower_path, priced, submission
from tests.support.servers import Postgres, Service, eventually

CASE, YEAR, START = "case_ACTIVSg200", 8760, datetime(2027, 1, 1, tzinfo=UTC)
RUNPF_SAMPLE = 300


def start_of(hour: int) -> str:
    return (START + timedelta(hours=hour)).isoformat()


def period_of(hour: int, **more: int) -> dict:
    readings = readings_of(matpower_network(CASE), hour)
    return {"period": {"start": start_of(hour), **more}, "readings": readings}


def batch_of_hours(service: Service, count: int) -> bytes:
    network = stored_case(service, CASE)
    periods = [period_of(hour) for hour in range(count)]
    return json.dumps(submission(network, periods=periods, **priced())).encode()


def runpf_loop(clock: Callable[[], float] = time.perf_counter) -> tuple[float, float]:
    """Seconds for each period, over the first few hundred; and the last one's loss."""
    base, cases = oracle.read_case(matpower_path(CASE)), []
    for hour in range(RUNPF_SAMPLE):
        read = {row["unit"]: row["p_mw"] for row in readings_of(matpower_network(CASE), hour)}
        cases.append(case := copy.deepcopy(base))
        case["gen"][:, 1] = [read.get(f"G{bus:.0f}", 0) for bus in case["gen"][:, 0]]
        for bus in case["bus"][case["bus"][:, 2] != 0, 0]:
            row = case["bus"][int(bus) - 1]
            row[2:4] *= read[f"L{bus:.0f}"] / row[2]
    taken = seconds(lambda: [oracle.run(case, tolerance=1e-8) for case in cases], clock)
    return taken / RUNPF_SAMPLE, oracle.loss_mw_of(cases[-1])


def a_year_of_hours(hours: int = YEAR) -> list[Figure]:
    """Core for core: the processor time of the whole service against that of the loop."""
    with started_service(workers=2) as service:
        body = batch_of_hours(service, hours)
        (before, loss_mw), began = runpf_loop(time.process_time), service_cpu_seconds(service)
        batch = service.settle(body, "/v1/batches")
        taken, (after, _) = service_cpu_seconds(service) - began, runpf_loop(time.process_time)
        last = service.get(f"/v1/settlements/{batch['items'][RUNPF_SAMPLE - 1]['settlement']}")
        assert abs(last["statement"]["system"]["loss_mw"] - loss_mw) < 1e-5
        stored_kb = sum(f.stat().st_size for f in service.log.parent.glob("*/*.db")) / hours / 1024
    loop = hours * (before + after) / 2
    note = f"[{taken:.3g} s against {loop:.3g} s; {stored_kb:.0f} kB stored for each]"
    return [Figure(f"{hours} periods, {CASE}", taken / loop, "× a runpf loop", 0.5, note)]


def growth_with_periods() -> list[Figure]:
    def measured(count: int) -> np.ndarray:
        with started_service(workers=2) as service:
            body = batch_of_hours(service, count)
            taken = seconds(lambda: service.settle(body, "/v1/batches"))
            return np.array([taken / count, peak_worker_mb(service)])

    time, memory = measured(10_000) / measured(1000)
    name = "From 1,000 to 10,000 periods"
    return [
        Figure(f"{name}, time", time, "× linear", 1.5),
        Figure(f"{name}, a worker's peak memory", memory, "× as much", 1.5),
    ]


def _hammer(service: Service, path: str, clients: int = 4, duration: float = 4) -> Figure:
    with ThreadPoolExecutor(clients) as threads:
        each = threads.map(lambda _: seconds_of_gets(service, path, duration), range(clients))
        waits = np.concatenate(list(each))
    name = path.split("?")[0].split("/stl")[0]
    p99 = f"[p99 {1000 * np.quantile(waits, 0.99):.0f} ms]"
    return Figure(f"GET {name}, workers busy", len(waits) / duration, "a second", None, p99)


def reading_while_busy() -> list[Figure]:
    with started_service(workers=2) as service:
        path = "/v1/batches/" + service.call("/v1/batches", batch_of_hours(service, 4000))[1]["id"]
        settled = f"{path}?status=succeeded&limit=24"
        (first,) = eventually(lambda: service.get(settled)["items"][23:])
        day = "/v1/charges?from=2027-01-01&to=2027-01-02&timezone=UTC"
        figures = [
            _hammer(service, p) for p in ("/healthz", f"/v1/settlements/{first['settlement']}", day)
        ]
        assert service.get(f"{path}?limit=1")["status"] == "running"
        return figures


def a_national_period() -> list[Figure]:
    """From POST to its statement. Every unit is a participant of its own."""
    case, count, postgres = "case_ACTIVSg25k", 8, Postgres()
    network, url = matpower_network(case), postgres.new_database()
    with ExitStack() as stack:
        stack.callback(postgres.remove)
        service = stack.enter_context(started_service(1, GRIDTALLY_DATABASE_URL=url))
        stored = stored_case(service, case)
        documents = (
            submission(stored, market=str(n), readings=readings_of(network, n), **priced())
            for n in range(count)
        )
        bodies, name = [json.dumps(each).encode() for each in documents], f"{case} on PostgreSQL"
        service.settle(bodies.pop())
        timed = in_runpf_calls(name, lambda: service.settle(bodies.pop()), case, None, count - 1)
        with psycopg.connect(url) as connection:
            sizes = [
                connection.execute("SELECT pg_total_relation_size(%s)", [table]).fetchone()[0]
                for table in ("inputs", "statements", "totals")
            ]
        inputs, statement, totals = np.array(sizes) / count / 1e6
        note = f"[{inputs:.2f} input, {statement:.2f} statement, {totals:.2f} totals]"
        return [
            timed,
            Figure(f"{name}, stored", inputs + statement + totals, "MB a period", None, note),
            peak_worker_memory(f"{name}, peak memory of a worker", service, None),
        ]


BENCHMARKS = (a_year_of_hours, a_national_period, growth_with_periods, reading_while_busy)
