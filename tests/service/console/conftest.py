"""Headless Chromium on the real service. GRIDTALLY_TEST_SCREENSHOTS names a folder for pictures."""

import json
import os
from pathlib import Path

import pytest
from playwright.sync_api import expect

from tests.support.browser import chromium
from tests.support.grids import ROOT
from tests.support.servers import serving, unavailable

LAPTOP, PHONE = {"width": 1280, "height": 800}, {"width": 375, "height": 700}
AXE = ROOT / ".ci/console/node_modules/axe-core/axe.min.js"
# A chart hears of a new window on one frame, and follows it on the next.
SETTLED_WIDTH = """async () => {
    for (let frame = 0; frame < 3; frame++) await new Promise(requestAnimationFrame);
    return document.documentElement.scrollWidth;
}"""
FIND_BARRIERS = """async () => {
    const runOnly = ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa", "wcag22aa"];
    const { violations } = await axe.run({ runOnly, resultTypes: ["violations"], preload: false });
    return violations.flatMap(({ help, nodes }) => nodes.map(({ html }) => `${help}: ${html}`));
}"""


@pytest.fixture(scope="session")
def service(tmp_path_factory):
    """One for all the console's tests, so each keeps to a market of its own."""
    folder = tmp_path_factory.mktemp("console")
    with serving(folder, GRIDTALLY_WEBHOOK_HOSTS="127.0.0.1") as started:
        yield started


@pytest.fixture(scope="module")
def browser():
    if not AXE.exists():
        unavailable("axe-core is not installed. `make lint-js` installs it.")
    expect.set_options(timeout=30_000)
    with chromium() as started:
        yield started


@pytest.fixture
def page(browser, service):
    """It fails its test on any script error, breach of the policy, or request to elsewhere."""
    context = browser.new_context(base_url=service.url, viewport=LAPTOP, timezone_id="UTC")
    page, faults = context.new_page(), []

    def on_message(message):
        if message.type == "error" and "Failed to load resource" not in message.text:
            faults.append(message.text)

    def on_request(request):
        if not request.url.startswith(service.url) or "gt_" in request.url:
            faults.append(request.url)

    page.on("pageerror", lambda error: faults.append(error.stack))
    page.on("dialog", lambda dialog: faults.append(dialog.message))
    page.on("console", on_message)
    page.on("request", on_request)
    yield page
    context.close()
    assert faults == []


@pytest.fixture
def sign_in(page, service):
    def with_key(role="operator", participant=None, at=""):
        wanted = {"name": "a test", "role": role, "participant": participant}
        made = service.call("/v1/keys", wanted)[1]
        # Playwright would use this connection again later, just as the service closes it.
        headers = {"Authorization": f"Bearer {made['key']}", "Connection": "close"}
        assert page.request.post("/console/session", headers=headers).ok
        page.goto(f"/{at}")
        expect(page.get_by_role("button", name="Sign out")).to_be_visible()
        return made

    return with_key


@pytest.fixture
def look(page):
    """The loaded page shows no error, fits a laptop and a phone, and passes axe's WCAG checks."""

    def at(name, errors=0):
        for device, size in (("phone", PHONE), ("laptop", LAPTOP)):
            page.set_viewport_size(size)
            expect(page.get_by_text("Loading…")).to_have_count(0)
            expect(page.get_by_role("alert")).to_have_count(errors)
            width = page.evaluate(SETTLED_WIDTH)
            if folder := os.environ.get("GRIDTALLY_TEST_SCREENSHOTS"):
                page.screenshot(path=Path(folder, f"{name}-{device}.png"), full_page=True)
            assert width <= size["width"]
        if page.evaluate("typeof axe") == "undefined":
            page.evaluate(AXE.read_text())
        assert page.evaluate(FIND_BARRIERS) == []

    return at


@pytest.fixture(scope="session")
def day(service):
    """examples/day.json, settled: by hour, each settlement."""
    batch, network = (
        json.loads((ROOT / "examples" / name).read_text())
        for name in ("day.json", "six-bus-network.json")
    )
    periods = service.settle(batch | {"network": network}, "/v1/batches")["items"]
    return [service.get(f"/v1/settlements/{period['settlement']}") for period in periods]
