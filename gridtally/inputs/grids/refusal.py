"""Refusing a grid file, at the place of its fault."""

from typing import NoReturn, TypeAlias

from gridtally.diagnostics import Fault, InvalidInputError

Place: TypeAlias = int | str  # a line's number, or a place in words


def refuse(at: Place | None, detail: str) -> NoReturn:
    where = f"Line {at}" if isinstance(at, int) else at
    raise InvalidInputError([Fault("", f"{where}: {detail}" if where else detail)])
