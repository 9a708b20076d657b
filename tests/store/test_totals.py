"""Sums from the stored totals are those of the statements in force, in any span and time zone."""

from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, datetime, timedelta
from decimal import Decimal
from functools import partial
from zoneinfo import ZoneInfo

import numpy as np
import pytest
from sqlalchemy import func, select

from gridtally.billing.money import Currency
from gridtally.store.billing import sums, totals
from gridtally.store.billing.accounts import Accounts, pack_accounts, unpack_accounts
from gridtally.store.billing.books import EARNINGS
from gridtally.store.database import tables
from gridtally.store.maintenance import reconciling
from service.api.common.records import block_rows
from tests.support.grids import example
from tests.support.hours import YEAR, alone, batch, charged, hour, owed_for, send, void
from worker import runner

# Lord Howe's clocks go back half an hour at 15:00, and Santiago's an hour at 03:00 the next day.
START = datetime(2026, 4, 4, 12, tzinfo=UTC)
ZONES = ("UTC", "Asia/Kathmandu", "Asia/Kolkata", "Australia/Lord_Howe", "America/Santiago")
ALL = {"from": "2026-04-01T00:00:00Z", "to": "2026-04-09T00:00:00Z"}


def short(n, load_mw=70, minutes=15, **more):
    readings = [{"unit": r["unit"], "p_mw": r["mwh"]} for r in example()["readings"]]
    readings[3]["p_mw"] = load_mw + n / 10
    period = {"start": (START + timedelta(minutes=15 * n)).isoformat(), "minutes": minutes}
    return {"period": period, "readings": readings} | more


def faults(api):
    days = list(reconciling.reconcile(api.database, None, None, rebuild=False))
    assert days
    return [fault for day in days for fault in day.faults]


def stated(api, batch):
    """By start: its settlement, and what its statement bills each participant."""
    found = {}
    for item in batch["items"]:
        answer = api.get(f"/v1/settlements/{item['settlement']}", check=False).json
        rows = {row["id"]: Decimal(row["total"]) for row in answer["statement"]["participants"]}
        found[datetime.fromisoformat(answer["period"]["start"])] = answer["id"], rows
    return found


def added(periods, group=lambda start: None):
    found = defaultdict(lambda: (0, 0))
    for start, (_, rows) in periods.items():
        for name, total in rows.items():
            before = found[group(start), name]
            found[group(start), name] = (before[0] + total, before[1] + 1)
    return found


def answered(rows):
    return {(r.get("day"), r["participant"]): (Decimal(r["total"]), r["periods"]) for r in rows}


def test_any_span_in_any_zone_and_any_run_is_the_sum_of_its_statements(api):
    first = stated(api, send(api, *map(short, range(66)), short(66, minutes=1500)))
    run = api.post("/v1/billing-runs", ALL | {"accept_gaps": True}).json
    revised = short(5, 60), short(25, 75, owners={"G3": "newcomer"}), short(50, 65)
    in_force = first | stated(api, send(api, *revised, revise=True))
    for n in (24, 50):
        void(api, in_force.pop(START + timedelta(minutes=15 * n))[0])

    for zone in ZONES:
        query = f"from=2026-04-03&to=2026-04-08&timezone={zone}&group_by=day&limit=7"
        by_day = added(in_force, lambda t, zone=zone: str(t.astimezone(ZoneInfo(zone)).date()))
        assert answered(api.all_pages(f"/v1/charges?{query}")) == by_day, zone
    for a, b in ((-720, 720), (7, 1000), (15, 705), (75, 76), (361, 2160), (720, 2160)):
        since, until = (START + timedelta(minutes=minutes) for minutes in (a, b))
        rows = api.all_pages(f"/v1/charges?from={since:%FT%TZ}&to={until:%FT%TZ}")
        assert answered(rows) == added({t: p for t, p in in_force.items() if since <= t < until})
    gaps = api.get("/v1/gaps?from=2026-04-04T12:00:00Z&to=2026-04-06T06:00:00Z").json["items"]
    assert [(gap["start"][8:16], gap["end"][8:16]) for gap in gaps] == [
        ("04T18:00", "04T18:15"),
        ("05T00:30", "05T00:45"),
        ("06T05:30", "06T06:00"),
    ]
    assert not api.get("/v1/gaps?from=2026-04-06T01:00:00Z&to=2026-04-06T02:00:00Z").json["items"]
    assert answered(api.get(f"/v1/billing-runs/{run['id']}").json["items"]) == added(first)
    invoice = api.get(f"/v1/billing-runs/{run['id']}/statements/city").json
    for part, name in (("lines", "amount"), ("units", "total")):
        assert sum(Decimal(row[name]) for row in invoice[part]) == added(first)[None, "city"][0]
    assert faults(api) == []


def test_whole_days_and_hours_open_no_bill(quick_api, monkeypatch):
    periods = stated(quick_api, send(quick_api, *map(short, range(8))))
    monkeypatch.setattr(sums, "open_bills", lambda _, numbers: [(n, None) for n in numbers])
    for span in ("04T00:00:00Z&to=2026-04-05T00", "04T12:00:00Z&to=2026-04-04T14"):
        rows = quick_api.all_pages(f"/v1/charges?from=2026-04-{span}:00:00Z")
        assert answered(rows) == added(periods)


@pytest.mark.parametrize("database_url", ["postgresql"], indirect=True)
def test_a_writer_does_not_wait_for_another_that_holds_the_day(api):
    api.settle(alone(hour(1)))
    with api.database.writing() as other:
        other.execute(select(tables.totals).with_for_update()).all()
        second = api.settle(alone(hour(2, 60)))
        assert charged(api) == owed_for(hour(1), hour(2, 60))
    assert faults(api) == []
    void(api, second["id"])
    with api.database.reading() as connection:
        assert connection.scalar(select(func.count()).select_from(tables.totals)) == 3  # books
    assert (charged(api), faults(api)) == (owed_for(hour(1)), [])


def test_totals_and_their_period_are_one_transaction(quick_api, monkeypatch):
    settlement = quick_api.settle(alone(hour(1)))["id"]
    monkeypatch.setattr(totals, "store", lambda *_: 1 / 0)
    path = f"/v1/settlements/{settlement}"
    assert quick_api.post(f"{path}/void", {"reason": "A test."}).status_code == 500
    assert quick_api.get(path).json["status"] == "succeeded"
    assert charged(quick_api) == owed_for(hour(1))


def test_a_participant_sees_the_periods_that_charge_it_as_others_join_and_leave(api):
    owners = ("first", "second", "first", "third")
    ids = [api.settle(alone(hour(n), owners={"G3": o}))["id"] for n, o in enumerate(owners)]
    api.settle(alone(hour(9), owners={"G3": "second"}, draft=True))
    for name, own in (("first", [2, 0]), ("second", [1]), ("city", [3, 2, 1, 0]), ("nobody", [])):
        key = api.post("/v1/keys", {"name": name, "role": "participant", "participant": name})
        found = api.get("/v1/settlements", key=key.json["key"]).json["items"]
        assert [each["id"] for each in found] == [ids[n] for n in own]


def test_sums_beyond_64_bits_stay_exact_and_can_be_undone():
    small = Accounts.of_period(("a", "b"), {"wh": np.array([3.0, 5.0])})
    huge = Accounts.of_period(("c", "b"), {"wh": np.array([1, 2.0**70]), "new": np.array([1, 2])})
    both = unpack_accounts(*pack_accounts(small.plus(huge)))
    assert both.table(("wh", "new")).tolist() == [[3, 2**70 + 5, 1], [0, 2, 1]]
    assert not both.plus(huge, -1).plus(small, -1)
    near = Accounts.of_period(("a",), {"cost": np.array([2**62 - 1])})
    assert near.plus(near).plus(near).table(("cost",)).tolist() == [[3 * (2**62 - 1)]]


@pytest.mark.parametrize(("minor", "text"), [(-5, "-0.05"), (2**60 + 1, "11529215046068469.77")])
def test_a_sum_is_written_to_the_cent_however_large(minor, text):
    no_errors = np.zeros((len(sums.ADDENDS), 1))
    block = sums.Block(Currency("USD", 2), [""], np.array([[3], [0], [minor]]), no_errors)
    money = {"currency": "USD", "trm": "0.00", "cost": text, "total": text}
    assert list(block_rows(EARNINGS, block, {})) == [{"owner": None, **money, "periods": 3}]


@pytest.mark.parametrize("database_url", ["postgresql"], indirect=True)
def test_workers_that_store_at_once_lose_nothing(api):
    def at_once(*periods, **shared):
        batch_id = api.submit(batch(*periods, **shared), "/v1/batches")
        api.work_one()  # takes the periods in
        jobs = [[api.broker.messages.pop().id] for _ in periods]
        with ThreadPoolExecutor(6) as workers:
            list(workers.map(partial(runner.run_jobs, api.database, api.broker), jobs))
        return stated(api, api.get(f"/v1/batches/{batch_id}").json)

    in_force = at_once(*map(short, range(40, 58)))
    in_force |= at_once(*(short(n, 55) for n in range(44, 62)), revise=True)
    assert len(in_force) == 22
    assert answered(api.all_pages(f"/v1/charges?{YEAR}")) == added(in_force)
    assert faults(api) == []
