"""What an entry would do, shown before it is made; and a market that is made with its first."""

import json
import socket

import pytest
from urllib3 import encode_multipart_formdata

from gridtally.store.database.tables import deliveries, metadata
from tests.support.grids import ROOT, example
from tests.support.register import MWH, Register, at

SETTINGS = {"timezone": "Europe/Berlin", "minutes": 30}


@pytest.fixture
def listener():
    with socket.create_server(("127.0.0.1", 0)) as server:
        yield f"http://127.0.0.1:{server.getsockname()[1]}/"


def entry(start, end=None, **terms):
    return {"from": at(start), "to": end and at(end), "reason": "A test", "set": terms}


def preview(register, *span, **terms):
    answer = register.api.post(f"{register.path}/entries/preview", entry(*span, **terms))
    assert answer.status_code == 200, answer.text
    return answer.json


def changes(previewed):
    return [
        (row["pointer"], row["from"], row["to"], row["before"], row["after"])
        for row in previewed["changes"]
    ]


def all_rows(api):
    with api.database.reading() as connection:
        return {t.name: connection.execute(t.select()).all() for t in metadata.sorted_tables}


def test_a_preview_leaves_no_trace_and_says_what_the_entry_then_does(api, listener):
    register = Register(api, auto_settle=True)
    api.post("/v1/webhooks", {"url": listener, "events": ["period.stale"]})
    register.deliver({0: MWH, 1: MWH, 2: {u: mwh for u, mwh in MWH.items() if u != "G2"}})
    api.work()
    rebuilt = example()["network"]
    rebuilt["branches"][0]["r_pu"] = 0.01
    terms = {"network": rebuilt, "missing_readings": "network"}
    assert register.states(0, 3) == ["settled", "settled", "waiting"]

    before = all_rows(api)
    shown = preview(register, 1, **terms)
    assert (all_rows(api), api.broker.messages) == (before, [])
    assert (shown["made_stale"], shown["queued"], shown["network"]["counts"]["buses"]) == (1, 1, 6)

    made = api.post(f"{register.path}/entries", entry(1, **terms) | {"previewed": shown["digest"]})
    assert (made.json["made_stale"], made.json["set"]) == (1, shown["set"])
    assert register.states(0, 3) == ["settled", "stale", "settling"]
    after = all_rows(api)
    grown = {name for name in after if len(after[name]) > len(before[name])}
    assert {"networks", "jobs", deliveries.name} <= grown


def test_what_is_recorded_is_what_was_shown(quick_api):
    register, sale = Register(quick_api), {"owners": {"G3": "windco"}}

    def record(shown, **terms):
        sent = entry(0, **terms) | {"previewed": shown["digest"]}
        return quick_api.post(f"{register.path}/entries", sent).json.get("code")

    shown = preview(register, 0, **sale)
    assert record(shown, owners={"G3": "another"}) == "preview_outdated"
    register.deliver({0: MWH})
    register.settle()
    assert record(shown, **sale) == "preview_outdated"
    shown = preview(register, 0, **sale)
    register.set(5, owners={"G3": "a third"})
    assert record(shown, **sale) == "preview_outdated"
    assert register.states(0, 1) == ["settled"]
    shown = preview(register, 0, **sale)
    assert [record(shown, **sale), record(shown, **sale)] == [None, "preview_outdated"]


def test_a_preview_shows_each_stretch_and_the_later_entries_that_it_overrides(quick_api):
    register, price = Register(quick_api), "/tariff/usage/price_per_mwh"
    register.set(0, tariff={"usage": {"price_per_mwh": "1"}})
    later = register.set(4, tariff={"usage": {"price_per_mwh": "3"}})["id"]
    register.set(2, 3, branches={"3-5": {"in_service": False}})
    shown = preview(register, 1, tariff={"usage": {"price_per_mwh": "2"}})
    assert changes(shown) == [(price, at(1), at(4), "1", "2"), (price, at(4), None, "3", "2")]
    assert [(w["code"], w["elements"]) for w in shown["warnings"]] == [
        ("overrides_later_entries", [later])
    ]
    assert preview(register, 1, 4, tariff={"usage": {"price_per_mwh": "2"}})["warnings"] == []
    assert changes(preview(register, 0, branches={"3-5": {"in_service": None}})) == [
        ("/branches/3-5/in_service", at(2), at(3), False, None)
    ]
    assert changes(preview(register, 0, tariff={"cost": None})) == [
        ("/tariff/cost", at(0), None, example()["tariff"]["cost"], None)
    ]

    table = f"start,usage (USD/MWh)\n{at(0)},7\n{at(1)},7\n{at(3)},8"
    parts = {"from": at(0), "reason": "A test", "prices": table}
    assert changes(register.form("entries/preview", parts).json) == [
        (price, at(0), at(2), "1", "7"),
        (price, at(3), at(4), "1", "8"),
    ]


def test_a_preview_shows_a_sale_that_lies_in_a_new_network(quick_api):
    register, sold = Register(quick_api), example()["network"]
    next(unit for unit in sold["units"] if unit["id"] == "G3")["participant"] = "windco"
    sale = ("/owners/G3", at(0), None, "gas", "windco")
    assert sale in changes(preview(register, 0, network=sold))
    assert changes(preview(register, 0, owners={"G3": "windco", "L5": "steelworks"})) == [sale]


def test_a_market_is_made_with_its_first_entry_or_not_at_all(api):
    def form(route, parts):
        body, kind = encode_multipart_formdata(parts)
        return api.post(f"/v1/markets/south/{route}", body, headers={"Content-Type": kind})

    first = {"from": "2020-07-01", "reason": "It opens", "new_market": SETTINGS}
    first["set"] = {"tariff": example()["tariff"]}
    grid = (ROOT / "examples/six-bus-network.json").read_text()
    parts = {"submission": json.dumps(first), "network": grid}

    before = all_rows(api)
    assert form("entries", parts | {"meters": "meter,unit\nM1,G9"}).status_code == 422
    assert form("entries/preview", parts).json["from"] == "2020-06-30T22:00:00Z"
    assert all_rows(api) == before
    assert form("entries", parts).status_code == 201
    assert api.get("/v1/markets/south").json == {"id": "south", **SETTINGS, "auto_settle": False}
    assert form("entries", parts).json["code"] == "market_in_use"

    key = api.post("/v1/keys", {"name": "a test", "role": "submitter"}).json["key"]
    for route in ("entries", "entries/preview"):
        assert api.post(f"/v1/markets/west/{route}", first, key=key).status_code == 403


def test_turning_auto_settle_on_is_previewed(api):
    register = Register(api)
    register.deliver({0: MWH, 1: MWH, 2: {"G1": 100}})
    before = all_rows(api)
    assert register.put(auto_settle=True, preview=True)["queued"] == 2
    assert (all_rows(api), api.broker.messages) == (before, [])


def test_a_market_is_made_only_with_the_settings_that_were_shown(quick_api):
    def post(route, previewed=None, **settings):
        first = entry(0, tariff=example()["tariff"]) | {"new_market": SETTINGS | settings}
        return quick_api.post(f"/v1/markets/south/{route}", first | {"previewed": previewed}).json

    digest = post("entries/preview")["digest"]
    for other in ({"minutes": 15}, {"timezone": "UTC"}, {"auto_settle": True}):
        assert post("entries", digest, **other).get("code") == "preview_outdated"
    assert post("entries", digest)["market"] == "south"
