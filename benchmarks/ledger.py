"""The record: what a period stores, and a month's charges beside a bare sum of ledger rows."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import UTC, datetime, timedelta
from functools import partial
from tempfile import TemporaryDirectory
from types import SimpleNamespace

import numpy as np
from sqlalchemy import insert, select, text

from benchmarks.measure import Figure, ratio, readings_of, seconds
from gridtally.billing.money import Currency
from gridtally.methods.common.interface import CHARGES
from gridtally.store.billing import totals
from gridtally.store.database import tables
from gridtally.store.database.connection import Database, pieces
from gridtally.store.database.migrate import migrate
from gridtally.store.forms.bill import Bill, Names, pack_bill, pack_names
from tests.support.api import Api
from tests.support.grids import example, matpower_network, matpower_path, priced, submission
from tests.support.servers import Postgres

CASE, STORED_PERIODS = "case_ACTIVSg10k", 24
MONTH, MONTH_PERIODS, ROUNDS = timedelta(days=31), 1488, 9
SAME_TIME = 1.2  # as in the register's benchmarks


@contextmanager
def _record(kind: str) -> Iterator[Api]:
    postgres = Postgres() if kind == "PostgreSQL" else None
    try:
        with TemporaryDirectory() as folder:
            url = postgres.new_database() if postgres else f"sqlite:///{folder}/record.db"
            migrate(database := Database(url))
            yield Api(database)
    finally:
        if postgres:
            postgres.remove()


def _size(database: Database) -> int:
    """In bytes: every table and index, without the free space that later periods would fill."""
    with database.engine.connect().execution_options(isolation_level="AUTOCOMMIT") as connection:
        if connection.dialect.name == "sqlite":
            used = """SELECT (page_count - freelist_count) * page_size
                FROM pragma_page_count, pragma_freelist_count, pragma_page_size"""
        else:
            connection.execute(text(f"VACUUM FULL {', '.join(tables.metadata.tables)}"))
            used = "SELECT sum(pg_total_relation_size(relid)) FROM pg_stat_user_tables"
        return int(connection.scalar(text(used)))


def _stored(kind: str, minutes: int) -> Figure:
    """The day's totals and the list of participants are shared among these few periods only."""
    with _record(kind) as api:
        network = api.post("/v1/networks", matpower_path(CASE).read_bytes()).json["id"]
        before = _size(api.database)
        for n in range(STORED_PERIODS):
            start = datetime(2027, 1, 1, tzinfo=UTC) + timedelta(minutes=n * minutes)
            period = {"start": start.isoformat(), "minutes": minutes}
            readings = readings_of(matpower_network(CASE), n)
            api.submit(submission(network, period=period, readings=readings, **priced()))
            api.work()
        rows = api.get("/v1/charges?from=2027-01-01&to=2027-01-02&timezone=UTC&format=csv").text
        assert {row.split(",")[7] for row in rows.splitlines()[1:]} == {str(STORED_PERIODS)}
        participants = len(rows.splitlines()) - 1
        each = (_size(api.database) - before) / STORED_PERIODS / participants
    name = f"Stored for a participant and {minutes}-minute period, {CASE}, {kind}"
    return Figure(name, each, "bytes", 90, f"[{participants} participants]")


def _bill(names: Names, hours: float, dice: np.random.Generator) -> Bill:
    count = len(names.units)
    columns = {"point.injection_mw": dice.normal(0, 50, count).round(3)}
    for charge in CHARGES:
        columns[f"{charge}.billed"] = dice.integers(0, 20_000, count)
        columns[f"{charge}.mw"] = dice.uniform(0, 500, count)
        columns[f"{charge}.exemption"] = np.zeros(count)
    return Bill(names, Currency("USD", 2), hours, columns | {"earnings": np.zeros((2, 0), int)})


def _fill(api: Api, month: int, periods: int, participants: int) -> None:
    """Copies of one real settlement's rows with made-up bills, and a day more at each end."""
    ids, dice = tuple(f"P{n}" for n in range(participants)), np.random.default_rng(month)
    names, length, in_day = Names(ids, ids, ids, ()), MONTH / periods, periods // 31
    bills = [_bill(names, length / timedelta(hours=1), dice) for _ in range(7)]
    packed = [{"names": pack_names(names), "bill": pack_bill(bill)} for bill in bills]
    with api.database.reading() as connection:
        settlement, statement = (
            connection.execute(select(table).order_by(*table.primary_key)).first()._asdict()
            for table in (tables.settlements, tables.statements)
        )
    for day in pieces(range(-in_day, periods + in_day), in_day):
        with api.database.writing() as connection:
            rows, statements = [], []
            for n in day:
                number, start = month * 10**5 + n, datetime(2027, month, 1, tzinfo=UTC) + n * length
                row = settlement | {"number": number, "id": f"stl_{number}", "draft": False}
                rows.append(row := row | {"period_start": start, "period_end": start + length})
                statements.append(statement | packed[n % 7] | {"settlement": number})
                totals.put_in(connection, totals.postings(SimpleNamespace(**row), bills[n % 7]))
            connection.execute(insert(tables.settlements), rows)
            connection.execute(insert(tables.statements), statements)


def _ledger(api: Api, participants: int) -> str:
    """A month as release 0.1.0 kept it, a row for each participant and period. Gives its sum."""
    name, is_sqlite = f"ledger_{participants}", api.database.engine.name == "sqlite"
    with api.database.writing() as connection:
        connection.exec_driver_sql(
            f"""CREATE TABLE {name} (settlement BIGINT, participant TEXT, loss BIGINT,
                usage BIGINT, trm BIGINT, cost BIGINT, PRIMARY KEY (settlement, participant))
                {"WITHOUT ROWID" if is_sqlite else ""}"""
        )
        connection.exec_driver_sql(
            f"""WITH RECURSIVE
                slot(p) AS (SELECT 1 UNION ALL SELECT p + 1 FROM slot WHERE p < {MONTH_PERIODS}),
                party(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM party WHERE n < {participants})
            INSERT INTO {name} SELECT p, 'P' || n, n * 7, p, n + p, n * 1000
            FROM slot CROSS JOIN party"""
        )
        if not is_sqlite:
            connection.exec_driver_sql("ANALYZE")  # as autovacuum would have
    sums = "sum(loss), sum(usage), sum(trm), sum(cost)"
    return f"SELECT participant, {sums} FROM {name} GROUP BY participant"


def _quickest(*works) -> list[float]:
    """They take turns. Calls this short are easily disturbed, so each one's best time counts."""
    return np.min([[seconds(work) for work in works] for _ in range(ROUNDS)], axis=0).tolist()


def _months(kind: str) -> Iterator[Figure]:
    def charges(month: int, periods: int, participants: int, zone: str = "UTC"):
        span = f"from=2027-{month:02}-01&to=2027-{month + 1:02}-01&timezone={zone}"

        call = partial(api.get, f"/v1/charges?{span}&limit=10000", check=False)
        answer = call().json
        assert (len(answer["items"]), answer["gaps"]) == (participants, [])
        assert answer["items"][-1]["periods"] == periods
        return call

    def bare(query: str):
        def call() -> None:
            with api.database.reading() as connection:
                connection.exec_driver_sql(query).all()

        return call

    with _record(kind) as api:
        api.settle(example() | {"draft": True})
        plain, tenfold, large = (1, MONTH_PERIODS, 200), (5, 14_880, 200), (8, MONTH_PERIODS, 2000)
        for month in (plain, tenfold, large):
            _fill(api, *month)
        for month in (plain, large):
            ours, theirs = _quickest(charges(*month), bare(_ledger(api, month[2])))
            name = f"A month's charges for {month[2]:,} participants, {kind}"
            yield ratio(name, ours, theirs, "× a bare sum", 0.05)
        for zone in ("UTC", "Asia/Kathmandu"):
            few, many = _quickest(charges(*plain, zone), charges(*tenfold, zone))
            name = f"Ten times the periods in a day, {zone}, {kind}"
            yield ratio(name, many, few, "× as long", SAME_TIME)


def stored_bytes() -> list[Figure]:
    return [_stored("SQLite", 60), _stored("PostgreSQL", 5)]


def month_of_charges() -> list[Figure]:
    return list(_months("SQLite"))


def month_of_charges_on_postgresql() -> list[Figure]:
    return list(_months("PostgreSQL"))


BENCHMARKS = (stored_bytes, month_of_charges, month_of_charges_on_postgresql)
