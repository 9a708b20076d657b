"""What each method takes on a solved grid, with nothing kept from an earlier charge."""

from dataclasses import replace

from benchmarks.measure import Figure, in_runpf_calls, peak_memory
from gridtally.billing.pricing import price
from gridtally.billing.settle import bill, operate
from gridtally.games.chunks import LocalRunner
from tests.support.grids import matpower_network, priced, submission
from tests.support.results import read

CASE = "case9241pegase"


def _method(method: str, charge: str, at_most: float, rounds: int, **options: object) -> Figure:
    rule = priced(method, options=options)[charge]
    period = read(submission(matpower_network(CASE), **{charge: rule})).submission
    point, _ = operate(period)

    def allocate() -> object:
        return bill(
            period, price(period, replace(point), getattr(period.tariff, charge), LocalRunner())
        )

    name = " ".join([method, charge, options.get("reference", "")]).strip()
    return in_runpf_calls(f"{name}, {CASE}", allocate, CASE, at_most, rounds)


def loss_methods() -> list[Figure]:
    names = ("conductor_renting", "zbus", "itl")
    return [_method(name, "loss", 0.5, 7, allow_unstable=True) for name in names]


def flow_methods() -> list[Figure]:
    references = ("slack", "distributed", "tracing")
    return [
        _method("ebe", "usage", 30, 1),
        *(_method("marginal_participation", "usage", 30, 1, reference=r) for r in references),
        _method("zbus", "usage", 30, 1),
        _method("contingency", "trm", 30, 1),
        peak_memory(f"Sensitivity methods, {CASE}, peak memory", 1000),
    ]


BENCHMARKS = (loss_methods, flow_methods)
