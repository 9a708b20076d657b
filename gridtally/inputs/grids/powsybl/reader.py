"""CGMES and UCTE-DEF, through pypowsybl, as the JSON form of a network."""

import logging
from logging.handlers import BufferingHandler
from pathlib import Path
from typing import Any

import pypowsybl

from gridtally.diagnostics import Notice, listing
from gridtally.inputs.grids import repairs
from gridtally.inputs.grids.powsybl.cgmes_profiles import BASE_VOLTAGES, NODES, Profiles
from gridtally.inputs.grids.powsybl.regions import regions_of_buses, set_regions
from gridtally.inputs.grids.powsybl.topology import BASE_MVA, Grid
from gridtally.inputs.grids.powsybl.units import Units
from gridtally.inputs.grids.refusal import refuse
from gridtally.inputs.grids.repairs import Row


def read(path: Path) -> tuple[Row, list[Notice]]:
    logged = BufferingHandler(capacity=10**5)  # its reasons are in its log, not in its error
    logging.getLogger("powsybl").addHandler(logged)
    logging.getLogger("powsybl").setLevel(logging.WARNING)
    profiles = Profiles(path if path.suffix == ".zip" else None)
    profiles.require_boundary(*NODES)  # or pypowsybl would drop the tie lines
    try:
        source = pypowsybl.network.load(path)
    except pypowsybl.PyPowsyblError as error:
        profiles.require_boundary(*BASE_VOLTAGES)
        said = [
            r.getMessage().partition("\n")[0] for r in logged.buffer if "Validation" not in r.msg
        ]
        reasons = "; ".join(dict.fromkeys([str(error), *said[-4:]]))
        refuse(
            None,
            f"pypowsybl cannot read the file: {reasons[:600]}. Correct it, or export it again.",
        )
    return network_document(source, profiles)


def network_document(source: Any, profiles: Profiles | None = None) -> tuple[Row, list[Notice]]:
    profiles = profiles or Profiles()
    if len(dc_nodes := source.get_dc_nodes()):
        refuse(
            None,
            f"The DC grid of nodes {listing(dc_nodes.index)} cannot be represented. Replace its "
            "converters by loads and generators.",
        )
    grid = Grid(source)
    units = Units(source, grid)
    document = {
        "base_mva": BASE_MVA,
        "buses": list(grid.buses.values()),
        "branches": grid.branches,
        "units": units.rows,
    }
    set_regions(document, regions_of_buses(source, grid.by_node, profiles.places()))
    for branch in grid.branches:
        branch["length_km"] = profiles.length_km(branch["id"])
    warnings = [*grid.warnings(), *units.choose_slacks(document), *units.take_from_load_flow()]
    return document, [*warnings, *repairs.one_set_point_a_bus(units.rows)]
