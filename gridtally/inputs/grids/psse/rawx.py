"""RAWX, the JSON form of a case: tables that name their own fields."""

import re
from typing import Any

from gridtally.diagnostics import listing
from gridtally.inputs.grids.psse.fields import GNE_REFUSAL, KINDS, SETTINGS
from gridtally.inputs.grids.psse.records import Case, Cells, read_header, records_of
from gridtally.inputs.grids.refusal import refuse
from gridtally.inputs.validation.wording import shown

_CASE_ID = re.compile(r'"caseid"\s*+:\s*+\{')
_OTHER_NAMES = {"iatransfer": "iatrans"}
_PARTS = ("fields", "data")
_VERSION = 35


def is_rawx(text: str) -> bool:
    return text.lstrip().startswith("{") and bool(_CASE_ID.search(text))


def read_rawx(document: Any) -> Case:
    network = document.get("network")
    if not isinstance(network, dict) or "caseid" not in network:
        refuse(None, "RAWX has its tables, with 'caseid', in 'network'. Export the case again.")
    given: dict[str, Cells] = {}
    for name, table in network.items():
        if name not in SETTINGS and (cells := _cells(name, table)).rows:
            given[_OTHER_NAMES.get(name) or name] = cells
    if "caseid" not in given or len(given["caseid"].rows) > 1:
        refuse("Table 'caseid'", "It must have one row. Export the case again.")
    header = read_header(given.pop("caseid"))
    if int(header.rev or _VERSION) != _VERSION:
        refuse(header.at, f"RAWX version {header.rev:g} is not read. Save it as version 35.")
    tables = {table: records_of(table, [cells]) for table, cells in given.items()}
    return Case(_VERSION, header.sbase, tables)


def _cells(name: str, table: Any) -> Cells:
    at = f"Table {shown(name)}"
    fields, rows = (table.get(key) if isinstance(table, dict) else None for key in _PARTS)
    if not (isinstance(fields, list) and isinstance(rows, list)):
        refuse(at, "It must have the lists 'fields' and 'data'. Export the case again.")
    if not rows:
        return Cells([])
    if not all(isinstance(row, list) for row in rows):
        rows = [rows]  # a table of one row is written flat
    if name == "gne":
        refuse(at, GNE_REFUSAL.format(shown(next(iter(rows[0]), ""))))
    if (kind := KINDS.get(_OTHER_NAMES.get(name, name))) is None:
        refuse(at, "It is not known, and may move the load flow. Remove it if it does not.")
    names = [str(field).lower() for field in fields]
    if unknown := sorted(set(names) - kind.known):
        detail = f"The field {listing(unknown)} is not known, and may move the load flow."
        refuse(at, f"{detail} Remove it if it does not.")
    if not names or len(set(names)) < len(names):
        refuse(at, "Its 'fields' must name each column once.")
    cells = Cells(names)
    for number, row in enumerate(rows, 1):
        cells.add(f"Row {number} of {shown(name)}", list(map(_cell, row)))
    return cells


def _cell(value: Any) -> str:
    """As RAW would have it."""
    if isinstance(value, str):
        return "'" + value.replace("'", "''") + "'"
    return "" if value is None else str(value)
