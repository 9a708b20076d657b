"""Finding settlements, and storing and opening their statements."""

import zlib
from dataclasses import dataclass
from datetime import datetime

from sqlalchemy import Connection, insert, select

from gridtally.billing.statement import Statement
from gridtally.formats.statement import statement_document
from gridtally.formats.stored_statement import pack_figures, unpack_figures
from gridtally.store import subjects
from gridtally.store.database import Database
from gridtally.store.errors import ConflictError
from gridtally.store.subjects import Record
from gridtally.store.tables import PENDING, settlements, statements


@dataclass(frozen=True)
class Filter:
    market: str | None = None
    status: str | None = None
    draft: bool | None = None
    since: datetime | None = None  # of the period's start
    until: datetime | None = None


@dataclass(frozen=True)
class Result:
    """A statement in its stored form, made ready outside the transaction that stores it."""

    document: bytes
    figures: bytes

    @classmethod
    def of(cls, statement: Statement, record: Record) -> "Result":
        document = statement_document(statement, record.network_id, record.input_sha256)
        return cls(subjects.pack(document), pack_figures(statement))


def get(connection: Connection, settlement_id: str) -> Record:
    return subjects.get(connection, settlements, settlement_id)


def search(connection: Connection, wanted: Filter, before: int | None, limit: int) -> list[Record]:
    """Newest first. `before` is the `number` at which the last page ended."""
    column, query = settlements.c, select(settlements)
    for name in ("market", "status", "draft"):
        if (value := getattr(wanted, name)) is not None:
            query = query.where(column[name] == value)
    if wanted.since:
        query = query.where(column.period_start >= wanted.since)
    if wanted.until:
        query = query.where(column.period_start < wanted.until)
    if before is not None:
        query = query.where(column.number < before)
    return list(connection.execute(query.order_by(column.number.desc()).limit(limit)))


def succeed(connection: Connection, record: Record, result: Result) -> None:
    """The statement appears, and its predecessor steps down, at one instant."""
    connection.execute(
        insert(statements).values(
            settlement_id=record.id, document=result.document, figures=result.figures
        )
    )
    subjects.succeed(connection, record.id)
    if record.revises and not record.draft:
        subjects.change(connection, record.revises, superseded_by=record.id)


def statement_json(connection: Connection, settlement_id: str) -> bytes | None:
    """The statement as it was first written. It is never rendered again."""
    query = select(statements.c.document).where(statements.c.settlement_id == settlement_id)
    packed = connection.scalar(query)
    return None if packed is None else zlib.decompress(packed)


def open_statement(database: Database, settlement_id: str) -> Statement:
    with database.reading() as connection:
        status = get(connection, settlement_id).status
        query = select(statements.c.figures).where(statements.c.settlement_id == settlement_id)
        figures = connection.scalar(query)
    if figures is None:
        cure = "Ask again when it has succeeded." if status in PENDING else "See its 'error'."
        raise ConflictError("no_statement", f"'{settlement_id}' is {status}. {cure}")
    return unpack_figures(figures, subjects.submission_of(database, settlement_id))
