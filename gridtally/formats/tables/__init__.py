"""Readings, owners, contracts and branch data from CSV and xlsx, laid over a submission.

What can be read in only one way is read. What can be read in two is refused, with the option
that settles it.
"""

from collections.abc import Mapping
from typing import Any

from gridtally.diagnostics import InvalidInputError
from gridtally.formats.json_text import join_members, read_json, split_members, write_json
from gridtally.formats.tables import lists
from gridtally.formats.tables.cells import read_cells
from gridtally.formats.tables.headers import KnownIds
from gridtally.formats.tables.options import TableOptions
from gridtally.formats.tables.readings import read_readings
from gridtally.grid.network import Network

TABLES = ("readings", "owners", "contracts", "branches")


def with_tables(
    members: dict[str, bytes], files: Mapping[str, bytes], options: TableOptions, network: Network
) -> dict[str, bytes]:
    """The members of a submission, with `periods` if the readings are of more than one."""
    members = dict(members)
    units = KnownIds(network.units.id)
    branches = KnownIds(network.branches.id)
    for name, content in files.items():
        try:
            cells = read_cells(content, options, name)
            if name == "readings":
                periods = read_readings(cells, options, units, _minutes_in(members))
                members.pop(name, None)
                members |= _as_members(periods)
            elif name == "contracts":
                members[name] = write_json(lists.contracts(cells, options, units))
            elif name == "owners":
                members[name] = _over(members.get(name), lists.owners(cells, options, units))
            else:
                members[name] = _over(members.get(name), lists.branches(cells, options, branches))
        except InvalidInputError as error:
            raise error.within(f"/{name}") from None
    return members


def _minutes_in(members: Mapping[str, bytes]) -> int | None:
    period = read_json(members.get("period", b"{}"))
    minutes = period.get("minutes") if isinstance(period, dict) else None
    return minutes if isinstance(minutes, int) and 0 < minutes < 10**6 else None


def _as_members(periods: list[dict[str, Any]]) -> dict[str, bytes]:
    if len(periods) > 1:
        return {"periods": write_json(periods)}
    return {name: write_json(value) for name, value in periods[0].items()}


def _over(given: bytes | None, table: dict[str, Any]) -> bytes:
    """By id and then by field, so that a table of costs leaves an outage in place."""
    merged = split_members(given) if given else {}
    for name, value in table.items():
        both = isinstance(value, dict) and name in merged
        merged[name] = _over(merged[name], value) if both else write_json(value)
    return join_members(merged)
