"""Factor sets through the API: made from a batch or a market's history, and then billing."""

import csv
import io
import json
from decimal import Decimal

import pytest
from urllib3 import encode_multipart_formdata

import gridtally
from gridtally.market.factor_sets.work import FactorWork
from gridtally.store.database.columns import now
from gridtally.store.maintenance.pruning import prune
from tests.support.bundles import differences
from tests.support.factor_sets import SCHEMES, grid_at, marginal_losses, period, scheme
from tests.support.hours import YEAR
from tests.support.register import EVER, Register, at, codes

PATH, GRID = "/v1/factor-sets", scheme("grid")
STATES = [grid_at(0.7, G1=90, B5=-15), grid_at(G1=86, B5=20)]
PERIODS = [period(at(0), STATES[0]), period(at(24 * 100), STATES[1])]  # in March and June
SEASONS = {"spring": [3, 4, 5], "summer": [6, 7, 8]}
TRACED = {"currency": "EUR", "loss": {"price_per_mwh": "50"}}
BATCH = {"market": "north", "network": GRID, "tariff": TRACED, "periods": PERIODS}


def made(api, **rules):
    record = api.settle({"batch": BATCH} | rules, PATH)
    assert record["status"] == "succeeded", record
    return record


def by_set(named, **options):
    options |= {"factor_set": named, "offsets": False}
    loss = {"method": "loss_factors", "quantity": "metered", "options": options}
    return {"currency": "EUR", "loss": TRACED["loss"] | loss}


def one_period(tariff, number=0):
    return {"market": "north", "network": GRID, "tariff": tariff} | PERIODS[number]


def mwh_of(state):
    return {unit["id"]: unit["p_mw"] for unit in state["units"]}


def steelworks_mw(statement):
    (row,) = (row for row in statement["participants"] if row["id"] == "steelworks")
    return row["loss"]["mw"]


def marginal_mw_of_l5(state):
    return -mwh_of(state)["L5"] * marginal_losses(state)["5"]


def test_history_a_batch_and_the_library_give_one_set(api, monkeypatch):
    monkeypatch.setattr(FactorWork, "periods_per_chunk", lambda *_: 1)
    rules = {"reference": {"bus": "4"}, "scale": 0.5, "seasons": SEASONS, "timezone": "Asia/Tokyo"}
    api.settle(BATCH, "/v1/batches")
    of_history = api.settle({"market": "north", **EVER, **rules}, PATH)["result"]
    local = gridtally.make_factor_set(GRID, submission=BATCH, rules=rules)
    assert made(api, **rules)["result"] == json.loads(json.dumps(local))
    assert of_history | {"span": None} == json.loads(json.dumps(local))
    assert of_history["timezone"] == "Asia/Tokyo"


def test_a_form_brings_the_grid_and_a_meter_file(quick_api):
    rules, files = scheme("great-britain-rules"), [SCHEMES / "grid.json", SCHEMES / "readings.csv"]
    parts = {"submission": json.dumps(rules), "minutes": "60"}
    parts |= {
        n: (f.name, f.read_bytes()) for n, f in zip(("network", "readings"), files, strict=True)
    }
    body, kind = encode_multipart_formdata(parts)
    named = quick_api.submit(body, PATH, headers={"Content-Type": kind})
    quick_api.work()
    local = gridtally.make_factor_set(*files, rules=rules, minutes=60)
    assert quick_api.get(f"{PATH}/{named}").json["result"] == local


def test_the_csv_has_both_conventions(quick_api):
    named = quick_api.submit({"batch": BATCH}, PATH)
    assert quick_api.get(f"{PATH}/{named}?format=csv").status_code == 409
    quick_api.work()
    text = quick_api.get(f"{PATH}/{named}?format=csv").text
    rows = {row["id"]: row for row in csv.DictReader(io.StringIO(text))}
    charging, giving = (marginal_losses(state)["5"] for state in STATES)
    mean = (15 * charging + 20 * giving) / 35
    wanted = {"mlf": 1 - mean, "tlf": -mean, "mlf_consuming": 1 - charging}
    wanted |= {"mlf_generating": 1 - giving}
    assert {name: float(rows["B5"][name]) for name in wanted} == pytest.approx(wanted, abs=1e-7)
    assert rows["L5"]["mlf_consuming"] == ""


def test_a_stored_set_bills_and_its_figures_are_copied(api):
    named = made(api, seasons=SEASONS)["id"]
    prune(api.database, now())
    settled = api.settle(one_period(by_set(named), 1))
    wanted_mw = marginal_mw_of_l5(STATES[1])
    assert steelworks_mw(settled["statement"]) == pytest.approx(wanted_mw, abs=1e-5)
    bundle = api.get(f"/v1/settlements/{settled['id']}/bundle").json
    options = bundle["input"]["tariff"]["loss"]["options"]
    assert (options["factor_set"], options["season"]) == (named, "summer")
    assert options["factors"].keys() == mwh_of(GRID).keys()
    assert not differences(bundle)


def test_batches_studies_and_comparisons_find_a_set(quick_api):
    api, record = quick_api, made(quick_api)
    tariff = by_set(record["id"])
    test = record["result"]["backtest"]
    # The meters differ from the solved powers only at the slack, whose factor is zero.
    collected = sum(Decimal(row["by_factors"]["charge"]) for row in test["units"])
    api.settle(BATCH | {"tariff": tariff}, "/v1/batches")
    rows = api.all_pages(f"/v1/charges?market=north&{YEAR}")
    billed = {row["participant"]: Decimal(row["total"]) for row in rows}
    assert abs(sum(billed.values()) - collected) <= Decimal("0.04")
    for periods in ({"batch": BATCH}, {"market": "north", **EVER}):
        study = api.settle(periods | {"tariffs": {"a": tariff}}, "/v1/studies")["result"]
        rows = study["tariffs"][0]["participants"]
        assert {row["id"]: Decimal(row["total"]) for row in rows} == billed
    methods = [{"method": "loss_factors", "options": {"factor_set": record["id"]}}]
    compared = api.settle({"submission": one_period(tariff), "methods": methods}, "/v1/comparisons")
    assert compared["result"]["methods"][0]["error"] is None


def test_an_unfinished_set_bills_nothing(quick_api):
    named = quick_api.submit({"batch": BATCH}, PATH)
    assert quick_api.post(f"{PATH}/{named}/cancel").json["status"] == "cancelled"
    refusal = quick_api.post("/v1/settlements", one_period(by_set(named)))
    assert refusal.status_code == 422
    assert "No finished factor set" in refusal.text
    study = quick_api.post("/v1/studies", {"batch": BATCH, "tariffs": {"a": by_set(named)}})
    assert study.json["errors"][0]["pointer"] == "/tariffs/a/loss/options/factor_set"


def test_a_key_cannot_bill_by_the_set_of_a_market_that_is_not_its_own(api):
    theirs = api.settle({"batch": BATCH | {"market": "south"}}, PATH)["id"]
    wanted = {"name": "a", "role": "submitter", "markets": ["north"]}
    key, register = api.post("/v1/keys", wanted).json["key"], with_register(api)
    entry = {"from": at(0), "to": at(1), "reason": "A test", "set": {"tariff": by_set(theirs)}}
    for path, body in {
        "/v1/settlements": one_period(by_set(theirs)),
        f"{register.path}/entries": entry,
    }.items():
        assert "No finished factor set" in api.post(path, body, key=key).text
        assert api.post(path, body).status_code < 300
    batch = api.submit(BATCH | {"tariff": by_set(theirs)}, "/v1/batches", key=key)
    api.work()
    assert "No finished factor set" in api.get(f"/v1/batches/{batch}").text


def with_register(api):
    register = Register(api, terms=False)
    register.set(EVER["from"], network=GRID, tariff=TRACED)
    return register


@pytest.mark.parametrize("by", ["id", "result"])
def test_a_set_bills_from_its_entrys_start_in_each_season(api, by):
    register, june = with_register(api), 24 * 100
    register.deliver({0: mwh_of(STATES[0]), 1: mwh_of(STATES[0]), june: mwh_of(STATES[1])})
    register.settle()
    record = api.settle({"market": "north", **EVER, "seasons": SEASONS}, PATH)
    assert register.set(1, "2026-09-01T00:00:00Z", tariff=by_set(record[by]))["made_stale"] == 2
    assert register.states(0, 2) == ["settled", "stale"]
    register.settle()
    for hour, state in ((1, STATES[0]), (june, STATES[1])):
        statement = register.of_settlement(hour)["statement"]
        assert steelworks_mw(statement) == pytest.approx(marginal_mw_of_l5(state), abs=1e-5)
        assert register.period(hour)["state"] == "settled"
        assert "no_load_flow" in codes(statement["warnings"])
    assert not differences(register.of_settlement(june, "/bundle"))
    following = api.settle({"market": "north", **EVER}, PATH)["result"]
    assert following["counts"] == {"periods": 3, "succeeded": 3, "failed": 0}


def test_an_entry_is_refused_where_its_set_could_not_bill(quick_api):
    register, named = with_register(quick_api), made(quick_api, seasons=SEASONS)["id"]
    for end, tariff, says in (
        (None, by_set(named), "no factors for September"),
        ("2026-09-01T01:00:00Z", by_set(named), "no factors for September"),
        (5, by_set(named, factors={"L5": 0.5}), "other factors for 'L5'"),
        (5, by_set("lfs_0"), "No finished factor set"),
    ):
        refusal = register.try_set(0, end, tariff=tariff)
        assert refusal.status_code == 422
        assert says in refusal.text


def test_a_later_entrys_set_replaces_one_with_other_seasons(api):
    register = with_register(api)
    for season, factor in (("all", -0.05), ("year", -0.02)):
        rows = [{"id": unit["id"], "season": season, "factor": factor} for unit in GRID["units"]]
        given = {"by": "unit", "timezone": "UTC", "seasons": {season: [*range(1, 13)]}}
        register.set(0, tariff=by_set(given | {"factors": rows}))
    register.deliver({0: mwh_of(STATES[0])})
    register.settle()
    options = register.of_settlement(0, "/input")["tariff"]["loss"]["options"]
    assert (options["season"], set(options["factors"].values())) == ("year", {-0.02})


def test_the_list_has_each_sets_rules(quick_api):
    rules = {"by": "zone", "reference": {"bus": "4"}, "scale": 0.5, "seasons": SEASONS}
    made(quick_api, **rules)
    (listed,) = quick_api.get(PATH).json["items"]
    defaults = {"flow_model": "ac", "timezone": "UTC", "billed_prices": False}
    assert listed["asked"] == rules | defaults | {"from": None, "to": None}
