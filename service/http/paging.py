"""Lists as `{items, next}` pages, and tables as CSV."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime
from itertools import islice
from typing import Any

from flask import Response, request, stream_with_context
from marshmallow import ValidationError, fields, post_load, validate
from sqlalchemy import ColumnElement, Table

from gridtally.inputs.decoding.json_text import write_json
from gridtally.inputs.validation.fields import Choice, Scalar, Timestamp
from gridtally.inputs.validation.schema import Strict
from gridtally.reports.sheet import Row, Sheet, csv_lines
from gridtally.store.database import lookup
from gridtally.store.database.connection import Record
from service.http.context import context
from service.http.routing import json_response

DEFAULT_LIMIT = 1000


@dataclass(frozen=True)
class Paging:
    """Which page of a list is asked for, and in what format."""

    cursor: int | None = None
    limit: int = DEFAULT_LIMIT
    format: str | None = None  # None leaves it to the `Accept` header

    @property
    def start(self) -> int:
        return self.cursor or 0

    @property
    def end(self) -> int:
        return self.start + self.limit

    @property
    def is_csv(self) -> bool:
        return wants_csv(self.format)


class Cursor(Scalar[int]):
    def __init__(self) -> None:
        super().__init__("The `next` of the page before.", {"type": "string"}, load_default=None)

    def parse(self, value: Any) -> int:
        if not re.fullmatch("c[0-9a-f]{1,15}", value):
            raise ValidationError("Must be the 'next' of an earlier page.")
        return int(value[1:], 16)


class QueryTime(Timestamp):
    def parse(self, value: Any) -> datetime:
        # The '+' of an offset arrives as a space unless the caller escaped it.
        if isinstance(value, str):
            value = re.sub(r"(?<=:\d\d) (?=\d\d:\d\d$)", "+", value)
        return super().parse(value)


class FormatQuery(Strict):
    format = Choice(
        ("json", "csv"),
        "CSV is the whole table, not a page. `Accept: text/csv` does the same.",
        load_default=None,
    )


class PageQuery(FormatQuery):
    cursor = Cursor()
    limit = fields.Integer(load_default=DEFAULT_LIMIT, validate=validate.Range(1, 10_000))

    @post_load
    def _as_paging(self, data: dict[str, Any], **_: Any) -> dict[str, Any]:
        paging = Paging(data.pop("cursor"), data.pop("limit"), data.pop("format"))
        return data | {"paging": paging}


def cursor_at(position: int) -> str:
    return f"c{position:x}"


def wants_csv(format: str | None) -> bool:
    return (format or _accepted()) == "csv"


def csv_response(header: list[str], rows: Iterable[Row]) -> Response:
    return Response(stream_with_context(csv_lines(header, rows)), mimetype="text/csv")


def page_of(sheet: Sheet, paging: Paging) -> tuple[list[Row], str | None]:
    start, end = paging.start, paging.end
    return sheet.rows(slice(start, end)), cursor_at(end) if end < sheet.length else None


def page_by_position(
    rows: Iterable[tuple[int, Row]], paging: Paging
) -> tuple[list[Row], str | None]:
    """From the rows at and after the cursor, each with its position."""
    found, limit = list(islice(rows, paging.limit + 1)), paging.limit
    next_page = cursor_at(found[limit][0]) if len(found) > limit else None
    return [row for _, row in found[:limit]], next_page


def table_response(sheet: Sheet, paging: Paging) -> Response:
    if paging.is_csv:
        return csv_response(sheet.header, sheet.rows())
    items, next_page = page_of(sheet, paging)
    return json_response({"items": items, "next": next_page})


def rows_response(
    header: list[str],
    rows: Sequence[Row],
    paging: Paging,
    around: Row | None = None,
) -> Response:
    if paging.is_csv:
        return csv_response(header, rows)
    start, end = paging.start, paging.end
    next_page = cursor_at(end) if end < len(rows) else None
    return json_response({**(around or {}), "items": rows[start:end], "next": next_page})


def records_response(
    table: Table,
    conditions: Sequence[ColumnElement[bool]],
    summary: Callable[[Record], Row],
    header: list[str],
    paging: Paging,
    write: Callable[[Row], bytes] = write_json,
) -> Response:
    """Rows of the record, newest first."""
    database = context().database

    def read(before: int | None, most: int) -> Sequence[Record]:
        with database.reading() as connection:
            return lookup.newest(connection, table, conditions, before, most)

    def rows_from(records: Sequence[Record]) -> Iterator[Row]:
        while records:
            yield from map(summary, records)
            records = read(records[-1].number, DEFAULT_LIMIT)

    if paging.is_csv:
        return csv_response(header, rows_from(read(None, DEFAULT_LIMIT)))
    limit = paging.limit
    records = read(paging.cursor, limit + 1)
    next_page = cursor_at(records[limit - 1].number) if len(records) > limit else None
    return json_response(write({"items": list(map(summary, records[:limit])), "next": next_page}))


def _accepted() -> str:
    best = request.accept_mimetypes.best_match(["application/json", "text/csv"])
    return "csv" if best == "text/csv" else "json"
