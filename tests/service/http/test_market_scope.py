"""A key that has `markets` works in those alone, on every route."""

import re

import pytest

from service.http.routing import MARKET_SOURCES, Blueprint, MarketIn, json_response
from tests.support.api import Api
from tests.support.grids import example
from tests.support.hours import YEAR, batch, hour

HOUR = {"from": "2026-03-02T13:00:00Z", "to": "2026-03-02T14:00:00Z"}
HOOK = {"url": "http://127.0.0.1/hook"}  # stored, and never called: no sender runs here
LISTS = [
    *("/v1/charges", "/v1/earnings", "/v1/gaps", "/v1/settlements", "/v1/billing-runs"),
    *("/v1/markets", "/v1/keys", "/v1/webhooks", "/v1/studies", "/v1/factor-sets"),
]


def make_key(api, markets, role="operator", **options):
    return api.post("/v1/keys", {"name": "a", "role": role, "markets": markets}, **options)


def bodies(market):
    """For each route that is told its market in a body."""
    period = example() | {"market": market}
    return {
        "/v1/settlements": period,
        "/v1/batches": batch(hour(1), market=market),
        "/v1/comparisons": {"submission": period, "methods": [{"method": "pro_rata"}]},
        "/v1/billing-runs": HOUR | {"market": market},
        "/v1/studies": HOUR | {"market": market, "tariffs": {"a": period["tariff"]}},
        "/v1/factor-sets": HOUR | {"market": market},
        "/v1/webhooks": HOOK | {"market": market},
        "/v1/keys": {"name": market, "role": "billing", "markets": [market]},
    }


def fill(api, market, **options):
    """One of everything, with its id by its collection's path."""
    ids = {}
    for path, body in bodies(market).items():
        response = api.post(path, body, **options)
        assert response.status_code < 300, response.text
        ids[path] = response.json["id"]
        api.work()
    return ids


def routes_of(api):
    for rule in api.app.url_map.iter_rules():
        if rule.rule.startswith("/v1"):
            for method in rule.methods - {"HEAD", "OPTIONS"}:
                yield method, rule.rule, MARKET_SOURCES[rule.endpoint]


def test_every_route_keeps_a_key_out_of_another_market(api):
    key = make_key(api, ["north"]).json["key"]
    ours, theirs = fill(api, "north", key=key), fill(api, "south")
    for method, route, source in routes_of(api):
        assert source is not None, f"{method} {route} does not say where its market is."
        collection = "/".join(route.split("/")[:3])

        def call(first, method=method, route=route):
            path = re.sub(r"<.*?>", "city", re.sub(r"<.*?>", first, route, count=1))
            return api.call(method, path, key=key)

        if source is MarketIn.NOTHING:
            assert collection in ("/v1/networks", "/v1/methods") or route == "/v1/keys/current"
        elif source is MarketIn.PATH:
            assert call("south").status_code == 403 != call("north").status_code, route
        elif "<" in route:
            hidden, absent = call(theirs[collection]), call("absent")
            assert hidden.status_code == 404, route
            assert hidden.text.replace(theirs[collection], "absent") == absent.text
            assert b"among the" not in call(ours[collection]).data, route
        elif method == "POST":
            assert api.post(route, bodies("south")[collection], key=key).status_code == 403, route
        else:
            assert route in (*LISTS, "/v1/zone-compensation")  # which test_zones.py holds to them


@pytest.mark.parametrize("format", ["json", "csv"])
def test_lists_are_as_if_there_were_no_other_market(api, format):
    key = make_key(api, ["north"]).json["key"]
    fill(api, "north")

    def listed(path, more="", **options):
        span = YEAR if path in LISTS[:3] else ""
        return api.get(f"{path}?{span}&format={format}{more}", **options).text

    alone = {path: listed(path) for path in LISTS}
    fill(api, "south")
    api.post("/v1/webhooks", HOOK)
    make_key(api, None), make_key(api, ["north", "south"])
    for path in LISTS:
        assert listed(path, key=key) == alone[path] != listed(path), path
    for path in LISTS[:5]:
        assert '"status":403' in listed(path, "&market=south", key=key)


def test_an_id_in_a_query_or_a_body_opens_no_other_market(quick_api):
    api, key = quick_api, make_key(quick_api, ["north"]).json["key"]
    ours, theirs = (api.settle(example() | {"market": m})["id"] for m in ("north", "south"))
    for ask in (
        lambda other: api.get(f"/v1/settlements/{ours}/changes?since={other}", key=key),
        lambda other: api.get(f"/v1/settlements/{ours}/changes/inputs?since={other}", key=key),
        lambda other: api.post("/v1/comparisons", {"settlement": other}, key=key),
        lambda other: api.post(
            "/v1/settlements", example() | {"market": "north", "revises": other}, key=key
        ),
    ):
        assert ask(theirs).status_code in (404, 422)
        assert ask(theirs).text.replace(theirs, "stl_0") == ask("stl_0").text
    api.submit(batch(hour(2, market="south"), market="north"), "/v1/batches", key=key)
    api.work()
    assert len(api.get("/v1/settlements?market=south").json["items"]) == 1


def test_an_operator_cannot_widen_itself(quick_api):
    api, key = quick_api, make_key(quick_api, ["north", "east"]).json["key"]
    for wider in (None, ["south"], ["north", "south"]):
        assert make_key(api, wider, key=key).status_code == 403
        assert (
            api.call("DELETE", f"/v1/keys/{make_key(api, wider).json['id']}", key=key).status_code
            == 404
        )
    assert make_key(api, [], key=key).status_code == 422
    narrower = make_key(api, ["east"], key=key).json["key"]
    assert api.get("/v1/keys/current", key=narrower).json["markets"] == ["east"]
    assert api.post("/v1/webhooks", HOOK, key=key).status_code == 403
    for_all = api.post("/v1/webhooks", HOOK).json["id"]
    assert api.get(f"/v1/webhooks/{for_all}/deliveries", key=key).status_code == 404


def test_a_new_route_is_closed_unless_its_path_tells_its_market(quick_api):
    api, routes = Api(quick_api.database), Blueprint("New", __name__, url_prefix="/v1")

    @routes.operation("GET /news", {})
    def undeclared():
        return json_response({})

    @routes.operation("GET /markets/<id:market>/news", {})
    def of_a_market(market):
        return json_response({})

    api.app.register_blueprint(routes)
    key = make_key(api, ["north"]).json["key"]
    paths = ("/v1/news", "/v1/markets/south/news", "/v1/markets/north/news")
    assert [api.get(path, key=key, check=False).status_code for path in paths] == [403, 403, 200]
    assert [api.get(path, check=False).status_code for path in paths] == [200] * 3
