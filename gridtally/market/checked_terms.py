"""Merged terms, checked as a submission is, as far as that can be done with no readings.

Thousands of periods share their terms, so each result is kept, by the text that it was made from.
"""

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import UTC, datetime
from decimal import Decimal
from functools import lru_cache
from typing import Any

from gridtally.arrays import BoolArray
from gridtally.billing.sums import IN_MWH
from gridtally.diagnostics import Fault
from gridtally.grid.model.network import Network, Table
from gridtally.inputs.decoding.hashing import sha256
from gridtally.inputs.submissions.checks import check_tariff, check_terms
from gridtally.inputs.submissions.copied_factors import with_copied_factors
from gridtally.inputs.submissions.factor_sets import FactorSet
from gridtally.inputs.submissions.period_state import PeriodState, apply_changes
from gridtally.inputs.submissions.sent import load_sent
from gridtally.inputs.submissions.stored_input import stored_input
from gridtally.inputs.tables.companions.meters import TARGETS, MeterRow, Meters, meters_of
from gridtally.inputs.tables.companions.spans import Span
from gridtally.inputs.tables.parsing.cells import refuse
from gridtally.inputs.validation.schema import Faults, load_whole
from gridtally.market.clock import seconds_of
from gridtally.market.schema import RegisterTermsSchema

_ANY_PERIOD = {"start": "2000-01-01T00:00:00Z", "minutes": 60}
_OWN_TERMS = RegisterTermsSchema()


@dataclass(frozen=True, eq=False)
class CheckedTerms:
    """All but `faults` are only for terms that have a network and no faults."""

    faults: Sequence[Fault]
    needs_reading: BoolArray | None = None  # by unit
    may_have_power: BoolArray | None = None
    prices: Mapping[str, str] = field(default_factory=dict)  # by charge, per MWh
    key: str = ""  # of all else that a bill depends on, however it was spelt


@lru_cache(maxsize=32)
def check(
    text: bytes, network: Network | None, factor_set: FactorSet | None, month: int
) -> CheckedTerms:
    """With the factors that the set which they name has for that month."""
    fields, faults = json.loads(text, parse_float=Decimal), Faults()
    fields.pop("missing_readings", None)
    stand_ins = {"period": _ANY_PERIOD, "network": "", "tariff": {"currency": "EUR"}}
    sent = load_sent(stand_ins | fields, faults)
    if network is None:
        return CheckedTerms(list(faults))
    mid_month = datetime(2000, month, 15, tzinfo=UTC)  # the same month in every time zone
    tariff = with_copied_factors(sent.tariff, mid_month, network, lambda _: factor_set, faults)
    sent = replace(sent, tariff=tariff)
    changed = apply_changes(network, sent, faults)
    check_terms(changed, sent, faults)
    if "tariff" in fields:
        check_tariff(changed, sent.tariff, faults)
    if faults:
        return CheckedTerms(list(faults))
    units, may_start = changed.units, changed.units.is_generator & (sent.commitment == "readings")
    stored: Any = stored_input(network, PeriodState(sent, changed))
    stated = [name for name, row in stored.get("units", {}).items() if "in_service" in row]
    may_start[units.rows_of(stated)] = False
    prices: dict[str, str] = {c: stored["tariff"][c].pop("price_per_mwh") for c in IN_MWH}
    key = sha256(_without_restatements(stored, network))
    return CheckedTerms((), units.in_service, units.in_service | may_start, prices, key)


@lru_cache(maxsize=8)
def meters_in(text: bytes, network: Network) -> Meters:
    """Of a `meters` list. Raises InvalidInputError, in which a row is a line, counted from 1."""
    loaded = load_whole(_OWN_TERMS, {"meters": json.loads(text)})
    cells, rows = loaded["meters"].cells, []
    for row, meter in enumerate(cells["meter"]):
        given = {"start": cells["from"][row], "end": cells["to"][row]}
        span = Span(**{side: seconds_of(time) for side, time in given.items() if time})
        if span.start >= span.end:
            refuse(row + 1, f"The 'to' of meter '{meter}' is not after its 'from'. Correct one.")
        targets = {target: cells[target][row] for target in TARGETS if cells[target][row]}
        rows.append(MeterRow(row + 1, meter, targets, cells["factor"][row], span))
    return meters_of(rows, network)


def _without_restatements(stored: dict[str, Any], network: Network) -> dict[str, Any]:
    """Giving a plant back to the owner that the network names undoes its sale."""
    owners = {unit: {"participant": name} for unit, name in stored.get("owners", {}).items()}
    units = stored.get("units", {})
    return stored | {
        "owners": _differences(owners, network.units),
        "branches": _differences(stored.get("branches", {}), network.branches),
        # Where readings commit the generators, to state a field is to overrule them.
        "units": units if "commitment" in stored else _differences(units, network.units),
    }


def _differences(changes: Mapping[str, Mapping[str, Any]], table: Table) -> dict[str, Any]:
    differing = {
        name: {f: cell for f, cell in row.items() if cell != getattr(table, f)[table.row_of[name]]}
        for name, row in changes.items()
    }
    return {name: row for name, row in differing.items() if row}
