"""A cell that names a branch's joint owners."""

import re
from decimal import Decimal

from marshmallow import ValidationError

from gridtally.diagnostics import InvalidInputError
from gridtally.inputs.decoding.json_text import read_json
from gridtally.inputs.grids.document.owners import OwnerShares
from gridtally.inputs.tables.parsing.cells import Cell, refuse, text_of
from gridtally.inputs.validation.wording import shown

_SHARE = re.compile(r"([0-9]{1,3}(?:[.,][0-9]{1,20})?) ?(%?)")
_FORM = "Write 'owners' as 'north: 60%; south: 40%', or for one owner as 'north: 100%'."


def owner_shares(line: int, cell: Cell) -> dict[str, float]:
    """From `north: 60%; south: 0.4`, or from the JSON that our own tables of branches hold."""
    text = text_of(cell)
    shares = _in_json(line, text) if text.startswith("{") else _listed(line, text)
    try:
        return OwnerShares().parse(shares)
    except ValidationError as error:
        refuse(line, f"'owners': {error.messages[0]}")


def _in_json(line: int, text: str) -> object:
    try:
        return read_json(text.encode())
    except InvalidInputError as error:
        refuse(line, f"'owners': {error.faults[0].detail}")


def _listed(line: int, text: str) -> dict[str, Decimal]:
    shares = {}
    for part in text.removesuffix(";").split(";"):
        owner, _, share = map(str.strip, part.rpartition(":"))
        if not owner or ":" in owner or not (number := _SHARE.fullmatch(share)):
            refuse(line, f"{shown(part.strip())} is not an owner and its share. {_FORM}")
        if owner in shares:
            refuse(line, f"The owner {shown(owner)} is given twice. Keep one.")
        shares[owner] = Decimal(number[1].replace(",", ".")) / (100 if number[2] else 1)
    return shares
