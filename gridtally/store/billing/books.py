"""What is summed over periods: three books, and what a period's bill puts in each.

To sum one more figure, give it a column here, as a whole number. Stored totals name their columns,
so nothing is migrated. If older bills have the figure too, `gridtally reconcile --rebuild` adds it.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from gridtally.arrays import FloatArray
from gridtally.billing.earnings import EARNED
from gridtally.billing.energy import ENERGIES, energy_wh
from gridtally.billing.summed_doubt import addends
from gridtally.billing.sums import IN_MWH
from gridtally.methods.common.interface import CHARGES, ChargeName
from gridtally.store.billing.accounts import Accounts
from gridtally.store.forms.bill import Bill

_WH = tuple(f"{name}_wh" for name in ENERGIES)


@dataclass(frozen=True)
class Book:
    party: str  # whose money it is, which is also the book's name in the record
    accounts: Callable[[Bill], Accounts]
    charges: tuple[ChargeName, ...]
    energies: tuple[str, ...] = ()

    @property
    def summed(self) -> tuple[str, ...]:
        return (*self.charges, *(f"{name}_wh" for name in self.energies))


def _by_participant(bill: Bill) -> Accounts:
    columns = {name: bill.total(by_unit) for name, by_unit in _unit_columns(bill).items()}
    for name in CHARGES:  # the part of each charge that exemptions moved
        columns[f"{name}_exemption"] = np.rint(bill.total(bill.columns[f"{name}.exemption"]))
    return Accounts.of_period(bill.names.participants, columns | addends(bill.columns))


def _by_unit(bill: Bill) -> Accounts:
    return Accounts.of_period(bill.names.owned_units, _unit_columns(bill))


def _by_owner(bill: Bill) -> Accounts:
    earned = zip(EARNED, bill.columns["earnings"], strict=True)
    return Accounts.of_period(bill.names.owners, dict(earned))


def _unit_columns(bill: Bill) -> dict[str, FloatArray]:
    charged_mw = [bill.columns[f"{name}.mw"] for name in IN_MWH]
    wh = energy_wh(charged_mw, bill.columns["point.injection_mw"], bill.hours)
    money = {str(name): bill.columns[f"{name}.billed"] for name in CHARGES}
    return money | dict(zip(_WH, wh, strict=True))


CHARGED = Book("participant", _by_participant, CHARGES, ENERGIES)
BY_UNIT = Book("unit", _by_unit, CHARGES, ENERGIES)  # its parties are `Names.owned_units`
EARNINGS = Book("owner", _by_owner, EARNED)
BOOKS = (CHARGED, BY_UNIT, EARNINGS)
