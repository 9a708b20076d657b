"""The map. Its canvas is read as a reader would: a colour is looked up in the legend."""

import io
import re
from decimal import Decimal
from urllib.parse import parse_qsl

import pytest
from PIL import Image
from playwright.sync_api import expect

from tests.support.browser import MARKUP, button, find, link, rows_of, tab_to
from tests.support.grids import example
from tests.support.results import by_id
from tests.support.servers import eventually

# On the equator, where a degree is 111.2 km both ways. Their centre is at 0°, 0°.
DEGREES_EAST_NORTH = {
    "1": (-1.0, 0.1),
    "2": (-0.2, 0.5),
    "3": (0.7, 0.5),
    "4": (-0.6, -0.5),
    "5": (0.1, -0.5),
    "6": (1.0, -0.1),
}
KM_PER_DEGREE, KM_PER_PIXEL = 111.2, 0.35
VIEW = f"0,0,{KM_PER_PIXEL}"
SWATCHES = r"""keys => keys.map(key => [
    key.parentNode.textContent, getComputedStyle(key).backgroundColor.match(/\d+/g).map(Number),
])"""


@pytest.fixture(scope="module")
def periods(service):
    """Three, across midnight. The last has branch 2-3 out, and is not the last to be sent."""
    settled = {}
    for start in ("03T00", "02T22", "02T23"):
        period = {"start": f"2026-03-{start}:00:00Z", "minutes": 60}
        document = example() | {"market": "map", "period": period, "owners": {"L6": MARKUP}}
        network = document["network"]
        for bus in network["buses"]:
            east, north = DEGREES_EAST_NORTH[bus["id"]]
            bus |= {"longitude": east, "latitude": north, "zone": MARKUP if east > 0 else "west"}
        network["buses"][3]["name"] = MARKUP
        network["branches"][3]["in_service"] = start != "03T00"
        settled[start] = service.settle(document)
    return [settled[start] for start in sorted(settled)]


def pixel_of(page, bus, towards=None):
    """In the map, at VIEW: the bus, or a third of the way from it to another."""
    box = page.get_by_role("application").bounding_box()
    here, there = (complex(*DEGREES_EAST_NORTH[each]) for each in (bus, towards or bus))
    place = (here + (there - here) / 3) * KM_PER_DEGREE / KM_PER_PIXEL
    return {"x": box["width"] / 2 + place.real, "y": box["height"] / 2 - place.imag}


def key_at(page, *place):
    """The legend's words for the colour that is drawn there, or None."""
    picture = Image.open(io.BytesIO(page.get_by_role("application").screenshot())).convert("RGB")
    drawn = picture.getpixel(tuple(map(int, pixel_of(page, *place).values())))
    keys = page.get_by_role("list", name="Legend").locator("i").evaluate_all(SWATCHES)
    return next((text for text, colour in keys if drawn == pytest.approx(colour, abs=6)), None)


def assert_drawn_as(page, value, *place):
    words = eventually(lambda: key_at(page, *place), 20).replace("−", "-")
    low, _, high = words.replace("up to", "-inf to").replace("over ", "").partition(" to ")
    assert float(low) < value <= float(high or "inf")


def colour_by(page, label):
    page.get_by_label("Colour by").select_option(label=label)
    expect(page.get_by_role("list", name="Legend")).to_contain_text(label)


def address(page):
    return dict(parse_qsl(page.evaluate("location.hash").partition("?")[2]))


def test_colours_mean_the_figures_and_a_branch_shows_who_pays(
    page, sign_in, look, service, periods
):
    path = f"/v1/settlements/{periods[0]['id']}"
    branch = service.get(f"{path}/branches/1-4")
    sign_in("billing", at=f"#/grid?settlement={periods[0]['id']}&view={VIEW}")
    expect(page.get_by_role("application", name="6 buses and 11 branches")).to_be_visible()
    assert_drawn_as(page, 100 * branch["p_from_mw"] / 60, "1", "4")
    colour_by(page, "Loss")
    assert_drawn_as(page, branch["loss_mw"], "1", "4")
    colour_by(page, "Loss factor")
    factor = by_id(service.get(f"{path}/loss-factors")["items"])["5"]["loss_factor"]
    assert_drawn_as(page, 100 * factor, "5")
    colour_by(page, "Charge per MWh")
    steelworks = by_id(periods[0]["statement"]["participants"])["steelworks"]
    assert_drawn_as(page, float(steelworks["total"]) / 70, "5")
    colour_by(page, "Zone")
    assert [key_at(page, bus) for bus in "16"] == ["west", MARKUP]

    page.get_by_role("application").hover(position=pixel_of(page, "4"))
    expect(page.locator(".map-tip")).to_contain_text(f"{MARKUP}Load: 70.0 MW")
    page.get_by_role("application").click(position=pixel_of(page, "1", "4"))
    paying = [share for share in branch["shares"] if Decimal(share["cost"])]
    paying.sort(key=lambda share: -Decimal(share["cost"]))
    assert sum(Decimal(share["cost"]) for share in paying) == Decimal(branch["cost"])
    expect(page.get_by_role("list", name="Who pays its cost").locator("li")).to_have_text(
        [f"{share['participant']}{share['cost']} USD" for share in paying]
    )
    traced = service.get(f"{path}/traced-flows?branch=1-4")["items"]
    for row in traced:
        expect(
            rows_of(page, "Users of the branch").filter(has_text=row["participant"])
        ).to_contain_text(f"{row['supplied_mw']:.3f}{row['drawn_mw']:.3f}")
    assert {"hydro", "city"} <= {row["participant"] for row in traced}
    look("map-branch")
    expect(page.locator("main img")).to_have_count(0)


def test_the_keyboard_finds_lights_up_steps_and_pans(page, sign_in, look, service, periods):
    sign_in(at=f"#/grid?market=map&view={VIEW}")
    details = page.get_by_role("region", name="Details")
    expect(details).to_contain_text("Out of service2-3")
    expect(button(page, "Next period")).to_be_disabled()
    for text, title in (("G3", "Bus 3"), ("2-6", "Branch 2-6"), ("4", "Bus 4"), (MARKUP, MARKUP)):
        find(page, "Find on the map", text)
        expect(details.get_by_role("heading", level=2)).to_have_text(title)

    # The participant stays chosen, back over midnight and then along the day.
    bills = [by_id(each["statement"]["participants"])[MARKUP]["total"] for each in periods]
    assert bills[2] != bills[1]
    expect(details).to_contain_text(f"Pays{bills[2]} USD")
    tab_to(button(page, "Previous period"))
    expect(details).to_contain_text(f"Pays{bills[1]} USD")
    tab_to(page.get_by_role("slider"), "ArrowLeft")
    expect(page.locator(".subtitle")).to_contain_text("2 Mar 2026, 22:00–23:00")
    assert address(page)["settlement"] == periods[0]["id"]
    page.get_by_label("Day", exact=True).fill("2026-03-09")
    expect(page.get_by_role("alert")).to_contain_text("Nothing is billed on 9 Mar 2026")

    tab_to(page.get_by_role("application"), "Home")
    eventually(lambda: "view" not in address(page))
    page.keyboard.press("+")
    east, _, km = map(float, eventually(lambda: address(page).get("view")).split(","))
    page.keyboard.press("ArrowRight")
    eventually(lambda: float(address(page)["view"].split(",")[0]) > east + 100 * km)

    path = f"/v1/settlements/{periods[0]['id']}"
    traced = service.get(f"{path}/traced-flows?participant=steelworks")["items"]
    flow = next(row for row in traced if row["branch"] == "1-5")
    page.goto(f"/#/grid?settlement={periods[0]['id']}&participant=steelworks&view={VIEW}")
    expect(rows_of(page, "Branches").first).to_contain_text(f"1-50.000{flow['drawn_mw']:.3f}")
    whole_mw = service.get(f"{path}/branches/1-5")["p_from_mw"]
    assert_drawn_as(page, 100 * flow["drawn_mw"] / whole_mw, "1", "5")
    assert "3-6" not in {row["branch"] for row in traced}
    assert key_at(page, "3", "6") is None
    look("map-participant")
    tab_to(link(details, "1-5"))
    expect(details).to_be_focused()
    expect(details).to_contain_text(f"Drawn by steelworks{flow['drawn_mw']:.1f} MW")
    page.go_back()
    expect(details.get_by_role("heading", level=2)).to_have_text("steelworks")


def test_a_participant_is_sent_only_its_own_part_of_the_map(page, sign_in, look, service, periods):
    asked = []
    page.on("request", lambda request: "/v1/" in request.url and asked.append(request.url))
    sign_in("participant", "city", at="#/grid?market=map&participant=hydro")
    details = page.get_by_role("region", name="Details")
    expect(details.get_by_role("heading", level=2)).to_have_text("city")
    button(page, "Previous period").click()
    expect(page.locator(".subtitle")).to_contain_text("23:00–24:00")
    traced = service.get(f"/v1/settlements/{periods[1]['id']}/traced-flows?participant=city")
    own = [row["branch"] for row in traced["items"]]
    expect(rows_of(page, "Branches").locator("td:first-child")).to_have_text(own)
    assert 0 < len(own) < 11
    find(page, "Find on the map", "steelworks")
    expect(page.get_by_text("Nothing matches.", exact=True)).to_be_visible()
    find(page, "Find on the map", own[0])
    expect(details).to_contain_text("Drawn by city")
    look("map-own")
    # The list of markets is left out: other tests charge the city in markets named like markup.
    sent = "".join(page.request.get(url).text() for url in set(asked) if "/markets?" not in url)
    assert "L4" in sent
    assert not re.search("steelworks|hydro|onerror|west|L5|G1", sent)


def test_a_market_whose_only_period_failed_leads_on_to_the_others(page, sign_in, service, periods):
    heavy = example() | {"market": "map-failed"}
    heavy["readings"][3]["mwh"] = 70_000
    service.call("/v1/settlements", heavy, Prefer="wait=60")
    sign_in(at="#/grid?market=map-failed")
    expect(page.get_by_text("The grid appears here once a period is settled")).to_be_visible()
    page.get_by_label("Market").select_option("map")
    expect(page.get_by_role("application")).to_be_visible()
