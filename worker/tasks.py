"""One job, from its claim to its stored result."""

import logging
from collections.abc import Callable
from typing import TypeAlias

from celery.exceptions import SoftTimeLimitExceeded
from sqlalchemy import Connection

from gridtally.billing.settle import settle
from gridtally.diagnostics import SettlementError
from gridtally.store import jobs, settlements, subjects
from gridtally.store.database import UNAVAILABLE, Database
from worker.lease import leased

# What a job has computed, as the writes that store it.
Outcome: TypeAlias = Callable[[Connection], None]

log = logging.getLogger(__name__)


def run_job(database: Database, job_id: str) -> None:
    """If the database fails at any point, the lease lapses and the sweeper retries the job."""
    with database.writing() as connection:
        claim = jobs.claim(connection, job_id)
    if claim is None:
        return
    with leased(database, claim):
        store = _outcome(database, claim)
        with database.writing() as connection:
            if not jobs.finish(connection, claim):
                log.warning("result_dropped subject=%s", claim.subject_id)
                return
            store(connection)


def _outcome(database: Database, claim: jobs.Claim) -> Outcome:
    try:
        return _settle(database, claim.subject_id)
    except UNAVAILABLE:
        raise
    except SettlementError as error:
        failure = error
    except SoftTimeLimitExceeded:
        failure = SettlementError("time_limit", "The job ran past the workers' time limit.")
    except Exception:
        log.exception("job_crashed subject=%s", claim.subject_id)
        failure = SettlementError(
            "internal_error", "The engine failed on this input. The workers' log has the details."
        )
    return lambda connection: subjects.fail(connection, claim.subject_id, failure)


def _settle(database: Database, settlement_id: str) -> Outcome:
    with database.reading() as connection:
        record = settlements.get(connection, settlement_id)
    statement = settle(subjects.submission_of(database, settlement_id))
    result = settlements.Result.of(statement, record)
    return lambda connection: settlements.succeed(connection, record, result)
