"""What any release stored opens whole, and what any release offered is still there."""

import copy
import gzip

import pytest
import yaml

import gridtally
from tests.compatibility.answers import assert_holds
from tests.compatibility.record_release import RELEASES, public_names
from tests.compatibility.spec_changes import breaks
from tests.support.api import specification
from tests.support.bundles import differences
from tests.support.register import MWH, Register, direct, owed
from tests.support.servers import serving
from worker import sweeper

WITH_A_REGISTER = sorted(set(RELEASES.iterdir()) - {RELEASES / "0.1.0"})


def test_this_version_is_recorded():
    assert (RELEASES / gridtally.__version__).is_dir()


def test_its_record_gives_the_same_answers_and_its_work_goes_on(upgraded, facts):
    for path, answer in facts["answers"].items():
        assert_holds(upgraded.get(path, check=False).json, answer, path)
    first = facts["first"]
    for headers in ({}, {"Idempotency-Key": "first"}):
        retried = upgraded.post("/v1/settlements", first["submission"], headers=headers)
        assert (retried.status_code, retried.json["id"]) == (200, first["id"])
    assert (
        upgraded.get("/v1/keys/current", key=facts["participant_key"]).json["participant"] == "city"
    )
    run = upgraded.post("/v1/billing-runs", facts["billed_span"]).json
    periods = upgraded.get(f"/v1/billing-runs/{run['id']}/periods").json["items"]
    assert sorted(period["action"] for period in periods) == ["billed", "reversed"]


@pytest.mark.slow
def test_serve_migrates_its_data_folder_and_gives_the_same_answers(release, facts, tmp_path):
    (data := tmp_path / "gridtally-data").mkdir()
    (data / "gridtally.db").write_bytes(gzip.decompress((release / "record.db.gz").read_bytes()))
    with serving(tmp_path, GRIDTALLY_WEBHOOK_HOSTS="") as service:
        for path, answer in facts["answers"].items():
            assert_holds(service.get(path), answer, path)


def test_a_job_that_it_left_queued_gives_the_same_bill(upgraded, facts, later):
    later(60)
    sweeper.sweep(upgraded.database, upgraded.broker)
    upgraded.work()
    totals = upgraded.get(f"/v1/settlements/{facts['queued']}").json["statement"]["totals"]
    billed = facts["answers"][f"/v1/settlements/{facts['first']['id']}"]["statement"]["totals"]
    assert_holds(totals, billed, "totals")


@pytest.mark.parametrize("release", WITH_A_REGISTER, ids=lambda folder: folder.name)
def test_its_register_and_the_study_that_it_left_queued_go_on(upgraded, facts, later):
    later(60)
    sweeper.sweep(upgraded.database, upgraded.broker)
    upgraded.work()
    earlier = facts["answers"][f"/v1/studies/{facts['study']['id']}"]["result"]["tariffs"]
    resumed = upgraded.get(f"/v1/studies/{facts['queued_study']}").json["result"]["tariffs"]
    assert_holds(resumed, earlier, "study")
    register = Register(upgraded, terms=False)
    assert register.states(0, 4) == ["settled", "stale", "waiting", "ready"]
    assert register.settle()["progress"]["total"] == 2
    outage = direct(1, MWH | {"L6": 69})
    outage["network"]["branches"][0]["in_service"] = False
    assert register.charged() == owed(direct(0, MWH | {"L5": 69}), outage, direct(3))


def test_its_bundles_verify(facts):
    bundles = [answer for path, answer in facts["answers"].items() if path.endswith("/bundle")]
    assert [differences(bundle) for bundle in bundles] == [[]] * 6


def test_its_routes_fields_commands_and_functions_remain(release, facts):
    old = yaml.safe_load((release / "openapi.yaml").read_text())
    assert list(breaks(old, specification())) == []
    assert set(facts["public_names"]) <= set(public_names())


def schema(spec, name):
    return spec["components"]["schemas"][name]


@pytest.mark.parametrize(
    "damage",
    [
        lambda spec: spec["paths"].pop("/v1/gaps"),
        lambda spec: spec["paths"]["/v1/charges"]["get"]["parameters"].pop(),
        lambda spec: spec["paths"]["/v1/charges"]["get"]["security"][0]["key"].pop(),
        lambda spec: schema(spec, "Statement")["properties"].pop("warnings"),
        lambda spec: schema(spec, "Statement")["required"].pop(),
        lambda spec: schema(spec, "Charges")["properties"]["total"].update(type="number"),
        lambda spec: schema(spec, "Submission")["required"].append("readings"),
        lambda spec: schema(spec, "Submission")["properties"]["market"].update(maxLength=8),
        lambda spec: schema(spec, "Submission")["properties"]["market"].update(default="x"),
        lambda spec: schema(spec, "LossRule")["properties"]["method"]["enum"].pop(1),
    ],
)
def test_a_break_in_the_document_is_seen(damage):
    damage(changed := copy.deepcopy(specification()))
    assert list(breaks(specification(), changed))
