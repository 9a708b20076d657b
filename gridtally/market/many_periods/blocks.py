"""The operating points of a chunk's periods, with those that are alike solved side by side."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any, TypeVar

import numpy as np

from gridtally.arrays import FloatArray
from gridtally.billing.settle import operate
from gridtally.billing.submission import Submission
from gridtally.diagnostics import InvalidInputError, SettlementError
from gridtally.grid.flow.load_flow import solve_side_by_side
from gridtally.grid.flow.operating_point import OperatingPoint
from gridtally.grid.flow.side_by_side import side_by_side
from gridtally.grid.model.network import NEGLIGIBLE_MW
from gridtally.inputs.submissions.period_state import at_same_power_factor
from gridtally.inputs.submissions.reader import ParsedSubmission
from gridtally.market.many_periods.chunk import Chunk
from gridtally.market.many_periods.likeness import Likeness, likeness_of
from gridtally.market.many_periods.source import LeftOut, Slot, left_out_for

T = TypeVar("T")

_BLOCK_BUSES, _MOST_PERIODS = 6400, 64  # beyond this, a block's arrays outgrow the cache


class NotAlikeError(Exception):
    """These periods have to be taken one by one."""


# Whatever a block raises, its periods are taken one by one, which tells whose fault it is.
ONE_BY_ONE = (NotAlikeError, InvalidInputError, SettlementError)


@dataclass(frozen=True, eq=False)
class Block:
    """Periods that are alike, or one by itself. See `gridtally.grid.flow.side_by_side`."""

    slots: list[Slot]
    first: ParsedSubmission  # one period like them, for the ids, zones and owners of its rows
    copies: Submission  # all of them, side by side
    prices: list[Mapping[str, float]]  # by period and charge, where they are not `first`'s

    def solve(self) -> OperatingPoint:
        """As settling would. Raises SettlementError."""
        one = self.first.submission
        point = solve_side_by_side(one.network, self.copies.network, one.load_flow)
        return operate(self.copies, point)[0]


@dataclass(frozen=True, eq=False)
class Family:
    """Periods that are alike, in order of time. One that is like no other has no likeness."""

    chunk: Chunk
    slots: list[Slot]
    likenesses: list[Likeness]

    def read(self, tariff: Mapping[str, Any] | None = None) -> ParsedSubmission:
        """The first, which speaks for them all. Raises any of ONE_BY_ONE."""
        if len(self.likenesses) < 2:
            raise NotAlikeError
        first = self.chunk.read(self.slots[0], tariff)
        (p_mw,), (q_mvar,) = _powers(first, self.likenesses[:1])
        units = first.submission.network.units
        # Which generator stands in for a slack depends on how much each gives.
        moved = any(notice.code == "slack_moved" for notice in first.submission.warnings)
        if moved or (p_mw != units.p_mw).any() or (q_mvar != units.q_mvar).any():
            raise NotAlikeError
        return first

    def blocks(self, buses: int) -> Iterator["Family"]:
        size = max(min(_BLOCK_BUSES // buses, _MOST_PERIODS), 1)
        return (self.some(first, first + size) for first in range(0, len(self.slots), size))

    def some(self, start: int, stop: int) -> "Family":
        return Family(self.chunk, self.slots[start:stop], self.likenesses[start:stop])

    def side_by_side(self, first: ParsedSubmission) -> Submission:
        one = first.submission
        assert one.nominal_mw is not None
        return replace(
            one,
            network=side_by_side(one.network, *_powers(first, self.likenesses)),
            nominal_mw=np.tile(one.nominal_mw, len(self.slots)),
        )


def families(chunk: Chunk) -> list[Family]:
    found: dict[Hashable, Family] = defaultdict(lambda: Family(chunk, [], []))
    for slot in chunk.contents:
        likeness = likeness_of(chunk, slot)
        family = found[likeness.key if likeness else slot]
        family.slots.append(slot)
        family.likenesses.extend([likeness] if likeness else [])
    return list(found.values())


def by_blocks(
    chunk: Chunk, compute: Callable[[Block], T], left_out: list[LeftOut]
) -> Iterator[tuple[list[Slot], T]]:
    """Every period, in blocks where it can be. One that fails by itself is added to `left_out`."""
    for family in families(chunk):
        done: set[Slot] = set()
        with suppress(*ONE_BY_ONE):
            first = family.read()
            for some in family.blocks(len(first.network.buses)):
                with suppress(*ONE_BY_ONE):
                    copies, alike = some.side_by_side(first), some.likenesses
                    block = Block(some.slots, first, copies, [each.prices for each in alike])
                    yield some.slots, compute(block)
                    done.update(some.slots)
        for slot in (slot for slot in family.slots if slot not in done):
            try:
                own = chunk.read(slot)
                yield [slot], compute(Block([slot], own, own.submission, [{}]))
            except (InvalidInputError, SettlementError) as error:
                left_out.append(left_out_for(slot, error))


def _powers(first: ParsedSubmission, alike: list[Likeness]) -> tuple[FloatArray, FloatArray]:
    """(periods, units in service), as `apply_readings` has them. `Family.read` checks that."""
    stored, units, names = first.network.units, first.submission.network.units, alike[0].units
    read_mw = np.array([each.p_mw for each in alike])
    read_mvar = np.array([each.q_mvar for each in alike])
    if (rows := stored.rows_of(names)).min(initial=0) < 0:  # called by name, not by id
        rows = np.where(rows < 0, [stored.rows_named.get(name, [-1])[0] for name in names], rows)
    running = units.rows_of(stored.id[rows])
    on = running >= 0
    if (rows < 0).any() or (np.abs(read_mw[:, ~on]) >= NEGLIGIBLE_MW).any():
        raise NotAlikeError
    rows, running, read_mw, read_mvar = rows[on], running[on], read_mw[:, on], read_mvar[:, on]
    scaled_mvar = at_same_power_factor(stored.p_mw[rows], stored.q_mvar[rows], read_mw)
    p_mw, q_mvar = (np.tile(column, (len(alike), 1)) for column in (units.p_mw, units.q_mvar))
    p_mw[:, running] = read_mw
    q_mvar[:, running] = np.where(np.isnan(read_mvar), scaled_mvar, read_mvar)
    return p_mw, q_mvar
