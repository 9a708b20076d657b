"""A stored network on its way out: as JSON, or one table at a time."""

import numpy as np

from gridtally.grid.model.network import Network
from gridtally.inputs.decoding.bulk import cells
from gridtally.reports.sheet import Row, Sheet


def network_document(network: Network) -> Row:
    """Read again, it is the same network to the last bit."""
    tables = {name: network_sheet(network, name).rows() for name in ("buses", "branches", "units")}
    return {"name": network.name, "base_mva": network.base_mva} | {
        name: [{field: cell for field, cell in row.items() if cell is not None} for row in rows]
        for name, rows in tables.items()
    }


def network_sheet(network: Network, table: str) -> Sheet:
    """A stored network's `buses`, `branches` or `units`, with the fields of its JSON form."""
    columns = {}
    for name, column in getattr(network, table).columns().items():
        if name == "is_generator":
            columns["kind"] = np.where(column, "generator", "load")
        elif name.endswith("bus"):
            columns[name] = network.buses.id[column]
        else:  # as objects, which are not rounded like computed figures
            columns[name] = np.array(cells(column), dtype=object)
    return Sheet(len(columns["id"]), columns)
