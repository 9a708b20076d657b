"""The stored form of a statement. Each figure is kept once, to the last bit, in one of four parts.

`names` and `bill` say who owes what, and are all that a sum needs. `document` makes the JSON from
them. `workings` has the rest, such as the load flow, and only an explanation opens it.
"""

import zlib
from collections.abc import Mapping
from dataclasses import dataclass, fields, replace
from typing import Any

import numpy as np

from gridtally.arrays import FloatArray
from gridtally.billing.doubt import Doubt
from gridtally.billing.earnings import EARNED
from gridtally.billing.statement import Charge, Statement
from gridtally.billing.submission import Submission
from gridtally.billing.summed_doubt import bill_columns
from gridtally.grid.flow.operating_point import AcState, OperatingPoint
from gridtally.grid.model.network import Network
from gridtally.methods.common.game_result import GameResult
from gridtally.methods.common.interface import CHARGES
from gridtally.methods.common.versions import read_versions, versions_document
from gridtally.reports.sheet import Row
from gridtally.store.database.errors import DamagedRecordError
from gridtally.store.forms.bill import Bill, Names, pack_bill, pack_names
from gridtally.store.forms.columns import after_steps, pack_columns, steps_from, unpack_columns
from gridtally.store.forms.document import pack_document
from gridtally.store.forms.flow_guess import guess_flows

FORMAT = 2
NO_OWNER = ""  # no id is empty

Figures = dict[str, Any]  # arrays and single values, by names such as `loss.mw`

_IN_BILL = (
    "point.injection_mw",
    *(
        f"{charge}.{name}"
        for charge in CHARGES
        for name in ("billed", "exemption", "mw", "mvar", "unaccounted_mw")
    ),
)
_STORED_AS = {
    "grand_value": "worth",
    "coalition_values": "coalition_worth",
    "leavers_value": "leavers_worth",
}
_FIELD_OF = {stored: field for field, stored in _STORED_AS.items()}


@dataclass(frozen=True)
class PackedStatement:
    names: bytes
    bill: bytes
    document: bytes
    workings: bytes


def pack_statement(
    statement: Statement, document: Row, earned: Mapping[str | None, list[int]]
) -> tuple[PackedStatement, Bill]:
    submission, figures = statement.submission, figures_of(statement)
    units = submission.network.units
    names = Names(
        participants=tuple(submission.participants.id.tolist()),
        units=tuple(units.id.tolist()),
        unit_participants=tuple(units.participant.tolist()),
        owners=tuple(owner or NO_OWNER for owner in earned),
    )
    columns = {name: figures[name] for name in _IN_BILL if name in figures}
    columns |= bill_columns(statement)
    columns["earnings"] = np.array(list(earned.values()), np.int64).reshape(-1, len(EARNED)).T
    bill = Bill(names, submission.tariff.currency, submission.period.hours, columns)
    packed_document, gained = pack_document(document, bill)
    bill = replace(bill, columns=columns | gained)
    workings = _pack_workings(figures, submission.network)
    return PackedStatement(pack_names(names), pack_bill(bill), packed_document, workings), bill


def unpack_statement(bill: Bill, workings: bytes, submission: Submission) -> Statement:
    """The statement as it was billed. Its warnings are in its document, not here."""
    figures = unpack_columns(workings)
    figures |= {name: bill.columns[name] for name in _IN_BILL if name in bill.columns}
    guesses = _guesses(figures, figures.pop("rates"), submission.network)
    figures |= {name: after_steps(guess, figures[name]) for name, guess in guesses.items()}
    if figures.pop("checksum") != _checksum(figures, guesses):
        raise DamagedRecordError("The stored flows do not fit the period's stored network.")
    return statement_of(figures, submission)


def figures_of(statement: Statement) -> Figures:
    figures = {"format": FORMAT, "methods": versions_document(statement.methods)}
    figures |= _members("point", statement.point)
    if statement.point.ac_state:
        figures |= _members("ac", statement.point.ac_state)
    for part, by_charge in vars(statement.doubt).items():
        figures |= {f"{part}.{charge}": minor for charge, minor in by_charge.items()}
    for name, charge in statement.charges.items():
        figures |= _members(name, charge)
        for number, game in enumerate(charge.games):
            figures |= _members(f"{name} game {number}", game)
    return figures


def statement_of(figures: Figures, submission: Submission) -> Statement:
    parts: dict[str, dict[str, Any]] = {}
    for key, value in figures.items():
        part, _, name = key.partition(".")
        parts.setdefault(part, {})[_FIELD_OF.get(name, name)] = value
    ac_state = AcState(**parts["ac"]) if "ac" in parts else None
    point = OperatingPoint(submission.network, ac_state=ac_state, **parts["point"])
    charges = {}
    for name in CHARGES:
        count = sum(part.startswith(f"{name} game ") for part in parts)
        games = (GameResult(**parts[f"{name} game {number}"]) for number in range(count))
        charges[name] = Charge(**parts[name], games=tuple(games))
    methods = read_versions(figures.get("methods"), (r.method for r in submission.tariff.rules))
    doubt = Doubt(**{part.name: parts.get(part.name, {}) for part in fields(Doubt)})
    return Statement(submission, point, charges, (), methods, doubt)


def _members(part: str, holder: Any) -> Figures:
    values = {_STORED_AS.get(f.name, f.name): getattr(holder, f.name) for f in fields(holder)}
    return {
        f"{part}.{k}": v for k, v in values.items() if isinstance(v, np.ndarray | int | float | str)
    }


def _pack_workings(figures: Figures, network: Network) -> bytes:
    rates = {str(name): _rate(figures, name) for name in CHARGES if f"{name}.mw" in figures}
    guesses = _guesses(figures, rates, network)
    workings = {name: value for name, value in figures.items() if name not in _IN_BILL}
    workings |= {name: steps_from(guess, figures[name]) for name, guess in guesses.items()}
    return pack_columns(workings | {"rates": rates, "checksum": _checksum(figures, guesses)})


def _rate(figures: Figures, charge: str) -> float:
    """Minor units for each MW, if one price holds for all."""
    mw = figures[f"{charge}.mw"]
    if not mw.any():
        return 0.0
    largest = np.abs(mw).argmax()
    return float(figures[f"{charge}.allocated"][largest]) / float(mw[largest])


def _guesses(
    figures: Figures, rates: Mapping[str, float], network: Network
) -> dict[str, FloatArray]:
    """At the figures that follow from others, but for rounding."""
    guesses = {f"{name}.allocated": figures[f"{name}.mw"] * rate for name, rate in rates.items()}
    if "ac.voltage_pu" in figures:
        guesses |= guess_flows(network, figures["ac.voltage_pu"])
    return guesses


def _checksum(figures: Figures, guessed: Mapping[str, object]) -> int:
    """So that a guess that has changed is an error, and never another number."""
    checksum = 0
    for name in sorted(guessed):
        checksum = zlib.crc32(np.ascontiguousarray(figures[name], np.float64).data, checksum)
    return checksum
