"""A participant's statement for a run: as a document, as CSV, and as one page to print."""

from collections.abc import Iterator
from datetime import datetime
from zoneinfo import ZoneInfo

from jinja2 import pass_context
from jinja2.runtime import Context

from gridtally.billing.invoice import adjustments, invoice_lines
from gridtally.reports.invoice import (
    LINE_COLUMNS,
    NOTE_COLUMNS,
    adjustment_row,
    estimate_row,
    invoice_row,
    table_rows,
)
from gridtally.reports.pages import templates_of
from gridtally.reports.sheet import Row, csv_lines
from gridtally.store.billing.billing_runs import RunDoubt
from gridtally.store.billing.books import BY_UNIT, CHARGED, Book
from gridtally.store.billing.invoices import Invoice
from gridtally.store.billing.sums import Line, totals_of
from gridtally.store.database.connection import Record
from service.api.common.records import line_row, run_summary


@pass_context
def _local(page: Context, moment: str) -> str:
    """With the zone's abbreviation, which tells the two hours of a change of clocks apart."""
    return (
        f"{datetime.fromisoformat(moment).astimezone(ZoneInfo(page['timezone'])):%Y-%m-%d %H:%M %Z}"
    )


_TEMPLATES = templates_of(__package__)
_TEMPLATES.filters["local"] = _local


def statement_document(run: Record, invoice: Invoice) -> Row:
    summary, periods, causes = run_summary(run), invoice.periods, invoice.causes
    return {
        "billing_run": run.id,
        "participant": invoice.participant,
        **{name: summary[name] for name in ("market", "from", "to", "billed_at", "gaps")},
        "timezone": run.timezone or "UTC",
        "totals": totals_of(line for _, line in invoice.charges),
        "charges": [month_row(CHARGED, *each) for each in invoice.charges],
        "lines": list(map(invoice_row, invoice_lines(periods))),
        "units": [line_row(BY_UNIT, line) for line in invoice.units],
        "adjustments": [adjustment_row(a, causes.get(a.start, ())) for a in adjustments(periods)],
        "estimates": list(map(estimate_row, invoice.estimates)),
        "doubts": list(map(doubt_row, invoice.doubts)),
    }


def doubt_row(doubt: RunDoubt) -> Row:
    participant, currency, std_error, estimated = doubt
    return {
        "participant": participant,
        "currency": currency.code,
        "std_error": None if std_error is None else currency.text(std_error),
        "estimated": currency.text(estimated),
    }


def month_row(book: Book, month: str | None, line: Line) -> Row:
    return line_row(book, line) | ({"month": month} if month else {})


def statement_csv(statement: Row) -> Iterator[str]:
    whose = {name: statement[name] for name in ("billing_run", "participant")}
    header = [*whose, *LINE_COLUMNS, *NOTE_COLUMNS]
    return csv_lines(header, (whose | row for row in table_rows(statement)))


def statement_page(statement: Row) -> str:
    """It needs no other file, and runs no script."""
    return _TEMPLATES.get_template("statement.html").render(statement)
