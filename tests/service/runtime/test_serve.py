"""`gridtally serve`, with real gunicorn, Celery and broker processes."""

import base64
import signal
import subprocess
import sys
from collections import Counter
from pathlib import Path

import pytest
from pypower.case9 import case9
from scipy.io import savemat

import gridtally
from gridtally.settings import Settings
from gridtally.store.database.connection import Database
from gridtally.store.database.migrate import migrate
from service.runtime.local_broker import find_server
from tests.support.api import Api
from tests.support.grids import ROOT, example
from tests.support.servers import (
    GRIDTALLY,
    NO_BROKER_SERVER,
    broker_server,
    descendants,
    environment,
    is_alive,
    redis_server,
    serving,
)
from tests.support.user_files import lay_user_files

# An empty base file and the manifest, as version 0.1.0's Valkey 9 wrote them. Redis 7 refuses them.
RELEASED_BROKER_FILES = {
    "appendonly.aof.1.base.rdb": base64.b64decode(
        "VkFMS0VZMDgw+gp2YWxrZXktdmVyBTkuMS4y+gpyZWRpcy1iaXRzwED6BWN0aW1lwuYIK2v6CHVzZWQtbWVtwgg/DwD6CGFvZi1iYXNlwAH/NP9KYRgwdQQ="
    ),
    "appendonly.aof.1.incr.aof": b"*2\r\n$6\r\nSELECT\r\n$1\r\n0\r\n",
    "appendonly.aof.manifest": b"file appendonly.aof.1.base.rdb seq 1 type b\n"
    b"file appendonly.aof.1.incr.aof seq 1 type i\n",
}


# A week with six hours corrected since, and a day that lacks one reading.
EXAMPLE_STATES = {"settled": 7 * 24 - 6, "stale": 6, "ready": 23, "waiting": 1}


def states_of_the_example(service):
    path = "/v1/markets/example-valley/periods?from=2026-03-02&to=2026-03-10&limit=1000"
    return Counter(period["state"] for period in service.get(path)["items"])


def test_first_start_makes_a_key_and_a_second_start_finds_it_and_the_record(tmp_path):
    folder = tmp_path / ("a long name with 100% odd? characters " * 3)
    arguments = (
        "--data-dir",
        folder,
        "--example",
        ROOT / "examples/six-bus.json",
        "--example-market",
    )
    with serving(tmp_path, *arguments, key=None, **NO_BROKER_SERVER) as first:
        key = first.key = (folder / "operator.key").read_text().strip()
        assert (folder / "operator.key").stat().st_mode & 0o777 == 0o600
        assert all(words in first.printed.read_text() for words in (key, "steelworks", "curl -H"))
        assert states_of_the_example(first) == EXAMPLE_STATES
        settlement = first.settle(example())
        children = descendants(first.process.pid)
        first.process.send_signal(signal.SIGINT)
        assert first.process.wait(60) == 0
    assert not any(map(is_alive, children))
    assert "Traceback" not in first.log.read_text()
    assert key not in first.log.read_text()
    assert (folder / "gridtally.db").exists()
    with serving(tmp_path, *arguments, key=None) as second:
        second.key = key
        assert second.get(f"/v1/settlements/{settlement['id']}") == settlement
        assert states_of_the_example(second) == EXAMPLE_STATES
        for work in ("studies", "factor-sets"):
            assert [each["status"] for each in second.get(f"/v1/{work}")["items"]] == ["succeeded"]


@pytest.mark.parametrize("broker", ["folder", "server"])
def test_among_a_users_files_it_resumes_a_released_folder_and_names_its_broker(tmp_path, broker):
    was_run, data = lay_user_files(tmp_path), tmp_path / "gridtally-data"
    (log_folder := data / "broker/appendonlydir").mkdir(parents=True)
    for name, content in RELEASED_BROKER_FILES.items():
        (log_folder / name).write_bytes(content)
    migrate(database := Database(f"sqlite:///{data}/gridtally.db"))
    queued = Api(database).submit(example())
    database.engine.dispose()
    named = broker_server() if broker == "server" else f"the folder {data}/broker/messages"
    path = ".::" + (str(Path(named).parent) if broker == "server" else "")
    with serving(tmp_path, PATH=path, CELERY_BROKER_URL="memory://") as service:
        assert f"The broker is {named}" in service.printed.read_text()
        ended = service.get(f"/v1/settlements/{queued}", Prefer="wait=60")
        assert ended["statement"] == gridtally.settle(example())
    assert "part_restarted" not in service.log.read_text()
    assert not was_run()


def test_no_command_and_no_reader_runs_a_users_file(tmp_path):
    was_run, settings = lay_user_files(tmp_path), {"GRIDTALLY_DATABASE_URL": "sqlite:///record.db"}
    savemat(tmp_path / "grid.mat", {"mpc": case9()})

    def run(*command):
        env = environment(**settings, GRIDTALLY_BROKER_URL=f"folder://{tmp_path}/messages")
        subprocess.run(command, cwd=tmp_path, env=env, check=True, timeout=60)

    run(GRIDTALLY, "check", "grid.mat")
    # Python itself would take this for the module that it is asked to run.
    (tmp_path / "service.py").unlink()
    run(sys.executable, "-m", "service", "migrate")
    run(sys.executable, "-m", "service", "ping")
    assert not was_run()


def test_a_relative_database_is_the_same_file_for_every_part(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("GRIDTALLY_DATABASE_URL", "sqlite:///record.db")
    passed_on = Settings.from_environment().environment()["GRIDTALLY_DATABASE_URL"]
    assert passed_on == f"sqlite:///{tmp_path}/record.db"


def test_valkey_is_taken_before_redis(tmp_path, monkeypatch):
    for name in ("redis-server", "valkey-server"):
        (tmp_path / name).touch(0o755)
    monkeypatch.setenv("PATH", str(tmp_path))
    assert find_server() == str(tmp_path / "valkey-server")


def test_the_same_bill_comes_from_postgresql_and_redis(tmp_path, postgres):
    with redis_server(tmp_path) as redis:
        urls = {
            "GRIDTALLY_DATABASE_URL": postgres.new_database(),
            "GRIDTALLY_BROKER_URL": redis.url,
        }
        with serving(tmp_path, **urls) as service:
            assert service.settle(example())["statement"] == gridtally.settle(example())
            assert not (tmp_path / "gridtally-data/gridtally.db").exists()
            redis.kill()
            status, readiness = service.call("/readyz")
            assert status == 503
            assert readiness["checks"] == {"database": "ok", "broker": "down", "worker": "down"}
            assert service.call("/v1/settlements", example() | {"draft": True})[0] == 202
