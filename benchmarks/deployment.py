"""The service as a large market runs it, and what its processes and its database use. On Linux."""

import subprocess
from collections import Counter
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from tempfile import TemporaryDirectory

import psycopg

from benchmarks.services import cpu_seconds_of, peak_mb_of, started_service
from tests.support.servers import Postgres, Service, descendants, redis_server

_TABLE_BYTES = "SELECT relname, pg_total_relation_size(relid) FROM pg_stat_user_tables"


@dataclass(frozen=True)
class Deployment:
    service: Service
    database_url: str
    postgres_pid: int
    redis_pid: int

    def cpu_seconds(self) -> Counter[str]:
        """So far, by kind of process, with their children that have ended."""
        return Counter({kind: cpu_seconds_of(pids) for kind, pids in self._processes().items()})

    def peak_mb(self) -> dict[str, float]:
        """Of the largest living process of each kind. PostgreSQL's includes its shared buffers."""
        return {kind: max(map(peak_mb_of, pids)) for kind, pids in self._processes().items()}

    def table_bytes(self, *, compacted: bool = False) -> Counter[str]:
        """With indexes. Compacting gives back the room of replaced rows, and locks the tables."""
        with psycopg.connect(self.database_url, autocommit=True) as connection:
            if compacted:
                names = ", ".join(name for name, _ in connection.execute(_TABLE_BYTES))
                connection.execute(f"VACUUM FULL {names}")
            return Counter(dict(connection.execute(_TABLE_BYTES).fetchall()))

    def log_bytes(self) -> int:
        """Of the write-ahead log, so far."""
        with psycopg.connect(self.database_url) as connection:
            return int(connection.execute("SELECT pg_current_wal_lsn() - '0/0'").fetchone()[0])

    def _processes(self) -> dict[str, list[int]]:
        own = descendants(self.service.process.pid).items()
        words = {"web": "gunicorn", "workers": "queues settlements", "sweeper": "sweeper"}
        return {
            kind: [pid for pid, line in own if word in line] for kind, word in words.items()
        } | {
            "PostgreSQL": [self.postgres_pid, *descendants(self.postgres_pid)],
            "Redis": [self.redis_pid],
        }


@contextmanager
def deployed(workers: int) -> Iterator[Deployment]:
    """With a PostgreSQL and a Redis of its own. PostgreSQL has its defaults, so `fsync` is on."""
    with ExitStack() as stack:
        folder = stack.enter_context(TemporaryDirectory())
        if subprocess.check_output(["stat", "-f", "-c", "%T", folder], text=True) == "tmpfs\n":
            raise SystemExit(f"{folder} is in memory. Set TMPDIR to a folder on a disk.")
        stack.callback((postgres := Postgres(fsync=True)).remove)
        url, redis = postgres.new_database(), stack.enter_context(redis_server(folder))
        urls = {"GRIDTALLY_DATABASE_URL": url, "GRIDTALLY_BROKER_URL": redis.url}
        service = stack.enter_context(started_service(workers, **urls))
        yield Deployment(service, url, postgres.pid, redis.pid)
