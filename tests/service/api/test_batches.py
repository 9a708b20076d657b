import json

import pytest

import gridtally
from gridtally.store.settlements import batches
from tests.support.grids import example
from worker import runner
from worker.broker import messages

PATH = "/v1/batches"


def hour(number, **more):
    return {"period": {"start": f"2026-03-02T{number:02}:00:00Z"}, **more}


def batch(*periods, **shared):
    return example() | {"period": {"minutes": 60}, "periods": list(periods), **shared}


@pytest.fixture(autouse=True)
def small_slices(monkeypatch):
    monkeypatch.setattr(batches, "_SLICE_PERIODS", 2)


def test_one_bad_period_does_not_sink_the_rest_and_sending_again_adds_what_is_missing(api):
    huge = [{"unit": "L4", "p_mw": 9000}]
    periods = [
        hour(0),
        hour(1, readings=[{"unit": "L4", "mwh": float("nan")}], missing_readings="network"),
        hour(2, readings=huge, missing_readings="network"),
        hour(0, owners={"G1": "other"}),
        7,
        hour(5, market="elsewhere"),
        hour(6),
    ]
    first = api.settle(batch(*periods), PATH)
    assert [
        (item["status"], item["error"] and item["error"]["code"]) for item in first["items"]
    ] == [
        ("succeeded", None),
        ("refused", "invalid_input"),
        ("failed", "load_flow_not_converged"),
        ("refused", "period_taken"),
        ("refused", "invalid_input"),
        ("refused", "invalid_input"),
        ("succeeded", None),
    ]
    assert first["items"][1]["error"]["errors"][0]["pointer"] == "/readings/0/mwh"
    assert (first["error"]["code"], first["progress"]) == (
        "periods_failed",
        {"done": 7, "total": 7},
    )
    refused = api.all_pages(f"{PATH}/{first['id']}?status=refused&limit=3")
    assert [item["position"] for item in refused] == [1, 3, 4, 5]
    assert len(api.get(f"{PATH}/{first['id']}?format=csv").text.splitlines()) == 8

    second = api.settle(batch(*map(hour, range(7))), PATH)
    assert second["status"] == "succeeded"
    assert [item["is_new"] for item in second["items"]] == [False, *[True] * 5, False]


def test_a_periods_objects_are_merged_into_the_batchs_with_every_digit(quick_api):
    own = hour(1, tariff={"loss": {"price_per_mwh": "PRICE"}}, owners={"L5": "b"})
    text = json.dumps(batch(own, owners={"L4": "a"})).replace('"PRICE"', "12.123456789012345678")
    (item,) = quick_api.settle(text, PATH)["items"]
    alone = example() | {"owners": {"L4": "a", "L5": "b"}, "period": item["period"]}
    alone["tariff"]["loss"]["price_per_mwh"] = "12.123456789012345678"
    assert quick_api.get(f"/v1/settlements/{item['settlement']}").json[
        "statement"
    ] == gridtally.settle(alone)


@pytest.mark.parametrize(
    ("body", "pointer"),
    [
        (batch(), "/periods"),
        (batch(periods={"a": 1}), "/periods"),
        (batch(hour(1), network="net_0"), "/network"),
        (batch(hour(1), tariff={"currency": "usd"}), "/tariff/currency"),
        (batch(hour(1), revises="stl_0"), "/revises"),
        ([], ""),
    ],
)
def test_a_fault_in_what_is_shared_refuses_the_whole(quick_api, body, pointer):
    assert [fault["pointer"] for fault in quick_api.post(PATH, body).json["errors"]] == [pointer]


def test_progress_moves_and_cancelling_stops_the_rest(api):
    path = f"{PATH}/{api.submit(batch(*map(hour, range(6))), PATH)}"
    api.work_one()
    assert {job.queue for job in api.broker.messages} == {"batches"}
    api.work_one(1)
    assert api.get(path).json["progress"] == {"done": 1, "total": 6}
    api.post(f"{path}/cancel")
    api.work()
    ended = api.get(path).json
    assert (ended["status"], ended["counts"]["succeeded"], ended["counts"]["cancelled"]) == (
        "cancelled",
        1,
        5,
    )


def test_small_periods_share_a_message_and_keep_their_own_fates(api, monkeypatch):
    monkeypatch.setattr(batches, "_SLICE_PERIODS", 100)
    unsolvable = {"readings": [{"unit": "L4", "p_mw": 9000}], "missing_readings": "network"}
    game = {"tariff": {"loss": {"method": "shapley"}}}
    periods = (hour(0), hour(1, **unsolvable), hour(2), hour(3, **game))
    path = f"{PATH}/{api.submit(batch(*periods), PATH)}"
    api.work_one()
    (_, together), (_, alone) = messages(api.broker.messages)
    assert (len(together), len(alone)) == (3, 1)
    api.post(f"/v1/settlements/{api.get(path).json['items'][2]['settlement']}/cancel")
    runner.run_jobs(api.database, api.broker, together)
    statuses = [item["status"] for item in api.get(path).json["items"]]
    assert statuses == ["succeeded", "failed", "cancelled", "queued"]


def test_warnings_are_grouped_and_counted_and_their_periods_can_be_listed(api):
    wrong_sign = example()["readings"]
    wrong_sign[3]["mwh"] *= -1
    unread = {"readings": example()["readings"][1:], "missing_readings": "network"}
    periods = [hour(0), hour(1, **unread), hour(2, readings=wrong_sign), hour(3, **unread)]
    answer = api.settle(batch(*periods), PATH)
    expected = {}
    for item in answer["items"]:
        statement = api.get(f"/v1/settlements/{item['settlement']}").json["statement"]
        for warning in statement["warnings"]:
            expected.setdefault(warning["code"], {}).setdefault(item["position"], warning["detail"])
    assert list(expected["missing_readings"]) == [1, 3]
    assert 2 in expected["slack_imbalance"]
    assert {w["code"]: (w["periods"], w["position"], w["detail"]) for w in answer["warnings"]} == {
        code: (len(details), *min(details.items())) for code, details in expected.items()
    }
    listed = api.all_pages(f"{PATH}/{answer['id']}?warning=missing_readings&limit=1")
    assert [item["position"] for item in listed] == [1, 3]


def test_a_cursor_beyond_the_last_period_gives_an_empty_page(api):
    batch = api.post("/v1/batches", example() | {"periods": [{}]}).json
    page = api.get(f"/v1/batches/{batch['id']}?cursor=c{'f' * 15}").json
    assert (page["items"], page["next"]) == ([], None)
