"""Comparisons: queued like settlements, but they hold no period and bill nothing."""

from collections.abc import Sequence
from typing import TypedDict

from sqlalchemy import Connection, insert

from gridtally.billing.comparison import Candidate
from gridtally.billing.submission import Submission
from gridtally.inputs.submissions.candidates import (
    CandidateDocument,
    candidate_document,
    reopen_candidate,
)
from gridtally.inputs.submissions.reader import reopen_submission
from gridtally.inputs.submissions.stored_input import StoredInput
from gridtally.store import networks
from gridtally.store.database.connection import Database, new_id
from gridtally.store.database.tables import Status, comparisons
from gridtally.store.queue import jobs, stored_inputs


class _StoredComparison(TypedDict):
    submission: StoredInput
    methods: list[CandidateDocument]


def add(
    connection: Connection,
    inputs: StoredInput,
    candidates: Sequence[Candidate],
    settlement_id: str | None,
    caller: str,
) -> tuple[str, jobs.Job]:
    comparison_id = new_id("cmp")
    row = {"id": comparison_id, "status": Status.QUEUED, "settlement_id": settlement_id}
    connection.execute(
        insert(comparisons), row | {"market": inputs["market"], "submitted_by": caller}
    )
    document = _StoredComparison(
        submission=inputs, methods=list(map(candidate_document, candidates))
    )
    stored_inputs.add(connection, comparison_id, document)
    return comparison_id, jobs.add(connection, comparison_id, jobs.GAME_QUEUE)


def open_inputs(database: Database, comparison_id: str) -> tuple[Submission, list[Candidate]]:
    with database.reading() as connection:
        document: _StoredComparison = stored_inputs.read_document(connection, comparison_id)
    inputs = document["submission"]
    submission = reopen_submission(inputs, networks.get(database, inputs["network"]))
    return submission, list(map(reopen_candidate, document["methods"]))
