"""A delivery's preview: the same as the delivery, but that it leaves no trace."""

import json

from sqlalchemy import select

from gridtally.store.database.tables import metadata
from tests.support.grids import example
from tests.support.register import EVER, MWH, Register, at, rows

TOLD = ("new", "changed", "unchanged", "periods", "made_stale", "warnings", "warning_groups")


def record_of(api):
    with api.database.reading() as connection:
        return {
            t.name: set(map(repr, connection.execute(select(t)))) for t in metadata.sorted_tables
        }


def body(by_hour):
    periods = [{"period": {"start": at(h)}, "readings": rows(mwh)} for h, mwh in by_hour.items()]
    return {"periods": periods}


def preview(register, document, query="", **options):
    response = register.api.post(f"{register.path}/readings/preview{query}", document, **options)
    assert response.status_code == 200, response.text
    return response.json


def preview_file(register, text, **options):
    return register.form("readings/preview", [("readings", ("a.csv", text)), *options.items()])


def test_it_leaves_the_record_as_it_was_and_agrees_with_the_delivery(api):
    register = Register(api, auto_settle=True)
    register.deliver({0: MWH, 1: MWH})
    api.work()
    hook = {"url": "http://127.0.0.1:9/never-called", "events": ["period.stale"]}
    assert api.post("/v1/webhooks", hook).status_code == 201
    sent = {0: {"L4": 71, "L5": 70}, 1: {"L4": 67}, 2: MWH, 3: MWH | {"L5": -70}, 4: {"G1": 9}}
    before = record_of(api)

    shown = preview(register, body(sent))

    assert (record_of(api), api.broker.messages) == (before, [])
    assert [shown[name] for name in TOLD[:5]] == [13, 2, 1, 5, 2]
    outlook = shown["register"]
    assert outlook["stale"] == [{"start": at(0), "end": at(2), "periods": 2}]
    assert outlook["settled_at_once"] == [{"start": at(2), "end": at(3), "periods": 1}]
    assert [(c["start"], c["before"], c["after"]) for c in outlook["largest_changes"]] == [
        (at(1), 70, 67),
        (at(0), 70, 71),
    ]
    assert outlook["generation_mw"] == [218.4, 218.4, 218.4, 218.4, 9]
    assert outlook["load_mw"] == [211, 207, 210, 70, None]
    assert outlook["states"] == {
        "stale": outlook["stale"],
        "settling": outlook["settled_at_once"],
        "ready": [{"start": at(3), "end": at(4), "periods": 1}],
        "waiting": [{"start": at(4), "end": at(5), "periods": 1}],
    }
    assert [group["elements"] for group in outlook["waiting_for"]] == [
        ["G2", "G3", "L4", "L5", "L6"]
    ]

    real = api.post(f"{register.path}/readings?previewed={shown['digest']}", body(sent)).json
    assert {name: real[name] for name in TOLD} == {name: shown[name] for name in TOLD}
    assert register.states(0, 5) == ["stale", "stale", "settling", "ready", "waiting"]
    assert len(record_of(api)["deliveries"]) == len(before["deliveries"]) + 2  # to the webhook
    assert len(api.broker.messages) == 1
    retry = api.post(f"{register.path}/readings?previewed={shown['digest']}", body(sent))
    assert (retry.status_code, retry.json["unchanged"]) == (201, 16)


def test_a_delivery_that_would_do_more_than_was_shown_is_not_taken(quick_api):
    register, correction = Register(quick_api), body({0: {"L4": 71}})
    register.deliver({0: MWH})
    key = preview(register, correction)["digest"]
    other_value = quick_api.post(f"{register.path}/readings?previewed={key}", body({0: {"L4": 72}}))
    assert other_value.status_code == 409
    register.settle()
    before = record_of(quick_api)
    refused = quick_api.post(f"{register.path}/readings?previewed={key}", correction)
    assert (refused.status_code, refused.json["code"]) == (409, "preview_outdated")
    assert record_of(quick_api) == before


def test_a_meter_agent_is_told_only_what_it_sent_and_what_a_delivery_tells(quick_api):
    register, network = Register(quick_api), example()["network"]
    next(unit for unit in network["units"] if unit["id"] == "L4")["name"] = "Steelworks"
    register.set(EVER["from"], network=network)
    register.deliver({0: MWH | {"L4": 69.125}})
    register.settle()
    key = quick_api.post("/v1/keys", {"name": "an agent", "role": "meter_agent"}).json["key"]
    sent = body({0: {"Steelworks": 70.5}})

    shown, to_operator = preview(register, sent, key=key), preview(register, sent)

    for secret in ("69.125", "L4"):
        assert (secret in json.dumps(shown), secret in json.dumps(to_operator)) == (False, True)
    real = quick_api.post(f"{register.path}/readings", sent, key=key).json
    assert {name: value for name, value in shown.items() if real.get(name, ...) != value} == {
        "settles_at_once": False,
        "digest": shown["digest"],
        "register": None,
        "content": {
            "starts": [at(0)],
            "end": at(1),
            "meters": [
                {
                    "meter": "Steelworks",
                    "direction": None,
                    "periods": 1,
                    "mwh": 70.5,
                    "p_mw": [70.5],
                }
            ],
        },
    }
    own = quick_api.get(f"{register.path}/deliveries", key=key).json["items"]
    assert [delivery["id"] for delivery in own] == [real["id"]]
    quick_api.settle(example() | {"market": "no-register"})
    markets = quick_api.get("/v1/markets", key=key).json["items"]
    assert [market["id"] for market in markets] == [real["market"]]


def test_it_says_what_each_part_of_a_file_was_taken_for(quick_api):
    register = Register(quick_api, minutes=30)
    register.set(EVER["from"], meters=[{"meter": "M", "unit": "G2", "factor": 40}])
    register.deliver({0: {"M": 0.5}})
    text = f"start,meter,kW,comment\n{at(0)},M,1250,fine\n{at(0)},X,1,\n,Total,1251,\n"
    shown = preview_file(register, text, ignore_meters="X").json
    assert {k: v for k, v in shown["understood"][0].items() if "_" in k} == {
        "time_columns": "'start'",
        "label_columns": "'meter'",
        "value_columns": "'kW'",
        "unread_columns": "'comment'",
        "unread_lines": "'3', '4'",
    }
    outlook = shown["register"]
    assert outlook["units"]["M"]["items"] == [{"unit": "G2", "is_generator": True, "factor": 40}]
    assert (shown["content"]["meters"][0]["mwh"], outlook["generation_mw"]) == (0.625, [50])
    (change,) = outlook["largest_changes"]  # half a MWh in half an hour was 1 MW
    assert (change["field"], change["before"], change["after"]) == ("p_mw", 1, 1.25)


def test_a_meter_beyond_the_room_for_values_is_given_when_asked_for(quick_api, monkeypatch):
    monkeypatch.setattr("service.api.readings.responses._MOST_PLOTTED_VALUES", 2)
    meters = preview(Register(quick_api), body({0: MWH, 1: MWH}), "?meter=G3")["content"]["meters"]
    assert {m["meter"]: m["p_mw"] for m in meters if m["p_mw"]} == {
        "G1": [108.4, 108.4],
        "G3": [60, 60],
    }


def test_a_doubt_is_the_same_question_in_both_and_its_answer_is_taken(quick_api):
    register, text = Register(quick_api), f"start,L4 (MWh)\n{at(0)},30\n{at(0.5)},40\n"
    refused = preview_file(register, text).json
    assert refused == register.form("readings", [("readings", ("a.csv", text))]).json
    (fault,) = refused["errors"]
    (answer,) = fault["doubt"]["answers"]
    assert (fault["file"], fault["line"], answer["option"]) == ("a.csv", 3, "combine_minutes")
    shown = preview_file(register, text, combine_minutes=answer["value"]).json
    assert shown["content"]["meters"][0]["p_mw"] == [70]


def test_alike_warnings_are_one_group(quick_api):
    sent = body({0: {"L4": -70}, 1: {"L4": 70}, 2: {"L5": -70}})
    (group,) = preview(Register(quick_api), sent)["warning_groups"]
    assert (group["code"], group["periods"], group["elements"]) == ("wrong_sign", 2, ["L4", "L5"])
    assert (group["first_start"], group["last_start"]) == (at(0), at(2))
