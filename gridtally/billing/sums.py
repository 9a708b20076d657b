"""What each participant owes over many periods. No statement is kept once it is added."""

from collections import defaultdict
from collections.abc import Iterator, Set
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gridtally.billing.money import Currency
from gridtally.billing.statement import Statement
from gridtally.billing.summed_doubt import ADDENDS, addend_table, doubts_of, stated_in
from gridtally.grid.model.network import natural_key
from gridtally.methods.common.interface import CHARGES, ChargeName

IN_MWH: tuple[ChargeName, ...] = ("loss", "usage", "trm")  # the cost charge has no quantity


@dataclass(frozen=True)
class Sum:
    participant: str | None  # None for all of them together
    currency: Currency
    minor: dict[ChargeName, int]
    mwh: dict[ChargeName, float]
    periods: int
    doubt: dict[str, int | None]  # of a participant: those of DOUBTS that any period stated


class Sums:
    """Money is the sum of what each period billed, so nothing is rounded twice."""

    def __init__(self) -> None:
        self._accounts: dict[Currency, _Accounts] = defaultdict(_Accounts)
        self._stated: set[str] = set()

    def add(self, statement: Statement) -> None:
        self._accounts[statement.submission.tariff.currency].add(statement)
        self._stated |= stated_in(statement)

    def by_participant(self) -> list[Sum]:
        """In order of participant, and then of currency."""
        books = self._accounts.items()
        sums = [s for currency, book in books for s in book.sums(currency, self._stated)]
        return sorted(sums, key=lambda s: (natural_key(s.participant or ""), s.currency.code))

    def totals(self) -> list[Sum]:
        totals = [book.total(currency) for currency, book in self._accounts.items()]
        return sorted(totals, key=lambda total: total.currency.code)


class _Accounts:
    """Of one currency, with a row for each participant met so far."""

    def __init__(self) -> None:
        self._row_of: dict[str, int] = {}
        self._minor = np.zeros((0, len(CHARGES)), dtype=object)  # Python's ints cannot overflow
        self._mwh = np.zeros((0, len(IN_MWH)))
        self._doubt = np.zeros((0, len(ADDENDS)), dtype=object)
        self._periods = np.zeros(0, dtype=np.int64)
        self._all_periods = 0

    def add(self, statement: Statement) -> None:
        participants, charges = statement.submission.participants, statement.charges
        rows = [self._row_of.setdefault(name, len(self._row_of)) for name in participants.id]
        if new := len(self._row_of) - len(self._periods):
            self._minor = _extended(self._minor, new)
            self._mwh = _extended(self._mwh, new)
            self._doubt = _extended(self._doubt, new)
            self._periods = _extended(self._periods, new)
        for column, name in enumerate(CHARGES):
            self._minor[rows, column] += participants.total(charges[name].billed).astype(object)
        for column, name in enumerate(IN_MWH):
            mw = charges[name].mw
            assert mw is not None
            self._mwh[rows, column] += participants.total(mw) * statement.submission.period.hours
        if stated_in(statement):
            self._doubt[rows] += addend_table(statement)
        self._periods[rows] += 1
        self._all_periods += 1

    def sums(self, currency: Currency, stated: Set[str]) -> Iterator[Sum]:
        doubts = doubts_of(self._doubt.T)
        for name, row in self._row_of.items():
            minor, mwh = self._minor[row].tolist(), self._mwh[row].tolist()
            doubt = {kind: column[row] for kind, column in doubts.items() if kind in stated}
            yield Sum(name, currency, *_by_charge(minor, mwh), int(self._periods[row]), doubt)

    def total(self, currency: Currency) -> Sum:
        minor, mwh = self._minor.sum(axis=0).tolist(), self._mwh.sum(axis=0).tolist()
        return Sum(None, currency, *_by_charge(minor, mwh), self._all_periods, {})


def _extended(table: NDArray[Any], rows: int) -> NDArray[Any]:
    return np.concatenate([table, np.zeros((rows, *table.shape[1:]), table.dtype)])


def _by_charge(
    minor: list[int], mwh: list[float]
) -> tuple[dict[ChargeName, int], dict[ChargeName, float]]:
    return dict(zip(CHARGES, minor, strict=True)), dict(zip(IN_MWH, mwh, strict=True))
