"""The result of a settlement, by unit. A participant's figures are the sums over its units."""

from collections.abc import Mapping
from dataclasses import dataclass

from gridtally.arrays import FloatArray, IntArray
from gridtally.billing.submission import Submission
from gridtally.diagnostics import Notice
from gridtally.grid.operating_point import OperatingPoint
from gridtally.methods.method import ChargeName


@dataclass(frozen=True, eq=False)
class Charge:
    """One charge. Arrays are by unit, and money is in minor units."""

    billed: IntArray  # the three exact parts below, added and rounded
    allocated: FloatArray  # by the method
    residual: FloatArray  # of a revenue requirement
    exemption: FloatArray
    unassigned: float  # the part of `allocated` that had no user and went pro rata
    unassigned_mw: float | None = None
    mw: FloatArray | None = None
    mvar: FloatArray | None = None


@dataclass(frozen=True, eq=False)
class Statement:
    submission: Submission
    point: OperatingPoint
    charges: Mapping[ChargeName, Charge]
    warnings: tuple[Notice, ...]
