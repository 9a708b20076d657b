import json

import pytest

from gridtally.inputs.decoding.json_text import read_json
from tests.support.bundles import differences
from tests.support.grids import random_grid, submission


def found_in(bundle):
    text = json.dumps(bundle).encode()
    return [line.partition(":")[0] for line in differences(read_json(text))]


@pytest.fixture
def bundle(quick_api):
    loss = {"method": "shapley", "price_per_mwh": 50, "options": {"solver": "sampled"}}
    settlement = quick_api.settle(submission(random_grid(1), loss=loss))
    return quick_api.get(f"/v1/settlements/{settlement['id']}/bundle").json


def test_a_sampled_game_verifies_whatever_its_version_and_wording(bundle):
    assert bundle["seed"] is not None
    bundle["statement"]["audit"]["engine_version"] = "0.0.1"
    bundle["statement"]["warnings"] = [{"code": "old", "detail": "old"}]
    assert found_in(bundle) == []


@pytest.mark.parametrize(
    ("alter", "pointer"),
    [
        (lambda b: b["network"]["branches"][0].update(length_km=1), "/input/network"),
        (
            lambda b: b["input"]["tariff"]["loss"].update(price_per_mwh="51"),
            "/statement/totals/total",
        ),
        (lambda b: b["tariff"]["loss"].update(generator_share=0.4), "/tariff/loss/generator_share"),
        (lambda b: b.update(seed=1), "/seed"),
        (lambda b: b["settlement"].update(market="other"), "/settlement/market"),
        (lambda b: b["statement"]["participants"].pop(0), "/statement/participants/P0/total"),
        (
            lambda b: (rows := b["statement"]["participants"]).append(rows[0]),
            "/statement/participants",
        ),
        (lambda b: b["statement"]["totals"]["loss"].update(mw=1), "/statement/totals/loss/mw"),
        (lambda b: b["statement"]["system"].update(loss_mw=10**400), "/statement/system/loss_mw"),
    ],
)
def test_an_altered_bundle_does_not(bundle, alter, pointer):
    alter(bundle)
    assert pointer in found_in(bundle)
