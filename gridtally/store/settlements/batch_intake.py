"""What one period of a batch becomes: a new settlement, a revision, one on record, or a refusal."""

from dataclasses import dataclass, field, replace
from typing import NotRequired, TypedDict, cast

from sqlalchemy import Connection, bindparam, select

from gridtally.diagnostics import InvalidInputError
from gridtally.inputs.submissions.batch import ResendPolicy
from gridtally.inputs.submissions.reader import ParsedSubmission
from gridtally.store.database.connection import Record
from gridtally.store.database.errors import ConflictError
from gridtally.store.database.tables import Status, batch_periods
from gridtally.store.settlements import periods
from gridtally.store.settlements.history import History

_BATCHES_OF = select(batch_periods.c.batch_id).where(
    batch_periods.c.settlement_id == bindparam("id")
)


class Refusal(TypedDict):
    """Why a period was not taken, as it is stored and shown."""

    code: str
    detail: str
    errors: NotRequired[list[dict[str, str]]]
    settlement: NotRequired[str]


@dataclass(frozen=True)
class PeriodOutcome:
    """As columns of `batch_periods`."""

    settlement_id: str | None = None
    is_new: bool = False
    error: Refusal | None = None
    warning_code: str | None = None
    warning_detail: str | None = None


@dataclass
class Intake:
    """For one slice of a batch, under its market's lock."""

    connection: Connection
    batch: Record
    resend_policy: ResendPolicy
    _in_slice: set[str | None] = field(default_factory=set)

    def take(self, parsed: ParsedSubmission | InvalidInputError) -> PeriodOutcome:
        try:
            if isinstance(parsed, InvalidInputError):
                raise parsed
            outcome = self._take(parsed)
        except InvalidInputError as error:
            faults = [fault.document() for fault in error.faults]
            return PeriodOutcome(
                error={"code": "invalid_input", "detail": error.summary, "errors": faults}
            )
        except ConflictError as error:
            return PeriodOutcome(error=_refusal(error))
        self._in_slice.add(outcome.settlement_id)
        return outcome

    def _take(self, parsed: ParsedSubmission) -> PeriodOutcome:
        connection, caller = self.connection, self.batch.submitted_by
        if parsed.draft:
            return PeriodOutcome(*periods.take(connection, parsed, caller))
        history = History.of(connection, self.batch.market, parsed.submission.period)
        known = history.retried(parsed, revise=self.resend_policy.revise)
        if known and not self._settles_again(known, history):
            return _on_record(known, history)
        revises = self._to_revise(parsed, history)
        if known and not history.holders:
            revises = known.id
        revising = parsed if revises == parsed.revises else replace(parsed, revises=revises)
        added = periods.add(connection, revising, history, caller)
        if known or parsed.revises or not (alike := history.alike(parsed)):
            return PeriodOutcome(added, is_new=True)
        detail = (
            f"This goes back to the content of '{alike[0].id}', in place of the later '{revises}'. "
            "If an old file was sent by mistake, send the newest again with 'revise'."
        )
        return PeriodOutcome(
            added, is_new=True, warning_code="earlier_content", warning_detail=detail
        )

    def _settles_again(self, known: Record, history: History) -> bool:
        """Only what the named batch holds, so that a retry does not undo a later void."""
        named = self.resend_policy.revises
        return named is not None and history.is_withdrawn(known) and self._holds(named, known)

    def _to_revise(self, parsed: ParsedSubmission, history: History) -> str | None:
        if parsed.revises or not (self.resend_policy.revise and history.holders):
            return parsed.revises
        latest = history.holders[0]
        if periods.period_of(latest) != parsed.submission.period:
            return None
        if latest.id in self._in_slice or self._holds(self.batch.id, latest):
            raise ConflictError(
                "period_repeated",
                f"This batch has this period already, as '{latest.id}', with other content. "
                "Keep one of the two, and send the batch again.",
                settlement=latest.id,
            )
        return str(latest.id)

    def _holds(self, batch_id: str, settlement: Record) -> bool:
        return batch_id in self.connection.scalars(_BATCHES_OF, {"id": settlement.id}).all()


def _on_record(known: Record, history: History) -> PeriodOutcome:
    if known.status != Status.VOID and history.is_withdrawn(known):
        return PeriodOutcome(known.id, error=_refusal(periods.voided_since(known)))
    if known.status == Status.SUCCEEDED and known.superseded_by:
        detail = (
            f"This is the content of '{known.id}', which a revision has replaced, so it is not "
            "what is billed. To go back to it, send it with 'revise'."
        )
        return PeriodOutcome(known.id, warning_code="superseded", warning_detail=detail)
    return PeriodOutcome(known.id)


def _refusal(error: ConflictError) -> Refusal:
    return cast(Refusal, {"code": error.code, "detail": error.detail, **error.members})
