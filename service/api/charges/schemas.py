"""Sums over periods."""

from service.api.common.schemas import Gap
from service.api.common.shapes import (
    many,
    moment,
    money,
    number,
    optional,
    page,
    shape,
    text,
    whole,
)

_Line = shape(
    "Line",
    currency=text(),
    trm=money(),
    cost=money(),
    total=money(),
    periods=whole("How many settlements are summed."),
    day=optional(text("With that grouping: the local date.")),
    month=optional(text("With that grouping, and on a billing run's lines for earlier spans.")),
    start=optional(moment("With any grouping.")),
    end=optional(moment()),
    market=optional(text("By period.")),
    settlement=optional(text("By period.")),
)
ENERGY = {
    "loss_mwh": number("The quantity that the loss charge is for."),
    "usage_mwh": number(),
    "trm_mwh": number(),
    "generation_mwh": number("What its units put into the grid, as solved."),
    "load_mwh": number("What they drew from it."),
}
Charged = shape(
    "Charged",
    _Line,
    participant=text(),
    loss=money(),
    usage=money(),
    **ENERGY,
    estimated=optional(
        money("Only in /v1/charges: the part of `total` that rests on estimated coalitions.")
    ),
    std_error=optional(
        money(
            "Only in /v1/charges: the standard error of `total`, from sampled games. Null if "
            "release 0.1.0 sampled one of the periods.",
            null=True,
        )
    ),
)
Earning = shape(
    "Earning",
    _Line,
    owner=text("Null for branches with none, and for a postage-stamp residual.", null=True),
)
ChargesPage = shape("ChargesPage", page(Charged), gaps=many(Gap))
EarningsPage = shape("EarningsPage", page(Earning), gaps=many(Gap))
