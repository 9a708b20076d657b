"""What many periods would bill under each of several tariffs. Nothing is billed."""

from collections.abc import Iterator, Mapping
from functools import partial

from flask import Response, url_for

from gridtally.diagnostics import Fault, InvalidInputError, pointer
from gridtally.inputs.submissions.factor_sets import factor_set_named_in, not_stored
from gridtally.inputs.validation.fields import Choice, Id
from gridtally.inputs.validation.schema import Strict
from gridtally.inputs.validation.wording import did_you_mean
from gridtally.market.studies.request import StudyRequestSchema, read_study_request
from gridtally.reports import study as report
from gridtally.reports import study_page
from gridtally.reports.sheet import Row
from gridtally.reports.study_workbook import XLSX, workbook
from gridtally.store.access.keys import Role
from gridtally.store.database.errors import ConflictError, NotFoundError
from gridtally.store.database.study_tables import studies
from gridtally.store.studies import factor_sets, period_work
from service.api.common.many_periods.request import periods_request_body, queue, read_request
from service.api.common.many_periods.responses import ListQuery, list_response, work_response
from service.api.common.pages import html_response
from service.api.common.queued_work import cancel, result_of
from service.api.studies.schemas import Study, StudyDayPage, StudyPage
from service.http.auth import caller
from service.http.context import context
from service.http.paging import PageQuery, Paging, csv_response, rows_response, wants_csv
from service.http.routing import Blueprint, MarketIn, returns
from service.http.waiting import PREFER_HEADER, accepted, await_record

routes = Blueprint(
    "Studies", __name__, (Role.SUBMITTER,), url_prefix="/v1/studies", description=__doc__
)

_STUDY = returns("The study.", Study)
_IN_ANY_FORMAT = returns(
    "As CSV or a workbook, only the participants. As HTML, a report to print or mail.",
    Study,
    csv=True,
)
_IN_ANY_FORMAT["content"]["text/html"] = {"schema": {"type": "string"}}
_IN_ANY_FORMAT["content"][XLSX] = {"schema": {"type": "string", "format": "binary"}}


class StudyQuery(Strict):
    format = Choice(("json", "csv", "xlsx", "html"), "Over the `Accept` header.", load_default=None)


class SeriesQuery(PageQuery):
    participant = Id("By default, the sum of all.", load_default=None)
    tariff = Id("By default, each in turn.", load_default=None)


@routes.operation(
    "POST",
    {202: returns("Stored and queued. Follow `Location`.", Study), 200: _STUDY},
    market=MarketIn.VIEW,
    parameters=[PREFER_HEADER],
    requestBody=periods_request_body(StudyRequestSchema, "StudyRequest"),
)
def submit_study() -> Response:
    """Study tariffs over many periods

    A period that fails under one tariff is listed, and left out of all.
    """
    periods, members = read_request(StudyRequestSchema, _in_the_studys_currency)
    asked = read_study_request(members)
    if periods.keeps_prices and periods.billed_in != asked.currency:
        detail = (
            f"These periods were billed in {periods.billed_in}, not {asked.currency}. Remove this."
        )
        raise InvalidInputError([Fault("/billed_prices", detail)])
    planned = asked.plan(periods.source, periods.timezone, periods.billed_in)
    _require_factor_sets(planned[0].documents)
    record = queue(studies, periods, planned)
    location = url_for(".get_study", study_id=record.id)
    return accepted(work_response(record, _tariff_names), record, location, is_new=True)


@routes.operation(
    "GET",
    {200: returns("Newest first.", StudyPage, csv=True)},
    market=MarketIn.VIEW,
    query=ListQuery,
)
def list_studies(market: str | None, paging: Paging) -> Response:
    """The studies, without their results"""
    return list_response(studies, market, paging, _tariff_names)


@routes.operation(
    "GET /<id:study_id>", {200: _IN_ANY_FORMAT}, query=StudyQuery, parameters=[PREFER_HEADER]
)
def get_study(study_id: str, format: str | None) -> Response:
    """A study's progress, and its result once it has succeeded"""
    record = await_record(studies, study_id)
    if format == "xlsx":
        saved_as = {"Content-Disposition": f'attachment; filename="{record.id}.xlsx"'}
        return Response(workbook(result_of(record)), mimetype=XLSX, headers=saved_as)
    if format == "html":
        result = result_of(record)
        series = partial(_series, study_id, result)
        return html_response(study_page.page(result, series, record.market))
    if wants_csv(format):
        return csv_response(report.PARTICIPANT_COLUMNS, report.participant_rows(result_of(record)))
    return work_response(record, _tariff_names)


@routes.operation(
    "GET /<id:study_id>/series",
    {200: returns("A row for each day and tariff.", StudyDayPage, csv=True)},
    query=SeriesQuery,
)
def get_study_series(
    study_id: str, participant: str | None, tariff: str | None, paging: Paging
) -> Response:
    """A participant's charges by day"""
    result = result_of(await_record(studies, study_id))
    _require_among("tariff", tariff, result["tariffs"])
    _require_among("participant", participant, result["tariffs"][0]["participants"])
    if result["counts"]["sampled"]:
        raise ConflictError("no_series", "A sample has no whole days. Study all the periods.")
    rows = _series(study_id, result, None if participant is None else [participant])
    wanted = [row for row in rows if tariff in (None, row["tariff"])]
    return rows_response(report.SERIES_COLUMNS, wanted, paging)


@routes.operation("POST /<id:study_id>/cancel", {200: _STUDY})
def cancel_study(study_id: str) -> Response:
    """Stop a study that is queued or running"""
    return work_response(cancel(studies, study_id), _tariff_names)


def _tariff_names(work: Row) -> Row:
    return {"tariffs": list(work["tariffs"])}


def _series(study_id: str, result: Row, participants: list[str] | None) -> Iterator[Row]:
    database = context().database
    parts = period_work.parts(database, study_id, period_work.frozen(database, study_id))
    return report.series_rows(result, parts, participants)


def _in_the_studys_currency(members: dict[str, bytes]) -> dict[str, bytes]:
    own = {name: members[name] for name in StudyRequestSchema().fields if name in members}
    return members | {"tariff": read_study_request(own).as_batch_tariff()}


def _require_among(noun: str, name: str | None, rows: list[Row]) -> None:
    known = [row["id"] for row in rows]
    if name is not None and name not in known:
        raise NotFoundError(f"This study has no {noun} '{name}'.{did_you_mean(name, known)}")


def _require_factor_sets(tariffs: Mapping[str, object]) -> None:
    """Now, since a worker would only find that every period fails."""
    find = factor_sets.finder(context().database, caller().key_id)
    for name, tariff in tariffs.items():
        named = factor_set_named_in({"tariff": tariff})
        if isinstance(named, str) and find(named) is None:
            at = pointer("tariffs", name, "loss", "options", "factor_set")
            raise InvalidInputError([Fault(at, not_stored(named).detail)])
