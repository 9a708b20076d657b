"""Setting a market up, and keeping its register. What was recorded is read back from the API."""

import json
import re
from urllib.parse import quote, urlencode

from playwright.sync_api import expect

from tests.support.browser import MARKUP, button, cells, file, link, rows_of, tab_to
from tests.support.grids import ROOT, example
from tests.support.register import MWH, at, rows
from tests.support.servers import eventually


def test_a_market_is_set_up_from_dropped_files_at_the_second_try(page, sign_in, look, service):
    name = f"new {MARKUP}"
    path = f"/v1/markets/{quote(name, safe='')}"
    terms = {"tariff": example()["tariff"], "missing_readings": "zero", "owners": {"L5": MARKUP}}
    terms |= {"load_flow": {"slack": "single"}}
    about = {"market": name, "timezone": "Asia/Kolkata", "period": {"minutes": 30}, "run": "R1"}
    grid = file("grid.json", (ROOT / "examples/six-bus-network.json").read_text())
    sign_in(at="#/new-market")
    drop = page.get_by_label("Drop in or choose files").set_input_files
    drop([grid, file("terms.json", terms | about | {"flows": []}), file("july.csv", "a,b")])
    expect(page.get_by_role("alert")).to_contain_text("“flows”: A register has no such term")
    drop([file("terms.json", terms | about), file("meters.csv", "meter,unit\nM1,G9")])
    expect(page.get_by_role("alert")).to_have_count(0)
    expect(page.get_by_text("“run”: It is about one settlement")).to_be_visible()
    expect(page.get_by_label("Opens on")).to_have_value("")
    page.get_by_label("Opens on").fill("2020-07-01")
    page.keyboard.press("Enter")
    expect(page.get_by_label("What meters.csv is")).to_be_focused()
    expect(page.locator(":focus")).to_have_accessible_description(re.compile("^Line 2: .*'G9'"))
    look("new-market", errors=1)
    assert name not in [market["id"] for market in service.get("/v1/markets")["items"]]

    drop([file("meters.csv", "meter,unit\nM1,G1")])
    expect(page.get_by_role("list", name="Files").get_by_role("listitem")).to_have_count(4)
    button(page, "Check the market").click()
    expect(page.get_by_role("dialog")).to_contain_text("6 buses, 11 branches, 6 units")
    expect(page.get_by_role("dialog")).to_contain_text("Not used: july.csv")
    expect(page.get_by_role("dialog")).to_contain_text("no owner for 5 of 6 units")
    look("new-market-effect")
    tab_to(button(page, "Set up the market"))
    expect(page.get_by_role("heading", level=1)).to_have_text(re.compile("^Deliver"))
    expect(page.get_by_role("combobox", name="Market")).to_have_value(name)
    clock = {"timezone": "Asia/Kolkata", "minutes": 30}
    assert service.get(path) == {"id": name, **clock, "auto_settle": False}
    (entry,) = service.get(f"{path}/entries")["items"]
    assert entry["from"] == "2020-06-30T18:30:00Z"
    assert entry["set"].pop("network")
    assert entry["set"] == terms | {"meters": [{"meter": "M1", "unit": "G1", "factor": 1}]}

    gaps = page.get_by_role("note").filter(has_text="The sums lack").get_by_role("listitem")
    page.goto(f"/#/billing?{urlencode({'market': name, 'month': '2020-06'})}")
    expect(gaps).to_contain_text(["1 Jul 2020, 00:00 is before the market opens"])
    page.get_by_label("Last day").fill("2020-07-01")
    button(page, "Preview these days").click()
    expect(gaps).to_have_text(["1 Jun 2020, 00:00 to 2 Jul 2020, 00:00"])

    link(page, "Register").click()
    tab_to(link(page, "Open it earlier"))
    page.get_by_label("From", exact=True).fill("2020-06-01")
    page.get_by_label("Reason").fill("June has readings too")
    page.keyboard.press("Enter")
    expect(page.get_by_role("dialog")).to_contain_text("from 1 Jun 2020 until 1 Jul 2020")
    button(page, "Record the entry").click()
    expect(page.get_by_text("The market opens on 1 Jun 2020")).to_be_visible()
    june, july = (service.get(f"{path}/terms?at=2020-{month}-01") for month in ("06", "07"))
    assert all(june[term] == july[term] for term in (*terms, "network", "meters"))

    link(page, "Replace the grid").click()
    larger = json.loads(grid["buffer"])
    larger["branches"].append(larger["branches"][0] | {"id": "second circuit"})
    page.get_by_label("Grid file").set_input_files([file("larger.json", larger)])
    page.get_by_label("From", exact=True).fill("2021-01-01")
    page.get_by_label("Reason").fill("A line is built")
    page.keyboard.press("Enter")
    expect(page.get_by_role("dialog")).to_be_visible()
    sizes = [f"six-bus: 6 buses, {branches} branches, 6 units" for branches in (11, 12)]
    assert cells(page, "What changes") == [["Grid", *sizes]]
    page.keyboard.press("Escape")
    assert len(service.get(f"{path}/entries")["items"]) == 2


def test_entries_show_their_effect_and_then_stand_on_the_timeline(page, sign_in, look, service):
    market = "kept"
    path, dialog = f"/v1/markets/{market}", page.get_by_role("dialog")
    opening = {name: example()[name] for name in ("network", "tariff")}
    opening["tariff"]["usage"] = {"price_per_mwh": "0.50", "generator_share": 0.3}
    first = {"from": "2026-01-01", "reason": "It opens", "set": opening}
    service.call(f"{path}/entries", first | {"new_market": {"timezone": "CET", "minutes": 60}})
    rise = {"tariff": {"usage": {"price_per_mwh": "0.70"}}}
    service.call(f"{path}/entries", {"from": "2026-04-01", "reason": MARKUP, "set": rise})
    periods = [{"period": {"start": at(hour)}, "readings": rows(MWH)} for hour in range(2)]
    service.call(f"{path}/readings", {"periods": periods})

    def preview(reason):
        page.get_by_label("Reason").fill(reason)
        page.keyboard.press("Enter")
        expect(dialog).to_be_visible()

    def record():
        tab_to(button(page, "Record the entry"))
        expect(page.get_by_text("Recorded.", exact=True)).to_be_visible()
        newest = service.get(f"{path}/entries")["items"][0]
        return newest["from"], newest["to"], newest["set"]

    sign_in(at=f"#/register?market={market}&month=2026-03")
    tab_to(button(page, "Settle automatically"))
    expect(dialog).to_contain_text("2 periods will be billed at once")
    tab_to(button(page, "Turn it on"))
    expect(button(page, "Settle only on request")).to_be_visible()
    settled = f"/v1/settlements?market={market}&status=succeeded"
    eventually(lambda: len(service.get(settled)["items"]) == 2)

    tab_to(link(page, "Change the tariff"))
    usage = page.get_by_role("group", name="Usage")
    usage.get_by_label("Price per MWh").fill("-1")
    usage.get_by_label("Generator share").fill("")
    page.get_by_label("Reason").fill("March's tariff")
    page.keyboard.press("Enter")
    expect(usage.get_by_label("Price per MWh")).to_have_attribute("aria-invalid", "true")
    usage.get_by_label("Price per MWh").fill("0.60")
    preview("March's tariff")
    expect(dialog).to_contain_text("2 settled periods become stale")
    expect(dialog).to_contain_text(f"{MARKUP}, from 1 Apr 2026 on")
    look("entry-effect")
    tab_to(button(page, "End it on 1 Apr 2026 instead"))
    expect(dialog).to_contain_text("It holds from 1 Mar 2026 until 1 Apr 2026")
    assert cells(page, "What changes") == [
        ["Usage: price per MWh", "0.50", "0.60"],
        ["Usage: generator share", "0.3", "the default"],
    ]
    changed = {"tariff": {"usage": {"price_per_mwh": "0.60", "generator_share": None}}}
    assert record() == ("2026-02-28T23:00:00Z", "2026-03-31T22:00:00Z", changed)
    march = f"#/resettle?market={market}&from=2026-03-01&to=2026-04-01"
    expect(link(page, "See who gains and loses.")).to_have_attribute("href", march)

    link(page, "Change owners").click()
    page.get_by_role("combobox", name="Unit that changes hands").fill("G3")
    page.keyboard.press("Enter")
    page.keyboard.type(MARKUP)
    page.keyboard.press("Enter")
    look("entry-owners")
    preview("G3 is sold")
    assert cells(page, "What changes") == [["Owner of G3", "gas", MARKUP]]
    assert record()[2] == {"owners": {"G3": MARKUP}}

    link(page, "Record an outage").click()
    page.get_by_role("combobox", name="Branch or unit").fill("3-5")
    page.keyboard.press("Enter")
    page.get_by_label("Until, at").fill("17:00")
    expect(page.locator("#to:invalid")).to_have_count(1)
    for end, day, time in (("From", "2026-10-24", "08:00"), ("Until", "2026-10-25", "02:00")):
        page.get_by_label(end, exact=True).fill(day)
        page.get_by_label(f"{end}, at").fill(time)
    page.get_by_label("Until, which of the two").select_option(label="02:00 CET")
    look("entry-outage")
    preview("Repairs")
    span = ("2026-10-24T06:00:00Z", "2026-10-25T01:00:00Z")
    assert record() == (*span, {"branches": {"3-5": {"in_service": False}}})
    expect(rows_of(page, "Terms in force").filter(has_text="Branch 3-5")).to_contain_text("Repairs")
    tab_to(link(page, "Take it back"))
    preview("The repairs were put off")
    assert cells(page, "What changes") == [["Branch 3-5", "out of service", "as in the grid file"]]
    assert record() == (*span, {"branches": {"3-5": {"in_service": None}}})

    link(page, "Add tables").click()
    table = file("prices.csv", "start,loss (USD/MWh)\n2026-11-02 00:00,61\n2026-11-02 01:00,62")
    page.get_by_label("Tables", exact=True).set_input_files([table])
    expect(page.get_by_label("What prices.csv is")).to_have_value("prices")
    preview("November's prices")
    assert [row[2] for row in cells(page, "What changes")] == ["61", "62"]
    service.call(f"{path}/entries", first | {"set": {"missing_readings": "estimate"}})
    button(page, "Record the entry").click()
    expect(dialog.get_by_role("alert")).to_contain_text("has changed since the preview")
    expect(dialog.get_by_role("alert")).to_be_in_viewport()
    button(page, "Go back").click()

    link(page, "Change the rules").click()
    expect(page.get_by_label("Missing readings")).to_have_value("estimate")
    page.get_by_label("Commitment").select_option("readings")
    preview("Rule 7")
    assert record()[2] == {"commitment": "readings"}

    later = service.get(f"{path}/entries")["items"][-2]["id"]
    page.goto(f"/#/register?{urlencode({'market': market, 'entry': later})}")
    expect(page.get_by_role("heading", name=MARKUP)).to_be_focused()
    assert cells(page, "What it sets") == [["Usage: price per MWh", "0.70"]]
    expect(page.get_by_role("group", name="Outages").get_by_role("link")).to_have_count(2)
    expect(rows_of(page, "Entries")).to_have_count(8)
    look("register")
    expect(page.locator("main img")).to_have_count(0)

    button(page, "Sign out").click()
    expect(page.get_by_label("Key")).to_be_visible()
    sign_in("billing", at=f"#/register?market={market}")
    expect(rows_of(page, "Terms in force").filter(has_text="Owner of G3")).to_contain_text(MARKUP)
    expect(page.locator("main a[href^='#/entry'], #auto-settle")).to_have_count(0)
    look("register-read-only")
