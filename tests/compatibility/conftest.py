"""Each release's recording, as it was and upgraded, on each database."""

import gzip
import json
from datetime import UTC, datetime

import pytest
from alembic import command
from sqlalchemy import MetaData, func, insert, select

from gridtally.store.database.connection import Database
from gridtally.store.database.migrate import alembic_config, migrate
from tests.compatibility.record_release import RELEASES
from tests.support.api import Api


@pytest.fixture(params=sorted(RELEASES.iterdir()), ids=lambda folder: folder.name)
def release(request):
    return request.param


@pytest.fixture
def facts(release):
    return json.loads(gzip.decompress((release / "facts.json.gz").read_bytes()))


@pytest.fixture
def released(release, database_url, tmp_path):
    (file := tmp_path / "record.db").write_bytes(
        gzip.decompress((release / "record.db.gz").read_bytes())
    )
    database = Database(database_url)
    if database_url.startswith("postgresql"):
        copy_rows(Database(f"sqlite:///{file}"), database)
    return database


@pytest.fixture
def upgraded(released):
    migrate(released)
    return Api(released)


def copy_rows(source, target):
    """Into the tables that the release's own migrations make there."""
    old, new = MetaData(), MetaData()
    with source.reading() as reading, target.writing() as writing:
        old.reflect(reading)
        command.upgrade(
            alembic_config(writing), reading.scalar(select(old.tables["alembic_version"]))
        )
        new.reflect(writing)
        # Those of 0.1.0's statements, which `migrate` drops once it has emptied them.
        for table in [table for table in new.sorted_tables[::-1] if table.name not in old.tables]:
            table.drop(writing)
            new.remove(table)
        # Revisions refer to each other, so the keys cannot be checked row by row.
        writing.exec_driver_sql("SET LOCAL session_replication_role = replica")
        for table in (table for table in new.sorted_tables if table.name != "alembic_version"):
            for row in reading.execute(select(old.tables[table.name])).mappings():
                given = {name: cell for name, cell in row.items() if cell is not None}
                times = {
                    n: c.replace(tzinfo=UTC) for n, c in given.items() if isinstance(c, datetime)
                }
                writing.execute(insert(table), given | times)
            if (counter := table.autoincrement_column) is not None:
                sequence = func.pg_get_serial_sequence(table.name, counter.name)
                writing.execute(select(func.setval(sequence, func.max(counter))))
