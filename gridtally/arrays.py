"""Array types, and the few operations on them that every layer needs."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

BoolArray: TypeAlias = NDArray[np.bool_]
IntArray: TypeAlias = NDArray[np.int64]
FloatArray: TypeAlias = NDArray[np.float64]
ComplexArray: TypeAlias = NDArray[np.complex128]
TextArray: TypeAlias = NDArray[np.object_]


def sum_by(group: IntArray, values: NDArray[Any], groups: int) -> NDArray[Any]:
    """Add up `values` by `group`. Integers stay exact."""
    sums = np.zeros(groups, dtype=np.result_type(values, np.int64))
    np.add.at(sums, group, values.astype(sums.dtype, copy=False))
    return sums


def ratio(numerator: NDArray[Any], denominator: NDArray[Any]) -> NDArray[Any]:
    """Divide, with zero where the denominator is zero."""
    defined = denominator != 0
    return np.where(defined, numerator / np.where(defined, denominator, 1.0), 0.0)


def scatter(row: IntArray, rows: int, values: NDArray[Any] | None = None) -> sparse.csr_array:
    """The matrix whose column k holds `values[k]` (or 1) in `row[k]`, and nothing else."""
    columns = len(row)
    data = np.ones(columns) if values is None else values
    return sparse.csr_array((data, (row, np.arange(columns))), shape=(rows, columns))
