import copy
import gc
import os
import shutil
import uuid
from datetime import timedelta
from functools import cache

# Before NumPy loads: test processes run side by side, like workers.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
# Tests start hundreds of processes, each of which would otherwise compile the source again.
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)

import psycopg
import pytest

pytest.register_assert_rewrite("tests.support")

from gridtally.limits import limits, setting_name  # noqa: E402
from gridtally.store.database.columns import now  # noqa: E402
from gridtally.store.database.connection import Database  # noqa: E402
from gridtally.store.database.migrate import migrate  # noqa: E402
from gridtally.store.queue import jobs  # noqa: E402
from service.app import bare_app  # noqa: E402
from tests.support.api import Api  # noqa: E402
from tests.support.servers import Postgres, serving  # noqa: E402

# These files take longest. They start first, so that the short ones even out the processes' ends.
FIRST = ("tests/service/console/", "tests/docs/", "tests/acceptance/", "tests/service/runtime/")
# Marked `slow`, by the start of their ids. They start a service of their own, a browser, many
# commands or another tool, or they repeat an experiment hundreds of times.
SLOW = (
    "tests/docs/test_examples.py",
    "tests/games/test_games.py::test_error_bars_cover",
    "tests/games/test_games.py::test_slopes_are_unbiased",
    "tests/inputs/grids/pandapower/",
    "tests/inputs/grids/pypsa/",
    "tests/inputs/test_fuzzing.py",
    "tests/service/api/test_billing_cycle.py",
    "tests/service/api/test_schemathesis.py",
    "tests/service/cli/test_bill.py",
    "tests/service/cli/test_market.py",
    "tests/service/cli/test_zone_commands.py",
    "tests/service/console/",
    "tests/service/http/test_limits.py::test_hostile_sizes",
    "tests/service/runtime/test_deployment.py::test_compose_commands_and_health_checks_work",
    "tests/service/runtime/test_deployment.py::test_the_package_works_outside_the_checkout",
    "tests/service/runtime/test_operations.py::test_many_processes_may_migrate_at_once",
    "tests/service/runtime/test_serve.py",
    "tests/worker/test_webhooks.py::test_a_running_service",
)


def _needs_postgresql(item):
    parameters = item.callspec.params if hasattr(item, "callspec") else {}
    return "postgres" in item.fixturenames or parameters.get("database_url") == "postgresql"


@pytest.hookimpl(tryfirst=True)  # before `-m` chooses
def pytest_collection_modifyitems(items):
    for item in items:
        if item.nodeid.startswith(SLOW) or _needs_postgresql(item):
            item.add_marker(pytest.mark.slow)
    items.sort(key=lambda item: [not item.nodeid.startswith(folder) for folder in FIRST])


def pytest_collection_finish():
    gc.freeze()  # what is imported stays, so the collector need not look at it again


@pytest.fixture(scope="session")
def postgres():
    server = Postgres()
    yield server
    server.remove()


def _migrated(url):
    migrate(database := Database(url))
    database.engine.dispose()


@pytest.fixture(scope="session")
def copy_sqlite(tmp_path_factory):
    """`copy_sqlite(file)` makes a migrated database, and gives its URL."""
    template = tmp_path_factory.mktemp("template") / "record.db"
    _migrated(f"sqlite:///{template}")
    return lambda file: f"sqlite:///{shutil.copy(template, file)}"


@pytest.fixture(scope="session")
def copy_postgresql(postgres):
    """`copy_postgresql()` makes a migrated database, and gives its URL."""
    _migrated(url := postgres.new_database())
    server, _, template = url.rpartition("/")

    def new_copy():
        name = f"t{uuid.uuid4().hex}"
        with psycopg.connect(f"{server}/postgres", autocommit=True) as connection:
            connection.execute(f"CREATE DATABASE {name} TEMPLATE {template}")
        return f"{server}/{name}"

    return new_copy


@pytest.fixture(params=["sqlite", "postgresql"])
def database_url(request, tmp_path):
    """With no tables, unless the test also asks for `api`, whose database it then is."""
    fixture, has_tables = request.getfixturevalue, "api" in request.fixturenames
    if request.param == "postgresql":
        return fixture("copy_postgresql")() if has_tables else fixture("postgres").new_database()
    file = tmp_path / "record.db"
    return fixture("copy_sqlite")(file) if has_tables else f"sqlite:///{file}"


@cache
def _app_for(fixture_name, limits_in_force):
    """An app holds only routes and limits, so one test after another can use it."""
    return bare_app()


def _api_on(url, fixture_name):
    database = Database(url)
    yield Api(database, _app_for(fixture_name, limits()))
    database.engine.dispose()


@pytest.fixture
def api(database_url):
    """On each kind of database in turn."""
    yield from _api_on(database_url, "api")


@pytest.fixture
def quick_api(copy_sqlite, tmp_path):
    """On SQLite alone, for what does not depend on the database."""
    yield from _api_on(copy_sqlite(tmp_path / "record.db"), "quick_api")


@pytest.fixture(scope="module")
def service(tmp_path_factory):
    """`gridtally serve` with an empty record. Its start takes seconds: prefer `shared_service`."""
    with serving(tmp_path_factory.mktemp("service")) as started:
        yield started


@pytest.fixture(scope="session")
def _service_of_this_process(tmp_path_factory):
    with serving(tmp_path_factory.mktemp("shared-service")) as started:
        yield started


@pytest.fixture
def shared_service(_service_of_this_process):
    """One `gridtally serve` for many tests. Keep to drafts or a market of your own."""
    return copy.copy(_service_of_this_process)


@pytest.fixture
def later(monkeypatch):
    """`later(seconds)` moves on the clock that leases are held against."""
    ahead = [timedelta(0)]
    monkeypatch.setattr(jobs, "now", lambda: now() + sum(ahead, timedelta(0)))
    return lambda seconds: ahead.append(timedelta(seconds=seconds))


@pytest.fixture
def limit(monkeypatch):
    """`limit(max_body_mb=1)` sets limits for this test, and for the processes that it starts."""

    def set_limits(**values):
        for name, value in values.items():
            monkeypatch.setenv(setting_name(name), str(value))
        limits.cache_clear()

    yield set_limits
    limits.cache_clear()
