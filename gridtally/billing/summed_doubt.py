"""The standard error of a total over periods, and the part of that total that rests on estimates.

No two periods in force share a seed, since a seed comes from the market and the period. So their
errors are independent, and their variances add. A variance is kept as a whole number of steps.
"""

from collections.abc import Mapping
from itertools import compress
from math import isqrt
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gridtally.arrays import FloatArray
from gridtally.billing.doubt import TOTAL
from gridtally.billing.statement import Statement

DOUBTS = ("estimated", "std_error")  # what a reader is given
ADDENDS = ("variance", "periods_of_unknown_error", "estimated")  # what is summed for them

_STD_ERROR, _ESTIMATED = "sampling_error", f"participants.estimated.{TOTAL}"  # in a stored bill
_STEPS_IN_MINOR = 1000  # so that errors under a minor unit still add up


def bill_columns(statement: Statement) -> dict[str, FloatArray]:
    """By participant, those that it has. Release 0.1.0 sampled, but kept no error: that is NaN."""
    doubt, columns = statement.doubt, {}
    if statement.seed is not None:
        unknown = np.full(len(statement.submission.participants), np.nan)
        columns[_STD_ERROR] = doubt.std_error.get(TOTAL, unknown)
    if doubt.estimated:
        columns[_ESTIMATED] = np.rint(doubt.estimated[TOTAL])
    return columns


def addends(bill: Mapping[str, FloatArray]) -> dict[str, FloatArray]:
    """Those of ADDENDS that a bill with these columns has: whole numbers, by participant."""
    found = {}
    if (std_error := bill.get(_STD_ERROR)) is not None:
        found["variance"] = np.rint((np.nan_to_num(std_error) * _STEPS_IN_MINOR) ** 2)
        found["periods_of_unknown_error"] = np.isnan(std_error).astype(float)
    if _ESTIMATED in bill:
        found["estimated"] = bill[_ESTIMATED]
    return found


def addend_table(statement: Statement) -> NDArray[Any]:
    """Participants × ADDENDS, as Python's ints, which cannot overflow."""
    table = np.zeros((len(statement.submission.participants), len(ADDENDS)), object)
    for name, column in addends(bill_columns(statement)).items():
        table[:, ADDENDS.index(name)] = list(map(int, column))
    return table


def stated_in(statement: Statement) -> set[str]:
    """Those of DOUBTS that its participants have."""
    has = (statement.doubt.estimated, statement.seed is not None)
    return set(compress(DOUBTS, has))


def doubts_of(summed: NDArray[Any]) -> dict[str, list[int | None]]:
    """DOUBTS in minor units, from ADDENDS × parties. An error is None if some period's is lost."""
    variances, unknowns, estimated = summed.tolist()
    std_error = [
        None if unknown else (isqrt(variance) + _STEPS_IN_MINOR // 2) // _STEPS_IN_MINOR
        for variance, unknown in zip(variances, unknowns, strict=True)
    ]
    return {"estimated": estimated, "std_error": std_error}
