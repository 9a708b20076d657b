"""The tables with one row for each element: owners, contracts and branch data."""

from collections.abc import Iterator, Mapping
from typing import Any

from gridtally.formats.fields import shown
from gridtally.formats.tables.cells import Cells, Line, refuse
from gridtally.formats.tables.headers import (
    UNIT_NAMES,
    KnownIds,
    assign_columns,
    by_alias,
    find_table,
    plain,
    split_measure,
    text_of,
)
from gridtally.formats.tables.numbers import Numbers
from gridtally.formats.tables.options import TableOptions

_NAMES = KnownIds(None)
_POWER = ("p_mw", "rating_mw")  # their header must name a unit
_MONEY = ("cost_per_mwh", "annual_cost")
_TRUTHS = dict.fromkeys(("true", "yes", "1"), True) | dict.fromkeys(("false", "no", "0"), False)


def owners(cells: Cells, options: TableOptions, units: KnownIds) -> dict[str, str]:
    aliases = {"unit": UNIT_NAMES, "participant": ("participant id", "owner", "owner id")}
    rows = _rows(cells, options, aliases, {"unit": units, "participant": _NAMES})
    return {row["unit"]: row["participant"] for row in rows}


def contracts(cells: Cells, options: TableOptions, units: KnownIds) -> list[dict[str, Any]]:
    aliases = {
        "id": ("contract", "contract id"),
        "seller": ("seller id", "seller unit"),
        "buyer": ("buyer id", "buyer unit"),
        "p_mw": ("", "p", "power", "quantity", "volume"),
    }
    return list(_rows(cells, options, aliases, {"id": _NAMES, "seller": units, "buyer": units}))


def branches(cells: Cells, options: TableOptions, known: KnownIds) -> dict[str, dict[str, Any]]:
    aliases = {
        "branch": ("branch id", "id", "line", "line id"),
        "cost_per_mwh": ("cost mwh", "rate per mwh"),
        "rating_mw": ("rating",),
        **dict.fromkeys(("annual_cost", "length_km", "owner", "in_service"), ()),
    }
    return {row.pop("branch"): row for row in _rows(cells, options, aliases, {"branch": known})}


def _rows(
    cells: Cells,
    options: TableOptions,
    aliases: Mapping[str, tuple[str, ...]],
    required: Mapping[str, KnownIds],
) -> Iterator[dict[str, Any]]:
    """The first of the `required` ids names its row. An empty cell is a field left out."""
    field_of, key = by_alias(aliases), next(iter(required))

    def meaning(title: str) -> str | None:
        name, measure = split_measure(title)
        if measure and measure.kind == "w" and field_of.get(plain(name)) in _POWER:
            return field_of[plain(name)]
        return None if field_of.get(plain(title)) in _POWER else field_of.get(plain(title))

    def is_header(line: Line) -> bool:
        titles = [text_of(cell) for cell in line.cells if cell is not None]
        return len(titles) > 1 and set(map(meaning, titles)) >= required.keys()

    table = find_table(cells, is_header, "the columns " + ", ".join(map(repr, aliases)))
    columns = assign_columns(table, options, meaning, known=aliases)
    if missing := required.keys() - columns.keys():
        refuse(table.header.number, f"The column '{min(missing)}' cannot be ignored.")
    texts = {*required, "owner", "in_service"}
    numbers = Numbers(table, (c for field, c in columns.items() if field not in texts), options)

    def value(field: str, line: int, cell: Any) -> Any:
        if field in required or (field == "owner" and cell is not None):
            return required.get(field, _NAMES).of(line, cell, field)
        if field == "in_service":
            return _truth(line, cell)
        measure = split_measure(table.title(columns[field]))[1] if field in _POWER else None
        number = numbers.read(line, cell, measure.power_of_ten if measure else 0)
        return None if number is None else (f"{number:f}" if field in _MONEY else float(number))

    first_line: dict[str, int] = {}
    for by_column in zip(*map(table.column, columns.values()), strict=True):
        row = {field: value(field, *cell) for field, cell in zip(columns, by_column, strict=True)}
        if (earlier := first_line.setdefault(row[key], line := by_column[0][0])) != line:
            refuse(line, f"'{row[key]}' is in line {earlier} too. Keep one of the two rows.")
        yield {field: cell for field, cell in row.items() if cell is not None}


def _truth(line: int, cell: Any) -> bool | None:
    if cell is not None and text_of(cell).casefold() not in _TRUTHS:
        refuse(line, f"{shown(cell)} is neither true nor false. Write one of those.")
    return _TRUTHS.get(text_of(cell).casefold())
