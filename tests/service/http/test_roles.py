"""Keys, and every route × role."""

import re

import pytest

from gridtally.store.database import tables
from tests.support.grids import example

ALL = {"submitter", "billing", "participant"}
SETTLEMENT = "/v1/settlements/<settlement_id>"
MARKET = "/v1/markets/<market>"
# Who may, beside an operator. A route that is missing here fails the test.
RULES = {
    "GET /v1/methods": ALL,
    "GET /v1/keys/current": ALL | {"meter_agent"},
    "GET /v1/gaps": ALL,
    "GET /v1/markets": ALL | {"meter_agent"},
    "GET /v1/settlements": ALL,
    **{
        f"GET {SETTLEMENT}{tail}": ALL
        for tail in (
            "",
            "/participants",
            "/participants/<participant>",
            "/units",
            "/traced-flows",
            "/map",
            "/neighbours",
            "/games/<charge>",
            "/changes",
            "/changes/inputs",
        )
    },
    **{
        f"GET {SETTLEMENT}/{tail}": {"submitter", "billing"}
        for tail in (
            "buses",
            "branches",
            "branches/<branch>",
            "supply",
            "contracts",
            "loss-factors",
            *("zones", "zone-shares", "flow-decomposition", "transit"),
        )
    },
    **dict.fromkeys(
        [
            *("POST /v1/settlements", f"POST {SETTLEMENT}/cancel"),
            *(f"GET {SETTLEMENT}/input", f"GET {SETTLEMENT}/bundle", "POST /v1/networks"),
            *(f"GET /v1/networks/<network_id>{t}" for t in ("", "/buses", "/branches", "/units")),
            *(
                "POST /v1/batches",
                "GET /v1/batches/<batch_id>",
                "POST /v1/batches/<batch_id>/cancel",
            ),
            *("POST /v1/comparisons", "GET /v1/comparisons/<comparison_id>"),
            "POST /v1/comparisons/<comparison_id>/cancel",
            *("POST /v1/studies", "GET /v1/studies", "POST /v1/studies/<study_id>/cancel"),
            *("GET /v1/studies/<study_id>", "GET /v1/studies/<study_id>/series"),
            *("POST /v1/factor-sets", "POST /v1/factor-sets/<factor_set_id>/cancel"),
        ],
        frozenset({"submitter"}),
    ),
    **dict.fromkeys(
        [
            *(f"GET {MARKET}{t}" for t in ("", "/entries", "/terms", "/readings")),
            *(f"GET {MARKET}/periods", f"GET {MARKET}/months", f"GET {SETTLEMENT}/sources"),
            "GET /v1/batches/<batch_id>/changes",
            "GET /v1/factor-sets/<factor_set_id>/map",
            *("GET /v1/factor-sets", "GET /v1/factor-sets/<factor_set_id>"),
        ],
        frozenset({"submitter", "billing"}),
    ),
    f"GET {MARKET}/deliveries": {"submitter", "billing", "meter_agent"},
    f"PUT {MARKET}": set(),
    f"POST {MARKET}/entries": {"submitter"},
    f"POST {MARKET}/entries/preview": {"submitter"},
    f"POST {MARKET}/settle": {"submitter"},
    f"POST {MARKET}/readings": {"submitter", "meter_agent"},
    f"POST {MARKET}/readings/preview": {"submitter", "meter_agent"},
    "GET /v1/zone-compensation": {"billing"},
    "GET /v1/charges": {"billing", "participant"},
    "GET /v1/billing-runs": {"billing", "participant"},
    "GET /v1/billing-runs/<run_id>/statements/<participant>": {"billing", "participant"},
    **dict.fromkeys(
        [
            *("GET /v1/earnings", "POST /v1/billing-runs", "GET /v1/billing-runs/<run_id>/journal"),
            *(f"GET /v1/billing-runs/<run_id>{tail}" for tail in ("", "/earnings", "/periods")),
            *("POST /v1/billing-runs/preview", "GET /v1/billing-runs/<run_id>/statements"),
        ],
        frozenset({"billing"}),
    ),
    **dict.fromkeys(
        [
            f"POST {SETTLEMENT}/void",
            *("POST /v1/keys", "GET /v1/keys", "DELETE /v1/keys/<key_id>"),
            *("POST /v1/webhooks", "GET /v1/webhooks", "DELETE /v1/webhooks/<webhook_id>"),
            "GET /v1/webhooks/<webhook_id>/deliveries",
        ],
        frozenset(),
    ),
}
SPAN = "from=2026-03-02T00:00:00Z&to=2026-03-03T00:00:00Z"


def make_key(api, role, participant="steelworks"):
    wanted = {
        "name": role,
        "role": role,
        "participant": participant if role == "participant" else None,
    }
    return api.post("/v1/keys", wanted).json


def routes_of(api):
    for rule in api.app.url_map.iter_rules():
        if rule.rule.startswith("/v1"):
            for method in rule.methods - {"HEAD", "OPTIONS"}:
                yield method, re.sub(r"<\w+:", "<", rule.rule)


def filled(route, settlement_id):
    names = {"settlement_id": settlement_id, "participant": "steelworks", "charge": "cost"}
    return re.sub(r"<(\w+)>", lambda name: names.get(name[1], "x"), route)


@pytest.mark.parametrize("role", [*sorted(ALL), "meter_agent", "operator"])
def test_every_route_has_a_rule_and_keeps_it(quick_api, role):
    key, settlement_id = make_key(quick_api, role)["key"], quick_api.settle(example())["id"]
    assert {" ".join(route) for route in routes_of(quick_api)} == RULES.keys()
    for method, route in routes_of(quick_api):
        status = quick_api.call(method, filled(route, settlement_id), key=key).status_code
        may = role == "operator" or role in RULES[f"{method} {route}"]
        assert status not in (401, 403, 500) if may else status == 403, (method, route)


def test_nothing_of_anyone_elses_reaches_a_participant(api):
    document = example()
    document["tariff"]["cost"] |= {"method": "shapley", "exempt": ["gas"]}
    document["contracts"] = [{"id": "secret", "seller": "G2", "buyer": "L4", "p_mw": 5}]
    first = api.settle(document | {"run": "hydro"})
    document["readings"][3]["mwh"], document["readings"][4]["mwh"] = 61.25, 72
    document["tariff"]["cost"]["exempt"] = ["hydro"]
    second = api.settle(document | {"revises": first["id"], "missing_readings": "zero"})
    api.settle(example() | {"market": "hydro", "owners": {"L5": "city"}})
    key, statement = make_key(api, "participant")["key"], second["statement"]
    others = [row["total"] for row in [*statement["participants"][:3], statement["totals"]]]
    secrets = ["city", "gas", "hydro", "G1", "G2", "L4", "L6", "secret", "61.25", *others]
    seen = ""
    for method, route in routes_of(api):
        if method == "GET" and route != "/v1/methods":
            path = filled(route, second["id"])
            query = SPAN if route in ("/v1/charges", "/v1/gaps") else ""
            query += "participant=steelworks" * route.endswith("traced-flows")
            for accept in ("application/json", "text/csv"):
                text = api.get(f"{path}?{query}", key=key, headers={"Accept": accept}).text
                assert [word for word in secrets if word in text] == [], path
                seen += text
    assert all(word in seen for word in (statement["participants"][3]["total"], "/readings/L5/mwh"))


def test_refusals_do_not_tell_a_participant_what_exists(quick_api):
    own = quick_api.settle(example())["id"]
    others = quick_api.settle(example() | {"market": "b", "owners": {"L5": "city"}})["id"]
    draft = quick_api.settle(example() | {"draft": True})["id"]
    key = make_key(quick_api, "participant")["key"]

    def refusals(path, *names):
        answers = [(name, quick_api.get(path.format(name), key=key)) for name in names]
        assert all(answer.status_code in (403, 404) for _, answer in answers)
        return {answer.text.replace(name, "") for name, answer in answers}

    assert len(refusals("/v1/settlements/{}", others, draft, "stl_0")) == 1
    assert len(refusals(f"/v1/settlements/{own}/changes?since={{}}", others, draft, "stl_0")) == 1
    assert len(refusals(f"/v1/settlements/{own}/participants/{{}}", "city", "citty")) == 1
    assert len(refusals(f"/v1/charges?{SPAN}&participant={{}}", "city", "citty")) == 1
    for query in ("units?participant={}", "traced-flows?participant={}"):
        assert len(refusals(f"/v1/settlements/{own}/{query}", "city", "citty")) == 1
    assert len(refusals(f"/v1/settlements/{own}/traced-flows?branch={{}}", "1-2", "1-9")) == 1
    assert quick_api.get("/v1/markets", key=key).json["items"] == [{"id": "default"}]
    assert [row["id"] for row in quick_api.get("/v1/settlements", key=key).json["items"]] == [own]


def test_a_key_is_shown_once_stored_hashed_and_dead_once_revoked(api):
    made = make_key(api, "billing")
    key, secret = made["key"], made["key"][-43:]
    with api.database.reading() as connection:
        assert secret not in str(connection.execute(tables.keys.select()).all())
    assert secret not in api.get("/v1/keys").text
    assert api.get("/v1/keys/current", key=key).json["key_id"] == made["id"]
    assert api.get("/v1/methods", key=key[:-43] + secret[::-1]).status_code == 401
    assert api.call("DELETE", f"/v1/keys/{made['id']}").json["revoked_by"] == "operator"
    assert api.get("/v1/methods", key=key).status_code == 401
    assert api.post("/v1/keys", {"name": "a", "role": "participant"}).status_code == 422


def test_the_record_says_which_key_did_what(api):
    submitter, operator, billing = (make_key(api, r) for r in ("submitter", "operator", "billing"))
    path = "/v1/settlements/" + api.submit(example(), key=submitter["key"])
    api.work()
    span = {"from": "2026-03-02T13:00:00Z", "to": "2026-03-02T14:00:00Z"}
    assert api.post("/v1/billing-runs", span, key=billing["key"]).json["billed_by"] == billing["id"]
    voided = api.post(f"{path}/void", {"reason": "test"}, key=operator["key"]).json
    assert (voided["submitted_by"], voided["voided_by"]) == (submitter["id"], operator["id"])
    assert len(api.get(f"/v1/settlements?submitted_by={submitter['id']}").json["items"]) == 1


@pytest.mark.parametrize("route", ["gaps?", "charges?", "charges?group_by=period&", "settlements?"])
def test_to_a_participant_anothers_market_looks_like_none(api, route):
    api.settle(example())
    api.settle(example() | {"market": "theirs", "owners": {"L5": "city"}})
    key = make_key(api, "participant")["key"]

    def seen(market, format, **options):
        answer = api.get(f"/v1/{route}{SPAN}&market={market}&format={format}", **options)
        return answer.text.replace(market, ""), answer.headers.get("Gridtally-Gaps")

    for format in ("json", "csv"):
        assert seen("theirs", format, key=key) == seen("absent", format, key=key)
        assert seen("default", format, key=key) != seen("absent", format, key=key)
        assert seen("theirs", format) != seen("absent", format)
