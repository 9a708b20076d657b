"""Some periods of a source, each of which can be read as a submission under any tariff."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypeAlias

from gridtally.billing.sums import IN_MWH
from gridtally.inputs.decoding.json_text import read_json
from gridtally.inputs.submissions.batch import parse_period
from gridtally.inputs.submissions.charge_rules import (
    CostRuleSchema,
    LossRuleSchema,
    TrmRuleSchema,
    UsageRuleSchema,
)
from gridtally.inputs.submissions.factor_sets import FindFactorSet, no_factor_sets
from gridtally.inputs.submissions.reader import FindNetwork, ParsedSubmission
from gridtally.market.many_periods.source import NO_TARIFF, Slot, skimmed

# What a period's own tariff may say of amounts holds under any tariff. These terms do not.
_TERMS = {
    schema.rule.charge: schema().fields.keys() - {"price_per_mwh", "price", "revenue_requirement"}
    for schema in (LossRuleSchema, UsageRuleSchema, TrmRuleSchema, CostRuleSchema)
}

# By participant, the four charges that these periods billed together, in minor units.
Billed: TypeAlias = Callable[[Sequence[Slot]], Mapping[str, Sequence[int]]]


@dataclass(frozen=True, eq=False)
class Chunk:
    contents: Mapping[Slot, bytes]  # in order of time: a batch's periods, or stored inputs
    shared: bytes | None  # as the source's
    find_network: FindNetwork
    billed: Billed | None = None
    keeps_prices: bool = False  # stored inputs lay their prices over any tariff, as a batch's do
    find_factor_set: FindFactorSet = no_factor_sets  # for a tariff that names one

    def read(self, slot: Slot, tariff: Mapping[str, Any] | None = None) -> ParsedSubmission:
        """As settling would read it, with `tariff` for the batch's. Raises InvalidInputError."""
        own, shared = self.own_fields(read_json(self.contents[slot])), self.shared_fields
        if self.shared is None:
            shared = shared | {name: own.pop(name) for name in ("market", "network")}
        shared = shared if tariff is None else shared | {"tariff": tariff}
        return parse_period(shared, own, self.find_network, self.find_factor_set)

    def own_fields(self, document: Any) -> Any:
        """What a period's content adds to the shared fields. It is changed in place."""
        if self.shared is None:
            billed = document.pop("tariff")
            _forget_default_slack(document, billed)
            if self.keeps_prices:
                document["tariff"] = {
                    name: {"price_per_mwh": billed[name]["price_per_mwh"]} for name in IN_MWH
                }
        elif isinstance(document, dict):
            document.pop("weight", None)
            for charge, name in _own_terms(document):
                del document["tariff"][charge][name]
        return document

    def unused_terms(self, slot: Slot) -> list[str]:
        """What `own_fields` leaves out of the tariff of a batch's period, as in `loss.method`."""
        if self.shared is None or b'"tariff"' not in self.contents[slot]:
            return []
        return [".".join(term) for term in _own_terms(skimmed(self.contents[slot]))]

    @cached_property
    def shared_fields(self) -> dict[str, Any]:
        return dict(read_json(self.shared or b'{"tariff":%b}' % NO_TARIFF))


def _own_terms(period: dict[str, Any]) -> list[tuple[str, str]]:
    """By charge and field. What is unknown or misshapen is left for the reader to refuse."""
    if not isinstance(tariff := period.get("tariff"), dict):
        return []
    rules = ((charge, rule) for charge, rule in tariff.items() if isinstance(rule, dict))
    return [
        (charge, name) for charge, rule in rules for name in rule if name in _TERMS.get(charge, ())
    ]


def _forget_default_slack(stored: dict[str, Any], billed: Mapping[str, Any]) -> None:
    """A stored input spells out the slack that its tariff implied. Another tariff has its own."""
    implied = "distributed" if billed.get("loss", {}).get("quantity") == "metered" else "single"
    if stored.get("load_flow", {}).get("slack") == implied:
        del stored["load_flow"]["slack"]
