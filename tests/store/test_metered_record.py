"""A metered loss on record: stored, explained, kept private, revised and verified."""

import csv
import io
from decimal import Decimal

import pytest

from tests.support.bundles import differences
from tests.support.grids import example
from tests.support.results import by_id


def metered():
    """The meters show 218.4 less 209 MW, at 40."""
    document = example()
    document["tariff"]["loss"]["quantity"] = "metered"
    document["readings"][-1]["mwh"] = 69
    return document


@pytest.fixture
def settlement(quick_api):
    return quick_api.settle(metered())


def rows_of(response):
    return list(csv.DictReader(io.StringIO(response.text)))


def test_its_tables_add_up_to_the_metered_loss(quick_api, settlement):
    at, statement = f"/v1/settlements/{settlement['id']}", settlement["statement"]
    assert quick_api.get(f"{at}/participants").json["items"] == statement["participants"]
    units = rows_of(quick_api.get(f"{at}/units?format=csv"))
    assert sum(Decimal(unit["loss_charge"]) for unit in units) == 376
    on_branches_mw = sum(row["loss_mw"] for row in quick_api.get(f"{at}/branches").json["items"])
    unaccounted_mw = sum(float(unit["loss_unaccounted_mw"]) for unit in units)
    assert on_branches_mw + unaccounted_mw == pytest.approx(9.4, abs=1e-7)
    parts = rows_of(quick_api.get(f"{at}/participants/city?format=csv"))
    assert parts[-1]["reason"] == "unaccounted"
    billed = by_id(statement["participants"])["city"]["total"]
    assert sum(Decimal(part["total"]) for part in parts) == Decimal(billed)


def test_a_participant_sees_its_own_part_and_not_the_systems(quick_api, settlement):
    wanted = {"name": "city", "role": "participant", "participant": "city"}
    key = quick_api.post("/v1/keys", wanted).json["key"]
    own = quick_api.get(f"/v1/settlements/{settlement['id']}", key=key).json["statement"]
    assert own["system"] is None
    assert own["totals"]["loss"] == by_id(settlement["statement"]["participants"])["city"]["loss"]


def test_its_bundle_verifies_unless_its_unaccounted_power_is_altered(quick_api, settlement):
    bundle = quick_api.get(f"/v1/settlements/{settlement['id']}/bundle").json
    assert differences(bundle) == []
    bundle["statement"]["system"]["unaccounted_mw"] = 0.0
    (found,) = differences(bundle)
    assert found.startswith("/statement/system/unaccounted_mw")


def test_a_revision_to_the_meters_shows_what_changed(quick_api):
    solved = metered()
    solved["tariff"]["loss"]["quantity"] = "solved"
    first = quick_api.settle(solved)
    at = f"/v1/settlements/{quick_api.settle(metered() | {'revises': first['id']})['id']}"
    inputs = {row["pointer"]: row["after"] for row in quick_api.all_pages(f"{at}/changes/inputs")}
    assert inputs == {"/load_flow/slack": "distributed", "/tariff/loss/quantity": "metered"}
    changes = quick_api.all_pages(f"{at}/changes")
    change = sum(Decimal(row["change"]) for row in changes if row["charge"] == "loss")
    assert change == 376 - Decimal(first["statement"]["totals"]["loss"]["charge"])
