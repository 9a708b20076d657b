"""What an entry changes: each value of the terms before and after it, and for which periods."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from gridtally.diagnostics import Notice
from gridtally.inputs.tables.companions.spans import Span
from gridtally.market.clock import Clock
from gridtally.market.entries import Entry, touches
from gridtally.market.terms import StandingData, Terms

Keys = tuple[str, ...]
_Change = tuple[Keys, Any, Any]


@dataclass(frozen=True)
class Difference:
    """A value is None where the terms have none."""

    keys: Keys  # that lead to it in the terms
    span: Span
    before: Any
    after: Any
    overridden: Entry | None  # the entry that had set it


def differences(
    before: StandingData, after: StandingData, span: Span, clock: Clock
) -> list[Difference]:
    """In the order of time. One that is the same in a run of periods is given once."""
    runs = {start for start, _ in after.within(span, clock)}
    tables = (table for entry in after.entries for table in entry.changes.prices.values())
    priced = {bound for start in set().union(*tables) for bound in clock.holding(start)}
    priced = {start for start in priced if span.start <= start < span.end}
    # The tariff is apart, since tables change it in every period and the rest can be long.
    found = [
        *_stretches(before, after, sorted(runs | priced), span.end, of_tariff=True),
        *_stretches(before, after, sorted(runs), span.end, of_tariff=False),
    ]
    return sorted(found, key=lambda difference: difference.span.start)


def later_entries_overridden(found: Sequence[Difference], first: int) -> list[Notice]:
    """A warning, since whoever corrects January seldom means to undo April's change."""
    later = dict.fromkeys(
        each.overridden.id
        for each in found
        if each.overridden and each.overridden.span.start > first
    )
    detail = "It replaces values that hold from a later date. End it sooner to keep those of"
    return [Notice.about("overrides_later_entries", detail, later)] if later else []


def _stretches(
    before: StandingData, after: StandingData, starts: list[int], end: int, *, of_tariff: bool
) -> list[Difference]:
    found: list[Difference] = []
    latest: dict[Keys, int] = {}
    for start, until in zip(starts, [*starts[1:], end], strict=True):
        was, now = before.at(start), after.at(start)
        for keys, old, new in (_in_tariff if of_tariff else _in_the_rest)(was, now, start):
            difference = Difference(keys, Span(start, until), old, new, _setter(was, keys, start))
            last = found[latest[keys]] if keys in latest else None
            if (
                last
                and last.span.end == start
                and replace(last, span=difference.span) == difference
            ):
                found[latest[keys]] = replace(last, span=Span(last.span.start, until))
            else:
                latest[keys] = len(found)
                found.append(difference)
    return found


def _in_tariff(was: Terms, now: Terms, start: int) -> Iterator[_Change]:
    return _changes(was.document(start).get("tariff"), now.document(start).get("tariff"), "tariff")


def _in_the_rest(was: Terms, now: Terms, _: int) -> Iterator[_Change]:
    old: dict[str, Any] = {**was.fields, "tariff": None}
    new: dict[str, Any] = {**now.fields, "tariff": None}
    if was.network and now.network and any(old.get(n) != new.get(n) for n in ("owners", "network")):
        # A unit that no entry names belongs to whom the network names, so a new one can sell it.
        sellers, buyers = _owners(was), _owners(now)
        old["owners"] = {unit: name for unit, name in sellers.items() if unit in buyers}
        new["owners"] = {unit: name for unit, name in buyers.items() if unit in sellers}
    return _changes(old, new)


def _owners(terms: Terms) -> dict[str, Any]:
    assert terms.network is not None
    units = terms.network.units
    named = zip(units.id.tolist(), units.participant.tolist(), strict=True)
    return {**dict(named), **terms.fields.get("owners", {})}


def _changes(old: Any, new: Any, *keys: str) -> Iterator[_Change]:
    if old == new:
        return
    # A charge's rule counts as a whole too: an empty one has a price that an absent one lacks.
    is_rule = len(keys) == 2 and keys[0] == "tariff"
    are_objects = all(side is None or isinstance(side, Mapping) for side in (old, new))
    if not are_objects or (is_rule and (new is None or (old is None and not new))):
        yield keys, old, new
    else:
        old, new = old or {}, new or {}
        for name in {**old, **new}:
            yield from _changes(old.get(name), new.get(name), *keys, name)


def _setter(terms: Terms, keys: Keys, start: int) -> Entry | None:
    """Unlike `Terms.origins`, this also finds the entry that took a value away."""
    is_price = keys[::2] == ("tariff", "price_per_mwh")
    for entry in reversed(terms.entries):
        if is_price and start in entry.changes.prices.get(keys[1], ()):
            return entry
        if any(touches(patch, keys) for patch in entry.patches(start)):
            return entry
    return None
