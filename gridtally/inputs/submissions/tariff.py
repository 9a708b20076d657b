"""Reads a tariff: its currency, and a rule for each charge."""

from decimal import Decimal
from typing import Any, TypedDict

from marshmallow import ValidationError, fields, validates_schema

from gridtally.billing.currencies import CURRENCIES
from gridtally.billing.money import Currency
from gridtally.billing.tariff import Tariff
from gridtally.inputs.submissions.charge_rules import (
    CostRuleSchema,
    LossRuleSchema,
    RuleFields,
    TrmRuleSchema,
    UsageRuleSchema,
)
from gridtally.inputs.validation.fields import Scalar
from gridtally.inputs.validation.schema import Strict
from gridtally.inputs.validation.wording import shown


class TariffFields(TypedDict, total=False):
    """What TariffSchema loaded, which may be only the valid part."""

    currency: Currency
    loss: RuleFields
    usage: RuleFields
    trm: RuleFields
    cost: RuleFields


class CurrencyCode(Scalar[Currency]):
    def __init__(self, **kwargs: Any) -> None:
        super().__init__("ISO 4217.", {"type": "string", "pattern": "^[A-Z]{3}$"}, **kwargs)

    def parse(self, value: Any) -> Currency:
        if not isinstance(value, str) or value not in CURRENCIES:
            raise ValidationError(f"Must be an ISO 4217 code such as 'USD', not {shown(value)}.")
        return CURRENCIES[value]


class TariffSchema(Strict):
    """A charge that is left out is computed by tracing, at a price of zero."""

    currency = CurrencyCode(required=True)
    loss = fields.Nested(LossRuleSchema)
    usage = fields.Nested(UsageRuleSchema)
    trm = fields.Nested(TrmRuleSchema)
    cost = fields.Nested(CostRuleSchema)

    @validates_schema(skip_on_field_errors=False)
    def _branch_rate_has_rates(self, data: TariffFields, **_: Any) -> None:
        at_branch_rate = data.get("trm", {}).get("price_per_mwh") == "branch_rate"
        if at_branch_rate and data.get("cost", _NO_COST).get("price") == 0:
            message = "'branch_rate' takes the rates of 'cost'. Add 'cost', at a price above 0."
            raise ValidationError({"trm": {"price_per_mwh": [message]}})
        cost = data.get("cost", {})
        if at_branch_rate and (cost.get("recovery") == "full" or cost.get("unused")):
            message = (
                "'cost' already bills the unused capacity, so it would be paid for twice. Give "
                "a price here, or remove 'recovery' and 'unused' there."
            )
            raise ValidationError({"trm": {"price_per_mwh": [message]}})


_NO_COST = {"price": Decimal(0)}
_LOSS, _USAGE, _TRM, _COST = LossRuleSchema(), UsageRuleSchema(), TrmRuleSchema(), CostRuleSchema()


def build_tariff(given: TariffFields) -> Tariff:
    return Tariff(
        currency=given.get("currency", Currency("XXX", 0)),
        loss=_LOSS.build(given.get("loss", {})),
        usage=_USAGE.build(given.get("usage", {})),
        trm=_TRM.build(given.get("trm", {})),
        cost=_COST.build(given.get("cost", _NO_COST)),
    )
