"""Storing a settlement's statement, and opening it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache, partial
from typing import NoReturn

from sqlalchemy import Connection, Select, bindparam, insert, select, update

from gridtally.billing.earnings import earnings
from gridtally.billing.statement import Statement
from gridtally.reports.sheet import Row
from gridtally.reports.statement import statement_outline
from gridtally.store import networks
from gridtally.store.billing import rosters, totals
from gridtally.store.billing.ledger import IN_FORCE
from gridtally.store.database.connection import Database, Record, before_commit, insert_many
from gridtally.store.database.errors import ConflictError
from gridtally.store.database.tables import (
    PENDING,
    Status,
    inputs,
    settlements,
    statements,
    warnings,
)
from gridtally.store.forms.bill import Bill, unpack_bill
from gridtally.store.forms.document import unpack_document
from gridtally.store.forms.statement import pack_statement, unpack_statement
from gridtally.store.forms.submission import submission_as_billed
from gridtally.store.queue import stored_inputs, work_items
from gridtally.store.settlements.search import get

_WITH_BILL: dict[str, Select[bytes, bytes, bytes]] = {
    part: select(*statements.c["names", "bill", part]).where(
        statements.c.settlement == bindparam("number")
    )
    for part in ("document", "workings")
}
_WITH_INPUTS = (
    select(settlements, inputs.c.document.label("packed_inputs"))
    .join(inputs, inputs.c.subject_id == settlements.c.id)
    .where(settlements.c.id.in_(bindparam("ids", expanding=True)))
)


@dataclass(frozen=True)
class Result:
    """A statement in its stored form, made ready outside the transaction that stores it."""

    row: dict[str, str | bytes]  # of `statements`
    participants: tuple[str, ...]
    postings: totals.Postings
    warnings: dict[str, str]  # the first detail of each code

    @classmethod
    def of(cls, statement: Statement, record: Record) -> "Result":
        outline = statement_outline(statement, record.network_id, record.input_sha256)
        return cls.as_stated(
            statement, record, outline, {} if record.draft else earnings(statement)
        )

    @classmethod
    def as_stated(
        cls,
        statement: Statement,
        record: Record,
        document: Row,
        earned: Mapping[str | None, list[int]],
    ) -> "Result":
        packed, bill = pack_statement(statement, document, earned)
        tariff = statement.submission.tariff
        rules = (tariff.loss, tariff.usage, tariff.trm)
        prices = {f"{rule.charge}_price": str(rule.price_per_mwh) for rule in rules}
        return cls(
            vars(packed) | prices,
            bill.names.participants,
            {} if record.draft else totals.postings(record, bill),
            {warning["code"]: warning["detail"] for warning in reversed(document["warnings"])},
        )


def to_settle(connection: Connection, settlement_ids: Sequence[str]) -> dict[str, Record]:
    """By id: each one's record, with its `packed_inputs`."""
    return {row.id: row for row in connection.execute(_WITH_INPUTS, {"ids": settlement_ids})}


def succeed(connection: Connection, record: Record, result: Result) -> None:
    """The statement appears, its predecessor steps down and the totals follow, at one instant.

    A transaction's settlements are written together, at its end.
    """
    before_commit(connection, _succeed_all, (record, result))


def _succeed_all(connection: Connection, settled: Sequence[tuple[Record, Result]]) -> None:
    _store_all(connection, settled)
    work_items.end_all(connection, [record.id for record, _ in settled], Status.SUCCEEDED)
    for record, result in settled:
        totals.put_in(connection, result.postings)
        if record.revises and not record.draft:
            # One that is void, and is settled again, stays as it was.
            standing = update(settlements).where(settlements.c.id == record.revises, IN_FORCE)
            stepping_down = standing.values(superseded_by=record.id).returning(settlements)
            if replaced := connection.execute(stepping_down).first():
                totals.take_out(connection, replaced)


def store(connection: Connection, record: Record, result: Result) -> None:
    """The statement alone, whether or not it is in force."""
    _store_all(connection, [(record, result)])


def _store_all(connection: Connection, settled: Sequence[tuple[Record, Result]]) -> None:
    roster_of, rows = cache(partial(rosters.number_of, connection)), []
    for record, result in settled:
        roster = None if record.draft else roster_of(record.market, result.participants)
        rows.append(result.row | {"settlement": record.number, "roster": roster})
    connection.execute(insert(statements), rows)
    warned = [(record.id, *each) for record, result in settled for each in result.warnings.items()]
    if warned:
        insert_many(connection, warnings, warned)


def read_statement(connection: Connection, record: Record, participant: str | None = None) -> Row:
    """As it was first written, with the row of one participant or of all."""
    bill, document = _bill_and(connection, record, "document")
    return unpack_document(document, bill, participant)


def open_statement(database: Database, settlement_id: str) -> Statement:
    with database.reading() as connection:
        record = get(connection, settlement_id)
        bill, workings = _bill_and(connection, record, "workings")
        stored = stored_inputs.of_settlement(connection, settlement_id)
    network = networks.get(database, record.network_id)
    return unpack_statement(bill, workings, submission_as_billed(stored, network))


def _bill_and(connection: Connection, record: Record, part: str) -> tuple[Bill, bytes]:
    row = connection.execute(_WITH_BILL[part], {"number": record.number}).first()
    names, bill, packed = row or _no_statement(record)
    return unpack_bill(names, bill), packed


def _no_statement(record: Record) -> NoReturn:
    cure = "Ask again when it has succeeded." if record.status in PENDING else "See its 'error'."
    raise ConflictError("no_statement", f"'{record.id}' is {record.status}. {cure}")
