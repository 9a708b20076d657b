"""One job, from its claim to its stored result."""

import logging
import time
from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager
from functools import partial
from typing import TypeAlias

from celery.exceptions import SoftTimeLimitExceeded
from sqlalchemy import Connection

from gridtally import logs
from gridtally.billing.comparison import compare
from gridtally.billing.settle import settle
from gridtally.diagnostics import InvalidInputError, SettlementError
from gridtally.games.chunks import Chunk, Runner
from gridtally.inputs.decoding.json_text import read_json
from gridtally.inputs.submissions.batch import ResendPolicy, read_period
from gridtally.inputs.submissions.reader import ParsedSubmission, reopen_submission
from gridtally.limits import describe
from gridtally.reports.comparison import comparison_document
from gridtally.store import networks
from gridtally.store.database import lookup, tables
from gridtally.store.database.connection import UNAVAILABLE, Database, Record
from gridtally.store.queue import chunks, counters, jobs, results, stored_inputs, work_items
from gridtally.store.register import intake
from gridtally.store.settlements import batches, comparisons, statements
from gridtally.store.settlements.batch_intake import Intake
from gridtally.store.studies import factor_sets
from worker import period_work
from worker.broker import Broker
from worker.lease import leased
from worker.replay import Deferred, Replay, find_chunks
from worker.sweeper import close_batches

# What a job has computed, as the writes that store it. They may add jobs, to be published.
Outcome: TypeAlias = Callable[[Connection], list[jobs.Job] | None]


_PATIENCE_SECONDS = 60

# The chunks that this process last found, by work item and name: its next job is likely among them.
_found: dict[tuple[str, str], Chunk] = {}


def run_jobs(database: Database, broker: Broker, job_ids: Sequence[str]) -> None:
    """If the database fails at any point, the lease lapses and the sweeper retries the jobs."""
    with database.writing() as connection:
        claims = jobs.claim(connection, job_ids)
    if not claims:
        return
    with leased(database, claims):
        computed, fetched = [], _fetch(database, [claim.subject_id for claim in claims])
        for claim in claims:
            with _named_in_logs(claim):
                started = time.monotonic()
                outcome = _outcome(database, claim, fetched.get(claim.subject_id))
                computed.append((claim, outcome, time.monotonic() - started))
        stored, following = _finish(database, computed)
    for claim, _, seconds in computed:
        with _named_in_logs(claim):
            if claim.job_id in stored:
                logs.event("job_finished", queue=claim.queue, seconds=round(seconds, 3))
            else:
                logs.warning("result_dropped")
    broker.publish(following)
    if claims[0].queue == jobs.BATCH_QUEUE:
        close_batches(database, broker)


def _fetch(database: Database, subject_ids: list[str]) -> dict[str, Record]:
    """The settlements that share a message, in one query."""
    if len(subject_ids) == 1:
        return {}
    with database.reading() as connection:
        return statements.to_settle(connection, subject_ids)


def _finish(
    database: Database, computed: list[tuple[jobs.Claim, Outcome, float]]
) -> tuple[set[str], list[jobs.Job]]:
    """Results outlast a short outage, which would otherwise cost their jobs an attempt."""
    deadline = time.monotonic() + _PATIENCE_SECONDS
    while True:
        try:
            with database.writing() as connection:
                held, following = jobs.finish(connection, [claim for claim, _, _ in computed]), []
                for claim, store, seconds in (each for each in computed if each[0].job_id in held):
                    with _named_in_logs(claim):
                        following += store(connection) or []
                    counters.add(connection, "ran", claim.queue, seconds=seconds)
            return held, following
        except UNAVAILABLE:
            if time.monotonic() > deadline:
                raise
            time.sleep(1)


def _named_in_logs(claim: jobs.Claim) -> AbstractContextManager[None]:
    return logs.bound(subject_id=claim.subject_id, request_id=claim.request_id)


def _outcome(database: Database, claim: jobs.Claim, fetched: Record | None) -> Outcome:
    try:
        if work_items.table_of(claim.subject_id) in period_work.KINDS:
            return period_work.run(database, claim)
        if claim.chunk is None:
            return _whole(database, claim.subject_id, fetched)
        return _chunk(database, claim.subject_id, claim.chunk)
    except UNAVAILABLE:
        raise
    except SettlementError as error:
        failure = error
    except SoftTimeLimitExceeded:
        failure = SettlementError(
            "time_limit", f"The job ran too long. {describe('max_job_seconds')}"
        )
    except MemoryError:
        detail = f"The job needs too much memory. {describe('max_job_memory_mb')}"
        failure = SettlementError("memory_limit", detail)
    except Exception:
        logs.event("job_crashed", logging.ERROR, exc_info=True)
        failure = SettlementError(
            "internal_error", "The engine failed on this input. The workers' log has the details."
        )
    logs.warning("job_failed", code=failure.code)
    return lambda connection: work_items.fail(connection, claim.subject_id, failure)


def _whole(database: Database, subject_id: str, fetched: Record | None) -> Outcome:
    run = Replay(partial(_stored_results, database, subject_id))
    try:
        return _bill(database, fetched, run) if fetched else _compute(database, subject_id, run)
    except Deferred as deferred:
        names = [chunk.name for chunk in deferred.chunks]
    return lambda connection: chunks.defer(connection, subject_id, names)


def _chunk(database: Database, subject_id: str, name: str) -> Outcome:
    if (subject_id, name) not in _found:
        _found.clear()
        found = find_chunks(
            partial(_compute, database, subject_id),
            partial(_stored_results, database, subject_id),
            name,
        )
        _found.update({(subject_id, chunk.name): chunk for chunk in found})
    if (subject_id, name) not in _found:
        raise SettlementError(
            "engine_changed",
            "The workers were upgraded in the middle of this game. Send the submission again.",
        )
    result: chunks.Result
    try:
        result = _found.pop((subject_id, name)).compute()
    except SettlementError as error:
        result = error
    return lambda connection: chunks.store_result(connection, subject_id, name, result)


def _stored_results(database: Database, subject_id: str) -> dict[str, chunks.Result]:
    with database.reading() as connection:
        return chunks.stored_results(connection, subject_id)


def _compute(database: Database, subject_id: str, run: Runner) -> Outcome:
    work = {tables.settlements: _settle, tables.comparisons: _compare, tables.batches: _take_in}
    return work[work_items.table_of(subject_id)](database, subject_id, run)


def _take_in(database: Database, batch_id: str, _: Runner) -> Outcome:
    with database.reading() as connection:
        batch = lookup.get(connection, tables.batches, batch_id)
        if of_register := intake.next_slice(connection, batch):
            return of_register.take_in
        contents = batches.next_slice(connection, batch)
    shared, read = read_json(batch.shared), dict[int, ParsedSubmission | InvalidInputError]()
    find_network = partial(networks.find, database)
    find_set = factor_sets.finder(database, batch.submitted_by)
    for position, content in contents.items():
        try:
            read[position] = read_period(shared, content, find_network, find_set)
        except InvalidInputError as error:
            read[position] = error
    return lambda connection: batches.take_in(
        Intake(connection, batch, ResendPolicy.of(shared)), read
    )


def _compare(database: Database, comparison_id: str, run: Runner) -> Outcome:
    comparison = compare(*comparisons.open_inputs(database, comparison_id), run)
    packed = results.pack(comparison_document(comparison))
    return lambda connection: results.succeed(connection, comparison_id, packed)


def _settle(database: Database, settlement_id: str, run: Runner) -> Outcome:
    with database.reading() as connection:
        record = statements.to_settle(connection, [settlement_id])[settlement_id]
    return _bill(database, record, run)


def _bill(database: Database, record: Record, run: Runner) -> Outcome:
    inputs = stored_inputs.unpack(record.packed_inputs)
    statement = settle(reopen_submission(inputs, networks.get(database, record.network_id)), run)
    result = statements.Result.of(statement, record)
    return lambda connection: statements.succeed(connection, record, result)
