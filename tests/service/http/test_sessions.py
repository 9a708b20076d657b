"""The console's cookie: what it allows, and when it ends."""

from dataclasses import replace
from importlib import import_module

import pytest

import gridtally
from gridtally.store.access import sessions
from gridtally.store.database import tables
from gridtally.store.database.columns import now
from service.console.examples import EXAMPLES
from tests.support import oracle
from tests.support.api import KEY
from tests.support.grids import example, submission


def signed_in(api, key=KEY, **headers):
    browser = api.app.test_client()
    answer = browser.post("/console/session", headers={"Authorization": f"Bearer {key}", **headers})
    return browser, answer


def test_a_change_needs_its_own_sessions_token(api):
    (browser, _), (other, _) = signed_in(api), signed_in(api)
    own, others = (each.get("/console/session").json["csrf_token"] for each in (browser, other))

    def post(token):
        return browser.post("/v1/settlements", json=example(), headers={"X-CSRF-Token": token})

    assert [post(token).status_code for token in ("", others, "é", own)] == [403, 403, 403, 202]
    assert browser.delete("/console/session").status_code == 403
    cookie = browser.get_cookie("gridtally_session").value
    assert browser.delete("/console/session", headers={"X-CSRF-Token": own}).status_code == 200
    browser.set_cookie("gridtally_session", cookie)
    assert browser.get("/v1/methods").status_code == 401


def test_the_cookie_is_confined_and_is_not_stored(quick_api):
    browser, answer = signed_in(quick_api, Origin="https://settlement.example")
    flags = set(answer.headers["Set-Cookie"].split("; ")[1:])
    assert flags == {"Secure", "HttpOnly", "Path=/", "SameSite=Strict"}
    with quick_api.database.reading() as connection:
        stored = str(connection.execute(tables.sessions.select()).one())
    assert browser.get_cookie("gridtally_session").value not in stored
    assert "Set-Cookie" not in signed_in(quick_api, "wrong")[1].headers
    assert "default-src 'none'" in browser.get("/").headers["Content-Security-Policy"]


def test_a_session_ends_with_time_and_with_the_operators_key(quick_api, monkeypatch):
    browser, _ = signed_in(quick_api)
    assert browser.get("/v1/methods").status_code == 200
    with monkeypatch.context() as patched:
        patched.setattr(sessions, "now", lambda: now() + sessions.LIFETIME)
        assert browser.get("/v1/methods").status_code == 401
    context = quick_api.app.extensions["gridtally"]
    settings = replace(context.settings, operator_key="another")
    quick_api.app.extensions["gridtally"] = replace(context, settings=settings)
    assert browser.get("/v1/methods").status_code == 401


@pytest.mark.parametrize("case", EXAMPLES)
def test_an_example_has_the_loss_of_pypowers_own_case(quick_api, case):
    network = gridtally.read_network(quick_api.get(f"/console/examples/{case}.m").data)
    original = getattr(import_module(f"pypower.{case}"), case)()
    original |= {table: original[table].astype(float) for table in ("bus", "gen", "branch")}
    statement = gridtally.settle(submission(network))
    assert "slack_imbalance" not in [warning["code"] for warning in statement["warnings"]]
    assert not (network.branches.rating_mw > 5000).any()
    loss_mw = statement["system"]["loss_mw"]
    assert loss_mw == pytest.approx(oracle.loss_mw_of(original), abs=1e-6)
