"""Timing two things side by side, and a figure held against its target."""

import resource
import statistics
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from gridtally import Network
from tests.support import oracle
from tests.support.grids import matpower_path


@dataclass(frozen=True)
class Figure:
    name: str
    value: float
    unit: str
    at_most: float | None  # None for a figure that is only reported
    note: str = ""

    @property
    def met(self) -> bool:
        return self.at_most is None or self.value <= self.at_most

    def __str__(self) -> str:
        verdict, target = "    ", ""
        if self.at_most is not None:
            verdict, target = "ok  " if self.met else "MISS", f" (at most {self.at_most:.3g})"
        return f"{verdict} {self.name}: {self.value:.3g} {self.unit}{target} {self.note}".rstrip()


def seconds(work: Callable[[], object], clock: Callable[[], float] = time.perf_counter) -> float:
    started = clock()
    work()
    return clock() - started


def cpu_seconds(work: Callable[[], object]) -> float:
    return seconds(work, time.process_time)


def ratio(name: str, ours_s: float, theirs_s: float, unit: str, at_most: float | None) -> Figure:
    note = f"[{ours_s:.3g} s against {theirs_s:.3g} s]"
    return Figure(name, ours_s / theirs_s, unit, at_most, note)


def runpf_of(case_name: str) -> Callable[[], object]:
    """One call of PYPOWER's runpf at its default tolerance, on a case that is already read."""
    case = oracle.read_case(matpower_path(case_name))
    return lambda: oracle.run(case, tolerance=1e-8)


def in_runpf_calls(
    name: str, work: Callable[[], object], case_name: str, at_most: float | None, rounds: int = 7
) -> Figure:
    """The ratio of the medians, with the two taking turns so that both meet the same machine."""
    baseline = runpf_of(case_name)
    baseline()
    theirs, ours = [], []
    for _ in range(rounds):
        theirs += [seconds(baseline) for _ in range(max(1, 9 // rounds))]
        ours.append(seconds(work))
    return ratio(name, statistics.median(ours), statistics.median(theirs), "× runpf", at_most)


def peak_memory(name: str, at_most_mb: float | None) -> Figure:
    """Of this whole process, with the interpreter, the libraries and the baseline's runs."""
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return Figure(name, peak / (2**20 if sys.platform == "darwin" else 2**10), "MB", at_most_mb)


def readings_of(network: Network, seed: int) -> list[dict]:
    """The case's own power at 95 to 100%, with 1% of noise on each unit."""
    dice, units = np.random.default_rng(seed), network.units.take(network.units.in_service)
    p_mw = units.p_mw * dice.uniform(0.95, 1) * dice.normal(1, 0.01, len(units))
    return [{"unit": u, "p_mw": p} for u, p in zip(units.id, p_mw.round(3).tolist(), strict=True)]
