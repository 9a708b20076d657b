"""Money in whole minor units (cents), and the rounding that makes rows add up."""

from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

import numpy as np

from gridtally.arrays import FloatArray, IntArray, sum_by

# Exact amounts are cut to this many steps in a minor unit first, so that float noise can
# neither break a tie nor tip a half.
_STEPS = 100_000
# Beyond this, a float no longer resolves a minor unit with room to spare.
MAX_MINOR_UNITS = 10**14


@dataclass(frozen=True)
class Currency:
    code: str
    decimals: int

    @property
    def minor_units(self) -> int:
        """In one major unit."""
        return int(10**self.decimals)

    def text(self, minor: int) -> str:
        return f"{Decimal(minor).scaleb(-self.decimals):f}"

    def texts(self, minor: IntArray) -> Iterator[str]:
        """The same for one period's amounts, which a float holds with room to spare."""
        return map(f"%.{self.decimals}f".__mod__, (minor / self.minor_units).tolist())


def round_half_even(minor: float | Fraction) -> int:
    if isinstance(minor, Fraction):
        return round(minor)
    return round(Fraction(round(Fraction(minor) * _STEPS), _STEPS))


def apportion(total: int, exact: FloatArray, tie_rank: IntArray | None = None) -> IntArray:
    """Whole amounts that add up to `total`, each within one minor unit of its `exact` amount."""
    return apportion_within(np.array([total]), np.zeros(len(exact), np.int64), exact, tie_rank)


def apportion_within(
    totals: IntArray, group: IntArray, exact: FloatArray, tie_rank: IntArray | None = None
) -> IntArray:
    """Largest remainder, in every group at once.

    Each amount is floored, negative ones too, and what is left of its group's total goes to the
    largest remainders, ties to the lowest `tie_rank` (or row). A row of exactly zero stays zero.
    """
    floor = np.floor(exact)
    carry, remainder = np.divmod(np.rint((exact - floor) * _STEPS).astype(np.int64), _STEPS)
    amounts = floor.astype(np.int64) + carry
    left = totals - sum_by(group, amounts, len(totals))

    rows = np.flatnonzero(exact)
    rank = rows if tie_rank is None else tie_rank[rows]
    rows = rows[np.lexsort((rank, -remainder[rows], group[rows]))]
    sizes = np.bincount(group[rows], minlength=len(totals))
    if (np.abs(left) > sizes).any():
        raise ArithmeticError("The amounts do not add up to the total that they are to share.")
    place = np.arange(len(rows)) - (np.cumsum(sizes) - sizes)[group[rows]]
    amounts[rows] += place < left[group[rows]]
    # Carries alone can overshoot; then the smallest remainders give one back.
    amounts[rows] -= place >= (sizes + left)[group[rows]]
    return amounts
