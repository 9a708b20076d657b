"""The standard error of a sum over periods, and the part of it that rests on estimated coalitions.

No two periods in force share a seed, since a seed comes from the market and the period. So their
errors are independent, and their variances add. A variance is kept as a whole number of steps.
"""

from collections.abc import Mapping
from math import isqrt
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gridtally.arrays import FloatArray
from gridtally.billing.doubt import TOTAL
from gridtally.billing.statement import Statement

STD_ERROR = "sampling_error"  # a bill's column, by participant, if any charge was sampled
ERROR_COLUMNS = ("variance", "periods_of_unknown_error", "estimated")  # of a book

_ESTIMATED = f"participants.estimated.{TOTAL}"  # a bill's column, which its document gives it
_STEPS_IN_MINOR = 1000  # so that errors under a minor unit still add up


def error_column(statement: Statement) -> dict[str, FloatArray]:
    """For its bill. Release 0.1.0 sampled, but kept no participant's error: that is NaN."""
    if statement.seed is None:
        return {}
    unknown = np.full(len(statement.submission.participants), np.nan)
    return {STD_ERROR: statement.doubt.std_error.get(TOTAL, unknown)}


def error_accounts(bill_columns: Mapping[str, FloatArray]) -> dict[str, FloatArray]:
    accounts = {}
    if (std_error := bill_columns.get(STD_ERROR)) is not None:
        accounts["variance"] = np.rint((np.nan_to_num(std_error) * _STEPS_IN_MINOR) ** 2)
        accounts["periods_of_unknown_error"] = np.isnan(std_error).astype(float)
    if _ESTIMATED in bill_columns:
        accounts["estimated"] = bill_columns[_ESTIMATED]
    return accounts


def estimated_parts(figures: NDArray[Any]) -> list[int]:
    """In minor units, from ERROR_COLUMNS × parties."""
    return list(figures[ERROR_COLUMNS.index("estimated")].tolist())


def std_errors(figures: NDArray[Any]) -> list[int | None]:
    """In minor units, from ERROR_COLUMNS × parties. None where some period's is not known."""
    return [
        None if unknown else (isqrt(variance) + _STEPS_IN_MINOR // 2) // _STEPS_IN_MINOR
        for variance, unknown, _ in figures.T.tolist()
    ]
