"""What a batch changes for each participant, or would change if its drafts were billed."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field

import orjson
from sqlalchemy import Connection, and_, select

from gridtally.billing.money import Currency
from gridtally.billing.spans import Span
from gridtally.diagnostics import Notice
from gridtally.grid.model.network import natural_key
from gridtally.methods.common.interface import CHARGES
from gridtally.store.billing import ledger
from gridtally.store.billing.books import CHARGED
from gridtally.store.billing.sums import signed_sums
from gridtally.store.database.connection import Record
from gridtally.store.database.errors import ConflictError
from gridtally.store.database.register_tables import period_requests
from gridtally.store.database.tables import PENDING, Status, batch_periods, settlements

KINDS = REVISIONS, FIRST_SETTLEMENTS = ("revisions", "first_settlements")

_FIRST = Notice("first_settlement", "It had not been settled.")
_RESENT = Notice("revision", "It was sent with other content.")

_Party = tuple[str, Currency]


@dataclass
class Change:
    """One participant's, in one currency. Amounts are by charge, in minor units."""

    participant: str
    currency: Currency
    before: list[int] = field(default_factory=lambda: [0] * len(CHARGES))
    after: list[int] = field(default_factory=lambda: [0] * len(CHARGES))
    reasons: list[Notice] = field(default_factory=list)  # of the periods that changed its bill


@dataclass(frozen=True)
class BatchChanges:
    participants: Sequence[Change]
    periods: int  # that are counted
    left_out: int  # those that have no statement, or were on record already
    reasons: Counter[Notice]  # of how many periods


def of(connection: Connection, batch: Record, kind: str | None = None) -> BatchChanges:
    """Of all its periods, or of one of KINDS."""
    if batch.status in PENDING:
        raise ConflictError(
            "batch_pending", f"'{batch.id}' is {batch.status}. Ask when it has ended."
        )
    made = _by_reasons(connection, batch)
    groups = {why: pairs for why, pairs in made.items() if kind in (None, _kind(why))}
    changes, reasons = dict[_Party, Change](), Counter[Notice]()
    for why, pairs in groups.items():
        reasons.update(dict.fromkeys(why, len(pairs)))
        before = _amounts(connection, [old for olds, _ in pairs for old in olds])
        after = _amounts(connection, [new for _, new in pairs])
        for party in before.keys() | after.keys():
            change = changes.setdefault(party, Change(*party))
            change.before, change.after = (
                _sum(change.before, before[party]),
                _sum(change.after, after[party]),
            )
            if before[party] != after[party]:
                change.reasons += [reason for reason in why if reason not in change.reasons]
    in_order = sorted(changes.values(), key=lambda c: (natural_key(c.participant), c.currency.code))
    left_out = batch.progress_total - sum(map(len, made.values()))
    return BatchChanges(in_order, sum(map(len, groups.values())), left_out, reasons)


def _kind(why: Sequence[Notice]) -> str:
    return FIRST_SETTLEMENTS if _FIRST in why else REVISIONS


def _by_reasons(
    connection: Connection, batch: Record
) -> dict[tuple[Notice, ...], list[tuple[Sequence[Record], Record]]]:
    """The settlements that it made, each after those that it replaces."""
    column, requests = batch_periods.c, period_requests.c
    same_period = and_(requests.batch_id == column.batch_id, requests.position == column.position)
    made = (
        select(settlements, requests.reasons)
        .join_from(batch_periods, settlements)
        .outerjoin(period_requests, same_period)
        .where(column.batch_id == batch.id, column.is_new | settlements.c.draft)
        .where(settlements.c.status.in_((Status.SUCCEEDED, Status.VOID)))
        .order_by(column.position)
    )
    groups = defaultdict(list)
    for record in {record.id: record for record in connection.execute(made)}.values():
        replaced = _replaced(connection, record)
        stated = map(Notice.from_document, orjson.loads(record.reasons or "[]"))
        groups[tuple(stated) or (_RESENT if replaced else _FIRST,)].append((replaced, record))
    return groups


def _replaced(connection: Connection, record: Record) -> Sequence[Record]:
    """A draft is held against what it revises, or else against what is in force now."""
    if not (record.draft or record.revises):
        return ()
    column = settlements.c
    if not record.draft:
        return connection.execute(
            select(settlements).where(column.superseded_by == record.id)
        ).all()
    if record.revises:
        billed = (column.id == record.revises, column.status.in_((Status.SUCCEEDED, Status.VOID)))
        return connection.execute(select(settlements).where(*billed)).all()
    period = ledger.bounds(Span(record.period_start, record.period_end))
    in_force = select(settlements).where(column.market == record.market, ledger.IN_FORCE)
    return connection.execute(in_force.where(ledger.TOUCHING), period).all()


def _amounts(connection: Connection, records: Sequence[Record]) -> dict[_Party, list[int]]:
    amounts: dict[_Party, list[int]] = defaultdict(lambda: [0] * len(CHARGES))
    for line in signed_sums(connection, CHARGED, [(record, 1) for record in records]).lines():
        amounts[line.party, line.currency] = list(line.minor)
    return amounts


def _sum(first: Sequence[int], second: Sequence[int]) -> list[int]:
    return [a + b for a, b in zip(first, second, strict=True)]
