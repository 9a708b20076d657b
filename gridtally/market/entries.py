"""An entry of a market's standing data, and the form in which it is stored."""

import json
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from gridtally.inputs.decoding.json_text import exact_json
from gridtally.inputs.tables.companions.outages import Outage
from gridtally.inputs.tables.companions.spans import Span

METERING = ("network", "meters")  # the fields that say what a reading may name


@dataclass(frozen=True, eq=False)
class Changes:
    """What an entry sets. Its outages lie over its fields, and its prices over both."""

    fields: Mapping[str, Any]  # of a submission, with a stored network's id
    prices: Mapping[str, Mapping[int, str]]  # by charge, and then by period start
    outages: Sequence[Outage]
    currency: str | None = None  # of its prices

    def json(self) -> bytes:
        prices = {charge: list(by_start.items()) for charge, by_start in self.prices.items()}
        outages = [[member, name, *span] for member, name, span in self.outages]
        tables = {"prices": prices, "outages": outages, "currency": self.currency}
        return exact_json({"set": self.fields, **tables})

    @classmethod
    def from_json(cls, text: bytes) -> "Changes":
        stored = json.loads(text, parse_float=Decimal)
        return cls(
            stored["set"],
            {charge: dict(pairs) for charge, pairs in stored["prices"].items()},
            [Outage(member, name, Span(*span)) for member, name, *span in stored["outages"]],
            stored.get("currency"),
        )


@dataclass(frozen=True, eq=False)
class Entry:
    id: str
    span: Span
    changes: Changes

    def patches(self, start: int) -> Iterator[Mapping[str, Any]]:
        """For a period in its span, in order. Prices are apart, since each period has its own."""
        yield self.changes.fields
        out: dict[str, dict[str, Any]] = {}
        for member, name, span in self.changes.outages:
            if span.start <= start < span.end:
                out.setdefault(member, {})[name] = {"in_service": False}
        yield out


def merged(terms: Any, patch: Any) -> Any:
    """RFC 7386: objects are merged, null takes a field away, and all else replaces what was."""
    if not isinstance(patch, Mapping):
        return patch
    result = dict(terms) if isinstance(terms, Mapping) else {}
    for name, value in patch.items():
        if value is None:
            result.pop(name, None)
        else:
            result[name] = merged(result.get(name), value)
    return result


def touches(patch: Any, keys: Sequence[str]) -> bool:
    """Whether it sets the value that these keys lead to, or takes it away with what holds it."""
    for name in keys:
        if not isinstance(patch, Mapping):
            return True
        if name not in patch:
            return False
        patch = patch[name]
    return True
