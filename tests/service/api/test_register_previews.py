"""What is confirmed is what was previewed, and the months that there are to preview."""

from decimal import Decimal

from tests.support.register import EVER, MWH, Register, at, codes, direct, owed

CORRECTED = MWH | {"G1": 110.4, "L5": 72}


def confirm(register, preview, **more):
    return register.api.post(f"{register.path}/settle", EVER | {"previewed": preview["id"]} | more)


def refusal(register, preview, **more):
    answer = confirm(register, preview, **more)
    assert answer.status_code == 409, answer.text
    return answer.json


def test_a_preview_is_settled_only_while_it_holds(api):
    register = Register(api)
    register.deliver({0: MWH, 1: MWH})
    preview = register.settle(preview=True)

    register.deliver({1: CORRECTED, 2: MWH})
    refused = refusal(register, preview)
    assert refused["code"] == "preview_outdated"
    assert f"another bill to replace: 1, the first from {at(1)}" in refused["detail"]
    assert f"were not in it: 1, the first from {at(2)}" in refused["detail"]
    assert register.states(0, 3) == ["ready"] * 3

    preview = register.settle(preview=True)
    register.settle(0, 1)
    assert f"are not due: 1, the first from {at(0)}" in refusal(register, preview)["detail"]

    preview = register.settle(preview=True)
    register.deliver({2: CORRECTED})
    register.deliver({2: MWH})
    batch = confirm(register, preview)
    assert batch.status_code == 202
    assert confirm(register, preview).json["id"] == batch.json["id"]
    api.work()
    register.deliver({2: CORRECTED})
    assert confirm(register, preview).json["id"] == batch.json["id"]
    api.work()
    assert register.charged() == owed(direct(0), direct(1, CORRECTED), direct(2))


def test_a_preview_does_not_hold_once_the_bill_that_it_replaces_is_void(api):
    register = Register(api)
    register.deliver({0: MWH})
    register.settle()
    register.deliver({0: CORRECTED})
    preview = register.settle(preview=True, include=["void"])
    api.post(f"/v1/settlements/{register.period(0)['settlement']}/void", {"reason": "A test"})
    assert "another bill to replace: 1" in refusal(register, preview, include=["void"])["detail"]
    assert register.states(0, 1) == ["void"]


def test_only_a_whole_preview_of_this_market_can_be_confirmed(quick_api):
    north, south = Register(quick_api), Register(quick_api, name="south")
    for register in (north, south):
        register.deliver({0: MWH})
    preview = north.ask(preview=True)
    assert refusal(north, preview)["code"] == "preview_unfinished"
    quick_api.post(f"/v1/batches/{preview['id']}/cancel", {})
    assert "cancelled" in refusal(north, preview)["detail"]

    preview = south.settle(preview=True)
    answers = [
        confirm(north, preview),
        confirm(north, {"id": "bat_none"}),
        confirm(south, south.settle()),
        quick_api.post(
            f"{south.path}/settle", EVER | {"previewed": preview["id"], "preview": True}
        ),
    ]
    assert [answer.json["errors"][0]["pointer"] for answer in answers] == ["/previewed"] * 4
    assert north.states(0, 1) == ["ready"]


def test_revisions_can_be_told_from_first_settlements(api):
    register = Register(api)
    register.deliver({0: MWH})
    register.settle()
    register.deliver({0: CORRECTED, 1: MWH, 2: MWH})
    expected = {
        "revisions": (1, ["delivery"], owed(direct(0)), owed(direct(0, CORRECTED))),
        "first_settlements": (2, ["first_settlement"], {}, owed(direct(1), direct(2))),
    }
    for preview in (True, False):
        path = f"/v1/batches/{register.settle(preview=preview)['id']}/changes"
        for kind, (periods, reasons, before, after) in expected.items():
            changes = api.get(f"{path}?kind={kind}").json
            assert (changes["periods"], changes["left_out"]) == (periods, 0)
            assert codes(changes["reasons"]) == reasons
            assert {
                row["participant"]: (Decimal(row["before"]), Decimal(row["after"]))
                for row in changes["items"]
            } == {name: (before.get(name, 0), total) for name, total in after.items()}


def test_a_period_that_is_refused_is_named_by_its_start(quick_api):
    register = Register(quick_api)
    register.set(1, contracts=[{"id": "c", "seller": "G2", "buyer": "L4", "p_mw": 60}])
    register.deliver({0: MWH, 5: MWH})
    items = register.settle(preview=True)["items"]
    assert [(p["start"], p["status"]) for p in items] == [(at(0), "succeeded"), (at(5), "refused")]


def test_months_follow_the_markets_clock(api):
    register = Register(api, timezone="Europe/Berlin")
    assert api.get(f"{register.path}/months").json["items"] == []
    starts = ("03-31T21", "03-31T22", "04-30T21", "12-31T23")
    register.deliver({f"2026-{start}:00:00Z": MWH for start in starts})
    assert api.get(f"{register.path}/months").json["items"] == [
        {"month": "2026-03", "periods": 1},
        {"month": "2026-04", "periods": 2},
        {"month": "2027-01", "periods": 1},
    ]
