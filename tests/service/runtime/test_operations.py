"""Logs, metrics, backups, pruning and migrations."""

import json
import logging
import re
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta

import pytest
import yaml
from prometheus_client.parser import text_string_to_metric_families
from sqlalchemy import text

from gridtally import logs
from gridtally.store.database.columns import now
from gridtally.store.database.connection import Database
from gridtally.store.database.migrate import require_current
from gridtally.store.maintenance import pruning
from gridtally.store.queue import counters, jobs
from tests.support.api import Api
from tests.support.grids import ROOT, example
from tests.support.servers import GRIDTALLY, environment, eventually, free_port, serving
from worker import runner, sweeper
from worker.broker import celery_app

UNSOLVABLE = example() | {"readings": [{"unit": "L4", "p_mw": 9000}], "missing_readings": "network"}


def command(*arguments, **settings):
    env = environment(**settings)
    return subprocess.run(
        [GRIDTALLY, *arguments], env=env, capture_output=True, text=True, timeout=120
    )


def samples(api):
    families = text_string_to_metric_families(api.get("/metrics", key=None).text)
    return {(s.name, *s.labels.values()): s.value for family in families for s in family.samples}


def everything_in(api):
    ids = [row["id"] for row in api.all_pages("/v1/settlements")]
    return {
        i: [api.get(f"/v1/settlements/{i}{tail}").json for tail in ("", "/bundle", "/units")]
        for i in ids
    }


def test_a_requests_id_follows_its_work_to_the_worker(shared_service):
    service, document = shared_service, example() | {"market": "followed"}
    settlement = service.call("/v1/settlements", document, **{"X-Request-Id": "hourly-14"})[1]
    assert service.headers["X-Request-Id"] == "hourly-14"
    service.call(f"/v1/nothing?key={service.key}", **{"X-Request-Id": "a b"})
    finished = re.compile(f"^(?=.*job_finished).*{settlement['id']}", re.MULTILINE)
    eventually(lambda: finished.search(service.log.read_text()))
    lines = [json.loads(line) for line in service.log.read_text().splitlines()]
    followed = {(x["event"], x["subject_id"]) for x in lines if x.get("request_id") == "hourly-14"}
    assert followed == {("request", settlement["id"]), ("job_finished", settlement["id"])}
    assert service.key not in service.log.read_text()


def test_no_secret_reaches_a_log_or_an_error(monkeypatch):
    monkeypatch.setenv("GRIDTALLY_OPERATOR_KEY", "my own key")
    secrets = f"my own key gt_{'a' * 68} whsec_{'b' * 43}= redis://:hunter2@host password=hunter2"
    record = logging.makeLogRecord(
        {"msg": secrets, "exc_info": (ValueError, ValueError(secrets), None)}
    )
    assert not re.search("own key|aaaa|bbbb|hunter2", logs.JsonFormatter().format(record))
    for url in (f"postgresql://user:hunter2@127.0.0.1:{free_port()}/db", "postgres:/user:hunter2@"):
        ended = command("migrate", GRIDTALLY_DATABASE_URL=url)
        assert (ended.returncode, re.findall("hunter2|Traceback", ended.stdout + ended.stderr)) == (
            1,
            [],
        )


def test_a_tls_broker_must_show_a_valid_certificate():
    connection = celery_app("rediss://127.0.0.1/0").connection_for_write()
    assert connection.ssl["ssl_cert_reqs"].name == "CERT_REQUIRED"


def test_metrics_count_queues_durations_failures_and_retries(api, later, monkeypatch):
    api.settle(example())
    api.settle(UNSOLVABLE | {"draft": True})
    api.submit(example() | {"market": "b"})
    with api.database.writing() as connection:
        jobs.claim(connection, [api.broker.messages.pop().id])
    later(30)
    sweeper.sweep(api.database, api.broker)
    found = samples(api)
    assert found["gridtally_queue_depth", "settlements"] == 1
    assert found["gridtally_queue_oldest_age_seconds", "settlements"] > 0
    assert found["gridtally_ended_total", "settlements", "load_flow_not_converged"] == 1
    assert found["gridtally_failures_total", "settlements"] == 1
    assert found["gridtally_job_retries_total", "settlements"] == 1
    assert found["gridtally_job_duration_seconds_count", "settlements"] == 2
    monkeypatch.setattr(counters, "_MOST_ROWS", 0)
    sweeper.sweep(api.database, api.broker)
    del found["gridtally_queue_oldest_age_seconds", "settlements"]
    assert {key: samples(api)[key] for key in found} == pytest.approx(found)
    rules = yaml.safe_load((ROOT / "examples/alerts.yml").read_text())["groups"][0]["rules"]
    alerted = {name for rule in rules for name in re.findall(r"gridtally_\w+", rule["expr"])}
    assert alerted <= {name for name, *_ in found}


def test_a_job_out_of_memory_names_the_setting(quick_api, monkeypatch):
    monkeypatch.setattr(runner, "settle", lambda *_: bytearray(sys.maxsize))
    assert "GRIDTALLY_MAX_JOB_MEMORY_MB" in quick_api.settle(example())["error"]["detail"]


@pytest.mark.slow
def test_a_backup_of_a_busy_service_restores_every_statement(tmp_path):
    hours = [
        {"period": {"start": f"2026-03-{d:02}T{h:02}:00:00Z"}}
        for d in range(1, 9)
        for h in range(24)
    ]
    backup, restored = tmp_path / "backup.db", tmp_path / "restored"
    with serving(tmp_path) as service:
        service.settle(example() | {"market": "before"})
        batch = service.call("/v1/batches", example() | {"periods": hours})[1]
        assert command("backup", backup, "--data-dir", tmp_path / "gridtally-data").returncode == 0
        assert service.get(f"/v1/batches/{batch['id']}", Prefer="wait=120")["status"] == "succeeded"
        live = command("restore", backup, "--data-dir", tmp_path / "gridtally-data")
        assert "Another `gridtally serve`" in live.stderr

        def statements(of):
            paths = (f"/v1/settlements/{row['id']}" for row in of.get("/v1/settlements")["items"])
            return {(s["market"], s["period"]["start"]): s["statement"] for s in map(of.get, paths)}

        original = statements(service)
    assert command("restore", backup, "--data-dir", restored).returncode == 0
    assert "exists" in command("restore", backup, "--data-dir", restored).stderr
    assert (
        "not a database"
        in command("restore", ROOT / "Makefile", "--data-dir", tmp_path / "x").stderr
    )
    with serving(tmp_path, "--data-dir", restored) as service:
        assert service.get(f"/v1/batches/{batch['id']}", Prefer="wait=120")["status"] == "succeeded"
        assert statements(service) == original


def test_the_documented_way_for_postgresql_restores_every_statement(postgres, tmp_path):
    first, second, dump = postgres.new_database(), postgres.new_database(), tmp_path / "record.dump"
    command("migrate", GRIDTALLY_DATABASE_URL=first)
    (api := Api(Database(first))).settle(example())
    assert "pg_dump" in command("backup", dump, GRIDTALLY_DATABASE_URL=first).stderr
    subprocess.run(
        [postgres.programs / "pg_dump", "--format=custom", f"--file={dump}", first], check=True
    )
    restore = [postgres.programs / "pg_restore", "--single-transaction", f"--dbname={second}", dump]
    subprocess.run(restore, check=True)
    assert everything_in(Api(Database(second))) == everything_in(api)


def test_pruning_takes_old_drafts_and_nothing_that_is_billed(api):
    billed = api.settle(example())["id"]
    api.submit(example() | {"draft": True, "revises": billed}, headers={"Idempotency-Key": "k"})
    api.settle({"settlement": billed, "methods": ["zbus"]}, "/v1/comparisons")
    api.settle(example() | {"draft": True, "periods": [{"run": "a"}]}, "/v1/batches")
    api.settle(example() | {"periods": [{}, {"draft": True, "run": "b"}]}, "/v1/batches")
    api.submit(example() | {"draft": True, "run": "pending"})
    before = everything_in(api)
    assert not any(pruning.prune(api.database, now() - timedelta(days=1)).values())
    assert pruning.prune(api.database, now()) == {
        "batches": 1,
        "comparisons": 1,
        "studies": 0,
        "settlements": 2,
    }
    after = everything_in(api)
    assert [answers[0]["run"] for answers in after.values()] == ["pending", "b", None]
    assert after[billed] == before[billed]


def test_many_processes_may_migrate_at_once(database_url):
    with ThreadPoolExecutor(5) as threads:
        ended = threads.map(
            lambda _: command("migrate", GRIDTALLY_DATABASE_URL=database_url), range(5)
        )
        assert [each.stderr for each in ended] == [""] * 5
    require_current(Database(database_url))


def test_postgresql_does_not_wait_for_ever_on_a_paused_client(postgres):
    with Database(postgres.new_database()).reading() as connection:
        settings = ("lock_timeout", "idle_in_transaction_session_timeout", "transaction_isolation")
        assert [connection.scalar(text(f"SHOW {name}")) for name in settings] == [
            "20s",
            "30s",
            "read committed",
        ]
