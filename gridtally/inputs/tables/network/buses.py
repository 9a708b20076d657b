"""The `buses` table: where each bus lies and, with no grid file, what it generates and draws."""

from dataclasses import replace

from gridtally.grid.model.network import Network
from gridtally.inputs.grids.document.schema import BusSchema
from gridtally.inputs.tables.network.records import Header, Record, checked, records
from gridtally.inputs.tables.options import TableOptions
from gridtally.inputs.tables.parsing.cells import Cells, refuse
from gridtally.inputs.tables.parsing.list_table import require_new
from gridtally.inputs.tables.parsing.names import KnownIds, name_in

_UNITS = {"generation_mw": ("G", "generator"), "load_mw": ("L", "load")}
_HEADER = Header(
    {
        "bus": ("bus id", "bus number", "bus i", "node", "node id", "id"),
        "latitude": ("lat",),
        "longitude": ("lon", "lng", "long"),
        "zone": ("zone id", "country"),
        "area": ("area id",),
        "name": ("bus name", "node name"),
        "generation_mw": ("gen", "pg"),
        "load_mw": ("demand", "pd"),
    },
    [{"bus", field} for field in ("latitude", "longitude", "zone", "area", "name", *_UNITS)],
    ("latitude", "longitude", *_UNITS),
)
_FIELDS = BusSchema().fields


def with_labels(network: Network, sheets: list[Cells], options: TableOptions) -> Network:
    """An empty cell, or a bus with no row, keeps what the network has."""
    buses, known, first_line = network.buses, KnownIds(network.buses.id), dict[str, int]()
    columns = {name: column.copy() for name, column in buses.columns().items()}
    for line, record in records(sheets, options, _HEADER):
        if record.keys() & _UNITS.keys():
            refuse(
                line,
                "The network has its own units, so a bus can have no generation or load here. "
                "Give those as 'readings', or name the columns in 'ignore_columns'.",
            )
        bus = known.require(line, record.get("bus", ""), "bus")
        require_new(bus, line, first_line)
        for field, value in _labels(line, record).items():
            columns[field][buses.row_of[bus]] = value
    return replace(network, buses=replace(buses, **columns))


def buses_and_units(
    sheets: list[Cells], options: TableOptions
) -> tuple[list[Record], list[Record]]:
    """In the JSON form. Bus 4 has the generator G4 and the load L4, where their power is not 0."""
    buses, units, first_line = [], [], dict[str, int]()
    for line, record in records(sheets, options, _HEADER):
        bus = checked(line, {"id": name_in(line, record.get("bus", ""), "bus")}, _FIELDS)["id"]
        require_new(bus, line, first_line)
        buses.append({"id": bus} | _labels(line, record))
        units += [
            {"id": prefix + bus, "kind": kind, "bus": bus, "p_mw": float(record[field])}
            for field, (prefix, kind) in _UNITS.items()
            if record.get(field)
        ]
    if not units:
        refuse(
            None,
            "No bus has any generation or load. Add the columns 'generation_mw' and 'load_mw', "
            "or give a grid file as the network.",
        )
    return buses, units


def _labels(line: int, record: Record) -> Record:
    if ("latitude" in record) != ("longitude" in record):
        refuse(line, "A bus needs both a latitude and a longitude, or neither.")
    return checked(line, record, _FIELDS)
