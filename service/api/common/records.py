"""Rows of the record, as the API shows them."""

from collections.abc import Iterable, Iterator
from datetime import datetime
from itertools import repeat

import numpy as np
from flask import Response

from gridtally.billing.energy import WH_PER_MWH
from gridtally.billing.money import MAX_MINOR_UNITS
from gridtally.billing.summed_doubt import DOUBTS, doubts_of
from gridtally.inputs.decoding.json_text import write_json
from gridtally.inputs.validation.fields import time_text
from gridtally.reports.sheet import Amount, Row
from gridtally.store.billing.books import CHARGED, Book
from gridtally.store.billing.sums import Block, Line
from gridtally.store.database.connection import Record
from gridtally.store.database.tables import PENDING
from gridtally.store.settlements.periods import period_of
from service.http.routing import json_response

SETTLEMENT_COLUMNS = [
    *("id", "status", "market", "period_start", "period_minutes", "network", "draft", "revision"),
    *("run", "revises", "superseded_by", "submitted_at", "submitted_by", "finished_at"),
    *("cancelled_by", "voided_at", "voided_by", "void_reason", "error_code", "error_detail"),
]


def fields_of(record: Record, names: Iterable[str]) -> Row:
    values = ((name, getattr(record, name)) for name in names)
    return {name: time_text(v) if isinstance(v, datetime) else v for name, v in values}


def error_document(record: Record) -> Row | None:
    return {"code": record.error_code, "detail": record.error_detail} if record.error_code else None


def period_document(record: Record) -> Row:
    return {"start": time_text(record.period_start), "minutes": period_of(record).minutes}


def queued_summary(record: Record) -> Row:
    return {
        **fields_of(record, ("id", "status")),
        "progress": {"done": record.progress_done, "total": record.progress_total},
        "error": error_document(record),
        **fields_of(record, ("submitted_at", "submitted_by", "finished_at", "cancelled_by")),
    }


def queued_response(record: Record, summary: Row, field: str, stored: bytes | None) -> Response:
    """The stored bytes go out as they are: a large result is not parsed only to be written."""
    body = b'%b,"%b":%b}' % (write_json(summary)[:-1], field.encode(), stored or b"null")
    response = json_response(body)
    if record.status in PENDING:
        response.headers["Retry-After"] = "1"
    return response


def settlement_summary(record: Record) -> Row:
    return queued_summary(record) | {
        "market": record.market,
        "period": period_document(record),
        "network": record.network_id,
        **fields_of(record, ("draft", "revision", "run", "revises", "superseded_by")),
        **fields_of(record, ("voided_at", "voided_by", "void_reason")),
    }


def run_summary(record: Record) -> Row:
    span = {"from": time_text(record.span_start), "to": time_text(record.span_end)}
    return (
        fields_of(record, ("id", "market"))
        | span
        | fields_of(record, ("gaps", "billed_at", "billed_by"))
        | fields_of(record, ("include_earlier", "earlier_adjustments"))
        | {"warnings": record.warnings or []}
    )


def line_columns(book: Book) -> list[str]:
    return [book.party, "currency", *book.charges, "total", "periods", *_energy_columns(book)]


def line_row(book: Book, line: Line) -> Row:
    amounts = (Amount(line.currency.text(minor)) for minor in (*line.minor, sum(line.minor)))
    mwh = (wh / WH_PER_MWH for wh in line.wh)
    cells = (line.party or None, line.currency.code, *amounts, line.periods, *mwh)
    return dict(zip(line_columns(book), cells, strict=True))


def block_columns(book: Book) -> list[str]:
    return [*line_columns(book), *(DOUBTS if book is CHARGED else ())]


def block_rows(book: Book, block: Block, shared: Row) -> Iterator[Row]:
    """What `line_row` gives, after the `shared` cells, but made by column.

    A participant's row ends with what rests on estimates, and the standard error of its total.
    """
    figures, currency, split = block.figures, block.currency, 1 + len(book.charges)
    fits_floats = np.abs(figures).max(initial=0) <= MAX_MINOR_UNITS
    figures = figures.astype(np.int64 if fits_floats else object)
    minor = (*figures[1:split], figures[1:split].sum(axis=0))
    texts = (currency.texts(each) if fits_floats else map(currency.text, each) for each in minor)
    columns = (
        *map(repeat, shared.values()),
        [party or None for party in block.parties],
        repeat(currency.code),
        *(map(Amount, each) for each in texts),
        figures[0].tolist(),
        *(figures[split:] / WH_PER_MWH).tolist(),
        *(_doubt_cells(block) if book is CHARGED else ()),
    )
    return map(dict, map(zip, repeat((*shared, *block_columns(book))), zip(*columns, strict=False)))


def _doubt_cells(block: Block) -> list[Iterable[Amount | None]]:
    text = block.currency.text
    if not block.doubt.any():
        return [repeat(Amount(text(0))) for _ in DOUBTS]
    return [
        [None if minor is None else Amount(text(minor)) for minor in column]
        for column in doubts_of(block.doubt).values()
    ]


def _energy_columns(book: Book) -> list[str]:
    return [f"{name}_mwh" for name in book.energies]
