"""The tables of owners, contracts and branch data."""

from collections.abc import Iterator, Mapping
from typing import Any

from gridtally.inputs.grids.document.schema import BRANCH_MONEY
from gridtally.inputs.tables.options import TableOptions
from gridtally.inputs.tables.parsing.cells import Cell, Cells, text_of
from gridtally.inputs.tables.parsing.list_table import ListTable, is_total, require_new, truth
from gridtally.inputs.tables.parsing.names import KnownIds, name_in
from gridtally.inputs.tables.parsing.shares import owner_shares

_ANY_NAME = KnownIds(())
_NOT_NUMBERS = ("owner", "owners", "in_service", "path")


def owners(sheets: list[Cells], options: TableOptions, units: KnownIds) -> dict[str, str]:
    aliases = {
        "unit": ("unit id", "meter", "meter id", "id", "resource", "resource id"),
        "participant": ("participant id", "owner", "owner id"),
    }
    rows = _rows(sheets, options, aliases, {"unit": units, "participant": _ANY_NAME})
    return {row["unit"]: row["participant"] for row in rows}


def contracts(
    sheets: list[Cells], options: TableOptions, units: KnownIds, branches: KnownIds
) -> list[dict[str, Any]]:
    aliases = {
        "id": ("contract", "contract id"),
        "seller": ("seller id", "seller unit"),
        "buyer": ("buyer id", "buyer unit"),
        "p_mw": ("", "p", "power", "quantity", "volume"),
        "path": ("contract path",),
    }
    required = {"id": _ANY_NAME, "seller": units, "buyer": units}
    return list(_rows(sheets, options, aliases, required, on_path=branches))


def branches(
    sheets: list[Cells], options: TableOptions, known: KnownIds
) -> dict[str, dict[str, Any]]:
    aliases = {
        "branch": ("branch id", "id", "line", "line id"),
        "cost_per_mwh": ("cost mwh", "rate per mwh"),
        "rating_mw": ("rating",),
        "outage_probability": (),
        **dict.fromkeys(("annual_cost", "length_km", "owner", "owners", "in_service"), ()),
    }
    return {row.pop("branch"): row for row in _rows(sheets, options, aliases, {"branch": known})}


def _rows(
    sheets: list[Cells],
    options: TableOptions,
    aliases: Mapping[str, tuple[str, ...]],
    required: Mapping[str, KnownIds],
    on_path: KnownIds = _ANY_NAME,
) -> Iterator[dict[str, Any]]:
    """The first of the `required` ids names its row. An empty cell is a field left out."""
    key, numeric = next(iter(required)), aliases.keys() - {*required, *_NOT_NUMBERS}
    table = ListTable.find(sheets, options, aliases, [required.keys()], numeric)

    def value(field: str, line: int, cell: Cell) -> Any:
        if field in required or field == "owner":
            return required.get(field, _ANY_NAME).of(line, cell, field)
        if field == "owners":
            return owner_shares(line, cell)
        if field == "in_service":
            return truth(line, cell)
        if field == "path":
            return _path(line, cell, on_path)
        number = table.number(line, cell, field)
        return f"{number:f}" if field in BRANCH_MONEY else float(number)

    first_line: dict[str, int] = {}
    for line, cells in table.rows():
        if is_total(cells, required) and not required[key].find(text_of(cells.get(key, ""))):
            continue
        row = {f: value(f, line, cell) for f, cell in (dict.fromkeys(required, "") | cells).items()}
        require_new(row[key], line, first_line)
        yield row


def _path(line: int, cell: Cell, branches: KnownIds) -> list[str]:
    """Branches with semicolons between them, or else commas."""
    text = name_in(line, cell, "path")
    names = [text] if branches.find(text) else text.split(";" if ";" in text else ",")
    return [branches.of(line, name.strip(), "branch of the path") for name in names]
