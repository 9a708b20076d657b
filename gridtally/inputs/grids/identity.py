"""A network's id: a hash of its content."""

from dataclasses import replace
from functools import lru_cache
from typing import Any, TypeVar
from weakref import WeakKeyDictionary

import numpy as np

from gridtally.grid.model.network import Network, Table
from gridtally.inputs.decoding.bulk import cells
from gridtally.inputs.decoding.hashing import sha256

T = TypeVar("T", bound=Table)

_ids: WeakKeyDictionary[Network, str] = WeakKeyDictionary()


def network_id(network: Network) -> str:
    """A hash of the content of a sorted network. Worked out once for each."""
    if network not in _ids:
        _ids[network] = "net_" + sha256(content_of(network))[:32]
    return _ids[network]


@lru_cache(maxsize=4)
def unlabelled_id(network: Network) -> str:
    """Its id as version 0.1.0 read its file: without what that dropped."""
    buses = _without(network.buses, "area", "latitude", "longitude", "owner")
    branches, units = network.branches, _without(network.units, "owner")
    if network.file_format in ("CGMES", "UCTE-DEF"):
        buses = _without(buses, "zone", "v_pu", "angle_deg")
        branches = _without(branches, "length_km")
        borrowed = ~units.is_generator & (units.name == buses.name[units.bus])
        units = replace(units, name=np.where(borrowed, None, units.name))  # type: ignore[call-overload]
    else:
        branches, units = _without(branches, "name"), _without(units, "name")
    return network_id(replace(network, buses=buses, branches=branches, units=units))


def _without(table: T, *columns: str) -> T:
    empty: dict[str, Any] = dict.fromkeys(columns, np.full(len(table), None))
    return replace(table, **empty)


def remember_id(network: Network, stored_id: str) -> None:
    _ids[network] = stored_id


def content_of(network: Network) -> dict[str, Any]:
    return {
        "name": network.name,
        "base_mva": network.base_mva,
        "buses": _columns(network.buses),
        "branches": _columns(network.branches),
        "units": _columns(network.units),
    }


def _columns(table: Table) -> dict[str, list[Any]]:
    """Without its empty columns, so that adding an optional one changes no stored id."""
    columns = {name: cells(column) for name, column in table.columns().items()}
    return {name: c for name, c in columns.items() if any(cell is not None for cell in c)}
