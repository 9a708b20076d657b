"""The Celery application: `celery --app worker.app worker`."""

from contextlib import suppress
from functools import cache
from typing import Any

from celery import bootsteps

from gridtally.settings import Settings
from gridtally.store.database import Database
from worker import tasks
from worker.broker import BROKER_ERRORS, HEARTBEAT_SECONDS, RUN_JOB, Broker, celery_app

SOFT_LIMIT_SECONDS = 1800

settings = Settings.from_environment()
# A message that is redelivered while its job runs is harmless, but wasted: so the soft limit is
# below the hard limit, and that is below the visibility timeout.
app = celery_app(
    settings.require_broker_url(),
    visibility_timeout=2 * SOFT_LIMIT_SECONDS,
    socket_timeout=10,
    socket_connect_timeout=10,
    socket_keepalive=True,
)
app.conf.update(
    task_soft_time_limit=SOFT_LIMIT_SECONDS,
    task_time_limit=SOFT_LIMIT_SECONDS + 60,
    # Together these keep a busy process from hoarding a job that an idle one could take.
    task_acks_late=True,
    worker_prefetch_multiplier=1,
    broker_connection_max_retries=None,
    broker_connection_retry_on_startup=True,
    worker_cancel_long_running_tasks_on_connection_loss=False,
    worker_enable_remote_control=False,
)


@cache
def _database() -> Database:
    """Opened by the first task in each pool process: a connection must not cross a fork."""
    return Database(settings.database_url)


@cache
def _broker() -> Broker:
    return Broker(settings.require_broker_url())


@app.task(name=RUN_JOB)
def run_job(job_id: str) -> None:
    tasks.run_job(_database(), _broker(), job_id)


class Heartbeat(bootsteps.StartStopStep):
    """While this worker is connected, tells /readyz that its queues have a taker."""

    requires = ("celery.worker.consumer.tasks:Tasks",)
    _timer: Any = None

    def start(self, parent: Any) -> None:
        broker = Broker(settings.require_broker_url())

        def beat() -> None:
            with suppress(*BROKER_ERRORS):
                for queue in parent.task_consumer.queues:
                    broker.beat(queue.name)

        beat()
        self._timer = parent.timer.call_repeatedly(HEARTBEAT_SECONDS, beat)

    def stop(self, parent: Any) -> None:
        if self._timer:
            self._timer.cancel()


app.steps["consumer"].add(Heartbeat)
