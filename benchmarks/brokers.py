"""What the broker that needs no server costs, beside Valkey or Redis."""

import statistics
import time
from collections.abc import Callable
from pathlib import Path

from benchmarks.measure import Figure, seconds
from benchmarks.services import service_cpu_seconds, started_service
from tests.support.grids import example
from tests.support.servers import NO_BROKER_SERVER, Service, broker_server

BATCH_PERIODS, IDLE_SECONDS = 500, 10


def _one_settlement(service: Service, turn: int) -> float:
    time.sleep(0.05 + turn % 10 / 500)  # so that it comes at every point between two polls
    return seconds(lambda: service.settle(example() | {"market": f"single {turn}"}))


def _one_batch(service: Service, turn: int) -> float:
    periods = [{"run": f"{turn}.{number}", "draft": True} for number in range(BATCH_PERIODS)]
    return seconds(lambda: service.settle(example() | {"periods": periods}, "/v1/batches"))


def _medians(work: Callable[[Service, int], float], pair: list[Service], turns: int) -> list[float]:
    rounds = [[work(service, turn) for service in pair] for turn in range(turns)]
    return [statistics.median(taken) for taken in zip(*rounds, strict=True)]


def folder_broker() -> list[Figure]:
    unit = f"× {Path(broker_server()).name}"

    def figure(name: str, measured: list[float], of: str, at_most: float | None) -> Figure:
        ours, theirs = measured
        note = f"[{ours:.3g} {of} against {theirs:.3g}]"
        return Figure(f"The folder broker, {name}", ours / theirs, unit, at_most, note)

    with started_service(2, **NO_BROKER_SERVER) as folder, started_service(2) as server:
        pair = [folder, server]
        single, batch = _medians(_one_settlement, pair, 40), _medians(_one_batch, pair, 3)
        before = [service_cpu_seconds(service) for service in pair]
        time.sleep(IDLE_SECONDS)
        used = [service_cpu_seconds(s) - earlier for s, earlier in zip(pair, before, strict=True)]
    return [
        figure("one settlement", single, "s", 2),
        figure(f"a batch of {BATCH_PERIODS}", batch, "s", 1.5),
        figure("idle", [100 * each / IDLE_SECONDS for each in used], "% of a core", None),
    ]


BENCHMARKS = (folder_broker,)
