"""Makes the README's picture from the example market: `python -m scripts.map_picture`."""

import io
from pathlib import Path
from tempfile import TemporaryDirectory
from urllib.parse import urlencode

from PIL import Image

from tests.support.browser import chromium, signed_in
from tests.support.servers import serving

PICTURE = Path(__file__).parents[1] / "docs/images/map.png"
PERIOD = {"market": "example-valley", "from": "2026-03-04T17:00:00Z", "to": "2026-03-04T18:00:00Z"}
CHOICE = {"branch": "Docks-Estuary"}
WINDOW = {"width": 1280, "height": 800}


def screenshot() -> bytes:
    with (
        TemporaryDirectory() as folder,
        serving(Path(folder), "--example-market") as service,
        chromium() as browser,
    ):
        (settlement,) = service.get(f"/v1/settlements?{urlencode(PERIOD)}")["items"]
        page = signed_in(browser, service, viewport=WINDOW, device_scale_factor=1.5, locale="en-GB")
        page.goto(f"/#/grid?{urlencode({'settlement': settlement['id']} | CHOICE)}")
        page.get_by_role("list", name="Who pays its cost").wait_for()
        page.locator("#map canvas").wait_for()
        return page.screenshot()


if __name__ == "__main__":
    picture = Image.open(io.BytesIO(screenshot())).convert("RGB")
    # Median cut would lose the colours that only the legend has.
    picture.quantize(method=Image.Quantize.MAXCOVERAGE, kmeans=2).save(PICTURE, optimize=True)
    print(f"{PICTURE}: {PICTURE.stat().st_size / 1000:.0f} kB")
