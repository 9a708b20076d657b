"""What the migrations make of a record of 0.1.0, which kept less, and in another form."""

from collections import Counter
from datetime import datetime
from decimal import Decimal

import pyarrow.parquet as pq
import pytest

from gridtally.billing.spans import Span
from gridtally.settings import SettingsError
from gridtally.store.billing.books import CHARGED
from gridtally.store.billing.parquet import export
from gridtally.store.database.migrate import migrate, require_current
from gridtally.store.maintenance.reconciling import reconcile
from gridtally.store.migrations import old_statements
from tests.compatibility.answers import assert_holds
from tests.compatibility.record_release import RELEASES
from tests.support.api import Api
from tests.support.register import MWH, Register, codes, direct, owed


@pytest.fixture
def release():
    return RELEASES / "0.1.0"


def test_the_error_of_a_period_that_it_sampled_is_unknown_and_not_zero(upgraded, tmp_path):
    span = "from=2026-03-01T00:00:00Z&to=2026-04-01T00:00:00Z"
    rows = upgraded.all_pages(f"/v1/charges?{span}&group_by=period")
    for row in rows:
        statement = upgraded.get(f"/v1/settlements/{row['settlement']}").json["statement"]
        assert row["std_error"] == ("0.00" if statement["audit"]["seed"] is None else None)
    assert None in {row["std_error"] for row in upgraded.all_pages(f"/v1/charges?{span}")}
    lost = next(row for row in rows if row["std_error"] is None)
    period = Span(*(datetime.fromisoformat(lost[end]) for end in ("start", "end")))
    export(upgraded.database, CHARGED, lost["market"], period, file := tmp_path / "a.parquet")
    assert set(pq.read_table(file)["std_error"].to_pylist()) == {None}


def test_its_market_takes_a_register_and_keeps_its_bills(upgraded, facts):
    register = Register(upgraded, terms=False, name="default")
    before, (billed,) = register.charged(), register.periods(13, 14)
    assert (billed["state"], codes(billed["reasons"])) == ("settled", ["submitted_directly"])
    terms = facts["first"]["submission"]
    register.set(0, network=terms["network"], tariff=terms["tariff"])
    register.deliver({13: MWH | {"L5": 69}, 14: MWH})
    assert register.settle()["progress"]["total"] == 1
    assert register.period(13) == billed
    assert Counter(register.charged()) == Counter(before) + Counter(owed(direct(14)))


def test_an_upgrade_that_is_stopped_goes_on_and_gives_the_same_answers(
    released, facts, monkeypatch
):
    monkeypatch.setattr(old_statements, "_MOST_IN_STEP", 2)
    monkeypatch.setattr(old_statements, "_STEP_SECONDS", 1000)
    move, moved, left = old_statements._move, [], []

    def stop_within_the_second_step(connection, record):
        move(connection, record)
        moved.append(record.number)
        if len(moved) == 4:
            raise KeyboardInterrupt

    monkeypatch.setattr(old_statements, "_move", stop_within_the_second_step)
    with pytest.raises(KeyboardInterrupt):
        migrate(released)
    with pytest.raises(SettingsError, match="gridtally migrate"):
        require_current(released)
    migrate(released, left.append)
    require_current(released)
    assert (moved[4:6], len(moved), left[-1]) == (moved[2:4], len(set(moved)) + 2, 0)
    api = Api(released)
    for path, answer in facts["answers"].items():
        now = api.get(path, check=False).json
        assert_holds(now, answer, path)
        assert now.get("statement") == answer.get("statement")
    days = list(reconcile(released, None, None, rebuild=False))
    assert days
    assert not any(day.faults for day in days)


@pytest.mark.parametrize("database_url", ["sqlite"], indirect=True)
def test_an_upgrade_stops_at_a_ledger_that_is_not_what_was_stated(released):
    with released.writing() as connection:
        connection.exec_driver_sql("UPDATE charges SET cost = cost + 1 WHERE participant = 'city'")
    with pytest.raises(SettingsError, match=r"stopped at settlement 'stl_.*`charges`"):
        migrate(released)


def test_a_batch_of_its_settlements_has_their_warnings_and_keeps_their_voids(upgraded, facts):
    stored = {a["id"]: a for a in facts["answers"].values() if a.get("id") and a.get("statement")}
    warned = 0
    for settlement in (each for each in stored.values() if each["revision"] == 1):
        inputs = facts["answers"][f"/v1/settlements/{settlement['id']}/input"]
        batch = upgraded.settle(inputs | {"periods": [{}]}, "/v1/batches")
        (item,) = batch["items"]
        assert (item["settlement"], item["status"]) == (settlement["id"], settlement["status"])
        found = {w["code"]: w["detail"] for w in batch["warnings"] if w["code"] != "superseded"}
        assert found == {w["code"]: w["detail"] for w in settlement["statement"]["warnings"][::-1]}
        warned += len(found)
    assert warned


def test_what_it_left_unbilled_is_an_earlier_adjustment(upgraded, facts):
    span = {"from": "2026-04-01T00:00:00Z", "to": "2026-05-01T00:00:00Z", "accept_gaps": True}
    assert list(upgraded.post("/v1/billing-runs", span).json["earlier_adjustments"]) == ["USD"]
    run = upgraded.post("/v1/billing-runs", span | {"include_earlier": True}).json
    assert {row["month"] for row in run["items"]} == {"2026-03"}
    assert upgraded.post("/v1/billing-runs", facts["billed_span"]).json["items"] == []


def test_its_charges_get_their_energy_and_its_runs_their_statements(upgraded, facts):
    span = "from=2026-01-01T00:00:00Z&to=2027-01-01T00:00:00Z"
    rows = upgraded.get(f"/v1/charges?{span}&group_by=period").json["items"]
    assert rows
    for row in rows:
        path = f"/v1/settlements/{row['settlement']}"
        hours = upgraded.get(path, check=False).json["period"]["minutes"] / 60
        units = upgraded.get(f"{path}/units?participant={row['participant']}").json["items"]
        expected = {f"{c}_mwh": sum(u[c]["mwh"] for u in units) for c in ("loss", "usage", "trm")}
        for name, side in (("generation_mwh", "generator"), ("load_mwh", "load")):
            expected[name] = hours * sum(abs(u["p_mw"]) for u in units if u["side"] == side)
        assert {name: row[name] for name in expected} == pytest.approx(expected, abs=2e-6)
    (run,) = upgraded.get("/v1/billing-runs", key=facts["participant_key"]).json["items"]
    path = f"/v1/billing-runs/{run['id']}"
    (line,) = (row for row in facts["answers"][path]["items"] if row["participant"] == "city")
    statement = upgraded.get(f"{path}/statements/city", key=facts["participant_key"]).json
    for part, name in (("lines", "amount"), ("units", "total")):
        assert sum(Decimal(row[name]) for row in statement[part]) == Decimal(line["total"])


def test_its_comparisons_belong_to_their_market(upgraded, facts):
    paths = [path for path in facts["answers"] if path.startswith("/v1/comparisons/")]
    assert paths
    for market, status in (("default", 200), ("other", 404)):
        wanted = {"name": "a", "role": "submitter", "markets": [market]}
        key = upgraded.post("/v1/keys", wanted).json["key"]
        assert {upgraded.get(path, key=key, check=False).status_code for path in paths} == {status}
