"""The methods that price pairs of units, and optimal tracing. In CPU time, on a solved grid."""

import statistics
from collections.abc import Callable
from dataclasses import replace

from benchmarks.measure import Figure, cpu_seconds, peak_memory, runpf_of
from gridtally.billing.comparison import reasons_against
from gridtally.billing.pricing import price
from gridtally.billing.settle import bill, operate
from gridtally.games.chunks import LocalRunner
from tests.support.grids import matpower_network, priced, submission
from tests.support.results import read

LARGE = "case9241pegase"


def _beside_runpf(name: str, work: Callable[[], object], case: str, most: float | None) -> Figure:
    baseline = runpf_of(case)
    turns = [(cpu_seconds(baseline), cpu_seconds(work)) for _ in range(3)]
    runpf, own = map(statistics.median, zip(*turns, strict=True))
    note = f"[{own:.3g} s against {runpf:.3g} s of CPU]"
    return Figure(f"{name}, {case}", own / runpf, "× runpf", most, note)


def _charge(method: str, charge: str, case: str, at_most: float | None, **options: str) -> Figure:
    rule = priced(method, options=options)[charge]
    period = read(submission(matpower_network(case), **{charge: rule})).submission
    point, _ = operate(period)

    def allocate() -> object:
        pricing = price(period, replace(point), getattr(period.tariff, charge), LocalRunner())
        return bill(period, pricing)

    return _beside_runpf(" ".join([method, charge, *options.values()]), allocate, case, at_most)


def pair_methods() -> list[Figure]:
    return [
        _charge("contract_path", "usage", LARGE, 10),
        _charge("contract_path", "cost", LARGE, 10),
        _charge("electrical_distance", "cost", LARGE, 10),
        peak_memory(f"Pair methods, {LARGE}, peak memory", 500),
    ]


def optimal_tracing() -> list[Figure]:
    period = read(submission(matpower_network(LARGE))).submission
    rule = replace(period.tariff.usage, method="optimal_tracing")

    def refuse() -> None:
        assert reasons_against(period, rule)

    return [
        *(
            _charge("optimal_tracing", "usage", case, at_most, objective=objective)
            for case, at_most in (("case118", 1000), ("case300", None))
            for objective in ("min_max", "postage_stamp")
        ),
        _beside_runpf("optimal_tracing refused", refuse, LARGE, None),
    ]


BENCHMARKS = (pair_methods, optimal_tracing)
