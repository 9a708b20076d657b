"""The main paths through the console. Expected figures come from the API's own JSON."""

import re
from decimal import Decimal

from playwright.sync_api import expect

from tests.support.browser import MARKUP, button, drop, figures, link, rows_of, saved_rows, tab_to
from tests.support.grids import ROOT, example, matpower_path, submission
from tests.support.register import direct, open_market
from tests.support.results import by_id


def total_of(settlement, participant):
    return Decimal(by_id(settlement["statement"]["participants"])[participant]["total"])


def test_a_wrong_key_is_refused_and_signing_out_ends_the_session(page, look, service):
    page.goto("/#/charges?market=none")
    page.get_by_label("Key").fill("not a kéy ✓")
    page.keyboard.press("Enter")
    expect(page.get_by_role("alert")).to_contain_text("not known")
    look("sign-in", errors=1)
    wanted = {"name": "a test", "role": "participant", "participant": "nobody"}
    page.get_by_label("Key").fill(service.call("/v1/keys", wanted)[1]["key"])
    page.keyboard.press("Enter")
    expect(page.get_by_role("heading", name="Charges for a month")).to_be_visible()
    link(page, "My bill").click()
    expect(page.get_by_text("Nothing has been settled yet")).to_be_visible()
    assert page.evaluate("[document.cookie, localStorage.length, sessionStorage.length]") == [
        "",
        0,
        0,
    ]
    page.get_by_role("button", name="Sign out").click()
    expect(page.get_by_label("Key")).to_be_visible()
    assert page.request.get("/v1/methods").status == 401


def test_why_a_charge_doubled_is_two_clicks_away(page, sign_in, look, day):
    sign_in(at="#/settlements?market=north")
    expect(page.get_by_text("24 periods billed, 0 gaps")).to_be_visible()
    link(page, "14:00–15:00").click()
    expect(rows_of(page, "Charges")).to_have_count(4)
    look("statement")
    link(page, "steelworks").click()
    before, after = (total_of(day[hour], "steelworks") for hour in (13, 14))
    assert after > 2 * before
    expect(page.get_by_text(f"From {before} to {after} EUR: +{after - before}")).to_be_visible()
    expect(rows_of(page, "Inputs that differ").first).to_have_text(
        re.compile("^Branch 3-5.*out of service$")
    )
    expect(rows_of(page, "Inputs that differ").nth(1)).to_have_text(
        "Reading of L5, MWh (its own)4470"
    )
    expect(page.get_by_role("img", name="The change by branch")).to_be_visible()
    expect(rows_of(page, "Charges by branch").filter(has_text="Unaccounted power")).to_be_visible()
    look("participant")
    page.locator(".columns").get_by_text("As a table").click()
    moved = [float(row[0]) for row in figures(page, "Change by branch").values()]
    assert moved == sorted(moved, key=abs, reverse=True) != sorted(moved, reverse=True)
    chart = page.get_by_role("img", name="Charges over time")
    chart.click(position={"x": chart.bounding_box()["width"] - 25, "y": 150})
    expect(page.get_by_text("23:00–24:00 (UTC)")).to_be_visible()


def test_the_keyboard_sorts_a_statement_and_saves_its_csv(page, sign_in, day):
    sign_in("billing", at=f"#/statement?settlement={day[0]['id']}")
    rows = day[0]["statement"]["participants"]
    names = rows_of(page, "Charges").locator("td:first-child")
    expect(names).to_have_text([r["id"] for r in sorted(rows, key=lambda r: -float(r["total"]))])

    tab_to(button(page, "TRM").first)
    by_trm = sorted(rows, key=lambda row: -float(row["trm"]["charge"]))
    expect(names).to_have_text([row["id"] for row in by_trm])
    lines = saved_rows(link(page, "Download CSV").first)
    assert [(r["id"], r["total"]) for r in lines] == [(r["id"], r["total"]) for r in rows]


def test_a_day_shows_gaps_revisions_failures_and_live_progress(page, sign_in, look, service):
    first = service.settle(direct(1, market="mixed"))
    corrected = direct(1, market="mixed", revises=first["id"], run="R1")
    corrected["readings"][4]["mwh"] = 75
    second, heavy = service.settle(corrected), direct(2, market="mixed")
    heavy["readings"][3]["mwh"] = 70_000
    service.call("/v1/settlements", heavy, Prefer="wait=60")
    sign_in(at="#/settlements?market=mixed&day=2026-03-02")
    grid = service.call("/v1/networks", matpower_path("case118").read_bytes())[1]["id"]
    endless = {"method": "shapley", "options": {"target_error": 1e-6, "max_samples": 50_000}}
    service.call("/v1/settlements", submission(grid, market="mixed", loss=endless))
    shown = ["00:00–01:00.*gap", "succeeded2 · R1", "superseded", "failed.*converge", "gap"]
    expect(rows_of(page, "Periods")).to_have_text(
        [*map(re.compile, [*shown, r"running.*\d of \d"])]
    )
    look("settlements")
    link(page, "13:00–14:00").click()
    expect(page.get_by_role("progressbar")).to_be_visible()
    look("running")
    page.get_by_role("button", name="Cancel it").click()
    expect(page.get_by_role("alert")).to_contain_text("cancelled")
    page.goto(f"/#/participant?settlement={second['id']}&participant=steelworks")
    before, after = (total_of(each, "steelworks") for each in (first, second))
    expect(page.get_by_text(f"From {before} to {after} USD")).to_be_visible()
    failed = service.call(
        "/v1/settlements", heavy | {"period": first["period"], "revises": second["id"]}
    )
    page.goto(f"/#/statement?settlement={failed[1]['id']}")
    link(page, "the revision before it").click()
    expect(page.locator(".cards")).to_contain_text(
        f"{Decimal(second['statement']['totals']['total']):,}"
    )
    page.goto("/#/statement?settlement=stl_0")
    expect(page.get_by_role("alert")).to_contain_text("stl_0")
    look("error", errors=1)


def test_methods_stand_side_by_side(page, sign_in, look, day):
    sign_in("submitter", at=f"#/methods?settlement={day[14]['id']}&participant=steelworks")
    look("methods-choice")
    page.get_by_role("button", name="Compare all that apply").click()
    expect(page.get_by_role("columnheader", name="shapley", exact=True)).to_be_visible()
    look("methods")
    link(page, "Compare other methods").click()
    for method in ("tracing", "pro_rata"):
        page.get_by_role("checkbox", name=re.compile(f"^{method} for")).check()
    page.get_by_role("button", name="Compare those ticked").click()
    page.get_by_role("combobox", name="Charge").first.select_option("total")
    headers = ["Participant", "Spread", "tracing (as settled)", "pro rata"]
    expect(page.get_by_role("columnheader")).to_have_text(headers)
    own = rows_of(page, "Charges by method").filter(has_text="steelworks")
    expect(own).to_contain_text(str(total_of(day[14], "steelworks")))
    # The map keeps a participant while it steps, also to a period in which that has no bill.
    page.goto(page.url.replace("steelworks", "gone"))
    dearest = max(day[14]["statement"]["participants"], key=lambda row: Decimal(row["total"]))
    expect(page.get_by_role("heading", name=f"What {dearest['id']} would pay")).to_be_visible()


def test_a_month_adds_up_and_leads_to_a_participants_dearest_period(page, sign_in, look, day):
    sign_in("billing", at="#/charges?market=north")
    owed = sum(Decimal(each["statement"]["totals"]["total"]) for each in day)
    expect(page.locator("tfoot")).to_contain_text(f"{owed:,}")
    expect(page.get_by_text("This month has 2 gaps")).to_be_visible()
    look("charges")
    link(page, "steelworks").click()
    dearest = max(day, key=lambda each: total_of(each, "steelworks"))
    expect(page).to_have_url(re.compile(dearest["id"]))
    look("participant-month")


def test_an_example_is_tried_and_a_sampled_game_has_error_bars(page, sign_in, look):
    sign_in("submitter", at="#/try")
    page.get_by_label("Example").select_option("case30")
    page.get_by_role("group", name="Loss").get_by_label("Method").select_option("shapley")
    page.get_by_label("Basis").select_option("length")
    page.get_by_role("button", name="Settle a draft").click()
    expect(page.get_by_role("alert")).to_contain_text("no branch in service has 'length_km'")
    look("try", errors=1)
    page.get_by_label("Basis").select_option("impedance")
    page.get_by_role("button", name="Settle a draft").click()
    expect(page.get_by_role("img", name="Values, with error bars")).to_be_visible()
    expect(page.locator(".cards")).to_contain_text("122.19")  # MATPOWER's 2.4438 MW, at 50
    look("sampled")
    link(page.get_by_label("This period"), "Map").click()
    expect(page.get_by_role("application", name="30 buses and 41 branches")).to_be_visible()


def test_a_file_with_thousands_of_participants_stays_usable(page, sign_in, look):
    sign_in(at="#/try")
    page.get_by_label("Or drop in a file").set_input_files(matpower_path("case9241pegase"))
    page.get_by_role("button", name="Settle a draft").click()
    expect(rows_of(page, "Charges")).to_have_count(25)
    look("large-statement")
    payer = rows_of(page, "Charges").locator("a").nth(20).text_content()
    page.get_by_label("Find in Charges").fill(payer)
    link(page, payer).click()
    expect(page.get_by_role("img", name="Charges by branch")).to_be_visible()
    link(page.get_by_label("This period"), "Map").click()
    expect(page.get_by_role("application", name="9,241 buses and 16,049 branches")).to_be_visible()
    expect(page.get_by_role("list", name="Marks")).to_contain_text(f"units of {payer}")
    look("large-grid")


def test_names_that_are_markup_stay_text(page, sign_in, look, service):
    renamed = {"market": MARKUP, "owners": {"L5": MARKUP}, "run": MARKUP}
    documents = [direct(hour, **renamed) for hour in (1, 2)]
    for document in documents:
        document["network"]["branches"][2]["id"] = MARKUP
        document["network"]["buses"][4]["name"] = MARKUP
        service.settle(document)
    sign_in(at="#/settlements")
    link(page, "02:00–03:00").click()
    link(page, MARKUP).click()
    expect(page.get_by_role("heading", level=1)).to_have_text(MARKUP)
    expect(page.get_by_text("Its total is the same")).to_be_visible()
    link(page, MARKUP).click()
    expect(page.get_by_role("heading", name=f"Who uses branch {MARKUP}")).to_be_visible()
    expect(rows_of(page, "Users of the branch").filter(has_text=MARKUP)).to_have_count(1)
    look("markup")
    expect(page.locator("main img")).to_have_count(0)


def test_a_participant_sees_only_its_own_figures(page, sign_in, look, day, service):
    answers = []
    page.on("response", lambda answer: "/v1/" in answer.url and answers.append(answer.url))
    key = sign_in("participant", "steelworks", at="#/settlements?market=north")
    link(page, "14:00–15:00").click()
    for tab, shown in (
        ("Statement", "Who pays"),
        ("Participant", "times as much"),
        ("Map", "Its traced flows"),
    ):
        link(page.get_by_label("This period"), tab).click()
        expect(page.get_by_text(shown).first).to_be_visible()
        look(f"own-{tab.lower()}")
    assert not re.search("city|hydro|L4", "".join(page.request.get(url).text() for url in answers))
    expect(page.get_by_role("link", name=re.compile("Methods|Try it"))).to_have_count(0)
    page.goto(f"/#/participant?settlement={day[14]['id']}&participant=city")
    expect(page.get_by_role("alert")).to_contain_text("only the charges of 'steelworks'")
    page.request.delete(f"/v1/keys/{key['id']}", headers={"Authorization": f"Bearer {service.key}"})
    link(page, "Charges").click()
    expect(page.get_by_label("Key")).to_be_visible()


def test_days_follow_the_chosen_time_zone_across_a_change_of_the_clocks(
    page, sign_in, look, service
):
    for start, minutes in (("24T21", 120), ("25T00", 60), ("25T01", 60)):
        period = {"start": f"2026-10-{start}:00:00Z", "minutes": minutes}
        document = example() | {"market": "autumn", "period": period}
        del document["readings"]
        service.settle(document)
    sign_in(at="#/settlements?market=autumn&day=2026-10-25")
    periods = rows_of(page, "Periods").locator("td:first-child")
    expect(periods).to_have_text(["00:00–01:00", "01:00–02:00", "02:00–24:00"])
    page.get_by_label("Time zone").select_option("Europe/Berlin")
    expect(periods).to_have_text(
        [
            "24 Oct 2026, 23:00 to 25 Oct 2026, 01:00 CEST",
            "01:00 CEST–02:00 CEST",
            "02:00 CEST–02:00 CET",
            "02:00 CET–03:00 CET",
            "03:00 CET–24:00",
        ]
    )
    look("autumn")

    # One that the browser no longer knows is dropped.
    page.evaluate("localStorage.setItem('timeZone', 'Europe/Atlantis')")
    page.reload()
    expect(periods).to_have_text(["00:00–01:00", "01:00–02:00", "02:00–24:00"])

    # A day's bar leads to that day on the market's clock, where the browser's is still on 2 March.
    open_market(service, "east", timezone="Asia/Tokyo")
    service.settle(direct(16, market="east"))
    page.goto("/#/participant?market=east&participant=city&day=2026-03-03")
    expect(page.locator(".subtitle")).to_contain_text("3 Mar 2026, 01:00–02:00 (Asia/Tokyo)")


def test_a_dropped_submission_keeps_its_tariff_and_stands_beside_the_methods(page, sign_in, look):
    sign_in(at="#/try")

    def settle(name):
        drop(page, name, (ROOT / "examples" / name).read_text())
        expect(page.get_by_label("Example").locator("option:checked")).to_have_text(name)
        expect(page.get_by_label("Use the file's own tariff")).to_be_checked()
        page.get_by_role("button", name="Settle a draft").click()

    settle("day.json")
    expect(page.get_by_role("alert")).to_contain_text("This is a batch")
    look("try-file", errors=1)
    settle("six-bus.json")
    expect(page.locator(".cards")).to_contain_text("1,077.75USD")
    expect(page.locator(".cards")).to_contain_text("with −0.046 MW unaccounted")
    link(page, "Methods").click()
    page.get_by_role("checkbox", name=re.compile("^zbus for")).check()
    page.get_by_role("button", name="Compare those ticked").click()
    expect(page.get_by_role("columnheader")).to_have_text(
        ["Participant", "Spread", "as settled", "zbus"]
    )
