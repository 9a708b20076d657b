"""A stratified sample of periods, and the standard error of a total that is estimated from it.

Load follows the time of day and the season, so a stratum is a band of the day within a run of
days. With N periods in a stratum and n of them drawn, each stands for N/n. If z is what one then
adds to the total, the total's variance is Σ (1 − n/N) · n/(n − 1) · Σ (z − z̄)², over the strata
(Cochran, Sampling Techniques, 3rd edition, section 5.4).
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from gridtally.arrays import FloatArray
from gridtally.inputs.tables.times.zones import DAY
from gridtally.market.many_periods.source import Slot

_LEAST_DRAWN = 4  # from a stratum: fewer would leave its variance too uncertain
_MOST_BANDS, _MOST_RUNS = 6, 8


class Stratum(NamedTuple):
    periods: int
    drawn: int


def draw(slots: Sequence[Slot], size: int, seed: int) -> tuple[list[Slot], list[Stratum]]:
    """`size` is at least 2, and less than there are. Both lists of slots are in order of time."""
    wanted = max(size // _LEAST_DRAWN, 1)
    bands = min(math.isqrt(wanted), _MOST_BANDS)
    runs = min(wanted // bands, _MOST_RUNS)
    by_time_of_day = np.argsort([slot.start % DAY for slot in slots], kind="stable")
    in_bands = np.concatenate([np.sort(band) for band in np.array_split(by_time_of_day, bands)])
    # Both are split alike, with the longer pieces first, so none has to give more than it has.
    pieces = (np.array_split(rows, bands * runs) for rows in (in_bands, np.arange(size)))
    dice, drawn, strata = np.random.default_rng(seed), list[Slot](), list[Stratum]()
    for number, (members, places) in enumerate(zip(*pieces, strict=True)):
        strata.append(Stratum(len(members), len(places)))
        for slot in (slots[row] for row in dice.choice(members, len(places), replace=False)):
            weight = slot.weight * len(members) / len(places)
            drawn.append(slot._replace(weight=weight, stratum=number))
    return sorted(drawn, key=lambda slot: slot.start), strata


def standard_error(strata: Sequence[Stratum], sums: FloatArray, squares: FloatArray) -> FloatArray:
    """From Σz and Σz², each with the strata along its last axis."""
    periods, drawn = np.array(strata, dtype=float).T
    spread = np.maximum(squares - sums**2 / drawn, 0.0)
    return np.asarray(np.sqrt((spread * (1 - drawn / periods) * drawn / (drawn - 1)).sum(axis=-1)))
