"""Batches."""

from gridtally.inputs.submissions.schema import PeriodSchema
from gridtally.methods.common.interface import CHARGES
from service.api.common.schemas import Failure, Fault, Notice, Queued
from service.api.common.shapes import (
    flag,
    many,
    mapping,
    moment,
    money,
    next_cursor,
    one,
    optional,
    shape,
    text,
    whole,
)

_BatchPeriod = shape(
    "BatchPeriod",
    position=whole("In `periods`, from 0."),
    status=text("Its settlement's, or `refused` if it has none."),
    settlement=text(null=True),
    is_new=flag("False if this content was on record already."),
    revises=text("The settlement that its settlement replaces.", null=True),
    period=one(PeriodSchema, null=True),
    start=moment("Of a register's period, also if it has no settlement.", null=True),
    error=one(
        shape("Refusal", Failure, errors=optional(many(Fault)), settlement=optional(text())),
        null=True,
    ),
)
_BatchWarning = shape(
    "BatchWarning",
    code=text(),
    periods=whole("How many have it. The query `warning` lists them."),
    position=whole("Of the first."),
    settlement=text("Of the first."),
    detail=text("Of the first."),
)
Batch = shape(
    "Batch",
    Queued,
    market=text(),
    counts=mapping(whole(), "Of its periods, by status."),
    warnings=many(_BatchWarning, "Of all its periods, by code, the rarest first."),
    items=many(_BatchPeriod),
    next=next_cursor(),
)

_AmountChange = shape("AmountChange", before=money(), after=money(), change=money())
BatchChanges = shape(
    "BatchChanges",
    periods=whole("How many are counted."),
    left_out=whole("Those that have no statement, or were on record already."),
    overtaken=whole("Of a register's batch: those whose input has changed since it was made."),
    reasons=many(shape("ChangeReason", Notice, periods=whole()), "The commonest first."),
    items=many(
        shape(
            "ParticipantChange",
            _AmountChange,
            participant=text(),
            currency=text(),
            **{charge: one(_AmountChange) for charge in CHARGES},
            reasons=many(text(), "Of the periods that change its bill, up to 20."),
        )
    ),
    next=next_cursor(),
)
