"""A market's periods in force as a Parquet file, with a row for each period and party.

This module needs pyarrow, which is an extra.
"""

import json
import os
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from decimal import Decimal
from functools import lru_cache
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
from numpy.typing import NDArray
from sqlalchemy import Connection

from gridtally.billing.energy import WH_PER_MWH
from gridtally.billing.spans import Span
from gridtally.billing.summed_doubt import ADDENDS, DOUBTS, doubts_of
from gridtally.inputs.validation.fields import time_text
from gridtally.settings import SettingsError
from gridtally.store.billing import ledger
from gridtally.store.billing.bills import open_bills
from gridtally.store.billing.books import BY_UNIT, CHARGED, Book
from gridtally.store.database.connection import Database, Record
from gridtally.store.forms.bill import Bill
from gridtally.version import __version__

_ROWS_IN_GROUP = 250_000
_PERIODS_IN_GROUP = 5000
_DIGITS = 38  # of an amount: the most that readers of Parquet commonly take
_TIME = pa.timestamp("us", "UTC")


@dataclass(frozen=True)
class Exported:
    periods: int
    rows: int
    gaps: list[dict[str, Any]]


def export(database: Database, book: Book, market: str, span: Span, target: Path) -> Exported:
    """As the record stood at one instant. The file appears whole or not at all."""
    if target.exists():
        raise SettingsError(f"{target} exists. Move it away, or name another place.")
    with database.reading() as connection:
        touching = ledger.periods_in_force(connection, span, [market])
        records = ledger.starting_in(span, touching)
        if not records:
            raise SettingsError(
                f"Market '{market}' has no billed period that starts in this span. Check the "
                "market and the times."
            )
        gaps = ledger.gaps(span, touching, [market])
        about = {"version": __version__, "market": market, "gaps": gaps}
        about |= {"from": time_text(span.start), "to": time_text(span.end)}
        schema = _schema(book, max(record.decimals for record in records))
        schema = schema.with_metadata({"gridtally": json.dumps(about)})
        rows = _write(target, schema, _groups(connection, book, records, schema))
    return Exported(len(records), rows, gaps)


def _schema(book: Book, decimals: int) -> pa.Schema:
    parties = ("participant", "unit") if book is BY_UNIT else (book.party,)
    money = pa.decimal128(_DIGITS, decimals)
    return pa.schema(
        [
            ("market", pa.string()),
            ("settlement", pa.string()),
            ("start", _TIME),
            ("end", _TIME),
            ("currency", pa.string()),
            *((name, pa.string()) for name in parties),
            *((name, money) for name in (*book.charges, "total")),
            *((f"{name}_mwh", pa.float64()) for name in book.energies),
            *((name, money) for name in (DOUBTS if book is CHARGED else ())),
        ]
    )


def _write(target: Path, schema: pa.Schema, groups: Iterator[pa.Table]) -> int:
    partial, rows = target.with_name(f"{target.name}.partial"), 0
    try:
        with partial.open("wb") as file:
            with pq.ParquetWriter(file, schema, compression="zstd") as writer:
                for group in groups:
                    writer.write_table(group)
                    rows += group.num_rows
            file.flush()
            os.fsync(file.fileno())
        partial.rename(target)
    except OSError as error:
        raise SettingsError(f"Cannot write {target}: {error}.") from None
    finally:
        with suppress(OSError):
            partial.unlink()
    return rows


def _groups(
    connection: Connection, book: Book, records: Sequence[Record], schema: pa.Schema
) -> Iterator[pa.Table]:
    batches, rows = [], 0
    bills = open_bills(connection, (record.number for record in records))
    for record, (_, bill) in zip(records, bills, strict=True):
        batches.append(_batch(book, record, bill, schema))
        rows += batches[-1].num_rows
        if rows >= _ROWS_IN_GROUP or len(batches) == _PERIODS_IN_GROUP or record is records[-1]:
            yield pa.Table.from_batches(batches, schema)
            batches, rows = [], 0


def _batch(book: Book, record: Record, bill: Bill, schema: pa.Schema) -> pa.RecordBatch:
    accounts, split = book.accounts(bill), len(book.charges)
    figures = accounts.table(book.summed)
    minor = figures[:split].astype(np.int64)
    own = (record.market, record.id, record.period_start, record.period_end, record.currency)
    count, money = len(accounts.parties), schema.field("total").type
    columns = [
        *(
            pa.repeat(pa.scalar(v, field.type), count)
            for v, field in zip(own, schema, strict=False)
        ),
        *([_texts(bill.names.unit_participants)] if book is BY_UNIT else []),
        _texts(bill.names.units if book is BY_UNIT else accounts.parties),
        *(_decimals(each, record.decimals).cast(money) for each in (*minor, minor.sum(axis=0))),
        *(figures[split:].astype(float) / WH_PER_MWH),
    ]
    if book is CHARGED:
        doubts = _doubts(accounts.table(ADDENDS), record.decimals)
        columns += [each.cast(money) for each in doubts]
    return pa.record_batch(columns, schema=schema)


def _doubts(addends: NDArray[Any], decimals: int) -> list[pa.Array]:
    """An error that is not known has null."""
    if not addends.any():
        return [_decimals(np.zeros(addends.shape[1], np.int64), decimals) for _ in DOUBTS]
    return [
        pa.array(
            [None if minor is None else Decimal(minor).scaleb(-decimals) for minor in column],
            pa.decimal128(_DIGITS, decimals),
        )
        for column in doubts_of(addends).values()
    ]


@lru_cache(maxsize=4)
def _texts(names: tuple[str, ...]) -> pa.Array:
    """What goes to no owner has null."""
    return pa.array([name or None for name in names], pa.string())


def _decimals(minor: NDArray[np.int64], decimals: int) -> pa.Array:
    """A decimal is its count of minor units, in 128 bits. No float comes between."""
    words = np.stack([minor, minor >> 63], axis=1)
    kind = pa.decimal128(_DIGITS, decimals)
    return pa.Array.from_buffers(kind, len(minor), [None, pa.py_buffer(words)])
