"""Why a bill is what it is: by unit, bus, branch and participant."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from flask import Response
from marshmallow import ValidationError, validates_schema
from werkzeug.exceptions import Forbidden

from gridtally.grid.model.network import Table
from gridtally.grid.sensitivity.loss_factors import Reference
from gridtally.inputs.submissions.method_fields import option_field
from gridtally.inputs.validation.fields import Choice, Id
from gridtally.inputs.validation.wording import did_you_mean, shown
from gridtally.methods import itl
from gridtally.reports import details, traced_flows
from gridtally.reports.loss_factors import bus_factors, zone_factors
from gridtally.reports.sheet import Row
from gridtally.reports.statement import participant_sheet
from gridtally.store.access.keys import READERS, Role
from gridtally.store.database.errors import NotFoundError
from service.api.common.explanations import explanation_of, table_of
from service.api.common.shapes import page
from service.api.details.schemas import (
    BranchShares,
    LossFactor,
    ParticipantBill,
    SettledContract,
    SettledUnit,
    SolvedBranch,
    SolvedBus,
    Supply,
    TracedFlow,
)
from service.api.settlements.schemas import Participant
from service.http.auth import caller
from service.http.paging import (
    FormatQuery,
    PageQuery,
    Paging,
    csv_response,
    page_by_position,
    page_of,
    table_response,
    wants_csv,
)
from service.http.privacy import own_participant
from service.http.routing import EXAMPLES, Blueprint, json_response, returns

routes = Blueprint(
    "Explanations",
    __name__,
    (Role.SUBMITTER, Role.BILLING),
    url_prefix="/v1/settlements/<id:settlement_id>",
    recomputes=True,
    description=__doc__,
)


class SupplyQuery(PageQuery):
    supplier = Id("Only what this unit supplies.", data_key="generator", load_default=None)
    consumer = Id("Only what this unit draws.", data_key="load", load_default=None)


class UnitQuery(PageQuery):
    participant = Id("Only this participant's.", load_default=None)


class TracedFlowQuery(UnitQuery):
    branch = Id("In place of `participant`: everyone's on this branch.", load_default=None)

    @validates_schema
    def _one_of_them(self, data: dict[str, Any], **_: Any) -> None:
        if (data["participant"] is None) == (data["branch"] is None):
            raise ValidationError("Give either a 'participant' or a 'branch'.")


class LossFactorQuery(PageQuery):
    by = Choice(("bus", "zone"), load_default="bus")
    reference = option_field(itl.REFERENCE)


@routes.operation("GET /participants", table_of(Participant), roles=READERS, query=PageQuery)
def list_participants(settlement_id: str, paging: Paging) -> Response:
    """The statement's rows, as a table"""
    statement = explanation_of(settlement_id).statement
    sheet = participant_sheet(statement)
    if own := caller().participant:
        sheet = sheet.only(statement.submission.participants.id == own)
    return table_response(sheet, paging)


@routes.operation("GET /units", table_of(SettledUnit), roles=READERS, query=UnitQuery)
def list_units(settlement_id: str, participant: str | None, paging: Paging) -> Response:
    """The charges by unit, with its side and solved power"""
    statement = explanation_of(settlement_id).statement
    sheet, participants = details.unit_sheet(statement), statement.submission.participants
    if participant := own_participant(participant):
        sheet = sheet.only(
            participants.of_unit == _row_of(participants, participant, "participant")
        )
    return table_response(sheet, paging)


@routes.operation("GET /buses", table_of(SolvedBus), query=PageQuery)
def list_buses(settlement_id: str, paging: Paging) -> Response:
    """The load flow by bus"""
    return table_response(details.bus_sheet(explanation_of(settlement_id).statement), paging)


@routes.operation("GET /branches", table_of(SolvedBranch), query=PageQuery)
def list_branches(settlement_id: str, paging: Paging) -> Response:
    """The load flow by branch, with its loss, margin and cost"""
    return table_response(details.branch_sheet(explanation_of(settlement_id)), paging)


@routes.operation("GET /contracts", table_of(SettledContract), query=PageQuery)
def list_contracts(settlement_id: str, paging: Paging) -> Response:
    """Each contract's loss and charges, before exemptions

    A contract that is a player in a game has its value there. Under `contract_path` and
    `electrical_distance` it pays for its own MW × distance. Under any other method it takes its
    MW's part of its seller's and its buyer's shares.
    """
    return table_response(details.contract_sheet(explanation_of(settlement_id)), paging)


@routes.operation("GET /loss-factors", table_of(LossFactor), query=LossFactorQuery)
def list_loss_factors(
    settlement_id: str, by: str, reference: Reference, paging: Paging
) -> Response:
    """What one more MW injected adds to the loss, by bus or by zone"""
    factors = zone_factors if by == "zone" else bus_factors
    point = explanation_of(settlement_id).statement.point
    return table_response(factors(point, reference), paging)


@routes.operation(
    "GET /branches/<name:branch>",
    {200: returns("As CSV, only the shares.", BranchShares, csv=True)},
    query=FormatQuery,
)
def get_branch(settlement_id: str, branch: str, format: str | None) -> Response:
    """One branch, and who uses it"""
    explanation = explanation_of(settlement_id)
    row = _row_of(explanation.statement.point.network.branches, branch, "branch")
    shares = details.share_sheet(explanation, row)
    if wants_csv(format):
        return csv_response(details.SHARE_COLUMNS, shares.rows() if shares else [])
    body = details.branch_sheet(explanation).row(row)
    return json_response(body | {"shares": shares and shares.rows()})


@routes.operation(
    "GET /participants/<name:participant>",
    {
        200: returns(
            "As CSV, the branches and then the adjustments.",
            ParticipantBill,
            example=EXAMPLES["participant_bill"],
            csv=True,
        )
    },
    roles=READERS,
    query=PageQuery,
)
def get_participant(settlement_id: str, participant: str, paging: Paging) -> Response:
    """Why a participant pays what it pays"""
    own_participant(participant)
    explanation = explanation_of(settlement_id)
    submission = explanation.statement.submission
    row = _row_of(submission.participants, participant, "participant")
    by_branch, adjustments = details.participant_parts(explanation, row)
    if paging.is_csv:
        return csv_response([*by_branch.header, "reason"], by_branch.rows() + adjustments.rows())
    branches, next_page = page_of(by_branch, paging)
    return json_response(
        participant_sheet(explanation.statement).row(row)
        | {
            "units": submission.network.units.id[submission.participants.of_unit == row].tolist(),
            "branches": branches,
            "next": next_page,
            "adjustments": adjustments.rows(),
        }
    )


@routes.operation(
    "GET /traced-flows",
    {200: returns("Largest first.", page(TracedFlow), csv=True)},
    roles=READERS,
    query=TracedFlowQuery,
)
def list_traced_flows(
    settlement_id: str, participant: str | None, branch: str | None, paging: Paging
) -> Response:
    """Where a participant's power flows, or whose power a branch carries, whatever the tariff"""
    own_participant(participant)
    explanation = explanation_of(settlement_id)
    submission = explanation.statement.submission
    if participant:
        row = _row_of(submission.participants, participant, "participant")
        return table_response(traced_flows.flows_of(explanation, row), paging)
    if caller().participant:
        raise Forbidden("This key reads only its own flows. Ask by 'participant'.")
    row = _row_of(submission.network.branches, str(branch), "branch")
    return table_response(traced_flows.flows_on(explanation, row), paging)


@routes.operation("GET /supply", table_of(Supply), query=SupplyQuery)
def list_supply(
    settlement_id: str,
    supplier: str | None,
    consumer: str | None,
    paging: Paging,
) -> Response:
    """Which generator supplies which load, by tracing"""
    explanation = explanation_of(settlement_id)
    point = explanation.statement.point
    point.require_flows()
    units = point.network.units
    loads = np.flatnonzero(~point.on_generator_side)
    if consumer is not None:
        loads = loads[loads == _row_of(units, consumer, "unit in service")]
    only = None if supplier is None else _row_of(units, supplier, "unit in service")

    def rows_from(start: int) -> Iterator[tuple[int, Row]]:
        """A pair's position is its place in a loads × generators table, which is never formed."""
        for to, source, p_mw in explanation.supply(loads[loads >= start // len(units)]):
            position = to * len(units) + source
            if position >= start and only in (None, source):
                yield position, traced_flows.supply_row(units, source, to, p_mw)

    if paging.is_csv:
        return csv_response(["generator", "load", "p_mw"], (row for _, row in rows_from(0)))
    items, next_page = page_by_position(rows_from(paging.start), paging)
    return json_response({"items": items, "next": next_page})


def _row_of(elements: Table, name: str, noun: str) -> int:
    if name not in elements.row_of:
        hint = did_you_mean(name, elements.id)
        raise NotFoundError(f"This settlement has no {noun} {shown(name)}.{hint}")
    return elements.row_of[name]
