"""All of a run's statements as one ZIP."""

import io
import json
import re
import zipfile
from collections import Counter
from datetime import datetime
from decimal import Decimal
from urllib.parse import quote

import pytest

import gridtally
from gridtally.reports.archive import file_stem, zipped
from gridtally.store.billing import invoices
from service.http.routing import RECOMPUTING
from tests.support.grids import example
from tests.support.hours import alone, hour, send, void

MARCH = {"from": "2026-03-01", "to": "2026-04-01", "timezone": "UTC", "accept_gaps": True}
APRIL = MARCH | {"from": "2026-04-01", "to": "2026-05-01", "include_earlier": True}
GUEST = "../Guest"


def april_hour(n):
    """Each has its own price, and GUEST has a unit in just two."""
    owners = {"owners": {"L5": GUEST}} if n in (2, 3) else {}
    tariff = example()["tariff"]
    tariff["loss"]["price_per_mwh"] = 50 + n
    return hour(f"04-02T{n:02}", tariff=tariff, **owners)


def eventful_run(api):
    march = send(api, hour(1), hour(2))["items"]
    api.post("/v1/billing-runs", MARCH)
    send(api, hour(1, 64, owners={"G3": "wind"}), hour(3, tariff={"currency": "JPY"}), revise=True)
    void(api, march[1]["settlement"])
    send(api, *map(april_hour, range(9)))
    return f"/v1/billing-runs/{api.post('/v1/billing-runs', APRIL).json['id']}"


def files_in(response):
    with zipfile.ZipFile(io.BytesIO(response.data)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def test_it_holds_just_what_each_participant_gets_alone(api, monkeypatch):
    run = eventful_run(api)
    files = files_in(api.get(f"{run}/statements?include=json"))
    participants = {row["participant"] for row in api.get(run).json["items"]}
    assert len(files) == 3 * len(participants)
    for participant in participants:
        for form in ("html", "csv", "json"):
            own = api.get(f"{run}/statements/{quote(participant, safe='')}?format={form}").data
            assert files[f"{file_stem(participant)}.{form}"].strip() == own.strip()
    assert files_in(api.get(f"{run}/statements")).keys() == {n for n in files if ".json" not in n}

    def loss_lines(participant):
        lines = json.loads(files[f"{file_stem(participant)}.json"])["lines"]
        new = (row for row in lines if (row["reason"], row["charge"]) == ("new", "loss"))
        return [(row["pricing"], Decimal(row["amount"])) for row in new]

    def loss(participant, n):
        rows = gridtally.settle(alone(april_hour(n)))["participants"]
        return next(Decimal(row["loss"]["charge"]) for row in rows if row["id"] == participant)

    assert loss_lines(GUEST) == [("fixed", loss(GUEST, 2)), ("fixed", loss(GUEST, 3))]
    assert loss_lines("city") == [("by_period", sum(loss("city", n) for n in range(9)))]

    monkeypatch.setattr(invoices, "MOST_ADJUSTMENTS_HELD", 5)  # two participants at a time
    assert files_in(api.get(f"{run}/statements?include=json")) == files


def test_an_adjusted_bill_is_opened_once_for_all_and_not_by_the_web_process(quick_api, monkeypatch):
    run, opened, open_bills = eventful_run(quick_api), Counter(), invoices.open_bills

    def counted(connection, numbers):
        opened.update(list(numbers))
        return open_bills(connection, numbers)

    monkeypatch.setattr(invoices, "open_bills", counted)
    assert files_in(quick_api.get(f"{run}/statements"))
    assert list(opened.values()) == [1] * 4
    assert quick_api.app.url_map.bind("").match(f"{run}/statements")[0] in RECOMPUTING


def test_an_empty_run_has_an_empty_archive_and_an_unknown_one_has_none(quick_api):
    run = quick_api.post("/v1/billing-runs", MARCH).json["id"]
    assert files_in(quick_api.get(f"/v1/billing-runs/{run}/statements")) == {}
    assert quick_api.get("/v1/billing-runs/run_0/statements").status_code == 404


def test_file_names_are_safe_and_distinct_even_where_case_is_ignored():
    ids = [
        "city",
        "City",
        "../city",
        "city.",
        "C:\\city",
        "..",
        "/",
        "电",
        "力",
        "con",
        "NUL",
        "-rf",
    ]
    stems = list(map(file_stem, [*ids, "x" * 200, "x" * 201]))
    assert stems[0] == "city"
    assert len({stem.lower() for stem in stems}) == len(stems)
    for stem in stems:
        assert re.fullmatch(r"[A-Za-z0-9][A-Za-z0-9_-]{0,59}(\.[0-9a-f]{12})?", stem)
        assert stem.partition(".")[0].lower() not in ("con", "nul")


def test_an_archive_that_fails_midway_does_not_open():
    def files():
        yield "first.csv", b"a,b"
        raise ConnectionResetError

    sent = io.BytesIO()
    with pytest.raises(ConnectionResetError):
        sent.writelines(zipped(files(), datetime.fromisoformat("2026-04-01T00:00:00Z")))
    assert b"first.csv" in sent.getvalue()
    assert not zipfile.is_zipfile(sent)
