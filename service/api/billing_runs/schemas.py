"""Billing runs."""

from gridtally.billing.invoice import REASONS
from gridtally.inputs.submissions.schema import PeriodSchema
from gridtally.methods.common.interface import CHARGES
from service.api.charges.schemas import ENERGY, Charged
from service.api.common.schemas import Gap, Notice
from service.api.common.shapes import (
    flag,
    many,
    mapping,
    moment,
    money,
    next_cursor,
    number,
    one,
    page,
    shape,
    text,
    whole,
)

BillingRunSummary = shape(
    "BillingRunSummary",
    id=text(),
    market=text(),
    **{"from": moment(), "to": moment()},
    gaps=many(Gap, "Those that were accepted."),
    billed_at=moment(),
    billed_by=text("The key's id. Empty for a participant."),
    include_earlier=flag(),
    earlier_adjustments=mapping(
        money(),
        "By currency, what was due for earlier billed spans and is not in this run. A zero means "
        "adjustments that cancel out. Null in a run made by version 0.1.0, and for a participant.",
        null=True,
    ),
    warnings=many(Notice),
)
BillingRun = shape(
    "BillingRun",
    BillingRunSummary,
    totals=mapping(money(), "By currency."),
    items=many(Charged),
    next=next_cursor(),
)
RunDoubt = shape(
    "RunDoubt",
    participant=text(),
    currency=text(),
    std_error=money("From sampled games. Null if release 0.1.0 sampled a period.", null=True),
    estimated=money("The part that rests on estimated coalitions."),
)
_DOUBTS = "Of the settlements that are billed, and not those reversed. Empty if all are exact."
BillingRunPreview = shape(
    "BillingRunPreview",
    fingerprint=text("Stands for all that is here. It serves for one run."),
    market=text(),
    **{"from": moment(), "to": moment()},
    gaps=many(Gap, "If there are any, the run needs `accept_gaps`."),
    include_earlier=flag(),
    earlier_adjustments=mapping(
        money(), "By currency, what is due for earlier billed spans and would not be in the run."
    ),
    warnings=many(Notice, "Such as `stale_periods` and `periods_settling`."),
    periods=one(
        shape("PeriodsByReason", **{reason: whole() for reason in REASONS}),
        "How many it would bill or reverse, by reason.",
    ),
    totals=mapping(money(), "By currency."),
    items=many(Charged, "All of the run's, and not a page, so that they are of one instant."),
    doubts=many(RunDoubt, _DOUBTS),
)
BilledPeriod = shape(
    "BilledPeriod",
    settlement=text(),
    period=one(PeriodSchema),
    revision=whole(),
    action=text(enum=["billed", "reversed"]),
    reason=text(enum=list(REASONS)),
)

_MONTH = text("For periods before the run's span.", null=True)
StatementLine = shape(
    "StatementLine",
    month=_MONTH,
    reason=text(enum=list(REASONS)),
    action=text(enum=["billed", "reversed"]),
    charge=text(enum=list(CHARGES)),
    kind=text("An exemption is its own, or its part of others'.", enum=["charge", "exemption"]),
    mwh=number("Null for the cost charge, and for an exemption.", null=True),
    price_per_mwh=money("An average, unless `pricing` is `fixed`.", null=True),
    pricing=text(enum=["fixed", "by_period", "by_branch", None], null=True),
    currency=text(),
    amount=money(),
)
StatementUnit = shape(
    "StatementUnit",
    unit=text(),
    currency=text(),
    **{name: money() for name in (*CHARGES, "total")},
    periods=whole("How many settlements are summed."),
    **ENERGY,
)
StatementAdjustment = shape(
    "StatementAdjustment",
    start=moment(),
    end=moment(),
    reason=text(enum=list(REASONS[1:])),
    causes=many(Notice, "The register's entries and deliveries that led to a revision."),
    reversed=text("The settlement that an earlier run billed.", null=True),
    billed=text("The settlement that this run bills.", null=True),
    currency=text(),
    before=money(),
    after=money(),
    change=money(),
)
StatementEstimate = shape(
    "StatementEstimate",
    settlement=text(),
    start=moment(),
    end=moment(),
    unit=text(),
    mwh=number("What stood in for the reading."),
)
RunStatement = shape(
    "RunStatement",
    billing_run=text(),
    participant=text(),
    market=text(),
    **{"from": moment(), "to": moment()},
    timezone=text("The run's, in which the page shows times."),
    billed_at=moment(),
    gaps=many(Gap, "Those that were accepted."),
    totals=mapping(money(), "By currency. `charges`, `lines` and `units` each add up to this."),
    charges=many(Charged, "Its items of the run."),
    lines=many(StatementLine, "By reason, charge and price."),
    units=many(StatementUnit, "Net of what the run reverses."),
    adjustments=many(StatementAdjustment, "The periods behind the lines that are not `new`."),
    estimates=many(StatementEstimate, "Its own readings that this run bills on an estimate."),
    doubts=many(RunDoubt, _DOUBTS),
)
JournalEntry = shape(
    "JournalEntry",
    account=text("`receivable:PARTICIPANT`, `payable:OWNER` or `income:CHARGE`."),
    debit=money(),
    credit=money(),
    currency=text(),
    party=text("The participant or the owner.", null=True),
    charge=text(enum=list(CHARGES)),
    month=_MONTH,
)
Journal = page(JournalEntry)
