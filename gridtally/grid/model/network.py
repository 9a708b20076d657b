"""A network, held by column. The electrical model and signs are MATPOWER's.

A number that was not given is NaN, and a text that was not given is None.
"""

import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import repeat
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from gridtally.arrays import BoolArray, ComplexArray, FloatArray, IntArray, TextArray, ratio
from gridtally.diagnostics import Notice
from gridtally.grid.model.islands import Islands, find_islands

# Power below this counts as none: it is under any meter's resolution and above solver noise.
NEGLIGIBLE_MW = 1e-5

_DIGITS = re.compile(r"[0-9]+")


def natural_key(name: str) -> tuple[str, str]:
    """Sorts G2 before G10."""
    return _DIGITS.sub(lambda digits: digits[0].zfill(20), name), name


@dataclass(frozen=True, eq=False)
class Table:
    """Elements of one kind: each field is a column."""

    id: TextArray

    def __len__(self) -> int:
        return len(self.id)

    @cached_property
    def row_of(self) -> dict[str, int]:
        return dict(zip(self.id.tolist(), range(len(self)), strict=True))

    def rows_of(self, ids: Iterable[str | None]) -> IntArray:
        """The row of each id, or -1 where there is none."""
        known: dict[Any, int] = self.row_of
        return np.fromiter(map(known.get, ids, repeat(-1)), np.int64)

    def columns(self) -> dict[str, NDArray[Any]]:
        return {name: getattr(self, name) for name in self.__dataclass_fields__}

    def take(self, rows: IntArray | BoolArray) -> Self:
        if isinstance(rows, np.ndarray) and rows.dtype == bool:
            rows = rows.nonzero()[0]  # once, not for each column
        return type(self)(**{name: column[rows] for name, column in self.columns().items()})

    def with_columns(self, **columns: NDArray[Any]) -> Self:
        """The same elements with other values. Their ids need not be indexed again."""
        table = type(self)(**self.columns() | columns | {"id": self.id})
        vars(table)["row_of"] = self.row_of
        return table

    def natural_order(self) -> IntArray:
        keys = [natural_key(name) for name in self.id]
        return np.array(sorted(range(len(keys)), key=keys.__getitem__), dtype=np.int64)


@dataclass(frozen=True, eq=False)
class Buses(Table):
    name: TextArray
    zone: TextArray
    area: TextArray
    base_kv: FloatArray
    shunt_mw: FloatArray  # drawn at 1 p.u.
    shunt_mvar: FloatArray  # injected at 1 p.u.
    v_pu: FloatArray  # with `angle_deg`, only the load flow's starting point
    angle_deg: FloatArray
    latitude: FloatArray  # in degrees north, on WGS 84
    longitude: FloatArray  # in degrees east
    owner: TextArray  # a label, which moves no money


@dataclass(frozen=True, eq=False)
class Branches(Table):
    name: TextArray
    from_bus: IntArray
    to_bus: IntArray
    r_pu: FloatArray
    x_pu: FloatArray
    b_pu: FloatArray
    tap: FloatArray
    shift_deg: FloatArray
    rating_mw: FloatArray
    length_km: FloatArray
    cost_per_mwh: FloatArray
    annual_cost: FloatArray
    owner: TextArray
    owners: TextArray  # in place of `owner`: a dict of each joint owner's share
    in_service: BoolArray
    outage_probability: FloatArray

    @cached_property
    def is_owned(self) -> BoolArray:
        return np.asarray(self.owner.astype(bool) | self.owners.astype(bool))

    @property
    def impedance_pu(self) -> ComplexArray:
        return np.asarray(self.r_pu + 1j * self.x_pu)

    @property
    def admittance_pu(self) -> ComplexArray:
        """Of the series impedance; 0 for a branch that is out of service."""
        return ratio(np.ones(len(self)), np.where(self.in_service, self.impedance_pu, 0.0))

    @property
    def turns_ratio(self) -> ComplexArray:
        """Of the ideal transformer at the from end, with its phase shift."""
        return np.asarray(self.tap * np.exp(1j * np.radians(self.shift_deg)))


@dataclass(frozen=True, eq=False)
class Units(Table):
    name: TextArray
    is_generator: BoolArray
    bus: IntArray
    p_mw: FloatArray  # produced by a generator, drawn by a load
    q_mvar: FloatArray
    participant: TextArray
    v_pu: FloatArray
    slack: BoolArray
    q_min_mvar: FloatArray
    q_max_mvar: FloatArray
    in_service: BoolArray
    owner: TextArray  # a label: it is the participant who pays
    sigma_mw: FloatArray  # the standard deviation of its power

    @cached_property
    def rows_named(self) -> dict[str, list[int]]:
        """By `name`, which unlike an id may be shared."""
        rows: dict[str, list[int]] = {}
        for row, name in enumerate(self.name.tolist()):
            if name:
                rows.setdefault(name, []).append(row)
        return rows

    @property
    def sign(self) -> FloatArray:
        """Turns a unit's own reading into an injection, and back."""
        return np.where(self.is_generator, 1.0, -1.0)

    @property
    def injection_mw(self) -> FloatArray:
        return self.sign * self.p_mw

    @property
    def holds_voltage(self) -> BoolArray:
        return self.in_service & ~np.isnan(self.v_pu)

    def on_generator_side(self, injection_mw: FloatArray) -> BoolArray:
        """A unit's side follows its power. With no power, its kind decides."""
        return np.where(np.abs(injection_mw) < NEGLIGIBLE_MW, self.is_generator, injection_mw > 0)


@dataclass(frozen=True, eq=False)
class Network:
    name: str | None
    base_mva: float
    buses: Buses
    branches: Branches
    units: Units
    warnings: tuple[Notice, ...] = ()  # from reading the file that it came in
    file_format: str | None = None  # that file's. Like the warnings, it is no part of the id

    def sorted(self) -> "Network":
        """The network with its rows in order of id.

        Floating-point sums depend on their order, so this is what makes a bill independent of
        the order of the input down to the last bit.
        """
        bus_order = self.buses.natural_order()
        new_row = np.argsort(bus_order)
        branches = self.branches.take(self.branches.natural_order())
        units = self.units.take(self.units.natural_order())
        return replace(
            self,
            buses=self.buses.take(bus_order),
            branches=replace(
                branches, from_bus=new_row[branches.from_bus], to_bus=new_row[branches.to_bus]
            ),
            units=replace(units, bus=new_row[units.bus]),
        )

    def running(self) -> "Network":
        """Without the units that are out of service, as a load flow takes it."""
        return replace(self, units=self.units.take(self.units.in_service))

    @cached_property
    def islands(self) -> Islands:
        closed = self.branches.in_service
        return find_islands(
            len(self.buses),
            self.branches.from_bus[closed],
            self.branches.to_bus[closed],
            self.units.bus[self.units.in_service],
        )
