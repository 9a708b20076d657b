"""The stored form of the figures behind a statement: NumPy arrays in a zip, with no pickle."""

import io
from dataclasses import fields
from numbers import Real
from typing import Any

import numpy as np

from gridtally.billing.statement import Charge, Statement
from gridtally.billing.submission import Submission
from gridtally.grid.operating_point import AcState, OperatingPoint
from gridtally.methods.method import CHARGES
from gridtally.methods.played import Played

FORMAT = 1


def pack_figures(statement: Statement) -> bytes:
    arrays = {"format": FORMAT} | _members("point", statement.point)
    if statement.point.ac_state:
        arrays |= _members("ac", statement.point.ac_state)
    for name, charge in statement.charges.items():
        arrays |= _members(name, charge)
        for number, game in enumerate(charge.games):
            arrays |= _members(f"{name} game {number}", game)
    packed = io.BytesIO()
    np.savez(packed, allow_pickle=False, **arrays)
    return packed.getvalue()


def unpack_figures(packed: bytes, submission: Submission) -> Statement:
    """The statement as it was billed. Its warnings are in its stored JSON, not here."""
    parts: dict[str, dict[str, Any]] = {}
    with np.load(io.BytesIO(packed), allow_pickle=False) as arrays:
        for key, array in arrays.items():
            part, _, name = key.partition(".")
            parts.setdefault(part, {})[name] = array if array.ndim else array.item()
    ac_state = AcState(**parts["ac"]) if "ac" in parts else None
    point = OperatingPoint(submission.network, ac_state=ac_state, **parts["point"])
    charges = {}
    for name in CHARGES:
        games = (Played(**parts[part]) for part in parts if part.startswith(f"{name} game "))
        charges[name] = Charge(**parts[name], games=tuple(games))
    return Statement(submission, point, charges, ())


def _members(part: str, holder: Any) -> dict[str, Any]:
    values = {field.name: getattr(holder, field.name) for field in fields(holder)}
    return {f"{part}.{k}": v for k, v in values.items() if isinstance(v, np.ndarray | Real | str)}
