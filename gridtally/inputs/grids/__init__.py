"""Reads a network from a file's bytes: the table of formats, each recognised from the content."""

from dataclasses import replace
from functools import cache

from gridtally.diagnostics import Fault, InvalidInputError
from gridtally.entry_points import with_plugins
from gridtally.grid.flow.voltage_check import with_voltage_warning
from gridtally.grid.model.network import Network
from gridtally.inputs.decoding.text import decode
from gridtally.inputs.grids.document.builder import read_network_document
from gridtally.inputs.grids.document.formats import JSON
from gridtally.inputs.grids.grid_format import GridFormat, GridSource
from gridtally.inputs.grids.matpower.formats import M_FILE, MAT_FILE
from gridtally.inputs.grids.pandapower.formats import PANDAPOWER
from gridtally.inputs.grids.powsybl.formats import CGMES, UCTE
from gridtally.inputs.grids.psse.formats import RAW, RAWX
from gridtally.inputs.grids.pypsa.formats import PYPSA_CSV, PYPSA_NETCDF

# The first that recognises a file reads it, so the more particular come first.
GRID_FORMATS = (CGMES, PYPSA_CSV, PYPSA_NETCDF, MAT_FILE, PANDAPOWER, RAWX, JSON, UCTE, RAW, M_FILE)


@cache
def installed_grid_formats() -> tuple[GridFormat, ...]:
    return with_plugins("gridtally.grid_formats", GRID_FORMATS)


def read_network(content: bytes) -> Network:
    """From a file of any installed format. Raises InvalidInputError."""
    source = GridSource.unpack(content)
    format = _format_of(source)
    document, warnings = format.read(source)
    network = read_network_document(document)
    warnings = (*warnings, *network.warnings)
    return with_voltage_warning(replace(network, warnings=warnings, file_format=format.name))


def _format_of(source: GridSource) -> GridFormat:
    formats = installed_grid_formats()
    for format in formats:
        if format.recognises(source):
            return format
    if not source.members:
        decode(source.content, lenient=True)  # a broken encoding is the likelier cause
    names = ", ".join(sorted(format.name for format in formats))
    detail = f"This is no grid file that is read. Send one of: {names}. CGMES comes as a zip."
    raise InvalidInputError([Fault("", detail)])
