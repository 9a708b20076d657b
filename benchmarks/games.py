"""Shapley games, from exact on a small grid to sampled on a large one."""

from dataclasses import replace

import gridtally
from benchmarks.measure import Figure, in_runpf_calls, peak_worker_memory, started_service
from tests.support.grids import matpower_network, matpower_path, submission


def loss_game(network: object, **options: object) -> dict:
    return submission(network, draft=True, loss={"method": "shapley", "options": options})


def _settling(name: str, case: str, at_most: float, rounds: int, **options: object) -> Figure:
    document = loss_game(matpower_network(case), **options)
    return in_runpf_calls(
        f"{name}, {case}", lambda: gridtally.settle(document), case, at_most, rounds
    )


def exact_game() -> list[Figure]:
    figure = _settling("Exact Shapley, one coalition", "case_ieee30", 1 / 500, 1, solver="exact")
    return [replace(figure, value=figure.value / 2**21)]


def sampled_game() -> list[Figure]:
    return [_settling("Shapley to 0.5%", "case118", 300, 3, target_error=0.005)]


def dc_game() -> list[Figure]:
    return [_settling("DC Shapley", "case9241pegase", 3, 7, flow_model="dc")]


def game_on_two_workers() -> list[Figure]:
    case = "case_ACTIVSg2000"
    with started_service(workers=2) as service:
        network = service.call("/v1/networks", matpower_path(case).read_bytes())[1]["id"]
        document, name = loss_game(network, target_error=0.02), f"Shapley to 2%, {case}"
        return [
            in_runpf_calls(f"{name}, two workers", lambda: service.settle(document), case, 1500, 1),
            peak_worker_memory(f"{name}, peak memory of a worker", service, 1000),
        ]


BENCHMARKS = (exact_game, sampled_game, dc_game, game_on_two_workers)
