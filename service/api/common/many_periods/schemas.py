"""The parts of a response that every kind of work has."""

from typing import Any

from service.api.common.schemas import Gap
from service.api.common.shapes import flag, many, moment, one, optional, shape, text, whole

FailedPeriod = shape(
    "FailedPeriod",
    position=whole("In the batch's `periods`, or among the span's, from 0."),
    start=moment(null=True),
    code=text(),
    detail=text(),
    tariff=optional(text("The first under which it failed.", null=True)),
)


Asked = shape(
    "AskedPeriods",
    **{
        "from": moment("Of a market's span. Null for a batch, as `to` is.", null=True),
        "to": moment(null=True),
    },
    timezone=text("Where its days and months are counted."),
    billed_prices=flag("Whether each period keeps its prices per MWh as they were billed."),
)


_Span = shape("BilledSpan", **{"from": moment(), "to": moment(), "gaps": many(Gap)})


def span_field() -> Any:
    """For a result's `span`, which every kind of work has."""
    return one(_Span, "Of a market, with the times that are left out. Null for a batch.", null=True)
