"""What is stored owes nothing to a library's tables of currencies and time zones.

`settled_in_leva.db.gz` is a record of one hour in BGN. Release 0.1.0 wrote it with iso4217 1.14,
and 1.15 withdrew that code.
"""

import gzip
import json
import subprocess
from pathlib import Path

import iso4217
import pytest

from gridtally.billing.currencies import CURRENCIES
from gridtally.inputs.validation import fields
from gridtally.store.database.connection import Database
from gridtally.store.database.migrate import migrate
from tests.support.api import Api
from tests.support.bundles import differences
from tests.support.grids import example
from tests.support.servers import GRIDTALLY, environment

DETAILS = (
    *("participants", "participants/city", "units", "buses", "branches", "branches/1-2"),
    *("contracts", "loss-factors", "supply", "traced-flows?participant=city", "games/loss"),
)


@pytest.fixture
def leva(tmp_path):
    """The API on that record, and its settlement."""
    packed = Path(__file__).with_name("settled_in_leva.db.gz").read_bytes()
    (file := tmp_path / "record.db").write_bytes(gzip.decompress(packed))
    migrate(database := Database(f"sqlite:///{file}"))
    api = Api(database)
    (summary,) = api.get("/v1/settlements").json["items"]
    yield api, api.get(f"/v1/settlements/{summary['id']}").json
    database.engine.dispose()


def test_a_withdrawn_currency_opens_on_every_route(leva):
    api, settlement = leva
    at = f"/v1/settlements/{settlement['id']}"
    assert {route: api.get(f"{at}/{route}").status_code for route in DETAILS} == dict.fromkeys(
        DETAILS, 200
    )
    assert api.get(f"{at}/participants").json["items"] == settlement["statement"]["participants"]


def test_it_verifies(leva):
    api, settlement = leva
    bundle = api.get(f"/v1/settlements/{settlement['id']}/bundle").json
    assert differences(bundle) == []


def test_it_is_compared(leva):
    api, settlement = leva
    wanted = {"settlement": settlement["id"], "methods": ["shapley"]}
    totals = api.settle(wanted, "/v1/comparisons")["result"]["totals"]["methods"]
    assert totals["shapley"]["total"] == settlement["statement"]["totals"]["total"]


@pytest.mark.parametrize("in_batch", [False, True])
def test_it_is_revised(leva, in_batch):
    api, settlement = leva
    document = api.get(f"/v1/settlements/{settlement['id']}/input").json
    document["tariff"]["loss"]["price_per_mwh"] = "0"
    revision = {"period": document.pop("period"), "revises": settlement["id"]}
    if in_batch:
        api.settle(document | {"periods": [revision]}, "/v1/batches")
    else:
        api.settle(document | revision)
    latest = api.get(f"/v1/settlements/{settlement['id']}").json["superseded_by"]
    statement = api.get(f"/v1/settlements/{latest}").json["statement"]
    assert (statement["currency"], statement["totals"]["loss"]["charge"]) == ("BGN", "0.00")


def test_a_bundle_verifies_where_the_library_gives_its_currency_other_decimals(quick_api, tmp_path):
    settlement = quick_api.settle(example())
    bundle = quick_api.get(f"/v1/settlements/{settlement['id']}/bundle").json
    (tmp_path / "bundle.json").write_text(json.dumps(bundle))
    (tmp_path / "iso4217.py").write_text(
        "from types import SimpleNamespace\nCurrency = [SimpleNamespace(code='USD', exponent=0)]\n"
    )
    env = environment(PYTHONPATH=f"{tmp_path}:{Path(__file__).parents[2]}")
    printed = subprocess.check_output([GRIDTALLY, "verify", tmp_path / "bundle.json"], env=env)
    assert f"{settlement['statement']['totals']['total']} USD" in printed.decode()


def test_the_table_has_every_current_currency():
    """When ISO adds one, add it. Never follow a change of decimals: it would change old bills."""
    current = {c.code: c.exponent for c in iso4217.Currency if c.exponent is not None}
    assert current.items() <= {code: c.decimals for code, c in CURRENCIES.items()}.items()


def test_a_billing_run_outlives_its_time_zone(leva, monkeypatch):
    api, _ = leva
    span = {"from": "2025-12-31", "to": "2026-01-01", "timezone": "Europe/Sofia"}
    run = api.post("/v1/billing-runs", span | {"market": "default", "accept_gaps": True}).json
    assert (run["from"], run["to"]) == ("2025-12-30T22:00:00Z", "2025-12-31T22:00:00Z")
    before = api.get(f"/v1/billing-runs/{run['id']}").json
    monkeypatch.setattr(fields, "_time_zones", lambda: {"UTC"})
    assert api.post("/v1/billing-runs", span | {"market": "default"}).status_code == 422
    assert api.get(f"/v1/billing-runs/{run['id']}").json == before
