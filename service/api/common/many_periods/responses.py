"""One piece of work with its result, and a list of them without."""

from collections.abc import Callable
from functools import partial

from flask import Response
from sqlalchemy import Table

from gridtally.inputs.validation.fields import Id
from gridtally.reports.sheet import Row
from gridtally.store.database.connection import Record
from gridtally.store.studies import period_work
from service.api.common.queued_work import result_response
from service.api.common.records import queued_summary
from service.http.context import context
from service.http.market_scope import in_markets
from service.http.paging import PageQuery, Paging, records_response

_COLUMNS = ["id", "status", "market", "submitted_at", "submitted_by", "finished_at", "error_code"]

Describe = Callable[[Row], Row]  # from the work's stored document, the fields of its `asked`


class ListQuery(PageQuery):
    market = Id(load_default=None)


def work_response(record: Record, describe: Describe) -> Response:
    return result_response(record, _summary(describe, record))


def list_response(table: Table, market: str | None, paging: Paging, describe: Describe) -> Response:
    summary = partial(_summary, describe)
    return records_response(table, in_markets(table, market), summary, _COLUMNS, paging)


def _summary(describe: Describe, record: Record) -> Row:
    item = period_work.frozen(context().database, record.id)
    span = {end: item.span[end] if item.span else None for end in ("from", "to")}
    terms = {"timezone": item.work["timezone"], "billed_prices": item.keeps_prices}
    asked = span | terms | describe(item.work)
    return queued_summary(record) | {"market": record.market, "asked": asked}
