"""A year of hours under three tariffs."""

import json
import time
from collections.abc import Callable

from benchmarks.measure import Figure, ratio
from benchmarks.periods import CASE, YEAR, period_of, runpf_loop
from benchmarks.services import peak_worker_mb, started_service, stored_case
from tests.support.grids import matpower_network, priced
from tests.support.servers import Service
from tests.support.studies import run_study, source_of

TARIFFS = {
    "tracing": {"currency": "USD", **priced("tracing")},
    "pro_rata": {"currency": "USD", **priced("pro_rata")},
    "itl": {"currency": "USD", **priced("tracing"), "loss": priced("itl")["loss"]},
}


def periods_json(count: int) -> list[bytes]:
    return [json.dumps(period_of(hour, minutes=60)).encode() for hour in range(count)]


def a_year_of_work(name: str, work: Callable[[], dict], at_most: float) -> Figure:
    """In processor time, against a loop that is timed before and after it."""
    before, began = runpf_loop(time.process_time)[0], time.process_time()
    result = work()
    taken, after = time.process_time() - began, runpf_loop(time.process_time)[0]
    assert result["counts"]["succeeded"] == YEAR
    return ratio(name, taken, YEAR * (before + after) / 2, "× a runpf loop", at_most)


def _request(service: Service, periods: list[bytes]) -> bytes:
    network = stored_case(service, CASE)
    parts = (json.dumps(TARIFFS).encode(), network.encode(), b",".join(periods))
    return b'{"tariffs":%b,"batch":{"network":"%b","periods":[%b]}}' % parts


def _result(service: Service, body: bytes) -> dict:
    """In short waits, since a year may outlast the client's patience."""
    status, study = service.call("/v1/studies", body)
    assert status == 202, study
    while not study["finished_at"]:
        study = service.get(f"/v1/studies/{study['id']}", Prefer="wait=10")
    assert study["status"] == "succeeded", study
    return study["result"]


def a_study_of_a_year() -> list[Figure]:
    """From the periods' JSON to the result, in processor time."""
    periods, network = periods_json(YEAR), matpower_network(CASE).sorted()
    name = f"A study of {YEAR} periods, {CASE}"
    return [a_year_of_work(name, lambda: run_study(source_of(network, periods), TARIFFS), 0.25)]


def a_study_on_two_workers() -> list[Figure]:
    """From POST to the result. It needs two idle cores."""
    periods, results, taken = periods_json(YEAR), [], []
    for workers in (1, 2):
        with started_service(workers) as service:
            _result(service, _request(service, periods[:800]))  # warms every process
            body, began = _request(service, periods), time.perf_counter()
            results.append(_result(service, body))
            taken.append(time.perf_counter() - began)
    assert results[0] == results[1]
    return [ratio("A study on two workers", taken[1], taken[0], "× one", 1 / 1.7)]


def a_studys_memory() -> list[Figure]:
    def peak_mb(count: int) -> float:
        with started_service(workers=1) as service:
            _result(service, _request(service, periods_json(count)))
            return peak_worker_mb(service)

    few, many = peak_mb(1000), peak_mb(10_000)
    name = "A study from 1,000 to 10,000 periods, a worker's peak memory"
    return [Figure(name, many / few, "× as much", 1.5, f"[{many:.0f} MB against {few:.0f} MB]")]


BENCHMARKS = (a_study_of_a_year, a_study_on_two_workers, a_studys_memory)
