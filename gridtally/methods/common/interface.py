"""What an allocation method is given, and what it gives back.

A charge's quantity lies on the grid's *elements*: its branches, followed by its buses (whose
shunts have a loss). A method hands that quantity out to the units.
"""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any, Literal, TypeAlias

from scipy import sparse
from scipy.sparse.linalg import LinearOperator

from gridtally.arrays import FloatArray
from gridtally.diagnostics import Notice
from gridtally.games.chunks import Runner
from gridtally.grid.flow.operating_point import MeasuredAt, OperatingPoint
from gridtally.grid.model.contracts import Contracts
from gridtally.grid.model.network import Network
from gridtally.methods.common.game_result import GameResult
from gridtally.methods.common.versions import Plugin

ChargeName: TypeAlias = Literal["loss", "usage", "trm", "cost"]
CHARGES: tuple[ChargeName, ...] = ("loss", "usage", "trm", "cost")
DEFAULT_GENERATOR_SHARE = 0.5
OptionKind: TypeAlias = Literal["number", "id", "id_or_object", "numbers_by_id"]

# (units, elements): each unit's MW of each element. It is applied, never formed: `matvec` gives
# totals by unit, and `rmatvec` what a set of units has of each element.
Split: TypeAlias = LinearOperator
# Why a method cannot serve a charge with these options, as far as can be told with no load flow.
Validator: TypeAlias = Callable[[Network, Contracts, ChargeName, Mapping[str, Any]], Iterable[str]]


@dataclass(frozen=True, eq=False)
class FlowCharge:
    """A charge on the summed flows."""

    charge: ChargeName
    measured_at: MeasuredAt
    weights: FloatArray  # by branch


@dataclass(frozen=True, eq=False)
class Trading:
    """What a game needs to know beyond the grid."""

    contracts: Contracts
    occasion: str  # the market and the period
    flow_charges: tuple[FlowCharge, ...]  # all that games share out, so one load flow serves all


@dataclass(frozen=True, eq=False)
class AllocationProblem:
    """One quantity to allocate to the units."""

    point: OperatingPoint
    charge: ChargeName
    element_mw: FloatArray
    weights: FloatArray  # by element: 1 to hand out MW, or a rate to hand out money per hour
    measured_at: MeasuredAt
    generator_share: float | None  # None keeps a method's own split
    options: Mapping[str, Any]
    trading: Trading
    run: Runner  # for work that may be too long for one job
    is_metered: bool = False
    beyond: float = 0.0  # what a method's own total has beyond the elements' quantity
    sigma_share: float | None = None  # for TRM: of its power, the σ of a unit with no `sigma_mw`

    @property
    def total(self) -> float:
        return float((self.element_mw * self.weights).sum()) + self.beyond


@dataclass(frozen=True, eq=False)
class Allocation:
    by_unit: FloatArray  # adds up to the problem's total
    unassigned: float = 0.0  # how much of it had no user, and went pro rata
    mvar_by_unit: FloatArray | None = None
    warnings: tuple[Notice, ...] = ()
    games: tuple[GameResult, ...] = ()
    loss_factor: FloatArray | None = None  # by unit, where factors are set in advance
    factor_mw: FloatArray | None = None  # that × its injection; the rest of its share is an offset
    # (groups of samples, units), if it was sampled: Dᵀ·D is the covariance of `by_unit`. The rows
    # of a period's games match, since they share a seed, and so they add like the shares do.
    deviations: FloatArray | None = None
    estimated: FloatArray | None = None  # by unit: the part that rests on estimated coalitions


@dataclass(frozen=True)
class Option:
    """A setting of a method. Its type is that of its default, or with no default its `kind`."""

    name: str
    default: str | bool | int | float | None
    summary: str
    choices: tuple[str, ...] = ()
    minimum: float = 0
    maximum: float = 1
    charges: tuple[ChargeName, ...] = CHARGES  # those of its method's that it applies to
    kind: OptionKind | None = None  # `minimum` and `maximum` hold for each of its numbers
    # For one that a released method gains: inputs that do not use it then keep their hash.
    omit_default: bool = False
    needs_load_flow: tuple[str, ...] = ()  # the choices that do, where the method does not

    def is_unwritten(self, value: object) -> bool:
        """Whether a stored tariff leaves this value out."""
        return value == self.default and (self.omit_default or value is None)


@dataclass(frozen=True, eq=False)
class Method:
    name: str
    summary: str
    charges: tuple[ChargeName, ...]
    allocate: Callable[[AllocationProblem], Allocation]
    split: Callable[[AllocationProblem], Split] | None = None  # None if it has no split by branch
    options: tuple[Option, ...] = ()
    validate: Validator = lambda *_: ()
    plays_game: bool = False
    own_split: tuple[ChargeName, ...] = ()  # where it needs no generator share
    needs_load_flow: bool = True
    # Over the defaults, in a comparison that did not name this method and must not take hours.
    quick_options: Callable[[Network], Mapping[str, Any]] = lambda _: {}
    version: int = 1  # of its arithmetic: raised whenever the same input gives other figures
    plugin: Plugin | None = None  # set as it is loaded
    bills_readings: bool = False  # it shares a metered loss by the readings, and needs no flow
    # The MW of loss that it collects, where its options free it from adding up to the loss.
    own_total: Callable[[AllocationProblem], float | None] = lambda _: None
    # (units, contracts): a contract's part of each unit's share, where that does not go by MW.
    contract_parts: Callable[[AllocationProblem], sparse.csr_array] | None = None
    uses_sigma: bool = False  # it shares TRM by the units' standard deviations

    @property
    def default_options(self) -> dict[str, Any]:
        return {option.name: option.default for option in self.options}
