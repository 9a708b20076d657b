"""Sums over periods, billing runs and batches."""

from gridtally.formats.submission_schema import PeriodSchema
from service.answers.common import Failure, Fault, Gap, Queued
from service.answers.shapes import (
    flag,
    following,
    many,
    mapping,
    moment,
    money,
    one,
    optional,
    page,
    shape,
    text,
    whole,
)

Market = shape("Market", id=text())

_Line = shape(
    "Line",
    currency=text(),
    trm=money(),
    cost=money(),
    total=money(),
    periods=whole("How many settlements are summed."),
    day=optional(text("With that grouping: the local date.")),
    month=optional(text("With that grouping.")),
    start=optional(moment("With any grouping.")),
    end=optional(moment()),
    market=optional(text("By period.")),
    settlement=optional(text("By period.")),
)
_Charged = shape("Charged", _Line, participant=text(), loss=money(), usage=money())
Earning = shape(
    "Earning",
    _Line,
    owner=text("Null for branches with none, and for a postage-stamp residual.", null=True),
)
ChargesPage = shape("ChargesPage", page(_Charged), gaps=many(Gap))
EarningsPage = shape("EarningsPage", page(Earning), gaps=many(Gap))

BillingRunSummary = shape(
    "BillingRunSummary",
    id=text(),
    market=text(),
    **{"from": moment(), "to": moment()},
    gaps=many(Gap, "Those that were accepted."),
    billed_at=moment(),
    billed_by=text("The key's id."),
)
BillingRun = shape(
    "BillingRun",
    BillingRunSummary,
    totals=mapping(money(), "By currency."),
    items=many(_Charged),
    next=following(),
)
BilledPeriod = shape(
    "BilledPeriod",
    settlement=text(),
    period=one(PeriodSchema),
    revision=whole(),
    action=text(enum=["billed", "reversed"]),
    reason=text(enum=["new", "late", "revised", "voided"]),
)

_BatchPeriod = shape(
    "BatchPeriod",
    position=whole("In `periods`, from 0."),
    status=text("Its settlement's, or `refused` if it has none."),
    settlement=text(null=True),
    is_new=flag("False if this content was on record already."),
    period=one(PeriodSchema, null=True),
    error=one(
        shape("Refusal", Failure, errors=optional(many(Fault)), settlement=optional(text())),
        null=True,
    ),
)
Batch = shape(
    "Batch",
    Queued,
    market=text(),
    counts=mapping(whole(), "Of its periods, by status."),
    items=many(_BatchPeriod),
    next=following(),
)
