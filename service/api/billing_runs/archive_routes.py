"""All the statements of a billing run, in one file."""

from collections.abc import Iterator

from flask import Response, stream_with_context

from gridtally.inputs.decoding.json_text import write_json
from gridtally.inputs.validation.fields import Choice
from gridtally.inputs.validation.schema import Strict
from gridtally.reports.archive import file_stem, zipped
from gridtally.store.access.keys import Role
from gridtally.store.billing import billing_runs, invoices
from gridtally.store.billing.books import CHARGED
from gridtally.store.database.connection import Record, pieces
from service.api.billing_runs.statement_forms import (
    statement_csv,
    statement_document,
    statement_page,
)
from service.http.context import context
from service.http.routing import Blueprint

routes = Blueprint(
    "Statement archives",
    __name__,
    (Role.BILLING,),
    recomputes=True,
    url_prefix="/v1/billing-runs",
    description=__doc__,
)

_ZIP = "application/zip"
_ARCHIVE = {
    "description": "It is sent as it is made. One that is cut short does not open.",
    "content": {_ZIP: {"schema": {"type": "string", "format": "binary"}}},
}


class ArchiveQuery(Strict):
    include = Choice(("json",), "Adds each statement as `NAME.json`.", load_default=None)


@routes.operation("GET /<id:run_id>/statements", {200: _ARCHIVE}, query=ArchiveQuery)
def get_run_statements(run_id: str, include: str | None) -> Response:
    """Every participant's statement, as a ZIP

    Each has a page to print, `NAME.html`, and `NAME.csv`. NAME is the participant's id if that is
    plain lower case, and else its letters and digits, a dot, and a hash of the id.
    """
    with context().database.reading() as connection:
        run = billing_runs.get(connection, run_id)
    files = _files(run, with_json=include == "json")
    headers = {"Content-Disposition": f'attachment; filename="{run.id}-statements.zip"'}
    return Response(
        stream_with_context(zipped(files, run.billed_at)), headers=headers, mimetype=_ZIP
    )


def _files(run: Record, *, with_json: bool) -> Iterator[tuple[str, bytes]]:
    for invoice in _invoices(run):
        stem, statement = file_stem(invoice.participant), statement_document(run, invoice)
        yield f"{stem}.html", statement_page(statement).encode()
        yield f"{stem}.csv", "".join(statement_csv(statement)).encode()
        if with_json:
            yield f"{stem}.json", write_json(statement)


def _invoices(run: Record) -> Iterator[invoices.Invoice]:
    database = context().database
    with database.reading() as connection:
        lines = billing_runs.lines(connection, CHARGED, run)
        most = invoices.most_at_once(connection, run)
    for participants in pieces(list(dict.fromkeys(line.party for _, line in lines)), most):
        with database.reading() as connection:
            found = invoices.of_participants(connection, run, participants)
        yield from found
