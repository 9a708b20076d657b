"""Takes back jobs whose worker is gone, and publishes again those whose message is."""

import logging
from datetime import timedelta
from threading import Event

from gridtally.store import batches, jobs
from gridtally.store.database import UNAVAILABLE, Database
from worker.broker import BROKER_ERRORS, Broker

INTERVAL_SECONDS = 2
# A message may be on its way for this long before it is missed.
GRACE = timedelta(seconds=5)

log = logging.getLogger(__name__)


def sweep(database: Database, broker: Broker) -> None:
    """Safe to run in several processes at once."""
    with database.reading() as connection:
        lapsed = jobs.lapsed(connection)
    for claim in lapsed:
        log.warning("lease_lapsed subject=%s", claim.subject_id)
        with database.writing() as connection:
            jobs.take_back(connection, claim)
    close_batches(database)
    for queue in jobs.QUEUES:
        messages = broker.depth(queue)
        with database.reading() as connection:
            missed = jobs.without_message(connection, queue, messages, GRACE)
        if missed and broker.publish(missed):
            log.info("jobs_republished queue=%s count=%d", queue, len(missed))
            with database.writing() as connection:
                jobs.mark_published(connection, missed)


def close_batches(database: Database) -> None:
    """Apart from their periods' transactions, which then need no lock on the batch."""
    with database.reading() as connection:
        finished = batches.finished(connection)
    for batch_id in finished:
        with database.writing() as connection:
            batches.close(connection, batch_id)


def sweep_until(stop: Event, database: Database, broker: Broker) -> None:
    while not stop.wait(INTERVAL_SECONDS):
        try:
            sweep(database, broker)
        except (*UNAVAILABLE, *BROKER_ERRORS) as error:
            log.warning("sweep_failed error=%s", type(error).__name__)
