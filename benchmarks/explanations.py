"""What long explanations do to the rest of the service."""

from concurrent.futures import ThreadPoolExecutor
from threading import Event

import numpy as np

from benchmarks.measure import Figure
from benchmarks.services import seconds_of_gets, started_service, stored_case
from tests.support.grids import priced, submission
from tests.support.servers import Service

CASE, AT_ONCE, SECONDS = "case9241pegase", 10, 10


def _p99_seconds(service: Service, path: str) -> float:
    return float(np.quantile(seconds_of_gets(service, path, SECONDS, pause_seconds=0.01), 0.99))


def explanations_at_once() -> list[Figure]:
    with started_service(workers=1) as service, ThreadPoolExecutor(AT_ONCE) as threads:
        network = stored_case(service, CASE)
        settled = service.settle(submission(network, usage=priced("ebe")["usage"]))
        statement, done = f"/v1/settlements/{settled['id']}", Event()
        paths = {"/healthz": "/healthz", "A statement": statement}

        def keep_asking(participant: dict) -> None:
            while not done.is_set():
                service.get(f"{statement}/participants/{participant['id']}")

        idle = [_p99_seconds(service, path) for path in paths.values()]
        askers = threads.map(keep_asking, settled["statement"]["participants"][:AT_ONCE])
        try:
            busy = [_p99_seconds(service, path) for path in paths.values()]
        finally:
            done.set()
        assert len(list(askers)) == AT_ONCE
    return [
        Figure(
            f"{name}, p99 beside {AT_ONCE} explanations of {CASE}",
            beside / alone,
            "× idle",
            2,
            f"[{1000 * beside:.3g} ms against {1000 * alone:.3g} ms]",
        )
        for name, alone, beside in zip(paths, idle, busy, strict=True)
    ]


BENCHMARKS = (explanations_at_once,)
