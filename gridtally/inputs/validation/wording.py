"""How a message shows a user's value, and what it suggests in its place."""

from collections.abc import Iterable, Mapping
from difflib import get_close_matches
from itertools import islice

_MOST_COMPARED = 20_000  # for a hint, which must not make a refusal slow


def shown(value: object) -> str:
    """A user's value, short enough for a message."""
    if isinstance(value, Mapping | list):
        return "a list" if isinstance(value, list) else "an object"
    text = repr(value) if isinstance(value, str) else str(value)
    return text if len(text) <= 60 else text[:57] + "..."


def did_you_mean(name: str, known: Iterable[str]) -> str:
    """A hint to append to a message; empty if nothing is near."""
    by_folded = {candidate.casefold(): candidate for candidate in islice(known, _MOST_COMPARED)}
    nearest = get_close_matches(name.casefold()[:200], by_folded, n=1, cutoff=0.5)
    return f" Did you mean '{by_folded[nearest[0]]}'?" if nearest else ""
