"""Games in which some coalitions have no AC solution."""

from collections import Counter
from decimal import Decimal
from itertools import combinations, permutations

import numpy as np
import pytest

import gridtally
from gridtally.games import slopes
from gridtally.grid.flow.many_cases import BatchLoadFlow
from gridtally.methods import shapley
from gridtally.methods.common.cooperative.flow_models import AcWorth
from gridtally.reports.games import game_document
from tests.support import game_oracle, oracle
from tests.support.grids import (
    generator,
    line,
    load,
    matpower_network,
    network,
    random_grid,
    slack,
    submission,
)
from tests.support.results import assert_balanced, failure_of, money, settled, warning_codes

PRICE = 1000


def rule(method="shapley", **options):
    options = {"unsolved": "estimate", **options}
    return {"method": method, "options": options, "price_per_mwh": PRICE, "generator_share": 0}


def owned_by_its_units(seed=2, buses=8):
    grid = random_grid(seed, buses=buses)
    for unit in grid["units"]:
        del unit["participant"]
    return grid


def figures(statement, group, name):
    """Of the players: with no generator share, nobody else pays."""
    rows = (row for row in statement["participants"] if float(row["total"]))
    return {row["id"]: float(row[group][name]) for row in rows}


@pytest.fixture
def hide(monkeypatch):
    """Takes away the solution of each coalition, as a set of ids, that `is_hidden` names."""

    def hiding(is_hidden):
        solve = AcWorth._solve

        def with_gaps(self, load_flow, members):
            voltage_pu = solve(self, load_flow, members)
            voltage_pu[:, [is_hidden(set(self._players.id[on == 1])) for on in members.T]] = np.nan
            return voltage_pu

        monkeypatch.setattr(AcWorth, "_solve", with_gaps)

    return hiding


def is_hidden(coalition):
    return "L3" in coalition and "L5" not in coalition


@pytest.mark.parametrize(("charge", "measure"), [("loss", 0), ("usage", 2)])
def test_estimates_of_hidden_coalitions_are_near_what_runpf_gives(hide, charge, measure):
    grid = owned_by_its_units()
    table = game_oracle.value_table(grid, game_oracle.trades(grid))
    hide(is_hidden)
    document = submission(grid, **{charge: rule()})
    for listed in game_document(settled(document).charges[charge].games)["coalitions"]:
        true = table[frozenset(listed["players"])][measure]
        if is_hidden(listed["players"]):
            assert 1e-7 < abs(listed["value"] / true - 1) < 0.01
        else:
            assert listed["value"] == pytest.approx(true, abs=1e-5)
    statement = gridtally.settle(document)
    assert_balanced(statement)
    assert statement["coalitions"] == {charge: {"estimated": 8, "valued": 32}}
    assert "coalitions_estimated" in warning_codes(statement)
    true = {name: PRICE * value[measure] for name, value in game_oracle.shapley(table).items()}
    assert figures(statement, charge, "charge") == pytest.approx(true, rel=0.01)


@pytest.mark.parametrize("tabled", [16, 0], ids=["from a table", "in chunks"])
def test_what_rests_on_estimates_is_the_steps_that_touch_one(hide, monkeypatch, tabled):
    monkeypatch.setattr(shapley, "_MAX_TABLE_PLAYERS", tabled)
    hide(is_hidden)
    document = submission(owned_by_its_units(), loss=rule())
    listed = game_document(settled(document).charges["loss"].games)["coalitions"]
    value = {frozenset(each["players"]): each["value"] for each in listed}
    idle = game_oracle.with_on(document["network"], {}, ())
    value[frozenset()] = oracle.solve(idle).loss_mw
    expected, orders = dict.fromkeys(listed[-1]["players"], 0), 120
    for order in permutations(expected):
        for place, name in enumerate(order):
            before, after = frozenset(order[:place]), frozenset(order[: place + 1])
            if is_hidden(before) or is_hidden(after):
                expected[name] += PRICE * (value[after] - value[before]) / orders
    found = figures(gridtally.settle(document), "estimated", "total")
    assert found == pytest.approx(expected, abs=0.006)


@pytest.mark.parametrize("slopes_from", [200, 2], ids=["orders", "slopes"])
def test_sampling_finds_the_same_part(hide, monkeypatch, slopes_from):
    monkeypatch.setattr(shapley, "_SLOPES_FROM_PLAYERS", slopes_from)
    monkeypatch.setattr(slopes, "_CHECKS", 1)
    hide(is_hidden)
    grid, limits = owned_by_its_units(), {"max_samples": 128, "target_error": 1e-6}
    exact = gridtally.settle(submission(grid, loss=rule()))
    sampled = gridtally.settle(submission(grid, loss=rule(solver="sampled", **limits)))
    bills, parts = figures(exact, "loss", "charge"), figures(exact, "estimated", "loss")
    assert figures(sampled, "loss", "charge") == pytest.approx(bills, rel=0.02)
    # A share of 128 samples has a standard deviation of at most 0.044.
    for name, part in figures(sampled, "estimated", "loss").items():
        assert abs(part - parts[name]) < 3 * 0.044 * abs(bills[name])
    counts = sampled["coalitions"]["loss"]
    assert counts["estimated"] / counts["valued"] == pytest.approx(0.19, abs=0.06)


def test_a_span_adds_up_what_rests_on_estimates_in_its_periods_in_force(hide, quick_api):
    hide(is_hidden)
    periods = ({"start": f"2026-03-02T{hour}:00:00Z", "minutes": 60} for hour in (13, 14, 15))
    voided, *kept = (
        quick_api.settle(submission(owned_by_its_units(), loss=rule(), period=period))
        for period in periods
    )
    quick_api.post(f"/v1/settlements/{voided['id']}/void", {"reason": "A wrong meter."})
    stated = Counter()
    for row in (row for each in kept for row in each["statement"]["participants"]):
        stated[row["id"]] += Decimal(row["estimated"]["total"])
    summed = quick_api.all_pages("/v1/charges?from=2026-03-02&to=2026-03-03&timezone=UTC")
    assert any(stated.values())
    assert {row["participant"]: Decimal(row["estimated"]) for row in summed} == stated
    day = {"from": "2026-03-02", "to": "2026-03-03", "timezone": "UTC"}
    shown = quick_api.post("/v1/billing-runs/preview", day).json["doubts"]
    assert Counter({row["participant"]: Decimal(row["estimated"]) for row in shown}) == stated
    run = quick_api.post("/v1/billing-runs", day | {"accept_gaps": True}).json["id"]
    page = quick_api.get(f"/v1/billing-runs/{run}/statements/{shown[0]['participant']}?format=html")
    assert f"{Decimal(shown[0]['estimated']):,} USD rests on coalitions" in page.text


def test_all_of_a_nucleolus_rests_on_any_estimate(hide):
    document = submission(owned_by_its_units(), loss=rule("nucleolus"))
    true = figures(gridtally.settle(document), "loss", "charge")
    hide(is_hidden)
    statement = gridtally.settle(document)
    bills = figures(statement, "loss", "charge")
    assert bills == pytest.approx(true, rel=0.02)
    assert figures(statement, "estimated", "loss") == pytest.approx(bills, abs=0.011)


@pytest.mark.parametrize("method", ["shapley", "aumann_shapley", "nucleolus"])
def test_the_option_moves_no_money_where_every_coalition_solves(method):
    asked, plain = (
        gridtally.settle(submission(random_grid(2, buses=8), loss=rule(method, unsolved=choice)))
        for choice in ("estimate", "fail")
    )
    assert money(asked) == money(plain)
    assert asked["coalitions"]["loss"]["estimated"] == 0
    assert {row["estimated"]["total"] for row in asked["participants"]} == {"0.00"}
    assert "coalitions_estimated" not in warning_codes(asked)
    assert "coalitions" not in plain
    assert "unsolved" not in plain["audit"]["tariff"]["loss"]["options"]


def test_a_coalition_that_the_first_path_misses_is_tried_again(monkeypatch):
    document = submission(random_grid(2, buses=7), loss=rule(unsolved="fail"))
    expected = money(gridtally.settle(document))
    monkeypatch.setattr(BatchLoadFlow, "_solve_block", lambda *_: None)
    assert money(gridtally.settle(document)) == expected


def test_just_those_are_estimated_that_runpf_cannot_solve():
    """The line cannot carry all of H's power away, so H needs some of its neighbours on."""
    near = [load(f"N{mw}", 2, mw) for mw in (60, 110, 170, 260)]
    units = [slack("G", 1, 100), generator("H", 2, 700, v_pu=1.0), *near, load("far", 1, 200)]
    grid = network([line(1, 2, 0.02, 0.25)], units)
    unsolved = 0
    for on in (on for size in range(6) for on in combinations(units[2:], size)):
        try:
            oracle.solve(network(grid["branches"], [*units[:2], *on]))
        except AssertionError:
            unsolved += 1
    statement = gridtally.settle(submission(grid, loss=rule(supply="slack")))
    assert statement["coalitions"]["loss"]["estimated"] == unsolved > 2


@pytest.mark.slow
def test_case145_is_billed_alike_by_shapley_and_aumann_shapley():
    """Its shunts draw 77 GW, which the slack alone cannot supply. The linearised loss is
    quadratic, and in a quadratic game the two values are the same."""
    grid = matpower_network("case145")
    assert (
        '"unsolved": "estimate"' in failure_of(submission(grid, loss=rule(unsolved="fail"))).detail
    )
    sampled, integral = (
        settled(submission(grid, loss=each)).charges["loss"].games[0]
        for each in (rule(max_samples=4), rule("aumann_shapley"))
    )
    assert sampled.estimated_coalitions > sampled.valued_coalitions / 2
    assert np.abs(sampled.value - integral.value).sum() < 0.1 * np.abs(integral.value).sum()


@pytest.mark.slow
def test_case300_is_billed():
    statement = gridtally.settle(submission(matpower_network("case300"), loss=rule(max_samples=4)))
    assert_balanced(statement)
    counts = statement["coalitions"]["loss"]
    assert 0 < counts["estimated"] < counts["valued"] / 10
