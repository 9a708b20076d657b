"""A market's register on case_ACTIVSg200: a year of hours, its calendar, and one correction."""

import json
import statistics
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from functools import partial
from tempfile import TemporaryDirectory

from sqlalchemy import text

from benchmarks.measure import Figure, readings_of, seconds
from benchmarks.periods import CASE, YEAR, batch_of_hours, period_of, start_of
from benchmarks.services import started_service
from gridtally.client import Client
from gridtally.store.database.connection import Database
from gridtally.store.database.migrate import migrate
from tests.support.api import Api
from tests.support.grids import matpower_network, matpower_path, priced, submission
from tests.support.register import Register
from worker.broker import messages
from worker.runner import run_jobs

MONTH = 744
SPAN = {"from": "2027-01-01", "to": "2028-01-01"}
BARE_READ = f"SELECT * FROM settlements ORDER BY number LIMIT {MONTH}"
TARIFF = submission("", **priced())["tariff"]


def _delivery(hours: Iterable[int]) -> dict:
    return {"periods": list(map(period_of, hours))}


def _through_the_register(delivery: bytes) -> tuple[float, float]:
    """Seconds for the delivery, and for all."""
    with started_service(workers=2) as service:
        client = Client(service.url, service.key)
        client.put_market("north", {"timezone": "UTC", "minutes": 60})
        terms = {"network": client.store_network(matpower_path(CASE))["id"], "tariff": TARIFF}
        client.add_entry("north", {"from": SPAN["from"], "reason": "It opens", "set": terms})
        delivering = seconds(lambda: service.call("/v1/markets/north/readings", delivery))
        batches = []
        settling = seconds(lambda: batches.append(client.settle_market("north", SPAN, wait=1800)))
        assert batches[0]["counts"]["succeeded"] == YEAR
    return delivering, delivering + settling


def a_year_through_the_register() -> list[Figure]:
    with started_service(workers=2) as service:
        body = batch_of_hours(service, YEAR)
        as_batch = seconds(lambda: service.settle(body, "/v1/batches"))
    delivering, taken = _through_the_register(json.dumps(_delivery(range(YEAR))).encode())
    note = f"[{taken:.3g} s, of which {delivering:.3g} s to deliver, against {as_batch:.3g} s]"
    return [
        Figure(f"{YEAR} hours delivered and settled", taken / as_batch, "× one batch", 1.3, note)
    ]


@contextmanager
def _settled(hours: int) -> Iterator[Register]:
    """In this process, on SQLite."""
    with TemporaryDirectory() as folder:
        migrate(database := Database(f"sqlite:///{folder}/record.db"))
        register = Register(api := Api(database), terms=False)
        network = api.post("/v1/networks", matpower_path(CASE).read_bytes()).json["id"]
        register.set(SPAN["from"], network=network, tariff=TARIFF)
        api.post(f"{register.path}/readings", _delivery(range(hours)))
        register.ask(*SPAN.values())
        while waiting := api.broker.messages:
            api.broker.messages = []
            for _, job_ids in messages(waiting):
                run_jobs(database, api.broker, job_ids)
        yield register


def _calendar(register: Register) -> Figure:
    api, path = register.api, f"{register.path}/periods?from=2027-07-01&to=2027-08-01"
    assert [period["state"] for period in api.get(path).json["items"]] == ["settled"] * MONTH

    def bare() -> None:
        with api.database.reading() as connection:
            assert len(connection.execute(text(BARE_READ)).all()) == MONTH

    rounds = [(seconds(lambda: api.get(path, check=False)), seconds(bare)) for _ in range(41)]
    ours, theirs = map(statistics.median, zip(*rounds, strict=True))
    note = f"[{ours * 1000:.3g} ms against {theirs * 1000:.3g} ms]"
    return Figure("A month's calendar", ours / theirs, "× a bare read", 3, note)


def _correct(register: Register, hour: int) -> None:
    """One meter, from its delivery to its period's revised statement."""
    reading = readings_of(matpower_network(CASE), hour)[-1]
    assert register.deliver({start_of(hour): {reading["unit"]: reading["p_mw"] + 0.1}})[
        "made_stale"
    ]
    register.ask(start_of(hour), start_of(hour + 1))
    register.api.work()


def a_register_with_a_long_history() -> list[Figure]:
    with _settled(YEAR // 10) as short, _settled(YEAR) as long:
        calendar = _calendar(long)
        rounds = [
            (seconds(partial(_correct, long, 7000 + hour)), seconds(partial(_correct, short, hour)))
            for hour in range(800, 821)
        ]
    tenfold, once = map(statistics.median, zip(*rounds, strict=True))
    note = f"[{tenfold * 1000:.3g} ms against {once * 1000:.3g} ms]"
    name = "A one-meter correction, with ten times the history"
    return [calendar, Figure(name, tenfold / once, "× as long", 1.2, note)]


BENCHMARKS = (a_year_through_the_register, a_register_with_a_long_history)
