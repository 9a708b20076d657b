"""Studies through the API, held against what a market bills."""

import csv
import io
from decimal import Decimal

import openpyxl
import pytest
from sqlalchemy import func, select

from gridtally.market.studies.study import Study
from gridtally.store.database.columns import now
from gridtally.store.database.study_tables import period_chunks
from gridtally.store.maintenance.pruning import prune
from gridtally.store.queue import jobs
from gridtally.store.studies import period_work
from tests.support.grids import CHARGES, example, priced
from tests.support.hours import YEAR, batch, hour, send, void
from tests.support.register import MWH, Register, at

SPAN = {"from": "2026-03-01T00:00:00Z", "to": "2026-03-05T00:00:00Z"}
TARIFFS = {
    "stamp": {"currency": "USD", **priced("pro_rata")},
    "itl": {"currency": "USD", **priced(), "loss": {"method": "itl", "price_per_mwh": "41.30"}},
}
HOURS = [hour(f"03-0{2 + n // 4}T{5 * (n % 4) + 1:02}", 60 + 1.7 * n) for n in range(10)]


def study(api, **request):
    return api.settle({"tariffs": TARIFFS} | request, "/v1/studies")


def bills(api, market):
    rows = api.get(f"/v1/charges?{YEAR}&market={market}").json["items"]
    return {row["participant"]: [row[name] for name in (*CHARGES, "total")] for row in rows}


def studied(tariff):
    return {
        row["id"]: [*(row[name]["charge"] for name in CHARGES), row["total"]]
        for row in tariff["participants"]
    }


@pytest.fixture
def small_chunks(monkeypatch):
    monkeypatch.setattr(Study, "periods_per_chunk", lambda *_: 3)
    monkeypatch.setattr(period_work, "JOBS_AT_ONCE", 3)


def test_totals_are_the_bills_of_a_market_settled_under_that_tariff(api, small_chunks):
    send(api, *HOURS)
    result, before = study(api, **SPAN)["result"], bills(api, "default")
    for tariff in result["tariffs"]:
        send(api, *HOURS, market=tariff["id"], tariff=TARIFFS[tariff["id"]])
        after = bills(api, tariff["id"])
        assert studied(tariff) == after
        assert {row["id"]: Decimal(row["change"]) for row in tariff["participants"]} == {
            name: Decimal(after[name][-1]) - Decimal(before[name][-1]) for name in after
        }
    assert result["baseline"] is None
    assert result["span"]["gaps"][0]["end"] == "2026-03-02T01:00:00Z"
    assert bills(api, "default") == before


def test_the_periods_are_those_in_force_when_it_was_asked(quick_api):
    api, request = quick_api, SPAN | {"tariffs": TARIFFS}
    first = send(api, *HOURS)["items"][0]["settlement"]
    expected, waiting = study(api, **SPAN)["result"], api.submit(request, "/v1/studies")
    void(api, first)
    api.work()
    assert api.get(f"/v1/studies/{waiting}").json["result"] == expected
    assert study(api, **SPAN)["result"]["counts"]["periods"] == len(HOURS) - 1


def test_billed_prices_leave_only_the_method_to_differ(quick_api):
    prices = [{"tariff": {"loss": {"price_per_mwh": str(9 * n - 20)}}} for n in range(10)]
    send(quick_api, *(own | price for own, price in zip(HOURS, prices, strict=True)))
    euros = SPAN | {"tariffs": {"a": {"currency": "EUR"}}, "billed_prices": True}
    assert quick_api.post("/v1/studies", euros).json["errors"][0]["pointer"] == "/billed_prices"
    for kept in (True, False):
        done = study(quick_api, **SPAN, tariffs={"same": example()["tariff"]}, billed_prices=kept)
        assert (studied(done["result"]["tariffs"][0]) == bills(quick_api, "default")) == kept


@pytest.mark.parametrize("quantities", [("metered", "solved"), ("solved", "metered")])
def test_a_tariff_has_the_slack_that_it_would_be_settled_with(quick_api, quantities):
    billed, other = (
        {"currency": "USD", **priced(), "loss": priced(quantity=quantity)["loss"]}
        for quantity in quantities
    )
    send(quick_api, *HOURS[:3], tariff=billed)
    send(quick_api, *HOURS[:3], tariff=other, market="other")
    (tariff,) = study(quick_api, **SPAN, tariffs={"other": other})["result"]["tariffs"]
    assert studied(tariff) == bills(quick_api, "other")


def test_a_register_is_studied_before_it_is_billed_and_after(api, small_chunks):
    register = Register(api, timezone="Asia/Tokyo")
    register.set(15, owners={"L5": "newcomer"})
    readings = {n: MWH | {"L4": 60 + n} for n in range(12, 17)}
    register.deliver(readings | {18: {"L4": 70}})
    request = {"market": "north", "from": "2026-03-02", "to": "2026-03-04"}
    request["tariffs"] = {"today": example()["tariff"], "stamp": TARIFFS["stamp"]}
    before = study(api, **request)["result"]
    waiting = api.submit(request, "/v1/studies")
    register.deliver({12: {"L4": 80}})
    api.work()
    assert api.get(f"/v1/studies/{waiting}").json["result"] == before
    register.deliver({12: readings[12]})
    register.settle()
    after = study(api, **request)["result"]
    assert (before["baseline"], before["last_day"], before["span"]["gaps"][-1]["start"]) == (
        "today",
        "2026-03-03",
        at(17),
    )
    assert after == before | {"baseline": None, "warnings": after["warnings"]}
    assert studied(before["tariffs"][0]) == bills(api, "north")


def test_an_unbilled_register_gives_the_factors_that_its_bills_will(quick_api):
    register, span = Register(quick_api), SPAN | {"market": "north"}
    register.deliver({n: MWH | {"L4": 60 + n} for n in range(3)})
    before = quick_api.settle(span, "/v1/factor-sets")["result"]
    register.settle()
    assert before == quick_api.settle(span, "/v1/factor-sets")["result"]
    assert before["factors"]


def test_chunks_in_any_order_and_after_a_kill_give_the_same(api, small_chunks, later):
    request = {"batch": batch(*HOURS), "tariffs": TARIFFS}
    expected, path = study(api, **request)["result"], api.submit(request, "/v1/studies")
    path, killed = f"/v1/studies/{path}", api.broker.messages[0]
    with api.database.writing() as connection:
        (claim,) = jobs.claim(connection, [killed.id])
    while api.broker.messages:
        api.work_one(-1)
    assert api.get(path).json["progress"] == {"done": 6, "total": 10}
    later(60)
    with api.database.writing() as connection:
        jobs.take_back(connection, claim)
    api.broker.publish([killed, killed])
    api.work()
    assert api.get(path).json["result"] == expected


def test_a_cancelled_study_stops_and_is_pruned(api, small_chunks):
    path = "/v1/studies/" + api.submit({"batch": batch(*HOURS), "tariffs": TARIFFS}, "/v1/studies")
    api.work_one()
    api.post(f"{path}/cancel")
    api.work()
    ended = api.get(path).json
    assert (ended["status"], ended["progress"]["done"], ended["result"]) == ("cancelled", 3, None)
    assert api.get(f"{path}/series").json["code"] == "no_result"
    assert prune(api.database, now())["studies"] == 1
    with api.database.reading() as connection:
        assert connection.scalar(select(func.count()).select_from(period_chunks)) == 0


def test_a_failed_period_is_listed_and_in_no_tariff(quick_api):
    unread = hour(23) | {"readings": []}
    periods = [*HOURS, hour(22, 9000), unread, HOURS[0], {"period": {"start": "soon"}}]
    result = study(quick_api, batch=batch(*periods))["result"]
    assert [(row["position"], row["code"]) for row in result["failed"]] == [
        *((10, "load_flow_not_converged"), (11, "invalid_input")),
        *((12, "period_taken"), (13, "invalid_input")),
    ]
    sound = study(quick_api, batch=batch(*HOURS))["result"]
    assert result["tariffs"] == sound["tariffs"]
    assert study(quick_api, batch=batch(unread))["error"]["code"] == "every_period_failed"


def test_the_series_is_what_a_market_bills_by_local_day(quick_api, small_chunks):
    api, zone = quick_api, "America/New_York"
    send(api, *HOURS, tariff=TARIFFS["itl"])
    done = study(api, batch=batch(*HOURS), timezone=zone)
    path = f"/v1/studies/{done['id']}/series"
    days = api.get(f"{path}?participant=city&tariff=itl").json["items"]
    billed = api.get(f"/v1/charges?{YEAR}&participant=city&group_by=day&timezone={zone}").json
    assert [row["total"] for row in days] == [row["total"] for row in billed["items"]]
    assert [row["day"][-2:] for row in days] == ["01", "02", "03", "04"]
    of_all = api.get(f"{path}?tariff=itl").json["items"]
    total = done["result"]["tariffs"][1]["totals"]["total"]
    assert sum(Decimal(row["total"]) for row in of_all) == Decimal(total)
    assert "Did you mean" in api.get(f"{path}?participant=citty").json["detail"]


def test_names_stay_text_in_csv_and_in_the_workbook(quick_api):
    names = ["=1+1", "a/b" * 20, "A/B" * 20, "Summary"]
    periods = batch(*HOURS[:2], owners={"L5": "=HYPERLINK(1)"})
    done = study(quick_api, batch=periods, tariffs=dict.fromkeys(names, TARIFFS["itl"]))
    path, total = f"/v1/studies/{done['id']}", studied(done["result"]["tariffs"][0])
    row = next(csv.DictReader(io.StringIO(quick_api.get(f"{path}?format=csv").text)))
    assert (row["tariff"], row["participant"]) == ("'=1+1", "'=HYPERLINK(1)")
    assert row["total"] == total["=HYPERLINK(1)"][-1]
    book = openpyxl.load_workbook(io.BytesIO(quick_api.get(f"{path}?format=xlsx").data))
    assert len({title.lower() for title in book.sheetnames if len(title) <= 31}) == 5
    cells = {head.value: cell for head, cell in zip(*book["=1+1"][1:2], strict=True)}
    assert (cells["participant"].value, cells["participant"].data_type) == ("=HYPERLINK(1)", "s")
    assert cells["total"].value == float(row["total"])


@pytest.mark.parametrize(
    ("request_", "pointer"),
    [
        (SPAN | {"market": "empty"}, "/from"),
        (SPAN | {"batch": batch(hour(1))}, "/from"),
        ({"batch": batch(hour(1, weight=-1))}, "/batch/periods/0/weight"),
        ({"batch": batch()}, "/batch/periods"),
        ({"batch": []}, "/batch"),
        ({"batch": batch(hour(1)), "tariffs": {}}, "/tariffs"),
        ({"batch": batch(hour(1)), "tariffs": {"": {"currency": "USD"}}}, "/tariffs/"),
        ({"batch": batch(hour(1)), "tariffs": {"a": 3}}, "/tariffs/a"),
        (
            {"batch": batch(hour(1)), "tariffs": TARIFFS | {"b": {"currency": "EUR"}}},
            "/tariffs/b/currency",
        ),
        ({"batch": batch(hour(1)), "sample": 1}, "/sample"),
        ({"batch": batch(hour(1)), "samples": 5}, "/samples"),
    ],
)
def test_a_faulty_request_is_refused_by_name(quick_api, request_, pointer):
    response = quick_api.post("/v1/studies", {"tariffs": TARIFFS} | request_)
    assert (response.status_code, response.json["errors"][0]["pointer"]) == (422, pointer)


def test_the_list_says_what_each_study_was_asked(quick_api):
    send(quick_api, *HOURS[:2])
    study(quick_api, **SPAN, timezone="Asia/Tokyo", billed_prices=True)
    study(quick_api, batch=batch(*HOURS[:2]))
    of_batch, of_span = (row["asked"] for row in quick_api.get("/v1/studies").json["items"])
    names = {"tariffs": ["stamp", "itl"]}
    assert of_span == SPAN | names | {"timezone": "Asia/Tokyo", "billed_prices": True}
    assert of_batch == dict.fromkeys(SPAN) | names | {"timezone": "UTC", "billed_prices": False}


def test_the_report_is_a_page_in_which_names_stay_text(quick_api):
    send(quick_api, *HOURS[2:6], tariff=TARIFFS["stamp"])
    made = study(quick_api, **SPAN, tariffs={"<b>stamp": TARIFFS["stamp"]})
    page = quick_api.get(f"/v1/studies/{made['id']}?format=html")
    assert page.mimetype == "text/html"
    assert "default-src 'none'" in page.headers["Content-Security-Policy"]
    assert "&lt;b&gt;stamp" in page.text
    assert "<b>" not in page.text
    billed = sum(Decimal(row[-1]) for row in bills(quick_api, "default").values())
    assert f"<strong>{billed:,}</strong>" in page.text
    assert "The daily bill of" in page.text
