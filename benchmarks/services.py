"""A running service: starting it, calling it, and what its processes use. The last needs Linux."""

import http.client
import os
import re
import time
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.measure import Figure
from tests.support.grids import matpower_path
from tests.support.servers import Service, descendants, serving


@contextmanager
def started_service(workers: int, **settings: str) -> Iterator[Service]:
    with (
        TemporaryDirectory() as folder,
        serving(
            Path(folder), f"--workers={workers}", GRIDTALLY_LOG_LEVEL="warning", **settings
        ) as service,
    ):
        yield service


def stored_case(service: Service, case_name: str) -> str:
    """Its network's id."""
    return service.call("/v1/networks", matpower_path(case_name).read_bytes())[1]["id"]


def seconds_of_gets(
    service: Service, path: str, for_seconds: float, pause_seconds: float = 0
) -> list[float]:
    """What each takes, one after another on one connection."""
    waits, deadline = [], time.perf_counter() + for_seconds
    with closing(http.client.HTTPConnection(*service.address, timeout=30)) as connection:
        while (began := time.perf_counter()) < deadline:
            connection.request("GET", path, headers={"Authorization": f"Bearer {service.key}"})
            response = connection.getresponse()
            assert (response.status, bool(response.read())) == (200, True)
            waits.append(time.perf_counter() - began)
            time.sleep(pause_seconds)
    return waits


def peak_worker_memory(name: str, service: Service, at_most_mb: float | None) -> Figure:
    return Figure(name, peak_worker_mb(service), "MB", at_most_mb)


def peak_worker_mb(service: Service) -> float:
    """Of the largest Celery process."""
    own = descendants(service.process.pid)
    return max(peak_mb_of(pid) for pid, line in own.items() if "celery" in line)


def service_cpu_seconds(service: Service) -> float:
    """Of all its processes, with its broker."""
    return cpu_seconds_of([service.process.pid, *descendants(service.process.pid)])


def cpu_seconds_of(pids: Iterable[int]) -> float:
    """So far, with their children that have ended: utime, stime, cutime and cstime."""
    after_name = (_proc(pid, "stat").rpartition(")")[2].split() for pid in pids)
    return sum(int(ticks) for own in after_name for ticks in own[11:15]) / os.sysconf("SC_CLK_TCK")


def peak_mb_of(pid: int) -> float:
    return max(map(int, re.findall(r"VmHWM:\s*(\d+)", _proc(pid, "status"))), default=0) / 2**10


def _proc(pid: int, name: str) -> str:
    """Empty for a process that has just ended, as PostgreSQL's do."""
    try:
        return Path(f"/proc/{pid}/{name}").read_text()
    except (FileNotFoundError, ProcessLookupError):
        return ""
