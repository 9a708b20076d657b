"""What a map draws, by column, which for a large grid is a fraction of the size of its rows."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gridtally.arrays import BoolArray, ComplexArray, FloatArray, sum_by
from gridtally.billing.explain import Explanation
from gridtally.billing.rates import ratings_mw
from gridtally.billing.statement import Statement
from gridtally.grid.model.network import Network
from gridtally.grid.sensitivity.loss_factors import loss_factors
from gridtally.reports.map.places import has_coordinates
from gridtally.reports.sheet import Row, rounded_cells
from gridtally.reports.traced_flows import flows_of

Columns = dict[str, NDArray[Any]]

_DECIMALS = 6


def grid_map(network: Network, places: ComplexArray) -> Row:
    return _document(_grid(network, places))


def period_map(statement: Statement, places: ComplexArray) -> Row:
    point, network = statement.point, statement.point.network
    tables = _grid(network, places)
    tables["units"] |= _billed_units(statement)
    tables["buses"]["charge_per_mwh"] = _charge_per_mwh(
        statement, np.ones(len(network.units), bool)
    )
    tables["branches"]["rating_mw"] = ratings_mw(network.branches, statement.submission.tariff)
    if point.has_flows:
        tables["branches"]["flow_mw"] = point.direction() * point.flow_mw()
        tables["branches"]["loss_mw"] = point.branch_loss_mw
    if point.ac_state:
        tables["buses"]["loss_factor"] = point.derived(loss_factors, "slack")
    return _document(tables)


def own_map(explanation: Explanation, places: ComplexArray, participant: int) -> Row:
    """Its units, the branches that its traced flows name, and the places of their buses.

    Each column is named here, so that what the whole map gains does not reach a participant.
    """
    statement, network = explanation.statement, explanation.statement.point.network
    own = statement.submission.participants.of_unit == participant
    carrying = np.zeros(0, np.int64)
    if statement.point.has_flows:
        traced = flows_of(explanation, participant).rows()
        carrying = np.sort(network.branches.rows_of(row["branch"] for row in traced))
    branches, units = network.branches.take(carrying), network.units.take(own)
    buses = np.unique(np.concatenate([branches.from_bus, branches.to_bus, units.bus]))
    return _document(
        {
            "buses": {
                "id": network.buses.id[buses],
                "x": places.real[buses],
                "y": places.imag[buses],
                "has_coordinates": has_coordinates(network.buses)[buses],
                "charge_per_mwh": _charge_per_mwh(statement, own)[buses],
            },
            "branches": {
                "id": branches.id,
                "from_bus": np.searchsorted(buses, branches.from_bus),
                "to_bus": np.searchsorted(buses, branches.to_bus),
                "in_service": branches.in_service,
            },
            "units": {"id": units.id, "name": units.name, "bus": np.searchsorted(buses, units.bus)}
            | {name: column[own] for name, column in _billed_units(statement).items()},
        }
    )


def _grid(network: Network, places: ComplexArray) -> dict[str, Columns]:
    buses, branches, units = network.buses, network.branches, network.units
    return {
        "buses": {name: getattr(buses, name) for name in ("id", "name", "zone", "area", "base_kv")}
        | {"x": places.real, "y": places.imag, "has_coordinates": has_coordinates(buses)},
        "branches": {
            name: getattr(branches, name)
            for name in ("id", "name", "from_bus", "to_bus", "in_service")
        },
        "units": {"id": units.id, "name": units.name, "bus": units.bus},
    }


def _billed_units(statement: Statement) -> Columns:
    totals = statement.submission.tariff.currency.texts(_billed_minor(statement))
    return {
        "participant": statement.point.network.units.participant,
        "injection_mw": statement.point.injection_mw,
        "total": np.array(totals, dtype=object),
    }


def _charge_per_mwh(statement: Statement, counted: BoolArray) -> FloatArray:
    """By bus: what these of its units pay, over what they give and take. NaN with no energy."""
    submission, network = statement.submission, statement.point.network
    paid = _billed_minor(statement) / submission.tariff.currency.minor_units
    paid, mwh = (
        sum_by(network.units.bus, by_unit * counted, len(network.buses))
        for by_unit in (paid, statement.point.power_mw * submission.period.hours)
    )
    return np.asarray(paid / np.where(mwh > 0, mwh, np.nan))


def _billed_minor(statement: Statement) -> NDArray[np.int64]:
    return np.asarray(np.sum([charge.billed for charge in statement.charges.values()], axis=0))


def _document(tables: Mapping[str, Columns]) -> Row:
    return {
        table: {name: rounded_cells(column, _DECIMALS) for name, column in columns.items()}
        for table, columns in tables.items()
    }
