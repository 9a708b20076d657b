"""Why a period was revised, as one participant may be told: nothing of anyone else's is named."""

from collections.abc import Iterable, Iterator, Set
from dataclasses import dataclass
from itertools import chain
from typing import Any

from gridtally.diagnostics import Notice
from gridtally.inputs.tables.companions.meters import Meters
from gridtally.market.entries import Changes
from gridtally.methods.common.interface import CHARGES
from gridtally.methods.loss_factors import CONSUMING_FACTORS, FACTORS


@dataclass(frozen=True)
class Recipient:
    """A participant, and the units that it had in the period before or after the revision."""

    participant: str
    units: Set[str]

    def told_of_delivery(self, cause: Notice, meters: Meters | None, start: int) -> Notice:
        """`cause` has the meters that changed. It learns of those that measure its own units."""
        measuring = set(self.units)
        if meters and not measuring.issuperset(cause.elements):
            rows = set(meters.network.units.rows_of(self.units).tolist())
            own_links = (link for link in meters.links if link.unit in rows)
            measuring |= {m for m, _, _, span in own_links if span.start <= start < span.end}
        if own := [meter for meter in cause.elements if meter in measuring]:
            return Notice.about(cause.code, "A meter delivery changed the readings of", own)
        return Notice(cause.code, "A meter delivery changed the readings of this period.")

    def told_of_entry(self, cause: Notice, changes: Changes) -> Notice:
        """The entry's own reason is free text, so it goes only to those whom the entry concerns."""
        units, exempt = list(_units_named(changes)), list(_exempt(changes))
        is_named = not self.units.isdisjoint(chain(*units)) or self.participant in chain(*exempt)
        if is_named or not (units or exempt):
            return cause
        detail = f"Entry '{cause.elements[0]}' changed terms of particular participants."
        return Notice(cause.code, detail, cause.elements)


def _units_named(changes: Changes) -> Iterator[Iterable[str]]:
    """For each term by unit that it sets. One that it empties is among them, and names none."""
    fields, options = changes.fields, _rule(changes, "loss").get("options") or {}
    yield from (fields[name] or () for name in ("owners", "units") if name in fields)
    yield from (options[o.name] or () for o in (FACTORS, CONSUMING_FACTORS) if o.name in options)
    for rows in (fields[name] or () for name in ("meters", "contracts") if name in fields):
        yield [str(row[end]) for row in rows for end in ("unit", "seller", "buyer") if row.get(end)]
    yield from ([name] for member, name, _ in changes.outages if member == "units")


def _exempt(changes: Changes) -> Iterator[Iterable[str]]:
    rules = (_rule(changes, charge) for charge in CHARGES)
    return (map(str, rule["exempt"] or ()) for rule in rules if "exempt" in rule)


def _rule(changes: Changes, charge: str) -> dict[str, Any]:
    return (changes.fields.get("tariff") or {}).get(charge) or {}
