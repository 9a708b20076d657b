"""Energy in the charges and the runs, a participant's statement, and the journal."""

import csv
import io
from collections import Counter
from decimal import Decimal

import pytest

import gridtally
from gridtally.store.billing import bills
from tests.support.grids import CHARGES, example
from tests.support.hours import YEAR, alone, hour, send, void

ENERGIES = ("loss_mwh", "usage_mwh", "trm_mwh", "generation_mwh", "load_mwh")
MARCH = {"from": "2026-03-01", "to": "2026-04-01", "timezone": "Europe/Berlin"}
APRIL = MARCH | {"from": "2026-04-01", "to": "2026-05-01", "include_earlier": True}


def bill(api, span=MARCH):
    return api.post("/v1/billing-runs", span | {"accept_gaps": True}).json


def statement_of(api, run, participant, query="", **options):
    return api.get(f"/v1/billing-runs/{run['id']}/statements/{participant}{query}", **options)


def priced(price, **more):
    return {"tariff": {"loss": {"price_per_mwh": price, **more}}}


def summed(rows, names, by="currency"):
    sums = Counter()
    for row in rows:
        for name in names:
            sums[row[by], name] += Decimal(str(row[name]))
    return {key: value for key, value in sums.items() if value}


def two_months(api):
    """April's run has a new hour, and March's revised, voided and late ones. One is in yen."""
    first = send(api, hour(1), hour(2), hour(3), hour(5))["items"]
    march = bill(api)
    send(api, hour(1, 64, **priced("61.5")), hour(5, tariff={"currency": "JPY"}), revise=True)
    void(api, first[1]["settlement"])
    send(api, hour(4), hour("04-02T00", **priced("55", exempt=["city"])))
    return march, bill(api, APRIL)


def test_charges_have_the_energy_of_the_statements_and_of_the_readings(api):
    periods = [hour(1), hour(2, 31.25)]
    periods[1]["period"]["minutes"] = 30
    for reading in periods[1]["readings"]:
        reading["mwh"] /= 2
    send(api, *periods)
    rows = {row["participant"]: row for row in api.get(f"/v1/charges?{YEAR}").json["items"]}
    settled = [row for period in periods for row in gridtally.settle(alone(period))["participants"]]
    for name, row in rows.items():
        for charge in CHARGES[:3]:
            mwh = sum(each[charge]["mwh"] for each in settled if each["id"] == name)
            assert row[f"{charge}_mwh"] == pytest.approx(
                mwh, abs=2e-6
            )  # half a Wh a unit and period
    drawn = sum(r["mwh"] for period in periods for r in period["readings"] if r["unit"] == "L5")
    assert (rows["steelworks"]["load_mwh"], rows["steelworks"]["generation_mwh"]) == (drawn, 0)
    header = api.get(f"/v1/charges?{YEAR}&format=csv").text.split()[0]
    money = "participant,currency,loss,usage,trm,cost,total,periods"
    assert header == ",".join([money, *ENERGIES, "estimated", "std_error"])


def test_runs_add_up_to_the_charges_in_mwh_exactly(api):
    lines = [line for run in two_months(api) for line in run["items"]]
    for grouping in ("", "&group_by=period"):
        charges = api.get(f"/v1/charges?{YEAR}{grouping}").json["items"]
        assert summed(lines, ENERGIES, "participant") == summed(charges, ENERGIES, "participant")


def test_every_part_of_a_statement_adds_up_to_the_runs_lines(api):
    for run in two_months(api):
        for name in {line["participant"] for line in run["items"]}:
            own = [line for line in run["items"] if line["participant"] == name]
            statement = statement_of(api, run, name).json
            due = {code: total for (code, _), total in summed(own, ["total"]).items()}
            assert statement["charges"] == own
            assert {code: Decimal(total) for code, total in statement["totals"].items()} == due
            names = (*CHARGES, *ENERGIES)
            assert summed(statement["units"], names) == summed(own, names)
            table = csv.DictReader(io.StringIO(statement_of(api, run, name, "?format=csv").text))
            for lines in (statement["lines"], table):
                assert {code: v for (code, _), v in summed(lines, ["amount"]).items()} == due
            adjusted = [line | {"change": line["total"]} for line in own if "month" in line]
            assert summed(statement["adjustments"], ["change"]) == summed(adjusted, ["change"])


def test_lines_give_quantity_price_and_reason(quick_api):
    statement = statement_of(quick_api, two_months(quick_api)[1], "city").json
    loss = [
        line for line in statement["lines"] if (line["charge"], line["currency"]) == ("loss", "USD")
    ]
    usual = Decimal(str(example()["tariff"]["loss"]["price_per_mwh"]))
    assert [
        (n["month"], n["reason"], n["action"], n["price_per_mwh"] and Decimal(n["price_per_mwh"]))
        for n in loss
    ] == [
        (None, "new", "billed", 55),
        (None, "new", "billed", None),
        ("2026-03", "late", "billed", usual),
        ("2026-03", "revised", "reversed", usual),
        ("2026-03", "revised", "billed", 61.5),
        ("2026-03", "voided", "reversed", usual),
    ]
    exemption = loss.pop(1)
    assert (exemption["kind"], exemption["amount"]) == ("exemption", "-" + loss[0]["amount"])
    for line in loss:
        product = line["mwh"] * float(line["price_per_mwh"])
        assert float(line["amount"]) == pytest.approx(product, abs=0.02)  # two periods at most
    revised = statement["adjustments"][0]
    before, after = (
        next(
            row["total"]
            for row in gridtally.settle(document)["participants"]
            if row["id"] == "city"
        )
        for document in (
            alone(hour(1)),
            quick_api.get(f"/v1/settlements/{revised['billed']}/input").json
            | {"network": example()["network"]},
        )
    )
    assert (revised["reason"], revised["before"], revised["after"]) == ("revised", before, after)
    assert [unit["unit"] for unit in statement["units"] if unit["currency"] == "USD"] == [
        "L4",
        "L6",
    ]


def test_hourly_prices_are_one_line_at_their_average(quick_api):
    send(quick_api, *(hour(number, **priced(str(10 * number))) for number in range(1, 8)))
    lines = statement_of(quick_api, bill(quick_api), "city").json["lines"]
    (line,) = (line for line in lines if line["charge"] == "loss")
    assert line["pricing"] == "by_period"
    assert float(line["price_per_mwh"]) == pytest.approx(40, abs=0.01)


def test_a_statement_and_a_journal_never_change(api):
    first = send(api, hour(1), hour(2))["items"]
    run = bill(api)

    def texts():
        forms = [statement_of(api, run, "city", f"?format={f}") for f in ("json", "csv", "html")]
        return [each.text for each in (*forms, api.get(f"/v1/billing-runs/{run['id']}/journal"))]

    before = texts()
    send(api, hour(1, 60), hour(3), revise=True)
    void(api, first[1]["settlement"])
    bill(api)
    assert texts() == before


def test_a_participant_finds_and_reads_its_own_and_nothing_else(api):
    runs = two_months(api)
    send(api, hour(1), market="other", owners={"L5": "city"})
    others = bill(api, MARCH | {"market": "other"})
    wanted = {"name": "a", "role": "participant", "participant": "steelworks"}
    key = api.post("/v1/keys", wanted).json["key"]
    found = api.get("/v1/billing-runs", key=key).json["items"]
    assert [run["id"] for run in found] == [run["id"] for run in runs[::-1]]
    assert {(run["billed_by"], run["earlier_adjustments"]) for run in found} == {("", None)}
    for format in ("json", "csv", "html"):
        text = statement_of(api, runs[1], "steelworks", f"?format={format}", key=key).text
        assert "steelworks" in text
        hidden = ("city", "hydro", "L4", "G1", "A test signal", runs[1]["totals"]["USD"])
        assert [word for word in hidden if word in text] == []
    assert statement_of(api, runs[0], "city", key=key).status_code == 403
    assert api.get("/v1/billing-runs?participant=city", key=key).status_code == 403
    refusals = [
        (r["id"], statement_of(api, r, "steelworks", key=key)) for r in (others, {"id": "run_0"})
    ]
    assert (
        len({(answer.status_code, answer.text.replace(name, "")) for name, answer in refusals}) == 1
    )
    assert statement_of(api, runs[0], "a%00b").status_code == 404


def test_names_stay_text(quick_api):
    name = "=1+<img src=x>&"
    send(quick_api, hour(1), owners={"L5": name}, market="<i>m")
    run = bill(quick_api, MARCH | {"market": "<i>m"})
    page = statement_of(quick_api, run, name, headers={"Accept": "text/html,*/*;q=0.8"})
    assert page.headers["Content-Security-Policy"].startswith("default-src 'none'")
    assert ("=1+&lt;img src=x&gt;&amp;" in page.text, "<img" in page.text, "<i>" in page.text) == (
        True,
        False,
        False,
    )
    assert "2026-03-01 00:00 CET to 2026-04-01 00:00 CEST" in page.text
    assert f",'{name}," in statement_of(quick_api, run, name, "?format=csv").text
    assert f",'{name}," in quick_api.get(f"/v1/billing-runs/{run['id']}/journal?format=csv").text


def test_the_journal_balances_and_agrees_with_the_run(api):
    for run in two_months(api):
        path = f"/v1/billing-runs/{run['id']}"
        entries = api.all_pages(f"{path}/journal?limit=7")
        balances, accounts = Counter(), Counter()
        for entry in entries:
            debit, credit = Decimal(entry["debit"]), Decimal(entry["credit"])
            assert min(debit, credit) == 0 < max(debit, credit)
            balances[entry["currency"], entry["month"]] += debit - credit
            accounts[entry["account"], entry["currency"]] += debit - credit
        assert set(balances.values()) == {0}
        for line in run["items"]:
            accounts[f"receivable:{line['participant']}", line["currency"]] -= Decimal(
                line["total"]
            )
        for line in api.get(f"{path}/earnings").json["items"]:
            accounts[f"payable:{line['owner']}", line["currency"]] += Decimal(line["total"])
        assert {name for (name, _), left in accounts.items() if left} <= {
            f"income:{c}" for c in CHARGES
        }
        assert len(api.get(f"{path}/journal?format=csv").text.splitlines()) == len(entries) + 1


def test_a_run_is_announced_once_and_only_to_webhooks_that_ask(api):
    asking = {"events": ["billing_run.created"]}
    hooks = [
        api.post("/v1/webhooks", {"url": "http://127.0.0.1/hook"} | wish).json["id"]
        for wish in (asking, asking | {"market": "other"}, {})
    ]
    for _ in range(2):
        wanted = MARCH | {"accept_gaps": True}
        run = api.post("/v1/billing-runs", wanted, headers={"Idempotency-Key": "a"}).json
    sent = [api.get(f"/v1/webhooks/{hook}/deliveries").json["items"] for hook in hooks]
    assert [[(each["event"], each["subject_id"]) for each in items] for items in sent] == [
        [("billing_run.created", run["id"])],
        [],
        [],
    ]


def test_the_bills_of_part_of_a_day_are_opened_once_for_a_whole_run(api, monkeypatch):
    periods = [hour(n, 50 + n) for n in range(1, 7)]
    send(api, *periods)
    ends = [period["period"]["start"] for period in (periods[0], periods[3])]
    opened, unpack = [], bills.unpack_bill
    monkeypatch.setattr(bills, "unpack_bill", lambda *row: opened.append(row) or unpack(*row))
    run = bill(api, {"from": ends[0], "to": ends[1]})
    assert api.all_pages(f"/v1/billing-runs/{run['id']}?limit=2") == run["items"]
    settled = [row for each in periods[:3] for row in gridtally.settle(alone(each))["participants"]]
    for (name, _), total in summed(settled, ["total"], by="id").items():
        statement = statement_of(api, run, name).json
        assert list(map(Decimal, statement["totals"].values())) == [total]
        assert sum(Decimal(unit["total"]) for unit in statement["units"]) == total
    assert len(opened) == 2 * 3  # by participant, and by unit
