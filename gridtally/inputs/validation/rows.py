"""Big tables, checked by column.

A nested marshmallow schema costs about 50 µs a row, which is seconds on a real grid. Here a row's
schema still defines and documents its fields, but each field reads its whole column at once.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import chain, repeat
from operator import is_not, itemgetter
from typing import Any, cast

import numpy as np
from marshmallow import ValidationError, fields, missing
from marshmallow.exceptions import SCHEMA

from gridtally.arrays import BoolArray, FloatArray, IntArray, TextArray
from gridtally.diagnostics import MAX_FAULTS, Fault, pointer
from gridtally.grid.model.network import Table
from gridtally.inputs.decoding.bulk import in_bulk, rows_from
from gridtally.inputs.validation.fields import Id, Scalar
from gridtally.inputs.validation.schema import Strict
from gridtally.inputs.validation.size_limits import size_limits_apply
from gridtally.inputs.validation.wording import did_you_mean, shown
from gridtally.limits import describe, limits

_MOST_PROBLEMS = 100 * MAX_FAULTS  # beyond that a table is not read on: its refusal is certain
_HINTED_FAULTS = 5  # finding the nearest of 100,000 ids takes a second


@dataclass(frozen=True)
class Columns:
    """A table as it was sent. A cell that is absent or faulty is None."""

    noun: str
    cells: Mapping[str, list[Any]]  # the first column names each row
    keyed: bool = False  # sent as an object by id, not as a list

    @property
    def names(self) -> list[str | None]:
        return next(iter(self.cells.values()))

    def texts(self, name: str) -> TextArray:
        return np.array(self.cells[name], dtype=object)

    def numbers(self, name: str) -> FloatArray:
        cells = self.cells[name]
        return np.full(len(cells), np.nan) if _is_blank(cells) else np.array(cells, np.float64)

    def flags(self, name: str) -> BoolArray:
        cells = self.cells[name]
        return np.zeros(len(cells), bool) if _is_blank(cells) else np.array(cells, bool)

    def given(self, name: str) -> BoolArray:
        cells = self.cells[name]
        if _is_blank(cells):
            return np.zeros(len(cells), bool)
        return np.fromiter(map(is_not, cells, repeat(None)), bool, len(cells))

    def label(self, row: int) -> str:
        name = self.names[row]
        return f"{self.noun} '{name}'" if name is not None else f"{self.noun} in row {row}"

    def faults(self, at: str, where: BoolArray, field: str, detail: str) -> Iterator[Fault]:
        """The same fault for each row that `where` marks."""
        return (self.fault(at, int(row), field, detail) for row in where.nonzero()[0])

    def fault(self, at: str, row: int, field: str, detail: str) -> Fault:
        place = [self.names[row] if self.keyed else row, *([field] if field else [])]
        return Fault(at + pointer(*place), f"{self.label(row)}: {detail}")

    def repeats(self, at: str, cure: str) -> Iterator[Fault]:
        if len(set(self.names)) == len(self.names):
            return
        first_row: dict[str | None, int] = {}
        for row, name in enumerate(self.names):
            if first_row.setdefault(name, row) != row and name is not None:
                detail = f"Repeated: row {first_row[name]} has it too. {cure}"
                yield self.fault(at, row, next(iter(self.cells)), detail)

    def resolve(self, at: str, field: str, table: Table, noun: str) -> tuple[IntArray, list[Fault]]:
        """The rows of `table` that a column refers to (-1 for none), and its unknown ids."""
        rows, faults = table.rows_of(self.cells[field]), list[Fault]()
        if rows.min(initial=0) >= 0:
            return rows, faults
        for count, row in enumerate(np.flatnonzero((rows < 0) & self.given(field))[:MAX_FAULTS]):
            name = self.cells[field][row]
            known = (other for other in table.id if other is not None)
            hint = did_you_mean(name, known) if count < _HINTED_FAULTS else ""
            detail = f"The network has no {noun} '{name}'. Correct the id, or add the {noun}.{hint}"
            faults.append(self.fault(at, int(row), "" if self.keyed else field, detail))
        return rows, faults

    @in_bulk()
    def document(self) -> list[dict[str, Any]]:
        """The rows in order of name, with only the cells that were given."""
        used = {name: cells for name, cells in self.cells.items() if not _is_blank(cells)}
        documents = rows_from(used, len(self.names))
        documents.sort(key=itemgetter(next(iter(self.cells))))
        if any(None in column for column in used.values()):
            return [{k: cell for k, cell in row.items() if cell is not None} for row in documents]
        return documents


def gives_field(table: Table, columns: Columns | None, field: str) -> BoolArray:
    """By element of `table`: whether its row in `columns`, if it has one, gives this field."""
    if columns is None:
        return np.zeros(len(table), dtype=bool)
    return np.isin(np.arange(len(table)), table.rows_of(columns.names)[columns.given(field)])


def _is_blank(cells: list[Any]) -> bool:
    """Most optional columns are, and NumPy is slow to convert None."""
    return not cells or (cells[0] is None and cells.count(None) == len(cells))


class Rows(fields.List[Any]):
    """A list of objects, loaded as Columns."""

    def __init__(self, noun: str, row: type[Strict], about: str = "", **kwargs: Any) -> None:
        super().__init__(fields.Nested(row), metadata={"description": about}, **kwargs)
        self.noun, self.row_schema = noun, row()

    def _deserialize(self, value: Any, attr: Any, data: Any, **kwargs: Any) -> Any:
        if not isinstance(value, list | tuple):
            raise ValidationError(f"Must be a list of objects, not {shown(value)}.")
        return _load(self.noun, self.row_schema, list(value))


class RowsById(fields.Dict):
    """An object that maps ids to objects, or to values of the schema's one field, as Columns."""

    def __init__(self, noun: str, row: type[Strict] | Id, about: str, **kwargs: Any) -> None:
        self.bare = isinstance(row, Id)
        values = row if isinstance(row, Id) else fields.Nested(row)
        super().__init__(values=values, metadata={"description": about}, **kwargs)
        schema = Strict.from_dict({"value": row}) if isinstance(row, Id) else row
        self.noun, self.row_schema = noun, cast(Strict, schema())

    def _deserialize(self, value: Any, attr: Any, data: Any, **kwargs: Any) -> Any:
        if not isinstance(value, Mapping):
            raise ValidationError(f"Must be an object with ids as its keys, not {shown(value)}.")
        ids = [str(key) for key in value]
        rows = [{"value": row} for row in value.values()] if self.bare else list(value.values())
        try:
            return _load(self.noun, self.row_schema, rows, ids)
        except ValidationError as error:
            if self.bare and isinstance(error.messages, dict):
                error.messages = {key: inner["value"] for key, inner in error.messages.items()}
            raise


def _load(noun: str, schema: Strict, rows: list[Any], ids: list[str] | None = None) -> Columns:
    if len(rows) > limits().max_elements and size_limits_apply():
        raise ValidationError(f"Has too many rows. {describe('max_elements')}")
    problems: dict[int, dict[str, str]] = defaultdict(dict)
    known, not_objects = schema.fields.keys(), dict[int, dict[str, str]]()
    for number, row in enumerate(() if set(map(type, rows)) <= {dict} else rows):
        if not isinstance(row, Mapping):
            if len(not_objects) < _MOST_PROBLEMS:
                not_objects[number] = {SCHEMA: f"Must be an object, not {shown(row)}."}
            rows[number] = {}
    sent = set(chain.from_iterable(rows))
    for number, row in enumerate(() if sent <= known else rows):
        if not row.keys() <= known and len(problems) < MAX_FAULTS:
            for name in [name for name in row if name not in known][:MAX_FAULTS]:
                problems[number][name] = schema.unknown_field(name)
    cells: dict[str, list[Any]] = {} if ids is None else {"id": ids}
    for name, field in schema.fields.items():
        cells[name] = _load_column(
            name, cast(Scalar[Any], field), rows, problems, sent=name in sent
        )
    problems |= not_objects  # in place of one complaint for each of their fields
    columns = Columns(noun, cells, keyed=ids is not None)
    if problems:
        messages = {
            row if ids is None else ids[row]: {
                name: [f"{columns.label(row)}: {text}"] for name, text in problems[row].items()
            }
            for row in sorted(problems)[:MAX_FAULTS]
        }
        raise ValidationError(messages, valid_data=cast(Any, columns))
    return columns


def _load_column(
    name: str,
    field: Scalar[Any],
    rows: list[Mapping[str, Any]],
    problems: dict[int, dict[str, str]],
    *,
    sent: bool,
) -> list[Any]:
    default = None if field.load_default is missing else field.load_default
    column, parse = [default] * len(rows), field.parse
    if not (sent or field.required):
        return column
    if (whole := field.parse_all([row.get(name) for row in rows])) is not None:
        return whole
    for number, row in enumerate(rows):
        if len(problems) > _MOST_PROBLEMS:
            break
        cell = row.get(name)
        if cell is not None:
            try:
                column[number] = parse(cell)
            except ValidationError as error:
                problems[number][name] = f"'{name}': {error.messages[0]}"
        elif not field.allow_none and (field.required or name in row):
            problems[number][name] = f"Give '{name}' a value."
    return column
