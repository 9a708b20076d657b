"""From cells of text to typed records, which have the used fields and know their place."""

import re
from collections import namedtuple
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from itertools import repeat, zip_longest
from typing import Any, TypeAlias

from gridtally.inputs.grids.psse.fields import KINDS, UNUSED_TEXT, Kind
from gridtally.inputs.grids.refusal import Place, refuse
from gridtally.inputs.validation.wording import shown

Record: TypeAlias = Any  # a named tuple of `at`, its Place, and the used fields of its Kind

_RECORD_TYPES: dict[str, Any] = {
    table: namedtuple(table, ["at", *kind.used]) for table, kind in KINDS.items()
}
_WHAT_TO_CHECK = "Check the record, the file's version, and that each section above ends with 0."
_CONTROL = re.compile("[\x00-\x08\x0a-\x1f\x7f-\x9f\ud800-\udfff]")
# Within these, no product of a record's fields overflows.
_LEAST, _MOST = 1e-30, 1e30


@dataclass(frozen=True)
class Case:
    version: int
    base_mva: float
    tables: Mapping[str, list[Record]]
    is_version_inferred: bool = False

    def __getitem__(self, table: str) -> list[Record]:
        return self.tables.get(table, [])


@dataclass(frozen=True)
class Cells:
    """The same line of each record of one kind, as written: text is still in its quotes."""

    fields: Sequence[str]
    rows: list[list[str]] = field(default_factory=list)
    places: list[Place] = field(default_factory=list)

    def add(self, at: Place, cells: list[str]) -> None:
        self.places.append(at)
        self.rows.append(cells)


def records_of(table: str, lines: Sequence[Cells]) -> list[Record]:
    kind, places = KINDS[table], lines[0].places
    if not places:
        return []
    columns: dict[str, Iterable[Any]] = {}
    for line in lines:
        _refuse_extra_cells(kind, line)
        given = zip_longest(*line.rows, fillvalue="")
        for name, cells in zip(line.fields, given, strict=False):
            columns[name] = _column(kind, name, cells, line.places)
    for name in kind.used:
        if name not in columns:
            at = next((line.places for line in lines if name in line.fields), places)
            columns[name] = repeat(*_column(kind, name, [""], at))
    rows = zip(places, *(columns[name] for name in kind.used), strict=False)
    return list(map(_RECORD_TYPES[table]._make, rows))


def read_header(cells: Cells) -> Record:
    (header,) = records_of("caseid", [cells])
    if header.ic:
        refuse(header.at, "IC is 1, so the file only changes another case. Save the whole case.")
    if header.sbase <= 0:
        refuse(header.at, "SBASE, the system's base in MVA, must be above 0.")
    return header


def unquoted(cell: str) -> str:
    cell = cell.strip()
    return cell[1:-1].replace(cell[0] * 2, cell[0]) if cell.startswith(("'", '"')) else cell


def _refuse_extra_cells(kind: Kind, line: Cells) -> None:
    most = len(line.fields)
    for at, cells in zip(line.places, line.rows, strict=True):
        if len(cells) > most and (extra := next(filter(str.strip, cells[most:]), None)):
            refuse(
                at,
                f"This {kind.subject} record ends with {line.fields[-1].upper()}, but "
                f"{shown(extra.strip())} follows. {_WHAT_TO_CHECK}",
            )


def _column(kind: Kind, name: str, cells: Sequence[str], places: list[Place]) -> Iterable[Any]:
    """Most columns have few distinct cells, so each is parsed once."""
    if name not in kind.used and name in UNUSED_TEXT:
        return ()
    parse, values = _parser(kind.used.get(name)), dict.fromkeys(cells)
    for cell in values:
        try:
            values[cell] = parse(cell)
        except ValueError as error:
            found = shown(unquoted(cell)) if cell.strip() else "left out"
            refuse(
                places[cells.index(cell)],
                f"{name.upper()} of this {kind.subject} is {found}, but must be {error}. "
                + _WHAT_TO_CHECK,
            )
    return map(values.__getitem__, cells)


def _parser(default: Any) -> Callable[[str], Any]:
    if isinstance(default, str):
        return partial(_text, default)
    if isinstance(default, tuple):
        return partial(_code, default)
    return partial(_whole if default is int or isinstance(default, int) else _number, default)


def _text(default: str, cell: str) -> str:
    if _CONTROL.search(text := unquoted(cell)):
        raise ValueError("free of control characters")
    return text if cell.strip() else default


def _number(default: Any, cell: str) -> Any:
    try:
        number = float(cell)
    except ValueError:
        if not (text := unquoted(cell).strip()):
            if isinstance(default, type):
                raise ValueError("given") from None
            return default
        try:
            number = float(text.upper().replace("D", "E"))  # Fortran's exponent
        except ValueError:
            raise ValueError("a number") from None
    if not -_MOST <= number <= _MOST or "_" in cell:
        raise ValueError(f"a number within ±{_MOST:g}")
    return 0.0 if -_LEAST < number < _LEAST else number


def _whole(default: Any, cell: str) -> int:
    number = _number(default, cell)
    if number != int(number):
        raise ValueError("a whole number")
    return int(number)


def _code(codes: tuple[int, ...], cell: str) -> int:
    if (code := _whole(codes[0], cell)) not in codes:
        raise ValueError(f"one of {', '.join(map(str, sorted(codes)))}")
    return code
