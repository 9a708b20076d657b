"""Factor sets."""

from service.api.common.many_periods.schemas import Asked, FailedPeriod, span_field
from service.api.common.schemas import Notice, Queued
from service.api.common.shapes import (
    anything,
    many,
    mapping,
    money,
    number,
    one,
    optional,
    page,
    shape,
    text,
    whole,
)

_Factor = shape(
    "SetFactor",
    id=text("Of the unit or the zone."),
    season=text(),
    factor=number("MW of loss for each MW injected: the mean by MWh, times `scale`."),
    mwh=number("Given and taken. If it is 0, the factor is the mean by time."),
    min=number("Of the periods' own factors, times `scale`."),
    max=number(),
    factor_generating=optional(number("Only of a unit that both gave and took, like the next.")),
    factor_consuming=optional(number()),
)
_Loss = shape("BacktestLoss", mwh=number(), charge=money("At the loss price.", null=True))
_Unit = shape(
    "BacktestUnit",
    id=text(),
    by_factors=one(_Loss),
    marginal=one(_Loss, "By each period's own factor, times `scale`."),
    error=one(_Loss, "The first less the second."),
    rms_error_mw=number("The root mean square of that, over the periods."),
)
_Backtest = shape(
    "Backtest",
    currency=text("Null unless the periods have a loss price, in one currency.", null=True),
    loss=one(_Loss),
    surplus=one(_Loss, "What the factors, with no offsets, would have collected beyond the loss."),
    marginal_surplus=one(_Loss, "The same for each period's own factors."),
    relative_error=number("The root mean square of all errors, over that of the marginal losses."),
    units=many(_Unit),
)
_RULES = {
    "by": text(enum=["unit", "zone"]),
    "reference": anything("As it was asked for."),
    "flow_model": text(enum=["ac", "dc"]),
    "scale": number(),
    "seasons": mapping(many(whole()), "The months of each."),
}
_Result = shape(
    "FactorSetResult",
    **_RULES,
    timezone=text(),
    span=span_field(),
    counts=one(shape("FactorSetPeriods", periods=whole(), succeeded=whole(), failed=whole())),
    factors=many(_Factor),
    backtest=one(_Backtest),
    failed=many(FailedPeriod, "They are in no factor."),
    warnings=many(Notice),
)
_Asked = shape("FactorSetAsked", Asked, **_RULES)
FactorSetSummary = shape("FactorSetSummary", Queued, market=text(), asked=one(_Asked))
FactorSet = shape("FactorSet", FactorSetSummary, result=one(_Result, null=True))
FactorSetPage = page(FactorSetSummary)
