"""Headless Chromium; finding things on a page of the console, and reaching them by keyboard."""

import csv
import json
import shutil
from contextlib import contextmanager

from playwright.sync_api import sync_playwright

from tests.support.servers import unavailable

QUIET = ("background-networking", "component-update", "sync", "quic")
MARKUP = '<img src=x onerror=alert(1)>/"&{a|b}'
MOST_TABS = 120
DROP = """(zone, [name, text]) => {
    const dataTransfer = new DataTransfer();
    dataTransfer.items.add(new File([text], name));
    zone.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true }));
}"""


@contextmanager
def chromium():
    names = ("chromium", "chromium-browser", "google-chrome")
    if not (program := next(filter(None, map(shutil.which, names)), None)):
        unavailable("Chromium is not installed.")
    with sync_playwright() as playwright:
        flags = [f"--disable-{feature}" for feature in QUIET]
        yield playwright.chromium.launch(executable_path=program, args=flags)


def signed_in(browser, service, **options):
    """A page that has the operator's session, and an empty cache."""
    context = browser.new_context(base_url=service.url, **options)
    headers = {"Authorization": f"Bearer {service.key}"}
    assert context.request.post("/console/session", headers=headers).ok
    return context.new_page()


def link(page, name):
    return page.get_by_role("link", name=name, exact=True)


def button(page, name):
    return page.get_by_role("button", name=name, exact=True)


def rows_of(page, table):
    return page.get_by_role("table", name=table, exact=True).locator("tbody tr")


def file(name, content):
    text = content if isinstance(content, str) else json.dumps(content)
    return {"name": name, "mimeType": "text/plain", "buffer": text.encode()}


def cells(page, table):
    rows = rows_of(page, table)
    rows.first.wait_for()
    return rows.evaluate_all("rows => rows.map(row => [...row.cells].map(c => c.textContent))")


def figures(page, table):
    """By the first cell of each row, its other cells as plain decimal text."""
    plain = str.maketrans({"−": "-", ",": None, "+": None})
    return {name: [cell.translate(plain) for cell in rest] for name, *rest in cells(page, table)}


def drop(page, name, text):
    page.locator(".drop").evaluate(DROP, [name, text])


def find(page, label, typed):
    """Picks a finder's first match, by keyboard."""
    tab_to(page.get_by_role("combobox", name=label, exact=True), None)
    page.keyboard.press("ControlOrMeta+a")
    page.keyboard.insert_text(typed)
    page.keyboard.press("Enter")


def saved(control):
    with control.page.expect_download() as download:
        tab_to(control)
    return download.value.path()


def saved_rows(control):
    return list(csv.DictReader(saved(control).read_text("utf-8-sig").splitlines()))


def tab_to(control, key="Enter"):
    """Presses Tab until the control has the focus, and then `key`, if there is one."""
    element, keyboard = control.element_handle(), control.page.keyboard
    for _ in range(MOST_TABS):
        if element.evaluate("element => element === document.activeElement"):
            return key and keyboard.press(key)
        keyboard.press("Tab")
    raise AssertionError(f"Tab never reaches {control}")
