"""The charges of many periods, as DataFrames."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime
from decimal import Decimal
from functools import cached_property
from typing import Any, Literal, NamedTuple, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from gridtally.arrays import FloatArray, IntArray
from gridtally.billing.explain import Explanation
from gridtally.billing.money import Currency
from gridtally.billing.statement import Statement
from gridtally.billing.summed_doubt import ADDENDS, addend_table, doubts_of, stated_in
from gridtally.billing.sums import IN_MWH
from gridtally.diagnostics import Fault, InvalidInputError
from gridtally.grid.model.network import natural_key
from gridtally.grid.model.zones import Zoning, zones_of
from gridtally.inputs.tables.readings.files import Understanding
from gridtally.library.zone_frames import ZoneFrames
from gridtally.methods.common.interface import CHARGES
from gridtally.reports.sheet import Row

Key: TypeAlias = Literal["start", "participant", "unit", "branch"]

NO_BRANCH = "(no branch)"  # shunts, unaccounted power, and the residual of a revenue requirement

_MWH = [f"{charge}_mwh" for charge in IN_MWH]
_MONEY = [*CHARGES, "total"]
_TIME = "datetime64[us, UTC]"


class _Rows(NamedTuple):
    """One period's charges, by unit or by branch."""

    start: datetime
    labels: dict[str, NDArray[Any]]
    mwh: FloatArray  # (rows, IN_MWH)
    minor: IntArray  # (rows, CHARGES)


class _Doubt(NamedTuple):
    """Of a period that sampled a game, or that might have estimated a coalition."""

    stated: set[str]
    addends: pd.DataFrame  # start, participant and ADDENDS


@dataclass(frozen=True, eq=False, repr=False)
class Results:
    """Money is Decimal, the sum of what each period billed. Every table has the same total."""

    warnings: pd.DataFrame  # start, code, detail, elements
    left_out: pd.DataFrame  # position, start, status, code, detail
    read_as: pd.DataFrame  # table, file, fact, value
    _currency: Currency | None
    _units: Sequence[_Rows]
    _branches: Sequence[_Rows]
    _doubts: Sequence[_Doubt]
    _zones: ZoneFrames | None

    @property
    def currency(self) -> str | None:
        """None if no period was settled."""
        return self._currency.code if self._currency else None

    @property
    def zones(self) -> ZoneFrames:
        if self._zones is None:
            raise ValueError("For zone tables, call settle_periods with zones='zone'.")
        return self._zones

    @cached_property
    def by_participant(self) -> pd.DataFrame:
        return self.by("participant")

    @cached_property
    def by_unit(self) -> pd.DataFrame:
        return self.by("unit")

    @cached_property
    def by_branch(self) -> pd.DataFrame:
        """What is paid for each branch. The last row is what lies on no branch."""
        return self.by("branch")

    @cached_property
    def by_period(self) -> pd.DataFrame:
        """By each period's start, in UTC."""
        return self.by("start")

    def by(self, *keys: Key) -> pd.DataFrame:
        """Sums with these as their index, such as `by("start", "participant")`.

        A participant's row ends with `estimated` and `std_error`, if any statement had them.
        """
        on_branches = "branch" in keys
        allowed = {"start", "branch"} if on_branches else {"start", "participant", "unit"}
        if not keys or not allowed.issuperset(keys):
            raise ValueError(
                "Give any of 'start', 'participant' and 'unit', or of 'start' and 'branch'."
            )
        table = _table(self._branches if on_branches else self._units, keys)
        sums = table.groupby(list(keys)).sum().sort_index(key=_ranks)
        money: dict[str, Iterable[int | None]] = {name: sums[name].tolist() for name in _MONEY}
        if self._doubts and set(keys) - {"start"} == {"participant"}:
            money |= _doubt_columns(self._doubts, sums.index)
        places = self._currency.decimals if self._currency else 0
        for name, column in money.items():
            amounts = [None if minor is None else Decimal(f"{minor}e-{places}") for minor in column]
            sums[name] = pd.Series(amounts, sums.index, dtype=object)
        return sums

    def __repr__(self) -> str:
        return (
            f"Periods: {len(self._units)} settled, {len(self.left_out)} left "
            f"out. Warnings: {', '.join(self.warnings['code'].unique()) or 'none'}.\n"
            f"Charges in {self.currency or 'no currency'}:\n{self.by_participant}"
        )


@dataclass
class Recorder:
    """Keeps the figures of each statement, and lets the statement go unless zones need it."""

    zoning: Zoning | None = None
    statements: list[Statement] = field(default_factory=list)
    currency: Currency | None = None
    units: list[_Rows] = field(default_factory=list)
    branches: list[_Rows] = field(default_factory=list)
    doubts: list[_Doubt] = field(default_factory=list)
    warnings: list[tuple[Any, ...]] = field(default_factory=list)

    def add(self, statement: Statement) -> None:
        currency, start = statement.submission.tariff.currency, statement.submission.period.start
        if self.currency not in (None, currency):
            detail = "These have more than one currency. Settle each currency's periods apart."
            raise InvalidInputError([Fault("/periods", detail)])
        self.currency = currency
        if self.zoning:
            zones_of(statement.point.network, self.zoning)  # so that a bus with none is told now
            self.statements.append(replace(statement, point=replace(statement.point)))
        self.units.append(_unit_rows(statement))
        self.branches.append(_branch_rows(statement, self.units[-1]))
        if stated := stated_in(statement):
            self.doubts.append(_Doubt(stated, _addends(statement)))
        self.warnings += [(start, w.code, w.detail, w.elements) for w in statement.warnings]

    def results(self, summary: Row, understood: Sequence[Understanding]) -> Results:
        """`summary` is what `settle_batch` gave."""
        left_out = sorted(
            (period["position"], period["start"], group["status"], group["code"], period["detail"])
            for group in summary["left_out"]
            for period in group["periods"]
        )
        return Results(
            timed_frame(self.warnings, ["start", "code", "detail", "elements"]),
            timed_frame(left_out, ["position", "start", "status", "code", "detail"]),
            facts_frame(understood),
            self.currency,
            self.units,
            self.branches,
            self.doubts,
            ZoneFrames(self.statements, self.zoning) if self.zoning else None,
        )


def _unit_rows(statement: Statement) -> _Rows:
    period, units = statement.submission.period, statement.submission.network.units
    mw = np.array([statement.charges[charge].mw for charge in IN_MWH]).T
    minor = np.column_stack([statement.charges[charge].billed for charge in CHARGES])
    labels = {"unit": units.id, "participant": units.participant}
    return _Rows(period.start, labels, mw * period.hours, minor)


def _branch_rows(statement: Statement, billed: _Rows) -> _Rows:
    explanation, ids = Explanation(statement), statement.point.network.branches.id
    mw = [explanation.pricings[charge].money_problem.element_mw[: len(ids)] for charge in IN_MWH]
    mwh = np.column_stack(mw) * statement.submission.period.hours
    minor = np.column_stack([explanation.branch_minor(charge) for charge in CHARGES])
    return _Rows(
        billed.start,
        {"branch": np.append(ids, NO_BRANCH)},
        np.vstack([mwh, billed.mwh.sum(axis=0) - mwh.sum(axis=0)]),
        np.vstack([minor, billed.minor.sum(axis=0) - minor.sum(axis=0)]),
    )


def _addends(statement: Statement) -> pd.DataFrame:
    submission = statement.submission
    frame = pd.DataFrame(addend_table(statement), columns=ADDENDS, dtype=object)
    frame = frame.assign(start=submission.period.start, participant=submission.participants.id)
    return frame.astype({"start": _TIME})


def _doubt_columns(periods: Sequence[_Doubt], index: pd.Index) -> dict[str, list[int | None]]:
    table = pd.concat([period.addends for period in periods])
    summed = table.groupby(list(index.names))[list(ADDENDS)].sum().reindex(index, fill_value=0)
    stated = set().union(*(period.stated for period in periods))
    return {name: each for name, each in doubts_of(summed.to_numpy().T).items() if name in stated}


def _table(periods: Sequence[_Rows], keys: Sequence[Key]) -> pd.DataFrame:
    if not periods:
        return pd.DataFrame(columns=[*keys, *_MWH, *_MONEY])
    starts = pd.DatetimeIndex([rows.start for rows in periods], dtype=_TIME)
    labels = {
        key: starts.repeat([len(rows.minor) for rows in periods])
        if key == "start"
        else np.concatenate([rows.labels[key] for rows in periods])
        for key in keys
    }
    mwh = np.concatenate([rows.mwh for rows in periods])
    minor = np.concatenate([rows.minor for rows in periods])
    if np.abs(minor).sum(dtype=float) > 2**62:
        minor = minor.astype(object)  # Python's ints cannot overflow
    figures = zip([*_MWH, *_MONEY], [*mwh.T, *minor.T, minor.sum(axis=1)], strict=True)
    return pd.DataFrame(labels | dict(figures))


def _ranks(level: pd.Index) -> pd.Index:
    """L2 comes before L10, as in a statement."""
    if level.name == "start":
        return level
    names = sorted(level.unique(), key=lambda name: (name == NO_BRANCH, natural_key(name)))
    return pd.Index(pd.Index(names).get_indexer(level))


def facts_frame(understood: Sequence[Understanding]) -> pd.DataFrame:
    facts = [(each.table, each.file, *fact) for each in understood for fact in each.facts]
    return pd.DataFrame(facts, columns=["table", "file", "fact", "value"])


def timed_frame(rows: Sequence[tuple[Any, ...]], columns: list[str]) -> pd.DataFrame:
    """A period that was refused for its start has NaT there, and is known by its position."""
    frame = pd.DataFrame(rows, columns=columns)
    starts = pd.to_datetime(frame["start"], utc=True, format="ISO8601", errors="coerce")
    return frame.assign(start=starts.astype(_TIME))
