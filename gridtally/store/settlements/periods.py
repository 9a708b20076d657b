"""Who holds a period of a market: first settlements, retries, revisions and voids.

Each of these runs under its market's lock, so two requests cannot both find a period free.
"""

from datetime import timedelta
from operator import attrgetter

from sqlalchemy import Connection, bindparam, delete, insert, or_, select, update

from gridtally.billing.submission import Period
from gridtally.diagnostics import Fault, InvalidInputError
from gridtally.inputs.submissions.reader import ParsedSubmission
from gridtally.inputs.validation.fields import time_text
from gridtally.store import networks
from gridtally.store.billing import totals
from gridtally.store.database import lookup
from gridtally.store.database.columns import now
from gridtally.store.database.connection import Record, insert_if_absent, new_id
from gridtally.store.database.errors import ConflictError, NotFoundError
from gridtally.store.database.tables import (
    PENDING,
    STANDING,
    Status,
    idempotency_keys,
    markets,
    settlements,
)
from gridtally.store.queue import jobs, stored_inputs
from gridtally.store.settlements.history import History, has_content

_ADD = insert(settlements)
_STANDS = or_(*(settlements.c.status == status for status in STANDING))
_SAME_CONTENT = select(settlements.c.id).where(
    settlements.c.content_key == bindparam("key"), _STANDS
)


def submit(
    connection: Connection,
    parsed: ParsedSubmission,
    caller: str,
    idempotency_key: str | None = None,
) -> tuple[str, jobs.Job | None]:
    """The settlement's id and, if it is new, the job to publish once this has committed."""
    market = parsed.submission.market
    networks.add(connection, parsed.network)
    lock_market(connection, market)
    if idempotency_key and (replayed := _replayed(connection, parsed, idempotency_key)):
        return replayed, None
    settlement_id, is_new = take(connection, parsed, caller)
    if idempotency_key:
        row = {"market": market, "key": idempotency_key, "settlement_id": settlement_id}
        connection.execute(insert(idempotency_keys).values(row))
    job = jobs.add(connection, settlement_id, jobs.SETTLEMENT_QUEUE) if is_new else None
    return settlement_id, job


def take(connection: Connection, parsed: ParsedSubmission, caller: str) -> tuple[str, bool]:
    """Its id and whether it is new, for a network that is stored and a market that is locked."""
    if parsed.draft:
        if draft_id := connection.scalar(_SAME_CONTENT, {"key": parsed.content_key}):
            return draft_id, False
        return _insert(connection, parsed, _revised(connection, parsed), caller), True
    history = History.of(connection, parsed.submission.market, parsed.submission.period)
    if (known := history.retried(parsed)) is None:
        return add(connection, parsed, history, caller), True
    if known.status in (Status.FAILED, Status.CANCELLED):
        raise voided_since(known)
    return known.id, False


def add(connection: Connection, parsed: ParsedSubmission, history: History, caller: str) -> str:
    """A settlement that is no draft and no retry, if its period is free or it may revise it."""
    revised, holders = _revised(connection, parsed), history.holders
    if revised and not holders and has_content(revised, parsed) and history.is_withdrawn(revised):
        # Settled again on purpose, with a number that follows all of the period's revisions.
        voids = (r for r in history.records if r.status == Status.VOID)
        revisions = (r for r in voids if period_of(r) == parsed.submission.period)
        return _insert(connection, parsed, max(revisions, key=attrgetter("revision")), caller)
    if revised:
        _require_latest(revised, holders, "revise")
    elif holders:
        raise _taken(holders[0], parsed.submission.period)
    return _insert(connection, parsed, revised, caller)


def voided_since(attempt: Record) -> ConflictError:
    return ConflictError(
        "period_voided",
        f"This content was sent as '{attempt.id}', which is {attempt.status}, and its period has "
        f"been voided since. A retry does not undo that. To settle it all the same, send "
        f"'revises': '{attempt.id}'.",
        settlement=attempt.id,
    )


def void(connection: Connection, settlement_id: str, reason: str, caller: str) -> None:
    """Withdraw a period with all its revisions, so that no earlier one comes back into force."""
    lock_market(connection, lookup.get(connection, settlements, settlement_id).market)
    record = lookup.get(connection, settlements, settlement_id)
    if record.status == Status.VOID:
        return
    if record.draft or record.status != Status.SUCCEEDED:
        state = "a draft" if record.draft else record.status
        cure = "Cancel it instead." if record.status in PENDING else "It is not billed anyway."
        raise ConflictError("not_voidable", f"'{settlement_id}' is {state}. {cure}")
    holders = History.of(connection, record.market, period_of(record)).holders
    _require_latest(record, holders, "void")
    connection.execute(
        update(settlements)
        .where(settlements.c.id.in_([holder.id for holder in holders]))
        .values(status=Status.VOID, voided_at=now(), voided_by=caller, void_reason=reason)
    )
    totals.take_out(connection, record)  # its earlier revisions are out already


def lock_market(connection: Connection, market: str) -> None:
    insert_if_absent(connection, markets, name=market)
    connection.execute(select(markets).where(markets.c.name == market).with_for_update())


def period_of(record: Record) -> Period:
    length = record.period_end - record.period_start
    return Period(record.period_start, length // timedelta(minutes=1))


def _replayed(connection: Connection, parsed: ParsedSubmission, key: str) -> str | None:
    mine = (idempotency_keys.c.market == parsed.submission.market, idempotency_keys.c.key == key)
    earlier = connection.execute(select(settlements).join(idempotency_keys).where(*mine)).first()
    if earlier is None:
        return None
    if earlier.status in (Status.FAILED, Status.CANCELLED):
        connection.execute(delete(idempotency_keys).where(*mine))
        return None
    if not has_content(earlier, parsed) or parsed.revises not in (None, earlier.revises):
        raise ConflictError(
            "idempotency_key_reused",
            f"This Idempotency-Key was used for '{earlier.id}', with other content. Use a new key.",
            settlement=earlier.id,
        )
    return str(earlier.id)


def _insert(
    connection: Connection, parsed: ParsedSubmission, follows: Record | None, caller: str
) -> str:
    submission, settlement_id = parsed.submission, new_id("stl")
    connection.execute(
        _ADD,
        {
            "id": settlement_id,
            "status": Status.QUEUED,
            "market": submission.market,
            "period_start": submission.period.start,
            "period_end": submission.period.end,
            "submitted_by": caller,
            "draft": parsed.draft,
            "currency": submission.tariff.currency.code,
            "decimals": submission.tariff.currency.decimals,
            "revision": follows.revision + 1 if follows else 1,
            "revises": parsed.revises,
            "run": parsed.run,
            "network_id": parsed.inputs["network"],
            "input_sha256": parsed.input_sha256,
            "content_key": parsed.content_key,
            "loss_share_given": parsed.loss_share_given,
        },
    )
    stored_inputs.add(connection, settlement_id, parsed.inputs)
    return settlement_id


def _revised(connection: Connection, parsed: ParsedSubmission) -> Record | None:
    if parsed.revises is None:
        return None
    try:
        revised = lookup.get(connection, settlements, parsed.revises)
        if revised.market != parsed.submission.market:  # whose periods the sender may not know
            raise lookup.not_found(settlements, parsed.revises)
    except NotFoundError as error:
        cure = "Give the id of the period's latest succeeded settlement, in the same market."
        raise InvalidInputError([Fault("/revises", f"{error.detail} {cure}")]) from None
    if period_of(revised) != parsed.submission.period:
        detail = (
            f"'{revised.id}' settles {_describe(revised)}, and a revision must have the same "
            "market and period. To change those, void it and submit anew."
        )
        raise InvalidInputError([Fault("/revises", detail)])
    return revised


def _require_latest(record: Record, holders: list[Record], action: str) -> None:
    if not holders:
        state = "a draft" if record.draft else record.status
        raise ConflictError(
            "nothing_to_revise",
            f"'{record.id}' is {state}, and its period is free. Submit without 'revises'.",
        )
    latest = holders[0]
    if latest.status in PENDING:
        raise ConflictError(
            "revision_pending",
            f"'{latest.id}' is still {latest.status} for this period. Wait for it, or cancel it.",
            settlement=latest.id,
        )
    if latest.id != record.id:
        raise ConflictError(
            "not_latest_revision",
            f"The latest revision of this period is '{latest.id}', not '{record.id}'. "
            f"You can only {action} the latest.",
            settlement=latest.id,
        )


def _taken(holder: Record, wanted: Period) -> ConflictError:
    if period_of(holder) == wanted:
        cure = (
            f"To replace it, send 'revises': '{holder.id}' once it has succeeded, or in a batch "
            "'revise': true (--revise)."
        )
    else:
        cure = "It overlaps this period, and 'revises' takes only the same one: void it first."
    return ConflictError(
        "period_taken",
        f"'{holder.id}' already holds {_describe(holder)}, with other content. {cure} For a "
        "what-if, send 'draft': true.",
        settlement=holder.id,
    )


def _describe(record: Record) -> str:
    start, end = time_text(record.period_start), time_text(record.period_end)
    return f"{start} to {end} in market '{record.market}'"
