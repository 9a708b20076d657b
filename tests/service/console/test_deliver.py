"""Delivering meter files. What was stored is read back from the API."""

import csv
import io
from urllib.parse import urlencode

from playwright.sync_api import expect

from tests.support.browser import MARKUP, button, cells, drop, file, link, rows_of, tab_to
from tests.support.register import MWH, at, open_market, rows

PLOTTED = "() => Object.values(Chart.instances).flatMap((c) => c.data.datasets.map((d) => d.data))"


def new_market(service, name, **settings):
    """On Berlin's clock. L4 has a meter whose name looks like markup, and that counts twice."""
    meters = [{"meter": MARKUP, "unit": "L4", "factor": 2}]
    return open_market(service, name, {"meters": meters}, timezone="Europe/Berlin", **settings)


def hour(number, mwh):
    return {"periods": [{"period": {"start": at(number)}, "readings": rows(mwh)}]}


def metered(mwh):
    return {MARKUP: mwh["L4"] / 2} | {unit: value for unit, value in mwh.items() if unit != "L4"}


def as_csv(*lines):
    csv.writer(text := io.StringIO()).writerows(lines)
    return text.getvalue()


def heading(page, name):
    return page.get_by_role("heading", name=name, exact=True)


def test_doubts_are_answered_and_the_effect_is_shown_before_it_is_sent(
    page, sign_in, look, service
):
    name = f"deliver {MARKUP}"
    path, day = new_market(service, name), {"from": at(0), "to": at(24)}
    service.call(f"{path}/readings", hour(0, metered(MWH)))
    assert service.call(f"{path}/settle", day, Prefer="wait=120")[1]["status"] == "succeeded"
    text = as_csv(
        ["start", MARKUP, "G1", "G2", "G3", "L5", "L6", "<b>spare</b>"],
        ["02/03/2026 01:00", 35500, 108400, 50000, 60000, 70000, 70000, 1],
        ["02/03/2026 02:00", 35000, 108400, 50000, 60000, -70000, 70000, 1],
        ["02/03/2026 03:00", 35000, 108400, 50000, 60000, -70000, 70000, 1],
        ["02/03/2026 05:00", 30000, "", "", "", "", "", 1],
    )
    sign_in(at=f"#/deliver?{urlencode({'market': name})}")
    page.get_by_label("Drop in meter files").set_input_files(file("<i>march.csv", text))

    expect(heading(page, "What unit are the values in?")).to_be_focused()
    expect(page.get_by_text("A header in <i>march.csv does not say.")).to_be_visible()
    expect(page.get_by_text("set 'quantity'")).to_be_hidden()
    look("deliver-question")
    tab_to(button(page, "MWh: the energy of each period"))
    expect(page.get_by_role("heading", name="does not know")).to_be_focused()
    tab_to(page.get_by_role("button", name="Leave out '<b>spare</b>'"))
    tab_to(button(page, "Day, month, year: 2 March 2026"))
    expect(page.get_by_role("note").filter(has_text="An unusually large value")).to_be_visible()
    page.get_by_role("button", name="Undo What unit").click()
    tab_to(button(page, "kWh: the energy of each period"))

    expect(heading(page, "What it would do")).to_be_focused()
    expect(page.get_by_role("list", name="Its periods").get_by_role("listitem")).to_contain_text(
        [
            "1 stale 2 Mar 2026, 01:00–02:00",
            "2 ready 2 Mar 2026, 02:00–04:00",
            "1 waiting 2 Mar 2026, 05:00–06:00",
        ]
    )
    expect(page.get_by_role("note").filter(has_text="A sign may be wrong")).to_contain_text(
        "in 2 periods"
    )
    assert [MARKUP, "load L4 × 2", "4", "135.500"] in cells(page, "Meters")
    assert cells(page, "Changed values") == [
        [MARKUP, "2 Mar 2026, 01:00", "35.000 MWh", "35.500 MWh"]
    ]
    load, generation = page.evaluate(PLOTTED)
    assert (load[:3], load[4], generation[:3]) == ([211, 70, 70], 60, [218.4] * 3)
    look("deliver-preview")
    page.get_by_role("combobox", name="Show a meter").fill("L4")
    page.keyboard.press("Enter")
    expect(page.get_by_role("img", name=MARKUP)).to_be_visible()
    tab_to(page.get_by_text("The figures"))
    expect(rows_of(page, MARKUP).locator("td:last-child")).to_have_text(
        ["35.500", "35.000", "35.000", "30.000"]
    )
    assert len(service.get(f"{path}/deliveries")["items"]) == 1

    # Meanwhile the last hour's other meters come in, with one that this file has too.
    service.call(f"{path}/readings", hour(4, metered(MWH)))
    tab_to(button(page, "Deliver…"))
    tab_to(button(page, "Deliver"))
    expect(page.get_by_role("dialog").get_by_role("alert")).to_contain_text("since the preview")
    page.keyboard.press("Escape")
    expect(rows_of(page, "Changed values")).to_have_count(2)
    tab_to(button(page, "Deliver…"))
    expect(page.get_by_role("dialog")).to_contain_text("1 settled period would become stale")
    look("deliver-confirm")
    tab_to(button(page, "Deliver"))

    expect(heading(page, "Delivered")).to_be_focused()
    expect(rows_of(page, "Earlier deliveries")).to_have_count(3)
    files, _, *rest = cells(page, "Earlier deliveries")[0]
    assert (files, rest) == ("<i>march.csv", ["a test", "4", "12", "2", "5"])
    look("deliver-done")
    states = [p["state"] for p in service.get(f"{path}/periods?{urlencode(day)}")["items"]]
    assert states[:5] == ["stale", "ready", "ready", "waiting", "ready"]
    stored = service.get(f"{path}/readings?{urlencode(day | {'unit': MARKUP})}")["items"]
    assert [(row["start"], row["mwh"]) for row in stored if row["is_latest"]] == [
        (at(0), 35.5),
        (at(1), 35),
        (at(2), 35),
        (at(4), 30),
    ]
    tab_to(link(page, "Go on to settle"))
    page.wait_for_url("**/#/resettle?*month=2026-03")


def test_a_meter_agent_delivers_and_sees_only_what_it_sent(page, sign_in, look, service):
    path = new_market(service, "agents", auto_settle=True)
    service.call(f"{path}/readings", hour(0, {MARKUP: 35, "G1": 108.4, "G2": 50, "G3": 60}))
    sign_in("meter_agent", at="#/?market=agents")
    expect(page.get_by_text("This key has made none yet.")).to_be_visible()

    drop(page, "loads.csv", "start,L5 (MWh),L6 (MWh)\n2026-03-02 00:00,70,lots\n")
    expect(page.get_by_role("alert")).to_contain_text("Line 2")
    drop(page, "loads.csv", "start,L5,L6\n2026-03-02 00:00,70,70\n")
    tab_to(button(page, "MWh: the energy of each period"))
    expect(page.get_by_text("on the market's clock, Europe/Berlin")).to_be_visible()
    page.get_by_text("How to read the files", exact=True).click()
    page.get_by_label("Timezone").fill("Atlantis")
    page.keyboard.press("Enter")
    expect(page.get_by_label("Timezone", exact=True)).to_have_attribute("aria-invalid", "true")
    look("deliver-options", errors=1)
    page.get_by_label("Timezone", exact=True).fill("UTC")
    page.keyboard.press("Enter")
    expect(page.get_by_text("Some periods would be billed at once.")).to_be_visible()
    assert cells(page, "Meters") == [["L5", "1", "70.000"], ["L6", "1", "70.000"]]
    look("deliver-agent")
    tab_to(button(page, "Deliver…"))
    tab_to(button(page, "Deliver"))
    expect(page.get_by_text("are being settled")).to_be_visible()

    # An answer does not carry over to a file that it was not given for.
    drop(page, "more.csv", "start,L5\n2026-03-02 02:00,70\n")
    tab_to(button(page, "MWh: the energy of each period"))
    expect(heading(page, "What it would do")).to_be_visible()
    drop(page, "other.csv", "start,L6\n2026-03-02 02:00,70000\n")
    expect(page.get_by_text("The answer holds for every file")).to_be_visible()
    for name in ("more.csv", "other.csv"):
        button(page, f"Remove {name}").click()
    page.get_by_label("Drop in meter files").set_input_files(file("a.json", hour(0, {"L5": 70})))
    expect(page.get_by_text("It changes nothing.")).to_be_visible()
    assert [row[0::2] for row in cells(page, "Earlier deliveries")] == [
        ["loads.csv", "this key", "2", "0"]
    ]
