"""The map of a large grid in headless Chromium: how long it takes to open, and how it pans."""

import statistics
import time

import numpy as np
from playwright.sync_api import Browser, Page

from benchmarks.measure import Figure, in_runpf_calls
from benchmarks.services import started_service, stored_case
from gridtally.reports.map.places import places_of
from tests.support.browser import chromium, signed_in
from tests.support.grids import matpower_network, priced, submission
from tests.support.servers import Service

CASE, SMALL_CASE, ROUNDS = "case_ACTIVSg10k", "case30", 5
MOVES, MOVE_PX = 60, 5

# The map's canvas has been drawn, and the frame after that has begun.
_DRAWN = """async () => {
    while (!document.querySelector("#map canvas")) await new Promise(requestAnimationFrame);
    await new Promise(requestAnimationFrame);
}"""
_TWO_FRAMES = "new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))"


def _settled(service: Service, case: str) -> str:
    network = stored_case(service, case)
    return service.settle(submission(network, market=case, **priced()))["id"]


def _open(page: Page, settlement: str) -> None:
    page.goto("about:blank")
    page.goto(f"/#/grid?settlement={settlement}")
    page.evaluate(_DRAWN)


def _drag(page: Page) -> tuple[float, float]:
    """Seconds until a move of the pointer shows (p95), and until the map is redrawn at rest."""
    box, waits = page.locator("#map").bounding_box(), []
    x, y = box["x"] + box["width"] / 3, box["y"] + box["height"] / 2
    page.mouse.move(x, y)
    page.mouse.down()
    for move in range(1, MOVES + 1):
        began = time.perf_counter()
        page.mouse.move(x + MOVE_PX * move, y)
        page.evaluate(_TWO_FRAMES)
        waits.append(time.perf_counter() - began)
    page.wait_for_timeout(200)  # so that the map does not glide on
    began = time.perf_counter()
    page.mouse.up()
    page.wait_for_url("**view=*")  # which is written only if the map has moved
    page.evaluate(_TWO_FRAMES)
    return float(np.quantile(waits, 0.95)), time.perf_counter() - began


def _pans(browser: Browser, service: Service, large: str, small: str) -> list[Figure]:
    page, seconds = signed_in(browser, service), {large: [], small: []}
    for _ in range(ROUNDS):
        for settlement, own in seconds.items():
            _open(page, settlement)
            own.append(_drag(page))
    ours, theirs = (map(statistics.median, zip(*own, strict=True)) for own in seconds.values())
    targets = {"a move of a drag, p95": 1.5, "redrawn after a drag": 10}
    return [
        Figure(
            f"Map of {CASE}, {name}",
            own / baseline,
            f"× {SMALL_CASE}",
            at_most,
            f"[{1000 * own:.0f} ms against {1000 * baseline:.0f} ms]",
        )
        for (name, at_most), own, baseline in zip(targets.items(), ours, theirs, strict=True)
    ]


def map_in_the_console() -> list[Figure]:
    """It is opened with its layout kept, as on every visit but the grid's first."""
    with started_service(workers=1) as service, chromium() as browser:
        large, small = (_settled(service, case) for case in (CASE, SMALL_CASE))
        _open(page := signed_in(browser, service), large)
        opens = in_runpf_calls(
            f"Map of {CASE}, opened", lambda: _open(page, large), CASE, 3, ROUNDS
        )
        page.close()
        return [opens, *_pans(browser, service, large, small)]


def map_layout() -> list[Figure]:
    network = matpower_network(CASE)
    return [in_runpf_calls(f"Map of {CASE}, laid out", lambda: places_of(network), CASE, 4, 3)]


BENCHMARKS = (map_in_the_console, map_layout)
