"""Lists as `{items, next}` pages, and tables as CSV."""

import re
from collections.abc import Iterable
from datetime import datetime
from typing import Any

from flask import Response, request
from marshmallow import ValidationError, fields, validate

from gridtally.formats.fields import Choice, Scalar, Timestamp
from gridtally.formats.schema import Strict
from gridtally.formats.sheet import Row, Sheet, csv_lines
from service.routing import json_response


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
        return super().parse(re.sub(r"(?<=:\d\d) (?=\d\d:\d\d$)", "+", value))


class FormatQuery(Strict):
    format = Choice(
        ("json", "csv"),
        "CSV is the whole table, not a page. `Accept: text/csv` does the same.",
        load_default=None,
    )


class PageQuery(FormatQuery):
    cursor = Cursor()
    limit = fields.Integer(load_default=1000, validate=validate.Range(1, 10_000))


def cursor_at(position: int) -> str:
    return f"c{position:x}"


def wants_csv(format: str | None) -> bool:
    return (format or _accepted()) == "csv"


def csv_response(header: list[str], rows: Iterable[Row]) -> Response:
    return Response(csv_lines(header, rows), mimetype="text/csv")


def page_of(sheet: Sheet, cursor: int | None, limit: int) -> tuple[list[Row], str | None]:
    start = cursor or 0
    end = start + limit
    return sheet.rows(slice(start, end)), cursor_at(end) if end < sheet.length else None


def table_response(sheet: Sheet, cursor: int | None, limit: int, format: str | None) -> Response:
    if wants_csv(format):
        return csv_response(sheet.header, sheet.rows())
    items, following = page_of(sheet, cursor, limit)
    return json_response({"items": items, "next": following})


def _accepted() -> str:
    best = request.accept_mimetypes.best_match(["application/json", "text/csv"])
    return "csv" if best == "text/csv" else "json"
