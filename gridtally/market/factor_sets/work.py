"""A factor set as work over many periods: its plan, and the tally of one chunk."""

from dataclasses import dataclass, fields, replace
from functools import cached_property, partial
from itertools import compress
from typing import Any

import numpy as np

from gridtally.diagnostics import Fault, InvalidInputError, SettlementError
from gridtally.inputs.validation.wording import did_you_mean
from gridtally.market.factor_sets.marginal import marginals_of
from gridtally.market.factor_sets.rules import AtBus, Rules
from gridtally.market.factor_sets.tally import Tally
from gridtally.market.many_periods.blocks import by_blocks
from gridtally.market.many_periods.chunk import Chunk
from gridtally.market.many_periods.part import Part
from gridtally.market.many_periods.plan import Outline, plan, side_by_side_chunk
from gridtally.market.many_periods.source import LeftOut, Slot, Source, left_out_for

_IN_NO_SEASON = SettlementError("in_no_season", "Its month is in none of the 'seasons'.")


@dataclass(frozen=True)
class FactorWork:
    rules: Rules

    def document(self) -> dict[str, Any]:
        return self.rules.document()

    def periods_per_chunk(self, buses: int) -> int:
        return side_by_side_chunk(buses)

    def compute(self, chunk: Chunk) -> Part:
        rules, tally, left_out = self.rules, Tally(), list[LeftOut]()
        chunk = _LossTermsOnly(**{f.name: getattr(chunk, f.name) for f in fields(chunk)})
        for slots, marginals in by_blocks(chunk, partial(marginals_of, rules=rules), left_out):
            seasons = [str(rules.season_of(slot.time)) for slot in slots]
            for season in dict.fromkeys(seasons):
                chosen = np.array(seasons) == season
                starts = [slot.start for slot in compress(slots, chosen)]
                tally.add(Tally.of(marginals.during(chosen), starts, season, rules.by))
        return tally.part(left_out)


def plan_factor_set(source: Source, rules: Rules) -> tuple[FactorWork, Outline, list[list[Slot]]]:
    """Raises InvalidInputError."""
    buses = source.network.buses
    if isinstance(rules.reference, AtBus) and (bus := rules.reference.bus) not in buses.row_of:
        detail = f"The network has no bus '{bus}'. Correct the id.{did_you_mean(bus, buses.id)}"
        raise InvalidInputError([Fault("/reference/bus", detail)])
    if rules.by == "zone" and not any(buses.zone[source.network.units.bus]):
        detail = "No unit's bus has a 'zone'. Give the buses their zones, or set this to 'unit'."
        raise InvalidInputError([Fault("/by", detail)])
    slots, left_out = [], list(source.left_out)
    for slot in source.slots:
        if rules.season_of(slot.time) is None:
            left_out.append(left_out_for(slot, _IN_NO_SEASON))
        elif slot.weight:
            slots.append(slot)
    if not slots:
        detail = "No period that counts is in any season. Check the months and the weights."
        raise InvalidInputError([Fault("/seasons", detail)])
    work = FactorWork(rules)
    return work, *plan(replace(source, slots=slots, left_out=left_out), work)


class _LossTermsOnly(Chunk):
    """Of each period's tariff, only the loss's quantity and price count.

    So a market that is billed by factors, with no load flow, still gives its next set.
    """

    def own_fields(self, document: Any) -> Any:
        terms = _loss_terms(document)
        document = super().own_fields(document)
        return document | terms if terms else document

    @cached_property
    def shared_fields(self) -> dict[str, Any]:
        shared = super().shared_fields
        return shared | _loss_terms(shared)


def _loss_terms(document: Any) -> dict[str, Any]:
    """Empty if it has no tariff, or one that is for the reader to refuse."""
    tariff = document.get("tariff") if isinstance(document, dict) else None
    if not (isinstance(tariff, dict) and isinstance(loss := tariff.get("loss", {}), dict)):
        return {}
    kept = {name: loss[name] for name in ("quantity", "price_per_mwh") if name in loss}
    return {
        "tariff": {name: tariff[name] for name in tariff.keys() & {"currency"}} | {"loss": kept}
    }
