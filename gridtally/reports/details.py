"""The tables that explain a statement: by unit, bus, branch and participant."""

import numpy as np

from gridtally.arrays import IntArray
from gridtally.billing.by_contract import by_contract
from gridtally.billing.explain import ADJUSTMENTS, Explanation
from gridtally.billing.money import Currency
from gridtally.billing.rates import ratings_mw
from gridtally.billing.statement import Statement
from gridtally.billing.sums import IN_MWH
from gridtally.grid.model.network import NEGLIGIBLE_MW
from gridtally.methods.common.interface import CHARGES, ChargeName
from gridtally.reports.sheet import Amounts, Column, Sheet
from gridtally.reports.statement import charge_columns

SHARE_COLUMNS = ["participant", "loss_mw", "usage_mw", "trm_mw", "cost"]

LEAST_MW = 1e-9


def unit_sheet(statement: Statement) -> Sheet:
    point, units = statement.point, statement.point.network.units
    columns = {
        "id": units.id,
        "participant": units.participant,
        "kind": np.where(units.is_generator, "generator", "load"),
        "side": np.where(point.on_generator_side, "generator", "load"),
        "bus": point.network.buses.id[units.bus],
        "read_mw": units.p_mw,
        "p_mw": units.sign * point.injection_mw,
        "q_mvar": units.sign * point.ac.injection_mvar if point.ac_state else None,
    }
    charges = charge_columns(statement.submission, statement.charges)
    return Sheet(len(units), columns | charges | _factor_columns(statement))


def _factor_columns(statement: Statement) -> dict[str, Column]:
    """Where factors were set in advance."""
    loss, point = statement.charges["loss"], statement.point
    if loss.factor_mw is None or loss.mw is None:
        return {}
    is_metered = statement.submission.tariff.loss.is_metered
    injection_mw = point.network.units.injection_mw if is_metered else point.injection_mw
    has_power = np.abs(injection_mw) >= NEGLIGIBLE_MW
    return {
        "loss_factor": loss.loss_factor,
        "loss_offset_mw": loss.mw - loss.factor_mw,
        "loss_multiplier": 1 - loss.mw / np.where(has_power, injection_mw, np.nan),
    }


def contract_sheet(explanation: Explanation) -> Sheet:
    statement, submission = explanation.statement, explanation.statement.submission
    contracts, unit_id = submission.contracts, submission.network.units.id
    charges = {name: by_contract(statement, p) for name, p in explanation.pricings.items()}
    columns: dict[str, Column] = {
        "id": contracts.id,
        "seller": unit_id[contracts.seller],
        "buyer": unit_id[contracts.buyer],
        "p_mw": contracts.p_mw,
    }
    return Sheet(len(contracts), columns | charge_columns(submission, charges))


def bus_sheet(statement: Statement) -> Sheet:
    point, network = statement.point, statement.point.network
    point.require_flows()
    buses, units, live = network.buses, network.units, network.islands.live
    supplies = point.on_generator_side
    columns = {
        "id": buses.id,
        "name": buses.name,
        "zone": buses.zone,
        "island": np.where(live, network.islands.of_bus + 1, np.array(None)),
        "v_pu": np.abs(point.ac.voltage_pu) if point.ac_state else None,
        "angle_deg": np.degrees(np.angle(point.ac.voltage_pu)) if point.ac_state else None,
        "generation_mw": np.bincount(units.bus, point.injection_mw * supplies, len(buses)),
        "load_mw": np.bincount(units.bus, -point.injection_mw * ~supplies, len(buses)),
        "shunt_mw": point.shunt_mw,
    }
    return Sheet(len(buses), columns)


def branch_sheet(explanation: Explanation) -> Sheet:
    point, tariff = explanation.statement.point, explanation.statement.submission.tariff
    point.require_flows()
    branches, bus_id = point.network.branches, point.network.buses.id
    columns: dict[str, Column] = {
        "id": branches.id,
        "from_bus": bus_id[branches.from_bus],
        "to_bus": bus_id[branches.to_bus],
        "in_service": branches.in_service,
        "owner": branches.owner,
        "p_from_mw": point.p_from_mw,
        "q_from_mvar": point.ac.q_from_mvar if point.ac_state else None,
        "p_to_mw": point.p_to_mw,
        "q_to_mvar": point.ac.q_to_mvar if point.ac_state else None,
        "flow_mw": point.flow_mw(),
        "rating_mw": ratings_mw(branches, tariff),
        "loss_mvar": point.branch_loss_mvar if point.ac_state else None,
    }
    for charge in IN_MWH:
        element_mw = explanation.pricings[charge].money_problem.element_mw
        columns[f"{charge}_mw"] = element_mw[: len(branches)]
    columns["cost"] = Amounts(explanation.branch_minor("cost"), tariff.currency)
    if branches.owners.any():
        columns["owners"] = branches.owners
    return Sheet(len(branches), columns)


def share_sheet(explanation: Explanation, branch: int) -> Sheet | None:
    """Who uses one branch. A charge whose method has no split by branch is null."""
    submission = explanation.statement.submission
    mw = {charge: explanation.users_mw(charge, branch) for charge in CHARGES}
    known = [values for values in mw.values() if values is not None]
    if not known:
        return None
    cost = explanation.users_minor("cost", branch)
    if cost is not None:  # unused capacity may be paid for by those who have no MW on the branch
        known.append(cost.astype(float))
    users = np.flatnonzero(np.abs(known).max(axis=0) >= LEAST_MW)
    columns: dict[str, Column] = {"participant": submission.participants.id[users]}
    for charge in IN_MWH:
        values = mw[charge]
        columns[f"{charge}_mw"] = None if values is None else values[users]
    columns["cost"] = None if cost is None else Amounts(cost[users], submission.tariff.currency)
    return Sheet(len(users), columns)


def participant_parts(explanation: Explanation, participant: int) -> tuple[Sheet, Sheet]:
    """A participant's charges by branch, largest first, and those that lie on no branch."""
    submission = explanation.statement.submission
    currency, branches = submission.tariff.currency, submission.network.branches
    parts = {charge: explanation.parts(charge, participant) for charge in CHARGES}
    total = np.sum([part.branch_minor for part in parts.values()], axis=0)
    size_mw = np.zeros(len(branches))
    for part in parts.values():
        size_mw += 0.0 if part.branch_mw is None else np.abs(part.branch_mw)
    order = np.lexsort((-np.round(size_mw, 9), -np.abs(total)))
    order = order[(size_mw[order] >= LEAST_MW) | (total[order] != 0)]

    by_branch: dict[str, Column] = {
        "id": branches.id[order],
        "from_bus": submission.network.buses.id[branches.from_bus[order]],
        "to_bus": submission.network.buses.id[branches.to_bus[order]],
    }
    for charge, part in parts.items():
        if charge in IN_MWH:
            by_branch[f"{charge}_mw"] = None if part.branch_mw is None else part.branch_mw[order]
    by_branch |= _money({c: part.branch_minor[order] for c, part in parts.items()}, currency)
    by_branch |= {charge: None for charge, part in parts.items() if part.branch_mw is None}

    elsewhere = np.flatnonzero(np.any([part.adjustment_minor for part in parts.values()], axis=0))
    adjustments = {"reason": np.array(ADJUSTMENTS)[elsewhere]} | _money(
        {c: part.adjustment_minor[elsewhere] for c, part in parts.items()}, currency
    )
    return Sheet(len(order), by_branch), Sheet(len(elsewhere), adjustments)


def _money(minor: dict[ChargeName, IntArray], currency: Currency) -> dict[str, Column]:
    columns: dict[str, Column] = {name: Amounts(values, currency) for name, values in minor.items()}
    return columns | {"total": Amounts(np.sum(list(minor.values()), axis=0), currency)}
