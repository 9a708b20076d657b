"""A billing run as double entries.

What a participant owes is a debit. Against it stand what each branch owner earns, and as income
whatever goes to no owner. Each side is summed from its own book, so the balance is a real check.
"""

from collections.abc import Iterator
from typing import NamedTuple

from sqlalchemy import Connection

from gridtally.billing.money import Currency
from gridtally.inputs.decoding.bulk import in_bulk
from gridtally.methods.common.interface import ChargeName
from gridtally.store.billing import billing_runs
from gridtally.store.billing.books import CHARGED, EARNINGS
from gridtally.store.database.connection import Record


class Entry(NamedTuple):
    account: str
    party: str | None
    charge: ChargeName
    month: str | None  # for periods before the run's span
    currency: Currency
    debit_minor: int  # a credit is negative


@in_bulk()
def entries(connection: Connection, run: Record) -> list[Entry]:
    found = [*_of_participants(connection, run), *_of_owners(connection, run)]
    return sorted((entry for entry in found if entry.debit_minor), key=lambda e: e.month or "")


def _of_participants(connection: Connection, run: Record) -> Iterator[Entry]:
    income: dict[tuple[ChargeName, str | None, Currency], int] = {}
    for month, line in billing_runs.lines(connection, CHARGED, run):
        for charge, minor in zip(CHARGED.charges, line.minor, strict=True):
            yield Entry(f"receivable:{line.party}", line.party, charge, month, line.currency, minor)
            if charge not in EARNINGS.charges:
                key = (charge, month, line.currency)
                income[key] = income.get(key, 0) + minor
    for key, minor in income.items():
        yield Entry(f"income:{key[0]}", None, *key, -minor)


def _of_owners(connection: Connection, run: Record) -> Iterator[Entry]:
    for month, line in billing_runs.lines(connection, EARNINGS, run):
        for charge, minor in zip(EARNINGS.charges, line.minor, strict=True):
            account = f"payable:{line.party}" if line.party else f"income:{charge}"
            yield Entry(account, line.party or None, charge, month, line.currency, -minor)
