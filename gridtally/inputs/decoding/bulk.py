"""Making many objects: all at once, or one at a time."""

import gc
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

T = TypeVar("T")


@contextmanager
def in_bulk() -> Iterator[None]:
    """Rows hold no cycles, and the collector's looking for some takes longer than making them."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()


def cells(column: NDArray[Any]) -> list[Any]:
    """A column as JSON values: NaN, which stands for a number not given, is None."""
    if column.dtype.kind == "f" and np.isnan(column).any():
        column = np.where(np.isnan(column), None, column)  # type: ignore[call-overload]
    values: list[Any] = column.tolist()
    return values


def rows_from(columns: Mapping[str, Iterable[Any]], count: int) -> list[dict[str, Any]]:
    """A dict for each row. Filling copies of one is twice as fast as making each from pairs."""
    blank: dict[str, Any] = dict.fromkeys(columns)
    rows = [blank.copy() for _ in range(count)]
    for name, column in columns.items():
        for row, cell in zip(rows, column, strict=True):
            row[name] = cell
    return rows


class OnDemand(Sequence[T]):
    """Items that are made when asked for, so that they never all stand in memory."""

    def __init__(self, count: int, make: Callable[[int], T]) -> None:
        self._numbers, self._make = range(count), make

    def __len__(self) -> int:
        return len(self._numbers)

    def __getitem__(self, at: Any) -> Any:
        wanted = self._numbers[at]
        return list(map(self._make, wanted)) if isinstance(wanted, range) else self._make(wanted)
