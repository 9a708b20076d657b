"""The calendar, and settling from it. Expected money comes from the library, with no register."""

import re
from decimal import Decimal
from urllib.parse import urlencode

from playwright.sync_api import expect

from tests.support.browser import MARKUP, button, figures, link, rows_of, saved_rows, tab_to
from tests.support.grids import matpower_path
from tests.support.register import EVER, MWH, at, direct, open_market, owed, rows

CORRECTED, UNSOLVABLE = MWH | {"G1": 110.4, "L5": 72}, MWH | {"G1": 9108.4, "L5": 9000}
UNBALANCED = CORRECTED | {"G1": 160}


class Market:
    def __init__(self, service, name, timezone="UTC", minutes=60, terms=None):
        self.service, self.name = service, name
        self.path = open_market(service, name, terms, timezone=timezone, minutes=minutes)

    def post(self, route, body):
        status, answer = self.service.call(f"{self.path}/{route}", body, Prefer="wait=60")
        assert status < 300, answer
        return answer

    def deliver(self, by_start):
        periods = [{"period": {"start": s}, "readings": rows(mwh)} for s, mwh in by_start.items()]
        self.post("readings", {"periods": periods})

    def charged(self):
        charges = self.service.get(f"/v1/charges?{urlencode(EVER | {'market': self.name})}")
        return {row["participant"]: Decimal(row["total"]) for row in charges["items"]}

    def page(self, name, **query):
        return f"#/{name}?{urlencode(query | {'market': self.name})}"


def first_figures(page, table):
    """By participant, the amount in the column after its name."""
    return {name: Decimal(row[0]) for name, row in figures(page, table).items()}


def expect_counts(page, *counts):
    """Of the states that some period has."""
    shown = page.get_by_role("group", name="Periods by state").get_by_role("button", disabled=False)
    expect(shown).to_have_text([re.compile(rf"^\D{count}$") for count in counts])


def test_a_month_is_settled_and_resettled_as_it_was_previewed(page, sign_in, look, service):
    market, dialog = Market(service, f"settled {MARKUP}"), page.get_by_role("dialog")
    market.deliver({at(0): MWH, at(1): MWH, at(2): {"G1": 108.4}})
    sign_in("submitter", at=market.page("calendar"))
    expect_counts(page, "2 ready", "742 waiting")
    tab_to(link(page, "Preview and settle the month"))
    expect(page.get_by_text("2 periods ready.")).to_be_visible()
    page.get_by_label("Name of the run").fill(MARKUP)
    look("settle-choice")
    tab_to(button(page, "Preview"))
    before = owed(direct(0), direct(1))
    assert first_figures(page, "Charges in USD") == before
    button(page, "Settle…").press("Enter")
    expect(dialog).to_contain_text(f"4 participants pay {sum(before.values()):,} USD in all")
    assert market.charged() == {}
    previewed = page.url
    tab_to(button(page, "Settle 2 periods"))
    expect(page.get_by_role("heading", name="Settled", exact=True)).to_be_visible()
    assert market.charged() == before
    page.goto(previewed)
    expect(page.get_by_text("Periods in it have been settled or withdrawn since")).to_be_visible()

    market.deliver({at(0): CORRECTED, at(3): MWH, at(4): UNSOLVABLE, at(5): MWH})
    oversold = {"contracts": [{"id": "c", "seller": "G2", "buyer": "L4", "p_mw": 60}]}
    market.post("entries", {"from": at(5), "to": at(6), "reason": "A contract", "set": oversold})
    sale = {"owners": {"G3": MARKUP}}
    market.post("entries", {"from": at(1), "to": at(2), "reason": MARKUP, "set": sale})
    link(page, "Calendar").click()
    button(page, "2 stale").click()
    page.get_by_role("application").press("Home")
    reasons = page.get_by_role("list", name="Reasons")
    expect(reasons).to_have_text("A meter delivery changed the readings of: 'G1', 'L5'.")
    page.keyboard.press("ArrowRight")
    expect(reasons).to_have_text(f"An entry changed its input: {MARKUP}. See the entry")
    look("calendar")
    link(page, "Settle this day").click()
    button(page, "Preview").click()
    button(page, "Settle…").click()

    # What comes between a preview and its confirmation is not billed unseen.
    market.deliver({at(3): UNBALANCED})
    button(page, "Settle 5 periods").click()
    expect(dialog.get_by_role("alert")).to_contain_text("out of date, so nothing is settled")
    look("settle-refused", errors=1)
    assert market.charged() == before
    button(page, "Go back").click()
    with page.expect_navigation():
        button(page, "Preview again").click()

    revised = [direct(0, CORRECTED), direct(1, **sale)]
    changes = {name: total - before.get(name, 0) for name, total in owed(*revised).items()}
    assert first_figures(page, "Changes in USD") == changes
    assert first_figures(page, "Charges in USD") == owed(direct(3, UNBALANCED))
    listed = list(first_figures(page, "Changes in USD").values())
    assert listed == sorted(listed, key=abs, reverse=True) != sorted(listed, reverse=True)
    buyer = rows_of(page, "Changes in USD").first
    expect(buyer).to_have_text(re.compile(f"^{re.escape(MARKUP)}.*An entry changed its input"))
    failures = ["04:00–05:00.*converge", "From 2 Mar 2026, 05:00.*60 MW under contract"]
    expect(rows_of(page, "Failed periods")).to_have_text([*map(re.compile, failures)])
    lines = saved_rows(link(page, "Download CSV").first)
    assert {line["participant"]: Decimal(line["change"]) for line in lines} == changes
    page.get_by_text("Period by period").click()
    expect(rows_of(page, "Revised periods")).to_have_count(2)
    warned = page.get_by_role("note").filter(has_text="kinds of warning")
    expect(warned.get_by_role("link")).to_have_count(0)
    tab_to(warned.get_by_text("Read the warnings"))
    batch = service.get("/v1/batches/" + re.search(r"preview=(\w+)", page.url)[1])
    expect(warned.get_by_role("listitem")).to_contain_text([w["detail"] for w in batch["warnings"]])
    look("settle-preview")
    button(page, "Settle…").click()
    expect(dialog).to_contain_text(f"pays {-changes['gas']:,} USD less")
    button(page, "Settle 5 periods").click()
    expect(page.get_by_role("heading", name="Partly settled")).to_be_visible()
    assert first_figures(page, "Changes in USD") == changes
    assert market.charged() == owed(*revised, direct(3, UNBALANCED))
    link(page, "See the calendar").click()
    expect_counts(page, "3 settled", "739 waiting", "2 failed")
    expect(reasons).to_contain_text("converge")


def test_five_minute_periods_keep_their_places_when_the_clocks_change(page, sign_in, look, service):
    market = Market(service, "five minutes", "Europe/Berlin", 5)
    mwh = {unit: value / 12 for unit, value in MWH.items()}
    # 02:30 comes twice on 25 October.
    market.deliver({"2026-10-25T00:30:00Z": mwh, "2026-10-25T01:30:00Z": {"G1": mwh["G1"]}})
    sign_in("billing", at=market.page("calendar"))
    expect_counts(page, "1 ready", "8,939 waiting")
    sheet, title = page.get_by_role("application"), page.get_by_role("heading", level=3)
    expect(sheet).to_contain_text("Sun 25 25 h")
    expect(title).to_have_text("25 Oct 2026, 02:30 CEST–02:35 CEST")
    expect(link(page, "Settle this day")).to_have_count(0)
    look("calendar-five-minutes")

    sheet.locator(".second.unread").first.click()
    expect(title).to_have_text(re.compile(r"25 Oct 2026, 02:1[05] CET"))
    button(page, "02:30 CET: waiting").click()
    expect(title).to_have_text("25 Oct 2026, 02:30 CET–02:35 CET")
    expect(page.get_by_role("list", name="Reasons")).to_contain_text("'L4'")
    page.reload()
    expect(title).to_have_text("25 Oct 2026, 02:30 CET–02:35 CET")
    tab_to(sheet, "ArrowDown")
    expect(title).to_have_text("26 Oct 2026, 02:30–02:35")
    page.keyboard.press("Control+End")
    expect(title).to_have_text("31 Oct 2026, 23:55–24:00")

    page.goto(f"/{market.page('calendar', period='2026-03-29T00:55:00Z', month='2026-03')}")
    expect_counts(page, "8,916 waiting")
    expect(title).to_have_text("29 Mar 2026, 01:55 CET–03:00 CEST")
    sheet.press("ArrowRight")
    expect(title).to_have_text("29 Mar 2026, 03:00 CEST–03:05 CEST")
    expect(link(page, "Go to October 2026")).to_be_visible()


def test_slow_work_shows_its_progress_and_can_be_cancelled(page, sign_in, service):
    grid = service.call("/v1/networks", matpower_path("case118").read_bytes())[1]
    endless = {"method": "shapley", "options": {"target_error": 1e-6, "max_samples": 50_000}}
    tariff = {"currency": "USD", "loss": endless | {"price_per_mwh": "40"}}
    terms = {"network": grid["id"], "tariff": tariff, "missing_readings": "network"}
    market = Market(service, "daily", "Europe/Berlin", 24 * 60, terms)
    market.deliver({"2026-03-29T00:00:00+01:00": {"L1": 23 * 51}})
    sign_in(at=market.page("resettle"))
    button(page, "Preview").click()
    expect(page.get_by_role("progressbar")).to_be_visible()
    button(page, "Cancel it").click()
    expect(page.get_by_role("heading", name="The preview was cancelled")).to_be_visible()
    expect(button(page, "Settle…")).to_have_count(0)

    batch = service.call("/v1/markets/daily/settle", {"from": "2026-03-29", "to": "2026-03-30"})[1]
    link(page, "Calendar").click()
    expect(page.get_by_role("application")).to_contain_text("29 (23 h)")
    expect(button(page, "1 settling")).to_be_visible()
    service.call(f"/v1/batches/{batch['id']}/cancel", {})
    expect(button(page, "1 ready")).to_be_visible()
