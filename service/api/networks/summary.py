"""What is said of a network once it has been read."""

from typing import Any

from gridtally.grid.flow.voltage_check import check_voltages
from gridtally.grid.model.network import Network
from gridtally.inputs.grids.identity import network_id
from gridtally.reports.statement import warning_documents


def network_summary(network: Network) -> dict[str, Any]:
    check = check_voltages(network)
    # One that was stored by 0.1.0 lacks the check's warning.
    warnings = [*network.warnings]
    warnings += [w for w in check.warnings() if all(w.code != had.code for had in warnings)]
    return {
        "id": network_id(network),
        "name": network.name,
        "base_mva": network.base_mva,
        "counts": {
            "buses": len(network.buses),
            "branches": len(network.branches),
            "units": len(network.units),
            "islands": network.islands.count,
        },
        "voltage_check": {
            "verdict": check.verdict,
            "detail": check.summary,
            "buses_checked": check.buses_checked,
            "buses_agreeing": check.buses_agreeing,
            "largest_mismatch_mva": check.largest_mismatch_mva,
        },
        "warnings": warning_documents(warnings),
    }
