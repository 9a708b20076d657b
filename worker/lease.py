"""Keeps a claim alive while its job runs."""

from collections.abc import Iterator
from contextlib import contextmanager
from threading import Event, Thread

from gridtally import logs
from gridtally.store import jobs
from gridtally.store.database import UNAVAILABLE, Database


@contextmanager
def leased(database: Database, claim: jobs.Claim) -> Iterator[None]:
    """Renews from a thread of the working process, so the lease ends when that process does."""
    done = Event()

    def renew() -> None:
        while not done.wait(jobs.LEASE.total_seconds() / 5):
            try:
                with database.writing() as connection:
                    if not jobs.renew(connection, claim):
                        return
            except UNAVAILABLE:
                logs.warning("lease_not_renewed", subject_id=claim.subject_id)

    thread = Thread(target=renew, daemon=True)
    thread.start()
    try:
        yield
    finally:
        done.set()
        thread.join()
