"""What an allocation method is given, and what it gives back.

A charge's quantity lies on the grid's *elements*: its branches, followed by its buses (whose
shunts have a loss). A method hands that quantity out to the units.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, Literal, TypeAlias

import numpy as np
from scipy.sparse.linalg import LinearOperator

from gridtally.arrays import FloatArray
from gridtally.diagnostics import Notice
from gridtally.grid.operating_point import MeasuredAt, OperatingPoint

ChargeName: TypeAlias = Literal["loss", "usage", "trm", "cost"]
CHARGES: tuple[ChargeName, ...] = ("loss", "usage", "trm", "cost")
DEFAULT_GENERATOR_SHARE = 0.5

# (units, elements): each unit's MW of each element. It is applied, never formed: `matvec` gives
# totals by unit, and `rmatvec` what a set of units has of each element.
Split: TypeAlias = LinearOperator


@dataclass(frozen=True, eq=False)
class Task:
    """One quantity to hand out."""

    point: OperatingPoint
    charge: ChargeName
    element_mw: FloatArray
    weights: FloatArray  # by element: 1 to hand out MW, or a rate to hand out money per hour
    measured_at: MeasuredAt
    generator_share: float | None  # None keeps a method's own split
    options: Mapping[str, Any]

    @property
    def total(self) -> float:
        return float(np.sum(self.element_mw * self.weights))


@dataclass(frozen=True, eq=False)
class Allocation:
    by_unit: FloatArray  # adds up to the task's total
    unassigned: float = 0.0  # how much of it had no user, and went pro rata
    mvar_by_unit: FloatArray | None = None
    warnings: tuple[Notice, ...] = ()


@dataclass(frozen=True)
class Option:
    """A setting of a method. Its type is that of its default."""

    name: str
    default: str | bool | int | float
    summary: str
    choices: tuple[str, ...] = ()
    minimum: float = 0
    maximum: float = 1


@dataclass(frozen=True)
class Method:
    name: str
    summary: str
    charges: tuple[ChargeName, ...]
    allocate: Callable[[Task], Allocation]
    split: Callable[[Task], Split] | None = None  # None if it has no split by branch
    options: tuple[Option, ...] = ()
