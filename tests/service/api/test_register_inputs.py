"""Entries and deliveries: how they are read, what is refused, and the history that they leave."""

import json

import pytest
from sqlalchemy import func, select

from gridtally.store.database import register_tables
from tests.support.grids import example
from tests.support.register import MWH, Register, at, codes, direct, owed

METERS = "meter,unit,factor\nM1,L5,1\nM2,L5,0.5\ncheck,,0\n"
OTHERS = {unit: mwh for unit, mwh in MWH.items() if unit != "L5"}


def table(by_hour):
    names = list(dict.fromkeys(name for mwh in by_hour.values() for name in mwh))
    lines = [",".join([at(h), *(str(m.get(n, "")) for n in names)]) for h, m in by_hour.items()]
    return "\n".join([",".join(["start", *(f"{name} (MWh)" for name in names)]), *lines])


def entry(register, start, **parts):
    return register.form("entries", {"from": at(start), "reason": "A test", **parts})


def stored(api):
    with api.database.reading() as connection:
        counted = (
            register_tables.entries,
            register_tables.meter_values,
            register_tables.meter_deliveries,
        )
        return [connection.scalar(select(func.count()).select_from(each)) for each in counted]


def without_l6():
    network = example()["network"]
    return network | {"units": network["units"][:-1]}


@pytest.mark.parametrize(
    ("terms", "words"),
    [
        ({"owners": {"G9": "wind"}}, "no unit 'G9'"),
        ({"network": without_l6()}, "'L6' has a reading for the period from 2026-03-02T05"),
        ({"meters": [{"meter": "M", "unit": "L9"}]}, "no unit 'L9'"),
        ({"meters": [{"meter": "L4", "unit": "L5"}]}, "a reading of its own"),
        ({"tariff": {"loss": {"method": "none"}}}, "Must be one of"),
        ({"tariff": {"cost": {"exempt": ["nobody"]}}}, "No unit belongs to"),
        ({"units": {"G1": {"in_service": False}}}, "no slack"),
        ({"contracts": [{"id": "c", "seller": "G9", "buyer": "L4", "p_mw": 1}]}, "no unit 'G9'"),
        ({"readings": []}, "Unknown field"),
        ({}, "sets nothing"),
    ],
)
def test_an_entry_that_cannot_work_is_refused(quick_api, terms, words):
    register = Register(quick_api)
    register.deliver({5: MWH})
    before, response = stored(quick_api), register.try_set(0, **terms)
    assert (response.status_code, stored(quick_api)) == (422, before)
    assert words in response.json["detail"]


def test_an_entry_is_held_against_later_ones_too(quick_api):
    register = Register(quick_api)
    register.set(100, owners={"L6": "port"})
    assert at(100) in register.try_set(0, network=without_l6()).json["detail"]
    register.set(0, 100, network=without_l6())


@pytest.mark.parametrize(
    ("last", "words"),
    [
        ({2: {"L9": 1}}, "'L9' is no meter"),
        ({2.5: MWH}, "no period of this market"),
        ({2: {"L5": "70"}}, "Must be a number"),
        ({200: MWH}, "no unit of that period's network"),
    ],
)
def test_a_delivery_is_taken_whole_or_not_at_all(api, last, words):
    register = Register(api)
    register.set(200, 300, network=without_l6())
    before, response = stored(api), register.try_deliver({0: MWH} | last)
    assert (response.status_code, stored(api)) == (422, before)
    assert words in response.json["detail"]


def test_readings_are_kept_by_meter_and_follow_the_meters_of_their_period(api):
    register = Register(api)
    assert entry(register, 0, meters=METERS).status_code == 201
    first = register.form(
        "readings", {"readings": ("a.csv", table({0: OTHERS | {"M1": 60, "check": 3}}))}
    )
    assert (first.json["new"], first.json["files"]) == (7, ["a.csv"])
    assert register.period(0)["reasons"][0]["elements"] == ["L5"]
    register.deliver({0: {"M2": 20}})
    register.settle()
    assert register.charged() == owed(direct(0))
    register.set(
        0,
        meters=[
            {"meter": m, "unit": "L5", "factor": f}
            for m, f in (("M1", 1), ("M2", 0.6), ("check", 0))
        ],
    )
    register.settle()
    assert register.charged() == owed(direct(0, MWH | {"L5": 72}))


def test_one_file_spans_a_change_of_meters(quick_api):
    register = Register(quick_api)
    register.set(0, meters=[{"meter": "old", "unit": "L5"}])
    register.set(1, meters=[{"meter": "new", "unit": "L5"}])
    file = table({0: OTHERS | {"old": 70, "new": 0}, 1: OTHERS | {"new": 70}})
    assert register.form("readings", {"readings": file}).status_code == 201
    register.settle()
    assert register.charged() == owed(direct(0), direct(1))


def test_a_correction_replaces_a_value_however_it_is_given(quick_api):
    register = Register(quick_api, minutes=30)
    half = {unit: mwh / 2 for unit, mwh in OTHERS.items()}
    register.deliver({0: half})
    netted = f"start,meter,import (kWh),export (kWh)\n{at(0)},L5,36000,\n{at(0.5)},L5,1,0"
    assert register.form("readings", {"readings": netted}).status_code == 201
    assert register.states(0, 0.5) == ["waiting"]  # for its export
    register.form("readings", {"readings": netted.replace("36000,", ",1000")})
    register.settle()
    assert {"unit": "L5", "mwh": 35} in register.of_settlement(0, "/input")["readings"]
    for p_mw, state in ((70, "settled"), (72, "stale")):
        period = {"period": {"start": at(0)}, "readings": [{"unit": "L5", "p_mw": p_mw}]}
        answer = quick_api.post(f"{register.path}/readings", {"periods": [period]}).json
        assert (answer["changed"], register.states(0, 0.5)) == (1, [state])


def test_shorter_readings_are_summed_on_request_in_the_markets_own_time(quick_api):
    register = Register(quick_api, timezone="Asia/Kolkata")
    file = "start,L5 (MWh)\n2026-03-02 06:00,30\n2026-03-02 06:30,41"
    assert "combine_minutes" in register.form("readings", {"readings": file}).json["detail"]
    assert register.form("readings", {"readings": file, "combine_minutes": "60"}).status_code == 201
    (value,) = quick_api.get(f"{register.path}/readings?from=2026-03-02&to=2026-03-03").json[
        "items"
    ]
    assert (value["start"], value["mwh"]) == (at(0.5), 71)


def test_prices_and_outages_come_as_tables(quick_api):
    register, tariff = Register(quick_api), example()["tariff"]
    parts = {
        "prices": f"start,loss (USD/MWh)\n{at(0)},55.10\n{at(1)},-3",
        "outages": f"branch,from,to\n4-5,{at(1)},{at(2)}",
        "owners": "unit,participant\nG3,wind",
    }
    assert entry(register, 0, **parts).json["sets"] == ["owners", "prices", "outages"]
    register.deliver(dict.fromkeys(range(3), MWH))
    register.settle()

    def priced(hour, price, **more):
        loss = {"loss": tariff["loss"] | {"price_per_mwh": price}}
        return direct(hour, tariff=tariff | loss, owners={"G3": "wind"}, **more)

    out = {"4-5": {"in_service": False}}
    assert register.charged() == owed(
        priced(0, "55.1"), priced(1, "-3", branches=out), priced(2, "40")
    )
    assert register.set(0, 1, tariff={"loss": {"price_per_mwh": "55.100"}})["made_stale"] == 0
    assert register.set(1, 2, tariff={"loss": {"price_per_mwh": "40"}})["made_stale"] == 1
    assert "currency" in entry(register, 0, prices=parts["prices"].replace("USD", "EUR")).text


def test_a_price_that_no_table_gives_is_awaited_and_not_taken_for_zero(quick_api):
    register = Register(quick_api)
    register.set(0, tariff={"loss": {"price_per_mwh": None}})
    entry(register, 0, prices=f"start,loss (USD/MWh)\n{at(0)},55\n{at(1)},56")
    register.deliver(dict.fromkeys(range(3), MWH))
    assert [codes(p["reasons"]) for p in register.periods(0, 3)] == [[], [], ["missing_prices"]]


def test_an_outage_needs_no_reading_and_allows_no_power(quick_api):
    register = Register(quick_api)
    register.deliver({0: OTHERS, 1: MWH})
    register.set(0, 2, units={"L5": {"in_service": False}})
    assert register.states(0, 2) == ["ready", "waiting"]
    assert codes(register.period(1)["reasons"]) == ["power_in_outage"]


def test_the_history_says_who_sent_what_and_what_was_known(api):
    register = Register(api)
    agent = api.post("/v1/keys", {"name": "agent", "role": "meter_agent"}).json
    first = register.deliver({0: MWH}, key=agent["key"])
    register.settle()
    original, (base,) = (
        register.period(0)["settlement"],
        api.get(f"{register.path}/entries").json["items"],
    )
    indexed = {
        "from": at(0),
        "reason": "Indexed",
        "set": {"tariff": {"loss": {"price_per_mwh": 1}}},
    }
    body = json.dumps(indexed).replace("1}", "40.123456789012345678}")
    later, second = (
        api.post(f"{register.path}/entries", body).json,
        register.deliver({0: {"L5": 71}}),
    )
    register.settle()
    versions = api.get(f"{register.path}/readings?unit=L5&from={at(0)}&to={at(1)}").json["items"]
    assert [(v["mwh"], v["delivery"], v["delivered_by"], v["is_latest"]) for v in versions] == [
        (70, first["id"], agent["id"], False),
        (71, second["id"], "operator", True),
    ]
    terms = f"{register.path}/terms?at={at(0.5)}"
    assert "40.123456789012345678" in api.get(terms).text
    assert "40.123456789012345678" in json.dumps(register.of_settlement(0, "/input"))
    assert api.get(f"{terms}&known_at={base['made_at']}").json["tariff"] == example()["tariff"]
    was, now = (
        api.get(f"/v1/settlements/{original}/sources").json,
        register.of_settlement(0, "/sources"),
    )
    assert ([e["id"] for e in was["entries"]], {v["delivery"] for v in was["items"]}) == (
        [base["id"]],
        {first["id"]},
    )
    assert (now["entries"][1]["id"], now["entries"][1]["pointers"]) == (
        later["id"],
        ["/tariff/loss/price_per_mwh"],
    )
    assert [v["meter"] for v in now["items"] if v["delivery"] == second["id"]] == ["L5"]
    assert [d["id"] for d in api.get(f"{register.path}/deliveries").json["items"]] == [
        second["id"],
        first["id"],
    ]


def test_a_market_keeps_its_periods_and_may_have_any_name(api):
    register = Register(api, name="a/b c")
    assert api.get("/v1/markets").json["items"] == [api.get("/v1/markets/a%2Fb%20c").json]
    assert api.get(register.path).json["minutes"] == 60
    assert (
        api.call("PUT", register.path, {"timezone": "UTC", "minutes": 30}).json["code"]
        == "market_in_use"
    )
    assert api.call("PUT", "/v1/markets/x", {"timezone": "UTC", "minutes": 7}).status_code == 422
    assert api.call("PUT", "/v1/markets/x%00", {"timezone": "UTC", "minutes": 5}).status_code == 422
    assert [api.get(f"/v1/markets/{name}/entries").status_code for name in ("x", "x%00")] == [
        404
    ] * 2


def varied(hour):
    return {unit: mwh + hour / 100 for unit, mwh in MWH.items()}


@pytest.mark.parametrize(
    ("wrong", "expected"),
    [
        ({}, {}),
        ({"L5": -70}, {"wrong_sign": ["L5"], "unusual_loss": []}),
        ({"G2": -50}, {"wrong_sign": ["G2"], "negative_loss": []}),
        ({"G2": -50, "G1": 208.4}, {}),  # it pumps, and the balance bears that out
        ({"L4": 70_000}, {"unusual_size": ["L4"], "negative_loss": []}),
        ({"L4": 0.07}, {"unusual_loss": []}),
    ],
)
def test_a_delivery_is_screened(quick_api, wrong, expected):
    warnings = Register(quick_api).deliver({0: MWH | wrong})["warnings"]
    assert {warning["code"]: warning["elements"] for warning in warnings} == expected


def test_a_stuck_meter_is_seen_across_deliveries_and_a_flat_schedule_is_not(quick_api):
    register, flat = Register(quick_api), {"L4": 69.3, "G2": 51.7, "G3": 59.37, "L6": 70}
    found = [register.deliver({hour: varied(hour) | flat})["warnings"] for hour in range(6)]
    assert [[(w["code"], w["elements"]) for w in each] for each in found] == [
        *[[]] * 5,
        [("stuck_meter", ["G3", "L4"])],
    ]


def test_usual_is_what_has_been_settled(quick_api):
    register, small = Register(quick_api), MWH | {"L4": 0.2, "G1": 36}
    register.deliver({0: small})
    register.settle()
    assert codes(register.deliver({1: {"L4": 200}})["warnings"]) == ["unusual_size"]
    assert codes(register.deliver({100: {"L4": 200}})["warnings"]) == []
