"""Moves the statements of release 0.1.0 into today's form, a step at a time.

That release kept each as JSON, by column, and as rows of `charges` and `earnings`. A step stores a
few anew, reads them back, and deletes the old ones, in one transaction. So the old table lists
what is left to do. Nothing is solved or priced again.
"""

import json
import time
import zlib
from collections.abc import Mapping
from typing import Any

import numpy as np
import orjson
from sqlalchemy import Connection, column, delete, func, inspect, select, table

from gridtally.billing.statement import Statement
from gridtally.methods.common.interface import CHARGES
from gridtally.reports.sheet import Column, Row, Sheet
from gridtally.reports.statement import participant_sheet
from gridtally.settings import SettingsError
from gridtally.store import networks
from gridtally.store.billing import totals
from gridtally.store.billing.bills import open_bill
from gridtally.store.billing.books import CHARGED
from gridtally.store.billing.ledger import IN_FORCE
from gridtally.store.database.connection import Record
from gridtally.store.database.tables import settlements
from gridtally.store.forms.statement import Figures, statement_of
from gridtally.store.forms.submission import submission_as_billed
from gridtally.store.queue import stored_inputs
from gridtally.store.settlements import statements

_STEP_SECONDS = 2.0
_MOST_IN_STEP = 500

_OLD = table("old_statements", *map(column, ("settlement_id", "document", "figures")))
_CHARGES = table("charges", *map(column, ("settlement", "participant", *CHARGES)))
_EARNINGS = table("earnings", *map(column, ("settlement", "owner", "trm", "cost")))


def are_there(connection: Connection) -> bool:
    return inspect(connection).has_table(_OLD.name)


def count(connection: Connection) -> int:
    return connection.execute(select(func.count()).select_from(_OLD)).scalar_one()


def move_some(connection: Connection, after: int) -> list[int]:
    """The numbers of the settlements moved, all beyond `after`. The last step drops the tables."""
    waiting = (
        select(settlements, IN_FORCE.label("in_force"))
        .join_from(settlements, _OLD, _OLD.c.settlement_id == settlements.c.id)
        .where(settlements.c.number > after)
        .order_by(settlements.c.number)
    )
    moved, deadline = [], time.monotonic() + _STEP_SECONDS
    for record in connection.execute(waiting.limit(_MOST_IN_STEP)).all():
        _move(connection, record)
        moved.append(record.number)
        if time.monotonic() > deadline:
            break
    if not moved:
        for old in (_OLD, _CHARGES, _EARNINGS):
            connection.exec_driver_sql(f"DROP TABLE {old.name}")
    return moved


def _move(connection: Connection, record: Record) -> None:
    own = _OLD.c.settlement_id == record.id
    old = connection.execute(select(_OLD).where(own)).one()
    document = orjson.loads(zlib.decompress(old.document))
    inputs = stored_inputs.of_settlement(connection, record.id)
    submission = submission_as_billed(inputs, networks.read(connection, record.network_id))
    statement = statement_of(_figures(old.figures), submission)
    rows = connection.execute(select(_EARNINGS).where(_EARNINGS.c.settlement == record.number))
    earned = {row.owner: [row.trm, row.cost] for row in rows}
    result = statements.Result.as_stated(
        statement, record, _outline(document, statement), dict(sorted(earned.items()))
    )
    statements.store(connection, record, result)
    if record.in_force:
        totals.put_in(connection, result.postings)
    _require_same(connection, record, document)
    connection.execute(delete(_OLD).where(own))


def _figures(packed: bytes) -> Figures:
    """A line of JSON has the single values, and each array's type and length. Arrays follow."""
    position = packed.index(b"\n") + 1
    figures: Figures = json.loads(packed[:position])
    for name, value in figures.items():
        if isinstance(value, list):
            figures[name] = np.frombuffer(packed, value[0], value[1], position).copy()
            position += figures[name].nbytes
    return figures


def _outline(document: Row, statement: Statement) -> Row:
    """With its rows as a Sheet, if its figures give just those rows."""
    rows, today = document["participants"], participant_sheet(statement)
    sheet = Sheet(today.length, _as_in(rows[0] if rows else {}, today.columns))
    return document | {"participants": sheet} if sheet.rows() == rows else document


def _as_in(row: Mapping[str, Any], columns: Mapping[str, Column]) -> dict[str, Column]:
    """Without the fields that were added since."""
    found = ((name, cell, columns.get(name)) for name, cell in row.items())
    return {
        name: _as_in(cell, each) if isinstance(cell, dict) and isinstance(each, Mapping) else each
        for name, cell, each in found
    }


def _require_same(connection: Connection, record: Record, document: Row) -> None:
    """What is read back must be the old JSON, and the old ledger's rows."""
    accounts = CHARGED.accounts(open_bill(connection, record.number))
    charged = dict(zip(accounts.parties, accounts.table(CHARGES).T.tolist(), strict=True))
    rows = connection.execute(select(_CHARGES).where(_CHARGES.c.settlement == record.number))
    in_ledger = {participant: minor for _, participant, *minor in rows}
    if not (record.draft or charged == in_ledger):
        fault = "its rows in the table `charges` are not what its statement bills"
    elif statements.read_statement(connection, record) != document:
        fault = "its statement would not read as before"
    else:
        return
    raise SettingsError(
        f"The upgrade stopped at settlement '{record.id}': {fault}. Nothing of it was changed. "
        "Restore its rows from a backup, and run `gridtally migrate` again."
    )
