"""Shapley games, from exact on a small grid to sampled on a large one."""

import statistics
import time
from dataclasses import replace

import numpy as np

import gridtally
from benchmarks.measure import Figure, cpu_seconds, in_runpf_calls, ratio, runpf_of, seconds
from benchmarks.peers import run_peer
from benchmarks.services import peak_worker_memory, started_service, stored_case
from gridtally.billing.pricing import price
from gridtally.billing.settle import operate
from gridtally.games.chunks import LocalRunner
from gridtally.games.orders import OrderSampler
from gridtally.games.sampling import relative_error, sampled_shapley
from gridtally.grid.flow.one_island import island_of
from gridtally.grid.sensitivity.loss_model import LossModel
from gridtally.methods.common.cooperative.island_game import IslandGame
from gridtally.methods.common.cooperative.players import scheduled_mw, trades_of
from tests.support import oracle
from tests.support.grids import matpower_network, matpower_path, submission
from tests.support.results import read, settled
from tests.support.servers import Service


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


def large_game() -> list[Figure]:
    """In CPU time, so on one core however many there are."""
    runpf = runpf_of(case := "case9241pegase")
    document = loss_game(matpower_network(case))
    theirs = [cpu_seconds(runpf) for _ in range(3)]
    began = time.process_time()
    (game,) = settled(document).charges["loss"].games
    ours = time.process_time() - began
    one = statistics.median(theirs + [cpu_seconds(runpf) for _ in range(2)])
    assert relative_error(game.value, game.std_error) <= 0.01
    note = f"[{ours:.3g} s against {one:.3g} s, {game.samples} samples]"
    return [Figure(f"Shapley to 1%, {case}", ours / one, "× runpf", 500, note)]


def dc_game() -> list[Figure]:
    return [_settling("DC Shapley", "case9241pegase", 3, 7, flow_model="dc")]


def game_on_two_workers() -> list[Figure]:
    case = "case_ACTIVSg2000"
    with started_service(workers=2) as service:
        network = stored_case(service, case)
        document, name = loss_game(network, target_error=0.02), f"Shapley to 2%, {case}"
        return [
            in_runpf_calls(f"{name}, two workers", lambda: service.settle(document), case, 1500, 1),
            peak_worker_memory(f"{name}, peak memory of a worker", service, 1000),
        ]


def _island_game(case: str) -> IslandGame:
    period = read(loss_game(matpower_network(case))).submission
    point, _ = operate(period)
    problem = price(period, point, period.tariff.loss, LocalRunner()).money_problem
    trades = trades_of(point.network.units, period.contracts, scheduled_mw(point))
    return IslandGame(problem, island_of(point, 0), trades)


def coalitions_in_a_batch() -> list[Figure]:
    """The same 65,536 coalitions on both sides, each to a mismatch of 1e-8 p.u."""
    here, case = _island_game(name := "case_ieee30"), oracle.read_case(matpower_path("case_ieee30"))
    members = here.game.subsets.members(range(2**20, 2**20 + 2**16))
    bus, gen, on = case["bus"], case["gen"], members.T.astype(float)
    loads = bus[(bus[:, 2] != 0) | (bus[:, 3] != 0)]
    assert [f"L{number:.0f}" for number in loads[:, 0]] == list(here.players.id)
    theirs = run_peer(
        "lightsim2grid",
        **{table: case[table] for table in ("baseMVA", "bus", "gen", "branch")},
        gen_p=np.outer(on @ loads[:, 2] / loads[:, 2].sum(), gen[:, 1]),
        load_p=on * loads[:, 2],
        load_q=on * loads[:, 3],
    )
    their_loss_mw = 100 * LossModel.of(here.island.point.network).loss_pu(theirs["voltage"].T)[0]
    np.testing.assert_allclose(here.model.coalition_value(members)[:, 0], their_loss_mw, atol=1e-4)
    label = f"One coalition in a batch, {name}"
    figure = in_runpf_calls(
        label, lambda: here.model.coalition_value(members), name, 1 / 1000, rounds=3
    )
    ours = statistics.median(seconds(lambda: here.model.coalition_value(members)) for _ in range(3))
    note = f"[{1e6 * ours / len(on):.3g} µs against {1e6 * theirs['seconds'] / len(on):.3g} µs]"
    return [
        replace(figure, value=figure.value / len(on), note=""),
        Figure(label, ours / theirs["seconds"], "× lightsim2grid", 1, note),
    ]


def slopes_beside_plain_sampling() -> list[Figure]:
    """Plain sampling takes minutes, so its time is scaled from 8 samples and their error."""
    here = _island_game(case := "case_ACTIVSg2000")
    began = time.perf_counter()
    plain = sampled_shapley(OrderSampler(here.game), here.seed, 0.01, 8, known=here.idle_shares)
    plain_seconds = (time.perf_counter() - began) * (plain.error(0) / 0.01) ** 2
    began = time.perf_counter()
    (ours,) = settled(loss_game(matpower_network(case))).charges["loss"].games
    taken = time.perf_counter() - began
    scores = (ours.value - plain.value[:, 0]) / np.hypot(ours.std_error, plain.std_error[:, 0])
    assert np.mean(np.abs(scores) < 3) > 0.95
    return [ratio(f"Shapley to 1%, {case}", taken, plain_seconds, "× plain sampling", 0.1)]


def game_on_one_worker_and_two() -> list[Figure]:
    """The two services take turns, so that both meet the same machine."""

    def timed(service: Service, market: str) -> tuple[float, dict]:
        grid = stored_case(service, "case_ieee30")
        began = time.perf_counter()
        settlement = service.settle(loss_game(grid, solver="exact") | {"market": market})
        return time.perf_counter() - began, settlement["statement"]

    taken = []
    with started_service(1) as alone, started_service(2) as shared:
        for market in "abc":
            (one, statement), (two, same) = timed(alone, market), timed(shared, market)
            assert statement == same
            taken.append((one, two))
    one, two = np.median(taken, axis=0)
    return [ratio("A long game on two workers", two, one, "× one worker", 1 / 1.7)]


BENCHMARKS = (
    *(exact_game, sampled_game, large_game, dc_game, game_on_two_workers),
    *(coalitions_in_a_batch, slopes_beside_plain_sampling, game_on_one_worker_and_two),
)
