"""The six-bus market with a register, through the API in this process."""

from collections import Counter
from datetime import UTC, datetime, timedelta
from decimal import Decimal
from urllib.parse import quote

from urllib3 import encode_multipart_formdata

import gridtally
from tests.support.grids import example

START = datetime(2026, 3, 2, tzinfo=UTC)
MWH = {"G1": 108.4, "G2": 50, "G3": 60, "L4": 70, "L5": 70, "L6": 70}
EVER = {"from": "2026-01-01T00:00:00Z", "to": "2027-01-01T00:00:00Z"}


def at(hour):
    """Hours count from START."""
    return f"{START + timedelta(hours=hour):%Y-%m-%dT%H:%M:%SZ}"


def rows(mwh):
    return [{"unit": unit, "mwh": value} for unit, value in mwh.items()]


def direct(hour, mwh=MWH, **more):
    """The submission that a caller with no register would send."""
    period = {"start": at(hour), "minutes": 60}
    return example() | {"market": "north", "period": period, "readings": rows(mwh)} | more


def owed(*submissions):
    """By participant, from the library, which knows of no register."""
    totals = Counter()
    for submission in submissions:
        for row in gridtally.settle(submission)["participants"]:
            totals[row["id"]] += Decimal(row["total"])
    return dict(totals)


def open_market(service, name, terms=None, **settings):
    """On a running service, from the start of 2026. Gives the market's path."""
    path = f"/v1/markets/{quote(name, safe='')}"
    entry = {
        "from": "2026-01-01",
        "reason": "It opens",
        "set": {part: example()[part] for part in ("network", "tariff")} | (terms or {}),
        "new_market": {"timezone": "UTC", "minutes": 60} | settings,
    }
    status, answer = service.call(f"{path}/entries", entry)
    assert status == 201, answer
    return path


def codes(notices):
    return [notice["code"] for notice in notices]


class Register:
    def __init__(self, api, *, terms=True, name="north", **settings):
        self.api, self.name, self.path = api, name, f"/v1/markets/{name}"
        self.put(**settings)
        if terms:
            self.set(EVER["from"], network=example()["network"], tariff=example()["tariff"])

    def put(self, **settings):
        return self._ok(
            self.api.call("PUT", self.path, {"timezone": "UTC", "minutes": 60} | settings)
        )

    def try_set(self, start, end=None, **terms):
        span = {"from": _time(start), "to": _time(end)}
        return self.api.post(f"{self.path}/entries", span | {"reason": "A test", "set": terms})

    def set(self, start, end=None, **terms):
        return self._ok(self.try_set(start, end, **terms))

    def try_deliver(self, by_hour, **options):
        periods = [{"period": {"start": _time(h)}, "readings": rows(m)} for h, m in by_hour.items()]
        return self.api.post(f"{self.path}/readings", {"periods": periods}, **options)

    def deliver(self, by_hour, **options):
        return self._ok(self.try_deliver(by_hour, **options))

    def form(self, route, parts):
        body, kind = encode_multipart_formdata(parts)
        return self.api.post(f"{self.path}/{route}", body, headers={"Content-Type": kind})

    def ask(self, start=EVER["from"], end=EVER["to"], **more):
        """The batch, with no work done."""
        span = {"from": _time(start), "to": _time(end)}
        return self._ok(self.api.post(f"{self.path}/settle", span | more))

    def settle(self, *span, **more):
        batch = self.ask(*span, **more)
        self.api.work()
        return self.api.get(f"/v1/batches/{batch['id']}").json

    def periods(self, start, end):
        return self.api.all_pages(f"{self.path}/periods?from={_time(start)}&to={_time(end)}")

    def period(self, hour):
        return self.periods(hour, hour + 1)[0]

    def states(self, start, end):
        return [period["state"] for period in self.periods(start, end)]

    def of_settlement(self, hour, tail=""):
        return self._ok(self.api.get(f"/v1/settlements/{self.period(hour)['settlement']}{tail}"))

    def charged(self):
        path = f"/v1/charges?market={self.name}&from={EVER['from']}&to={EVER['to']}"
        return {row["participant"]: Decimal(row["total"]) for row in self.api.all_pages(path)}

    @staticmethod
    def _ok(response):
        assert response.status_code < 300, response.text
        return response.json


def _time(hour):
    return at(hour) if isinstance(hour, int | float) else hour
