"""The calendar: what makes a period ready, stale or failed, and what settling does about it."""

import json
import re
from decimal import Decimal

import pytest

from gridtally.store.database import tables
from gridtally.store.database.columns import now
from gridtally.store.maintenance.pruning import prune
from tests.support.bundles import differences
from tests.support.grids import example
from tests.support.hours import void
from tests.support.register import MWH, Register, at, codes, direct, owed

CORRECTED = MWH | {"L5": 71.5}
GENERATORS, LOADS = ({u: v for u, v in MWH.items() if u[0] == kind} for kind in "GL")
UNSOLVABLE = MWH | {"L5": 9000}


def settled(api, hours, **settings):
    register = Register(api, **settings)
    register.deliver(dict.fromkeys(range(hours), MWH))
    assert register.settle()["counts"]["succeeded"] == hours
    return register


def test_a_period_waits_for_its_terms_and_its_parts(api):
    register = Register(api, terms=False)
    assert register.period(0)["reasons"][0]["elements"] == ["network", "tariff"]
    register.set(0, network=example()["network"])
    register.deliver({0: GENERATORS})
    reasons = register.period(0)["reasons"]
    assert [reason["elements"] for reason in reasons] == [["tariff"], ["L4", "L5", "L6"]]
    assert register.settle()["progress"]["total"] == 0
    register.deliver({0: LOADS})
    register.set(0, tariff=example()["tariff"])
    assert register.states(0, 2) == ["ready", "waiting"]
    register.ask(run="initial")
    assert register.states(0, 1) == ["settling"]
    api.work()
    assert (register.states(0, 1), register.of_settlement(0)["run"]) == (["settled"], "initial")
    assert register.of_settlement(0)["statement"] == api.settle(direct(0, draft=True))["statement"]


def test_only_what_changed_is_stale_and_nothing_is_revised_unasked(api):
    register = settled(api, 4)
    again = register.deliver(dict.fromkeys(range(4), MWH))
    assert (again["new"], again["changed"], again["unchanged"], again["made_stale"]) == (
        0,
        0,
        24,
        0,
    )
    correction = register.deliver({1: CORRECTED})
    assert (correction["changed"], correction["unchanged"], correction["made_stale"]) == (1, 5, 1)
    sale = register.set(3, owners={"G3": "wind"})
    api.work()
    assert register.states(0, 4) == ["settled", "stale", "settled", "stale"]
    (by_reading,), (by_entry,) = (register.period(hour)["reasons"] for hour in (1, 3))
    assert (correction["id"] in by_reading["detail"], by_reading["elements"]) == (True, ["L5"])
    assert by_entry["elements"] == [sale["id"]]
    assert register.charged() == owed(*map(direct, range(4)))
    assert [item["revises"] is not None for item in register.settle()["items"]] == [True, True]
    final = (direct(0), direct(1, CORRECTED), direct(2), direct(3, owners={"G3": "wind"}))
    assert (register.states(0, 4), register.charged()) == (["settled"] * 4, owed(*final))


@pytest.mark.parametrize(
    ("change", "undoing"),
    [
        ({"owners": {"G3": "wind"}}, {"owners": None}),
        ({"owners": {"G3": "wind"}}, {"owners": {"G3": "gas"}}),
        ({"branches": {"4-5": {"in_service": False}}}, {"branches": {"4-5": {"in_service": True}}}),
        (
            {"tariff": {"loss": {"price_per_mwh": 41}}},
            {"tariff": {"loss": {"price_per_mwh": 40.0}}},
        ),
        ({"tariff": None}, {"tariff": example()["tariff"]}),
        ({"load_flow": {"slack": "distributed"}}, {"load_flow": {"slack": "single"}}),
    ],
)
def test_a_change_and_its_undoing_leave_a_period_settled(quick_api, change, undoing):
    register = settled(quick_api, 1)
    assert register.set(0, **change)["made_stale"] == 1
    register.deliver({0: CORRECTED})
    register.set(0, **undoing)
    register.deliver({0: MWH})
    assert register.states(0, 1) == ["settled"]
    assert register.set(0, missing_readings="estimate")["made_stale"] == 0
    last = register.deliver({0: {"L4": 69}})
    assert [last["id"] in reason["detail"] for reason in register.period(0)["reasons"]] == [True]


def test_going_back_to_earlier_content_is_billed(api):
    register = settled(api, 1)
    for mwh in (CORRECTED, MWH, CORRECTED, MWH):
        register.deliver({0: mwh})
        register.settle()
        assert (register.states(0, 1), register.charged()) == (["settled"], owed(direct(0, mwh)))


@pytest.mark.parametrize("jobs_done", [0, 1])
def test_a_delivery_that_lands_while_settling_leaves_the_period_stale(api, jobs_done):
    register = Register(api)
    hook = api.post("/v1/webhooks", {"url": "http://127.0.0.1/x", "events": ["period.stale"]}).json
    register.deliver({0: MWH})
    batch = register.ask()
    for _ in range(jobs_done):
        api.work_one()
    register.deliver({0: CORRECTED})
    assert (register.states(0, 1), register.ask()["id"]) == (["settling"], batch["id"])
    api.work()
    assert (register.states(0, 1), register.charged()) == (["stale"], owed(direct(0)))
    assert len(api.get(f"/v1/webhooks/{hook['id']}/deliveries").json["items"]) == 1


def test_one_batch_spans_a_change_of_network(quick_api):
    register, rebuilt = Register(quick_api), example()["network"]
    rebuilt["branches"][0]["r_pu"] = 0.01
    register.set(1, network=rebuilt)
    register.deliver({0: MWH, 1: MWH})
    register.settle()
    assert register.charged() == owed(direct(0), direct(1, network=rebuilt))


def test_a_failed_period_is_ready_once_its_input_changes(api):
    register = Register(api)
    register.set(1, contracts=[{"id": "c", "seller": "G2", "buyer": "L4", "p_mw": 60}])
    register.deliver({0: UNSOLVABLE, 1: MWH})
    assert register.settle()["counts"]["refused"] == 1
    assert [codes(p["reasons"]) for p in register.periods(0, 2)] == [
        ["load_flow_not_converged"],
        ["invalid_input"],
    ]
    assert (register.states(0, 2), register.settle()["progress"]["total"]) == (["failed"] * 2, 0)
    assert register.settle(include=["failed"])["progress"]["total"] == 2
    register.deliver({0: MWH, 1: {"G2": 60, "G1": 98.4}})
    assert register.states(0, 2) == ["ready"] * 2
    assert register.settle()["status"] == "succeeded"


def test_a_failed_revision_leaves_the_old_bill_in_force_and_stale(quick_api):
    register = settled(quick_api, 1)
    first = register.period(0)["settlement"]
    register.deliver({0: UNSOLVABLE})
    assert register.settle()["status"] == "failed"
    period = register.period(0)
    assert (period["state"], period["settlement"]) == ("stale", first)
    assert codes(period["reasons"]) == [
        "delivery",
        "load_flow_not_converged",
        "unusual_size",
        "negative_loss",
    ]
    register.deliver({0: MWH})
    assert (register.states(0, 1), register.charged()) == (["settled"], owed(direct(0)))


@pytest.mark.parametrize("jobs_done", [0, 1])
def test_a_cancelled_period_is_ready_again(api, jobs_done):
    register = Register(api)
    register.deliver({0: MWH})
    batch = register.ask()
    for _ in range(jobs_done):
        api.work_one()
    api.post(f"/v1/batches/{batch['id']}/cancel")
    api.work()
    assert (register.states(0, 1), register.charged()) == (["ready"], {})
    register.settle()
    assert register.charged() == owed(direct(0))


def test_a_void_holds_until_it_is_named(api):
    register = settled(api, 1, terms=True)
    register.put(auto_settle=True)
    void(api, register.period(0)["settlement"])
    for mwh in (CORRECTED, MWH):
        register.deliver({0: mwh})
        register.settle()
        assert (register.states(0, 1), register.charged()) == (["void"], {})
    register.settle(include=["void"])
    assert (register.states(0, 1), register.charged()) == (["settled"], owed(direct(0)))


def test_a_direct_submission_shows_and_is_not_overwritten_unasked(api):
    register = Register(api)
    own = api.settle(direct(0, CORRECTED))["id"]
    longer = direct(2, {u: 2 * v for u, v in MWH.items()}, period={"start": at(2), "minutes": 120})
    api.settle(longer)
    register.deliver(dict.fromkeys(range(4), MWH))
    batch = register.ask()
    api.post("/v1/settlements", direct(1, CORRECTED))  # before the batch takes its period in
    api.work()
    assert api.get(f"/v1/batches/{batch['id']}").json["counts"]["refused"] == 1
    assert [codes(p["reasons"]) for p in register.periods(0, 4)] == [["submitted_directly"]] * 4
    assert (register.period(0)["settlement"], register.settle()["progress"]["total"]) == (own, 0)
    assert api.get(f"/v1/settlements/{own}/sources").json["code"] == "submitted_directly"
    register.settle(0, 2, include=["direct"])
    assert register.charged() == owed(direct(0), direct(1), longer)


def test_auto_settle_takes_a_period_when_its_last_reading_arrives(api):
    register = Register(api, auto_settle=True)
    assert register.deliver({0: GENERATORS, 1: GENERATORS})["batch"] is None
    held = register.deliver({0: LOADS, 1: LOADS | {"L5": -70}})
    api.work()
    assert codes(held["warnings"]) == ["wrong_sign", "unusual_loss"]
    assert register.states(0, 2) == ["settled", "ready"]
    assert codes(register.period(1)["reasons"]) == codes(held["warnings"])
    register.deliver({0: CORRECTED})
    register.put(auto_settle=True)
    api.work()
    assert register.states(0, 2) == ["stale", "ready"]
    register.settle()
    assert register.states(0, 2) == ["settled"] * 2


def test_auto_settle_follows_a_failure_that_was_mended_meanwhile(api):
    register = Register(api, auto_settle=True)
    register.deliver({0: UNSOLVABLE})
    register.ask()
    register.deliver({0: MWH})
    api.work()
    assert (register.states(0, 1), register.charged()) == (["settled"], owed(direct(0)))


def test_an_estimate_is_made_on_request_and_follows_its_source(api):
    register, week = Register(api, auto_settle=True), 7 * 24
    register.set(0, missing_readings="estimate")
    without = {unit: mwh for unit, mwh in MWH.items() if unit != "L5"}
    register.deliver({0: MWH | {"L5": 69}, week - 24: MWH | {"L5": 71}, week: without, 1: without})
    api.work()
    assert codes(register.period(week)["reasons"]) == ["missing_readings", "estimates_at_hand"]
    register.settle(week, week + 1)
    statement = register.of_settlement(week)["statement"]
    (notice,) = (w for w in statement["warnings"] if w["code"] == "estimated_readings")
    assert notice["elements"] == ["L5"]
    assert (
        statement["totals"]
        == api.settle(direct(week, MWH | {"L5": 69}, draft=True))["statement"]["totals"]
    )
    assert differences(register.of_settlement(week, "/bundle")) == []
    (source,) = (v for v in register.of_settlement(week, "/sources")["items"] if v["estimates"])
    assert (source["start"], source["meter"], source["mwh"]) == (at(0), "L5", 69)
    register.deliver({week - 24: {"L5": 72}})
    assert register.states(week, week + 1) == ["settled"]
    register.deliver({0: {"L5": 68}})
    assert register.states(week, week + 1) == ["stale"]
    register.settle(week, week + 1)
    register.deliver({week: {"L5": 68}})
    assert register.states(week, week + 1) == ["stale"]
    # A period with no delivery is estimated whole, but never from another estimate.
    register.settle(24, 49)
    assert [register.period(hour)["state"] for hour in (1, 24, 25, 48)] == [
        *("waiting", "settled", "waiting", "waiting")
    ]


def test_a_preview_says_who_gains_and_why_and_changes_nothing(api):
    register = settled(api, 2)
    correction, sale = register.deliver({0: CORRECTED}), register.set(1, owners={"G3": "wind"})
    before, after = register.charged(), owed(direct(0, CORRECTED), direct(1, owners={"G3": "wind"}))
    pending = register.ask(preview=True)
    assert api.get(f"/v1/batches/{pending['id']}/changes").json["code"] == "batch_pending"
    assert register.states(0, 2) == ["stale"] * 2
    answers = []
    for preview in (True, False):
        assert (register.states(0, 2), register.charged()) == (["stale"] * 2, before)
        batch = register.settle(preview=preview)
        answers.append(api.get(f"/v1/batches/{batch['id']}/changes").json)
    assert answers[0] == answers[1]
    rows = {row["participant"]: row for row in answers[0]["items"]}
    assert {p: [Decimal(r[n]) for n in ("before", "after", "change")] for p, r in rows.items()} == {
        p: [before.get(p, 0), total, total - before.get(p, 0)] for p, total in after.items()
    }
    assert [sale["id"] in reason for reason in rows["wind"]["reasons"]] == [True]
    assert correction["id"] in rows["steelworks"]["reasons"][0]
    assert prune(api.database, now())["settlements"] == 2
    assert (register.states(0, 2), register.charged()) == (["settled"] * 2, after)


def test_changes_of_a_batch_that_no_register_made(quick_api):
    api = quick_api
    api.settle(direct(0))
    for marks in ({"draft": True}, {"revise": True}):
        batch = api.settle(direct(0, CORRECTED, periods=[{}], **marks), "/v1/batches")
        rows = api.get(f"/v1/batches/{batch['id']}/changes").json["items"]
        assert {row["participant"]: Decimal(row["before"]) for row in rows} == owed(direct(0))
        assert {r["participant"]: Decimal(r["after"]) for r in rows} == owed(direct(0, CORRECTED))


def test_stale_periods_are_announced_once_and_counted(api):
    register = settled(api, 3)
    asked = {"url": "http://127.0.0.1/hook", "events": ["period.stale"]}  # no sender runs here
    api.post("/v1/webhooks", asked)
    register.deliver({1: CORRECTED, 5: GENERATORS, 6: MWH})
    register.deliver({1: {"L4": 1}})
    with api.database.reading() as connection:
        (event,) = (json.loads(row.body) for row in connection.execute(tables.deliveries.select()))
    assert (event["type"], event["data"]["period_start"]) == ("period.stale", at(1))
    assert event["data"]["settlement"] == register.period(1)["settlement"]
    gauges = dict(re.findall(r"^gridtally_periods_(\w+) (.+)", api.get("/metrics").text, re.M))
    assert gauges == {"waiting": "3.0", "ready": "1.0", "stale": "1.0", "failed": "0.0"}


def test_the_calendar_pages_through_local_days(quick_api):
    register = Register(quick_api, timezone="Europe/Berlin", minutes=30)
    path = f"{register.path}/periods?from=2026-10-25&to=2026-10-26"
    starts = [period["start"] for period in quick_api.all_pages(f"{path}&limit=7")]
    assert (len(set(starts)), starts[0], starts[-1]) == (
        50,
        "2026-10-24T22:00:00Z",
        "2026-10-25T22:30:00Z",
    )
    assert len(quick_api.get(f"{path}&format=csv").text.splitlines()) == 51
