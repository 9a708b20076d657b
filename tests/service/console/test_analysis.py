"""Zones, studies and loss factors in the console, on the three-zone grid."""

import json
from collections import Counter
from decimal import Decimal

import pytest
from playwright.sync_api import expect

from tests.support.browser import MARKUP, button, figures, find, link, rows_of, saved_rows, tab_to
from tests.support.grids import ROOT
from tests.support.results import by_id

MARCH = "from=2026-03-01&to=2026-04-01&timezone=UTC"
GRID = json.loads((ROOT / "examples/three-zones.json").read_text())
for bus in GRID["network"]["buses"][:2]:
    bus["zone"] = MARKUP  # the north
GRID["network"]["units"][-1]["id"] = MARKUP  # the city


def settle_days(service, market, **changes):
    """The same hour on three days, with the grid's own powers. Gives the settlements' ids."""
    starts = (f"2026-03-0{day}T13:00:00Z" for day in (2, 3, 4))
    periods = [{"period": {"start": start, "minutes": 60}} for start in starts]
    batch = service.settle(GRID | {"market": market, "periods": periods} | changes, "/v1/batches")
    return [period["settlement"] for period in batch["items"]]


@pytest.fixture(scope="module")
def settled(service):
    return settle_days(service, "zoned")


def billed(service, market):
    rows = service.get(f"/v1/charges?market={market}&{MARCH}")["items"]
    return {row["participant"]: Decimal(row["total"]) for row in rows}


def test_zones_for_a_month_and_for_one_period(page, sign_in, look, service, settled):
    busy = {"status": 409, "code": "still_summing", "progress": {"done": 1, "total": 3}}
    page.route(
        "**/zone-compensation?*", lambda route: route.fulfill(status=409, json=busy), times=1
    )
    sign_in("billing", at="#/zones?market=zoned")
    month = service.get(f"/v1/zone-compensation?market=zoned&{MARCH}")
    assert figures(page, "Nets") == {
        row["zone"]: [row["net"], row["pays"], row["receives"]] for row in month["nets"]
    }
    matrix, bills = figures(page, "Zone matrix"), billed(service, "zoned")
    assert Decimal(matrix[MARKUP][-1]) == bills["hydro"] + bills["smelter"]
    paid = {(row["user_zone"], row["grid_zone"]): row for row in month["items"]}
    assert matrix["south"][:2] == [paid["south", zone]["total"] for zone in (MARKUP, "middle")]
    expect(page.get_by_text("This month has 4 gaps.")).to_be_visible()
    look("zones-month")
    nets = saved_rows(link(page, "Download CSV").first)
    assert [row["net"] for row in nets] == [row["net"] for row in month["nets"]]

    tab_to(page.get_by_label("Charge"), "ArrowDown")
    expect(rows_of(page, "Zone matrix").last).to_contain_text(paid["south", "middle"]["loss"])
    page.get_by_label("Group by").select_option("area")
    expect(page.get_by_text("This grid has buses with no area")).to_be_visible()
    look("zones-none")
    tab_to(link(page, "Count those buses as one more zone"))
    expect(page.get_by_text("There is only one zone")).to_be_visible()

    page.goto("/#/zones?market=zoned")
    expect(rows_of(page, "Nets")).to_have_count(3)
    page.get_by_label("Day").fill("0002-03-02")  # as while its year is being typed
    page.get_by_label("Day").fill("2026-03-02")
    expect(page.locator(f"option[value={settled[0]}]")).to_be_attached()
    tab_to(button(page, "Open the period"))
    expect(page.get_by_text("2 Mar 2026, 13:00–14:00")).to_be_visible()
    # The manual's figures for this grid.
    assert figures(page, "Nets")["middle"] == ["-303.75", "18.88", "322.63"]
    assert figures(page, "Transit")["middle"][:2] == ["102.7", "1.141"]
    assert figures(page, "Flows by cause")["M1-M2"][-1] == f"{MARKUP} (50.00 MW)"
    look("zones-period")

    button(page, "Sign out").click()
    expect(page.get_by_label("Key")).to_be_visible()
    sign_in("submitter", at="#/zones?market=zoned")
    expect(page.get_by_text("Your key sees one period at a time.")).to_be_visible()
    assert figures(page, "Nets")["middle"][0] == "-303.75"


def test_a_study_shows_what_settling_under_its_tariff_would_bill(
    page, sign_in, look, service, settled
):
    loss = {"method": "pro_rata", "price_per_mwh": "48"}
    settle_days(service, "zoned-dearer", tariff=GRID["tariff"] | {"loss": loss})
    before, after = billed(service, "zoned"), billed(service, "zoned-dearer")
    sign_in("submitter", at="#/studies?market=zoned")
    tab_to(link(page, "New study"))
    first, second = (page.get_by_role("region", name=f"Tariff {n}") for n in (1, 2))
    first.get_by_label("Name").fill(MARKUP)
    price = first.get_by_role("group", name="Loss").get_by_label("Price per MWh")
    expect(price).to_have_value("50")
    price.fill("dear")
    first.get_by_role("group", name="Loss").get_by_label("Method").select_option("pro_rata")
    tab_to(button(page, "Add another tariff"))
    expect(second.get_by_label("Name")).to_be_focused()
    second.get_by_label("Name").fill(MARKUP)
    page.keyboard.press("Enter")
    expect(page.get_by_role("alert")).to_contain_text("Two tariffs are named")
    second.get_by_label("Name").fill("2027")
    page.keyboard.press("Enter")
    expect(price).to_have_attribute("aria-invalid", "true")
    look("study-new", errors=1)
    price.fill("48")
    page.keyboard.press("Enter")

    expect(page.get_by_role("heading", name=f"Winners and losers under {MARKUP}")).to_be_visible()
    changes = figures(page, "Changes")
    assert {name: [Decimal(row[at]) for at in (0, 3, 4)] for name, row in changes.items()} == {
        name: [after[name] - before[name], before[name], after[name]] for name in before
    }
    listed = [Decimal(row[0]) for row in changes.values()]
    assert listed == sorted(listed, key=abs, reverse=True) != sorted(listed, reverse=True)
    assert figures(page, "Tariffs")["2027"][:2] == [str(sum(before.values())), "0.00"]
    tab_to(rows_of(page, "Changes").get_by_role("link", name=MARKUP))
    expect(page.get_by_role("heading", name=f"{MARKUP}, by day")).to_be_in_viewport()
    tab_to(page.get_by_text("As a table"))
    days = figures(page, "Days")
    assert [Decimal(row[2]) for row in days.values()] == [after[MARKUP] / 3] * 3
    look("study")
    rows = saved_rows(link(page, "Download CSV").first)
    assert Counter(row["tariff"] for row in rows) == {MARKUP: 6, "2027": 6}

    link(page, "Change the tariffs and study again").click()
    expect(price).to_have_value("48")
    second.get_by_role("button", name="Remove this tariff").click()
    page.get_by_label("Periods to sample").fill("2")
    page.keyboard.press("Enter")
    expect(page.get_by_text("These are estimates, from 2 of 3 periods.")).to_be_visible()
    expect(button(page, "± two standard errors")).to_be_visible()
    look("study-sampled")
    tab_to(link(page, "All studies"))
    expect(link(page, f"{MARKUP}, 2027")).to_be_visible()
    look("studies")


def test_a_factor_set_is_made_read_and_then_studied(page, sign_in, look, service, settled):
    sign_in(at="#/factor-sets?market=zoned")
    tab_to(link(page, "New set"))
    page.get_by_label("Scale").fill("0.5")
    page.get_by_label("Reference").select_option("bus")
    page.get_by_role("combobox", name="Reference bus").fill("s1")
    page.keyboard.press("Enter")
    tab_to(page.get_by_label("A factor for each season"), "Space")
    page.get_by_label("March").fill(MARKUP)
    look("factor-set-new")
    tab_to(button(page, "Make the set"))

    factors = figures(page, "Factors")
    (listed,) = service.get("/v1/factor-sets?market=zoned")["items"]
    result = service.get(f"/v1/factor-sets/{listed['id']}")["result"]
    assert (result["scale"], result["reference"]) == (0.5, {"bus": "S1"})
    assert result["seasons"] == {
        **{"winter": [1, 2, 12], MARKUP: [3], "spring": [4, 5]},
        **{"summer": [6, 7, 8], "autumn": [9, 10, 11]},
    }
    assert factors[MARKUP][:5] == ["0.00000"] * 3 + ["1.00000", "0.00000"]  # at the reference
    hydro = by_id(saved_rows(link(page, "Download CSV")))["hydro"]
    names = ("factor", "min", "max", "mlf", "tlf")
    assert factors["hydro"][:5] == [f"{float(hydro[name]):.5f}" for name in names]
    expect(page.get_by_text(f"{result['backtest']['loss']['mwh']:.3f} MWh")).to_be_visible()
    find(page, "Find on the map", "hydro")
    expect(page.get_by_text(f"unit hydro has {100 * float(hydro['factor']):.2f}%")).to_be_visible()
    look("factor-set")

    tab_to(link(page, "Study who would gain and lose by it"))
    button(page, "Start the study").click()
    expect(page.get_by_text("Winners and losers under By loss factors")).to_be_visible()
    assert Decimal(figures(page, "Changes")["hydro"][0]) != 0
    page.goto("/#/factor-sets?market=zoned")
    expect(rows_of(page, "Factor sets")).to_contain_text("Bus S1")
