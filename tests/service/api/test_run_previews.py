"""A billing run is previewed, and then just that run is made, once."""

from concurrent.futures import ThreadPoolExecutor
from decimal import Decimal

import pytest
from sqlalchemy import func, select

from gridtally.store.database.tables import metadata
from tests.support.hours import alone, hour, owed_for, send, void
from tests.support.register import MWH, Register, codes

MARCH = {"from": "2026-03-01", "to": "2026-04-01", "timezone": "Europe/Berlin"}
APRIL = MARCH | {"from": "2026-04-01", "to": "2026-05-01"}


def preview(api, wanted=MARCH):
    return api.post("/v1/billing-runs/preview", wanted).json


def confirm(api, shown, wanted=MARCH, key=None):
    consent = {"fingerprint": shown["fingerprint"], "accept_gaps": True}
    headers = {"Idempotency-Key": key} if key else {}
    return api.post("/v1/billing-runs", wanted | consent, headers=headers)


def count_of_runs(api):
    return len(api.get("/v1/billing-runs").json["items"])


def rows_stored(api):
    with api.database.reading() as connection:
        return {
            name: connection.scalar(select(func.count()).select_from(table))
            for name, table in metadata.tables.items()
        }


def test_a_preview_stores_nothing_and_is_the_run_that_follows(api):
    first = send(api, hour(1), hour(2))["items"]
    confirm(api, preview(api))
    send(api, hour(1, 64), hour(3), hour("04-02T00"), revise=True)
    void(api, first[1]["settlement"])
    earlier = owed_for(hour(1, 64), hour(3)) - owed_for(hour(1), hour(2))
    before, with_earlier = rows_stored(api), APRIL | {"include_earlier": True}

    without, shown = preview(api, APRIL), preview(api, with_earlier)
    assert preview(api, APRIL | {"market": "unheard-of"})["items"] == []
    assert rows_stored(api) == before
    assert without["earlier_adjustments"] == {"USD": str(earlier)}
    assert without["totals"] == {"USD": str(owed_for(hour("04-02T00")))}
    assert Decimal(shown["totals"]["USD"]) == owed_for(hour("04-02T00")) + earlier
    assert shown["periods"] == {"new": 1, "late": 1, "revised": 1, "voided": 1}
    assert len(shown["gaps"]) == 2

    unaccepted = api.post("/v1/billing-runs", with_earlier | {"fingerprint": shown["fingerprint"]})
    assert unaccepted.json["code"] == "gaps_in_span"
    run = confirm(api, shown, with_earlier).json
    shared = shown.keys() - {"fingerprint", "periods", "doubts"}
    assert {name: shown[name] for name in shared} == {name: run[name] for name in shared}
    assert shown["doubts"] == []


@pytest.mark.parametrize(
    "change",
    [
        lambda api, _: send(api, hour(3)),
        lambda api, _: send(api, hour(1, 64), revise=True),
        lambda api, settled: void(api, settled[0]["settlement"]),
        lambda api, _: api.submit(alone(hour(3))),
    ],
    ids=["settled", "revised", "voided", "settling"],
)
def test_a_run_that_is_no_longer_the_one_shown_is_refused(api, change):
    settled = send(api, hour(1), hour(2))["items"]
    shown = preview(api)
    change(api, settled)
    refused = confirm(api, shown)
    assert (refused.status_code, refused.json["code"]) == (409, "preview_outdated")
    assert count_of_runs(api) == 0
    assert confirm(api, preview(api)).status_code == 201


def test_a_fingerprint_fits_no_other_request_and_serves_once_even_for_an_empty_run(quick_api):
    shown = preview(api := quick_api)
    for other in ({"to": "2026-04-02"}, {"include_earlier": True}, {"market": "south"}):
        assert confirm(api, shown, MARCH | other).json["code"] == "preview_outdated"
    assert [confirm(api, shown).status_code for _ in range(2)] == [201, 409]


@pytest.mark.parametrize(("key", "others"), [("once", 200), (None, 409)])
def test_confirmations_at_the_same_time_make_one_run(api, key, others):
    send(api, hour(1))
    shown = preview(api)
    with ThreadPoolExecutor(4) as clicks:
        answers = list(clicks.map(lambda _: confirm(api, shown, key=key), range(4)))
    assert sorted(each.status_code for each in answers) == sorted([201, *[others] * 3])
    assert count_of_runs(api) == 1


def test_a_retry_gives_the_run_that_was_shown_and_never_another(api):
    send(api, hour(1))
    confirm(api, preview(api, APRIL), APRIL)
    shown = preview(api)
    run = confirm(api, shown, key="march").json
    send(api, hour(2))
    confirm(api, preview(api, APRIL), APRIL)
    assert confirm(api, shown, key="march").json == run
    assert confirm(api, preview(api), key="march").json["code"] == "idempotency_key_reused"


def test_it_tells_of_periods_that_are_stale_or_still_settling(api):
    register, north = Register(api), MARCH | {"market": "north"}
    register.deliver({0: MWH})
    register.settle()
    shown = preview(api, north)
    register.deliver({0: {"L5": 71}})
    assert (shown["warnings"], codes(preview(api, north)["warnings"])) == ([], ["stale_periods"])
    assert confirm(api, shown, north).json["code"] == "preview_outdated"
    api.submit(alone(hour(5), market="north"))
    api.submit(alone(hour("04-02T00"), market="north"))
    settling = preview(api, north)["warnings"][1]
    assert "still being settled: 1, the first from 2026-03-02T05:00:00Z" in settling["detail"]
