"""Billing a month in the console, and what a participant sees of it."""

import csv
import math
import re
import zipfile
from collections import Counter
from decimal import Decimal
from urllib.parse import quote, urlencode

import pytest
from playwright.sync_api import expect

import gridtally
from tests.support.browser import MARKUP, button, find, link, rows_of, saved, saved_rows, tab_to
from tests.support.grids import ROOT, random_grid, submission
from tests.support.hours import alone, batch, hour, owed_for
from tests.support.results import by_id

OWNERS = {"L5": MARKUP}
MARCH = {"from": "2026-03-01", "to": "2026-04-01", "timezone": "UTC", "accept_gaps": True}
# It returns once the page that was shown is gone.
GO_TO = """(hash) => new Promise((left) => {
    addEventListener("hashchange", () => left(), { once: true });
    location.hash = hash;
})"""


def settle(service, market, *periods, **shared):
    service.settle(batch(*periods, market=market, owners=OWNERS, **shared), "/v1/batches")


def own(*periods, charge=None):
    """What MARKUP owes, by the library."""
    statements = (gridtally.settle(alone(period, owners=OWNERS)) for period in periods)
    rows = (row for each in statements for row in each["participants"] if row["id"] == MARKUP)
    return sum(Decimal(row[charge]["charge"] if charge else row["total"]) for row in rows)


def shown(amount, sign=""):
    return f"{amount:{sign},}".replace("-", "−")


def drawing(start, mwh):
    """An hour in which MARKUP draws this much, and G1 makes up for it."""
    period = hour(start)
    period["readings"][0]["mwh"] += mwh - 70
    period["readings"][4]["mwh"] = mwh
    return period


def test_a_month_is_billed_once_and_its_correction_with_the_next(page, sign_in, look, service):
    market, total = "billed", page.locator(".cards dd").first
    runs = f"/v1/billing-runs?market={market}"
    settle(service, market, hour(1), hour(2))
    sign_in("billing", at=f"#/billing?market={market}")
    expect(total).to_have_text(shown(owed_for(hour(1), hour(2))))
    expect(page.get_by_text("This span has 2 gaps.")).to_be_visible()
    page.get_by_label("First day").fill("2026-03-02")
    expect(button(page, "Make the run…")).to_be_hidden()
    page.get_by_label("First day").fill("2026-03-01")

    tab_to(button(page, "Make the run…"))
    settle(service, market, hour(3))
    tab_to(button(page, "Accept the gaps and bill"))
    expect(page.get_by_role("alert")).to_contain_text("Nothing is billed")
    assert service.get(runs)["items"] == []
    tab_to(button(page, "Go back"))
    march = owed_for(hour(1), hour(2), hour(3))
    expect(total).to_have_text(shown(march))

    def lose_the_answer(route):
        route.fetch()
        route.abort()

    tab_to(button(page, "Make the run…"))
    expect(page.get_by_role("dialog")).to_contain_text(f"{shown(march)} USD, to 4 participants")
    look("billing-confirm")
    page.route("**/v1/billing-runs", lose_the_answer, times=1)
    tab_to(button(page, "Accept the gaps and bill"))
    expect(page.get_by_role("alert")).to_contain_text("It is not known whether this was done.")
    page.keyboard.press("Enter")
    expect(page.get_by_role("heading", name="Billing run for March 2026")).to_be_visible()
    assert len(service.get(runs)["items"]) == 1
    look("billing-run")

    with zipfile.ZipFile(saved(link(page, "All statements (ZIP)"))) as archive:
        tables = (archive.read(n).decode() for n in archive.namelist() if n.endswith(".csv"))
        lines = [row for text in tables for row in csv.DictReader(text.splitlines())]
    assert sum(Decimal(row["amount"]) for row in lines) == march
    journal = saved_rows(link(page, "Journal (CSV)"))
    receivable = (row for row in journal if row["account"].startswith("receivable:"))
    assert sum(Decimal(row["debit"]) - Decimal(row["credit"]) for row in receivable) == march

    corrected, april = drawing(2, 64), hour("04-02T00")
    april["readings"][4]["estimated"] = True
    settle(service, market, corrected, april, revise=True)
    change = owed_for(corrected) - owed_for(hour(2))
    page.goto(f"/#/billing?market={market}&month=2026-04")
    expect(page.get_by_text(f"Adjustments of {shown(change, '+')} USD are left")).to_be_visible()
    expect(total).to_have_text(shown(owed_for(april)))
    expect(rows_of(page, "Billing runs")).to_contain_text([f"March 2026{shown(march)} USD"])
    look("billing")
    tab_to(page.get_by_label("Add the earlier adjustments"), "Space")
    expect(total).to_have_text(shown(owed_for(april) + change))
    own_change = own(corrected) - own(hour(2))
    row = rows_of(page, "Owed in USD").filter(has_text=MARKUP)
    expect(row.locator("td").last).to_have_text(shown(own_change, "+"))
    button(page, "Make the run…").click()
    button(page, "Accept the gaps and bill").click()

    find(page, "Open a statement", "<img")
    expect(page.get_by_role("heading", name=f"Statement for {MARKUP}")).to_be_visible()
    expect(total).to_have_text(shown(own(april) + own_change))
    expect(page.get_by_text(f"adjustments of {shown(own_change, '+')} USD")).to_be_visible()
    expect(rows_of(page, "Adjustments")).to_contain_text([shown(own_change, "+")])
    expect(rows_of(page, "Estimated readings")).to_contain_text([re.compile("L5.*70.000")])
    look("billing-statement")
    expect(page.locator("main img")).to_have_count(0)
    with page.expect_popup() as printed:
        link(page, "Open the page to print").click()
    expect(printed.value.locator(".total")).to_contain_text(f"{own(april) + own_change:,} USD")
    printed.value.close()
    rows_of(page, "Adjustments").get_by_role("link").click()
    expect(page.locator(".lead")).to_contain_text(f"USD: {shown(own_change, '+')}")
    find(page, "Another participant", "cit")
    expect(page.get_by_role("heading", name="city", exact=True)).to_be_visible()
    page.goto(f"/#/account?market={market}&participant=city")
    expect(rows_of(page, "Statements").first).to_contain_text("corrects 1 period")

    page.goto(f"/#/billing?market={market}&month=2026-06")
    expect(page.get_by_text("No run covers May 2026.")).to_be_visible()
    page.get_by_label("First day").fill("2026-03-02")
    page.get_by_label("Last day").fill("2026-04-02")
    button(page, "Preview these days").click()
    expect(page.get_by_role("heading", name="2 Mar 2026 to 2 Apr 2026")).to_be_visible()
    expect(page.get_by_text("Nothing is due")).to_be_visible()
    expect(button(page, "Make the run…")).to_have_count(0)

    for _ in range(5):
        service.call("/v1/billing-runs", MARCH | {"market": market})
    page.reload()
    expect(rows_of(page, "Billing runs")).to_have_count(6)
    button(page, "Show earlier ones").click()
    expect(rows_of(page, "Billing runs").nth(6)).to_contain_text(f"{shown(march)} USD")


def test_a_participant_sees_why_its_bill_moved_and_nothing_of_others(page, sign_in, look, service):
    market, february = "accounts", hour("02-27T01")
    monday, tuesday = [hour(1), hour(2)], [drawing("03-03T01", 71), drawing("03-03T02", 85)]
    settle(service, market, february, *monday, *tuesday)
    run = service.call("/v1/billing-runs", MARCH | {"market": market})[1]["id"]
    asked = set()
    page.on("request", lambda request: "/v1/" in request.url and asked.add(request.url))

    sign_in("participant", MARKUP, at=f"#/account?market={market}&month=2026-03")
    march = own(*monday, *tuesday)
    expect(page.locator(".cards dd").first).to_have_text(shown(march))
    expect(rows_of(page, "Statements")).to_contain_text([f"March 2026{shown(march)} USD"])
    step = shown(own(*tuesday) - own(*monday), "+")
    expect(page.locator(".lead")).to_contain_text(f"3 Mar against 2 Mar: {step} USD")
    loss = own(*tuesday, charge="loss") - own(*monday, charge="loss")
    expect(rows_of(page, "Change by charge").first).to_contain_text(f"Loss{shown(loss, '+')}")
    expect(rows_of(page, "Quantities and prices").first).to_have_text(
        "Drawn, MWh+11.4%140.00156.00"
    )
    look("account")
    tab_to(link(page, "3 Mar 2026, 02:00–03:00"))
    between = f"From {shown(own(monday[1]))} to {shown(own(tuesday[1]))} USD"
    expect(page.locator(".lead")).to_contain_text(between)
    settlement = re.search(r"settlement=(\w+)", page.url)[1]
    link(page, "Statements and earlier months").click()
    expect(page.get_by_role("heading", name="My bill")).to_be_visible()
    page.get_by_label("Show", exact=False).select_option("year")
    step = shown(march - own(february), "+")
    expect(page.locator(".lead")).to_contain_text(f"March 2026 against February 2026: {step}")
    expect(page.get_by_text("February 2026 has 1 settled period")).to_be_visible()
    tab_to(rows_of(page, "Statements").get_by_role("link"))
    lines = saved_rows(link(page, "Download CSV"))
    assert sum(Decimal(row["amount"]) for row in lines) == march
    expect(page.locator("main img")).to_have_count(0)

    # Every page that there is, whether or not it is offered.
    others = re.compile(r"\b(city|hydro|gas|G[123]|L[46])\b")
    navigation = (ROOT / "service/console/static/js/navigation.js").read_text()
    pages = (path.stem for path in (ROOT / "service/console/static/js/pages").glob("*.js"))
    names = [name for name in pages if re.search(rf'\["{name}",|  "?{name}"?: "', navigation)]
    assert {"account", "billing-run", "keys", "statement"} <= set(names)
    query = urlencode({"market": market, "month": "2026-03", "run": run, "settlement": settlement})
    for name in names:
        page.evaluate(GO_TO, f"#/{name}?{query}")
        expect(page.get_by_text("Loading…")).to_have_count(0)
        assert not others.search(page.locator("main").inner_text()), name
    own_statement = f"/v1/billing-runs/{run}/statements/{quote(MARKUP, safe='')}"
    for url in (*asked, *(f"{own_statement}?format={form}" for form in ("csv", "html"))):
        assert not others.search(page.request.get(url).text()), url
    for name in ("account", "billing-statement", "participant"):
        page.goto(f"/#/{name}?{query}&participant=city")
        expect(page.get_by_role("alert")).to_contain_text("This key reads only the charges of")
    for tail in ("", "/statements", "/statements/city", "/journal", "/earnings", "/periods"):
        assert page.request.get(f"/v1/billing-runs/{run}{tail}").status == 403


def test_a_sampled_bill_shows_its_standard_error_wherever_it_is_read(page, sign_in, look, service):
    market = "sampled-bills"
    usage = {"method": "shapley", "price_per_mwh": 900, "options": {"solver": "sampled"}}
    grid = random_grid(1, buses=8)
    periods = ({"start": f"2026-03-02T{at}:00:00Z", "minutes": 60} for at in (13, 14))
    settled = [
        service.settle(submission(grid, usage=usage, period=each) | {"market": market})
        for each in periods
    ]
    variances = Counter()
    for row in (row for each in settled for row in each["statement"]["participants"]):
        variances[row["id"]] += float(row["std_error"]["total"]) ** 2
    ((participant, variance),) = variances.most_common(1)
    assert variance > 1

    def is_summed(text):
        # Each period's figure, and their sum, is rounded to a cent.
        return float(text.replace(",", "")) == pytest.approx(math.sqrt(variance), abs=0.013)

    def in_table(label):
        heads = page.get_by_role("table", name=label, exact=True).locator("th")
        expect(heads.filter(has_text="Standard error")).to_be_visible()
        cells = rows_of(page, label).filter(has=page.get_by_text(participant, exact=True))
        return cells.locator("td").nth(heads.all_inner_texts().index("Standard error")).inner_text()

    def in_note():
        note = page.get_by_role("note").filter(has_text="This bill was sampled.")
        return re.search(r"error is (\S+)", note.inner_text())[1]

    first = by_id(settled[0]["statement"]["participants"])[participant]["std_error"]["total"]
    sign_in(at=f"#/statement?settlement={settled[0]['id']}")
    assert in_table("Charges") == shown(Decimal(first))
    link(page, participant).click()
    assert in_note() == shown(Decimal(first))
    link(page, "Methods").click()
    page.get_by_role("checkbox", name=re.compile("^tracing for")).check()
    button(page, "Compare those ticked").click()
    other = min(variances.keys() - {participant})
    find(page, "Participant", other)
    expect(page.get_by_role("heading", name=f"What {other} would pay")).to_be_visible()
    page.goto(f"/#/charges?market={market}")
    assert is_summed(in_table("Charges"))
    find(page, "Open a participant's bill", participant)
    assert is_summed(in_note())
    page.goto(f"/#/billing?market={market}")
    assert is_summed(in_table("Owed in USD"))
    run = service.call("/v1/billing-runs", MARCH | {"market": market})[1]["id"]
    page.goto(f"/#/billing-statement?run={run}&participant={participant}")
    assert is_summed(in_note())
    look("billing-statement-sampled")
    printed = page.request.get(f"/v1/billing-runs/{run}/statements/{participant}?format=html")
    assert is_summed(re.search(r"standard error of (\S+)", printed.text())[1])
