"""A worker's part in a register's batch: it resolves a slice of the periods, and takes them in."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cache, partial
from typing import Any

from sqlalchemy import Connection, bindparam, select, update

from gridtally.diagnostics import Fault, InvalidInputError, Notice
from gridtally.inputs.decoding.json_text import read_json
from gridtally.inputs.submissions.batch import ResendPolicy
from gridtally.inputs.submissions.factor_sets import FindFactorSet
from gridtally.inputs.submissions.reader import ParsedSubmission, read_submission
from gridtally.market.terms import StandingData
from gridtally.store.database.connection import Record
from gridtally.store.database.register_tables import period_requests
from gridtally.store.queue import jobs
from gridtally.store.register import calendar, inputs, markets
from gridtally.store.settlements import batches, periods
from gridtally.store.settlements.batch_intake import Intake, PeriodOutcome
from gridtally.store.settlements.history import History
from gridtally.store.studies import factor_sets

_SLICE_READINGS = 100_000
_GONE = "Its terms can no longer be used here. Install the plug-ins that its tariff names."


@dataclass
class Slice:
    """Both mappings are by position."""

    batch: Record
    requests: dict[int, Record]
    read: dict[int, ParsedSubmission | InvalidInputError] = field(default_factory=dict)

    def take_in(self, connection: Connection) -> list[jobs.Job]:
        intake = _AsRequested(connection, self.batch, ResendPolicy())
        following = batches.take_in(intake, self.read)
        outcomes = dict(zip(self.read, intake.outcomes, strict=True))
        column = period_requests.c
        each = (column.batch_id == self.batch.id, column.position == bindparam("at"))
        rows = [{"at": at, "settlement_id": made.settlement_id} for at, made in outcomes.items()]
        connection.execute(update(period_requests).where(*each), rows)
        self._note_refusals(connection, outcomes)
        return following

    def _note_refusals(self, connection: Connection, outcomes: dict[int, PeriodOutcome]) -> None:
        """No settlement tells the calendar of these."""
        requests, changed = [self.requests[at] for at in outcomes], {}
        if requests[0].is_preview:
            return
        span = calendar.span_of([request.start for request in requests])
        known = calendar.known_in(connection, self.batch.market, span)
        for request, outcome in zip(requests, outcomes.values(), strict=True):
            error = outcome.error
            refusal = error and (request.input_key, Notice(error["code"], error["detail"]))
            if refusal != known[request.start].refusal:
                changed[request.start] = known[request.start]._replace(refusal=refusal)
        calendar.store(connection, self.batch.market, changed)


@dataclass
class _AsRequested(Intake):
    """The register chose each period on purpose, so none is taken for a retry of older content.

    One that was submitted or revised directly in the meantime is refused, and not overwritten.
    """

    outcomes: list[PeriodOutcome] = field(default_factory=list)

    def take(self, parsed: ParsedSubmission | InvalidInputError) -> PeriodOutcome:
        self.outcomes.append(super().take(parsed))
        return self.outcomes[-1]

    def _take(self, parsed: ParsedSubmission) -> PeriodOutcome:
        if parsed.draft:
            return super()._take(parsed)
        history = History.of(self.connection, self.batch.market, parsed.submission.period)
        added = periods.add(self.connection, parsed, history, self.batch.submitted_by)
        return PeriodOutcome(added, is_new=True)


def next_slice(connection: Connection, batch: Record) -> Slice | None:
    """None for a batch that is not a register's."""
    column = period_requests.c
    waiting = select(period_requests).where(
        column.batch_id == batch.id, column.position >= batch.taken_in
    )
    requests = connection.execute(waiting.order_by(column.position).limit(inputs.RUN_PERIODS)).all()
    if not requests:
        return None
    market, marks = markets.get(connection, batch.market), read_json(batch.shared)
    version = inputs.Version(requests[0].last_entry, requests[0].last_delivery)
    starts = [each.start for each in requests]
    count = _slice_length(inputs.resolver(connection, market, starts, version).standing, starts)
    resolved = inputs.submissions(connection, market, starts[:count], version)
    taken = Slice(batch, {each.position: each for each in requests[:count]})
    find_set = cache(partial(factor_sets.find, connection))
    for request, (_, document) in zip(requests[:count], resolved, strict=True):
        own_marks = marks | {"revises": request.revises}
        taken.read[request.position] = _read(document, own_marks, find_set)
    return taken


def _slice_length(standing: StandingData, starts: Sequence[int]) -> int:
    """From the networks' sizes, so that no values are opened for periods that will not fit."""
    readings = 0
    for count, start in enumerate(starts, 1):
        network = standing.at(start).network
        if (readings := readings + (len(network.units) if network else 0)) >= _SLICE_READINGS:
            return count
    return len(starts)


def _read(
    document: dict[str, Any] | None, marks: dict[str, Any], find_set: FindFactorSet
) -> ParsedSubmission | InvalidInputError:
    if document is None:
        return InvalidInputError([Fault("", _GONE)])
    try:
        return read_submission(document | marks, lambda _: None, find_set)
    except InvalidInputError as error:
        return error
