"""A table's rows as records, under plain headers or under those of an InfraFair workbook."""

import re
from collections.abc import Collection, Iterator, Mapping, Sequence, Set
from dataclasses import dataclass, replace
from typing import Any

from marshmallow import ValidationError

from gridtally.inputs.tables import doubts
from gridtally.inputs.tables.options import TableOptions
from gridtally.inputs.tables.parsing.cells import Cell, Cells, cells_of, refuse, text_of
from gridtally.inputs.tables.parsing.list_table import ListTable, is_total, require_columns, truth
from gridtally.inputs.tables.parsing.names import name_in
from gridtally.inputs.tables.parsing.numbers import Numbers
from gridtally.inputs.tables.parsing.quantities import Measure, words_of
from gridtally.inputs.tables.parsing.shares import owner_shares
from gridtally.inputs.tables.parsing.table import (
    Table,
    assign_columns,
    find_table,
    header_row,
    plain,
)
from gridtally.inputs.validation.fields import Scalar
from gridtally.inputs.validation.wording import shown

Record = dict[str, Any]

_SNAPSHOT = re.compile(r"sn[0-9]+")  # as in InfraFair's `Flow sn1`, which is in MW
_WHOLE = re.compile(r"([0-9]+)\.0")  # as pandas writes a bus's number
_BUSES = ("bus", "from_bus", "to_bus")
_IDS = (*_BUSES, "branch", "id")


@dataclass(frozen=True)
class Header:
    """The columns of one kind of table. A field that ends in `_mw` may come in kW."""

    aliases: Mapping[str, tuple[str, ...]]  # by field
    required: Sequence[Set[str]]  # all the fields of one of these
    numeric: Collection[str]
    never_empty: Collection[str] = ()

    def field_of(self, title: str) -> str | None:
        name, measure = _name_and_measure(title)
        for field, names in self.aliases.items():
            if field.endswith("_mw"):
                is_power = measure is None or measure.kind == "w"
                if is_power and name in (plain(field.removesuffix("_mw")), *names):
                    return field
            elif plain(title) in (plain(field), *names):
                return field
        return None

    def fits(self, titles: list[str]) -> bool:
        return any(some <= set(map(self.field_of, titles)) for some in self.required)

    def is_in(self, sheet: Cells) -> bool:
        return header_row(sheet, self.fits) is not None


def records(
    sheets: list[Cells], options: TableOptions, header: Header
) -> Iterator[tuple[int, Record]]:
    """Each row's line and its fields, less the empty ones. Numbers are exact, and power in MW."""
    needs = "the columns " + ", ".join(map(repr, header.aliases))
    table = _without_row_numbers(find_table(sheets, header.fits, needs))
    columns = assign_columns(
        table, options, lambda n: header.field_of(table.titles[n]), header.aliases
    )
    require_columns(table, columns, header.required)
    scale = {
        field: _power_of_ten(table, column, options) if field.endswith("_mw") else 0
        for field, column in columns.items()
        if field in header.numeric
    }
    numbers = Numbers(table, [columns[field] for field in scale], options)

    def value(line: int, field: str, cell: Cell) -> Any:
        if field in scale:
            return numbers.exact(line, cell, scale[field])
        if field == "owners":
            return owner_shares(line, cell)
        if field == "in_service":
            return truth(line, cell)
        text = name_in(line, cell, field)
        return whole[1] if (whole := _WHOLE.fullmatch(text)) and field in _BUSES else text

    for line, cells in ListTable(table, columns, numbers).rows():
        if is_total({field: cell for field, cell in cells.items() if field in _IDS}, _IDS):
            continue
        if empty := sorted((columns.keys() & header.never_empty) - cells.keys()):
            refuse(line, f"'{empty[0]}' is empty. Fill it in, with 0 if there is none.")
        yield line, {field: value(line, field, cell) for field, cell in cells.items()}


def checked(line: int, record: Record, fields: Mapping[str, Any]) -> Record:
    """Those of a record's values that a schema has `fields` for, as the schema reads them."""
    values = {}
    for name, value in record.items():
        if isinstance(field := fields.get(name), Scalar):
            try:
                values[name] = field.parse(value)
            except ValidationError as error:
                refuse(line, f"'{name}': {error.messages[0]}")
    return values


def _name_and_measure(title: str) -> tuple[str, Measure | None]:
    *name, last = words_of(title) or [""]
    measure = Measure(0, "w") if _SNAPSHOT.fullmatch(last) else Measure.named(last)
    return " ".join(name if measure else [*name, last]).removesuffix(" in"), measure


def _power_of_ten(table: Table, column: int, options: TableOptions) -> int:
    title = table.titles[column]
    measure = _name_and_measure(title)[1] or Measure.named(options.use("quantity") or "")
    if measure is None or measure.is_energy:
        refuse(
            table.line,
            f"The column {shown(title)} names no unit of power. Add (MW) or (kW) to its header, "
            "or set 'quantity' to one of those.",
            doubts.quantity(of_power=True),
        )
    return measure.power_of_ten


def _without_row_numbers(table: Table) -> Table:
    """pandas, and so InfraFair, puts them in a first column with no header."""
    if table.titles[0] or not all(text_of(cell).isdecimal() for cell in table.cells([0])):
        return table
    rows = [cells_of(row, table.delimiter)[1:] for row in table.rows]
    return replace(table, titles=table.titles[1:], rows=list(rows))
