"""What is wrong with a period as a whole, as far as can be seen without a load flow."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from gridtally.billing.applicability import method_errors, readings_suffice
from gridtally.billing.exemptions import wholly_exempt_faults
from gridtally.billing.rates import BASIS_FIELDS, missing_data_faults
from gridtally.billing.recovery import recovery_faults
from gridtally.billing.tariff import Tariff
from gridtally.diagnostics import Fault, pointer
from gridtally.grid.flow.meters_alone import unsupplied_errors
from gridtally.grid.model.checks import load_flow_errors
from gridtally.grid.model.network import Network, Units
from gridtally.inputs.grids.document.builder import impedance_faults, is_wired
from gridtally.inputs.submissions.contracts import contract_faults
from gridtally.inputs.submissions.factor_sets import AT_OPTIONS
from gridtally.inputs.submissions.flows import balance_faults, flow_faults
from gridtally.inputs.submissions.period_state import PeriodState
from gridtally.inputs.submissions.sent import SentSubmission
from gridtally.inputs.validation.schema import Faults
from gridtally.inputs.validation.wording import did_you_mean

# By charge: a field which, once refused, its method would report again as missing.
_READ_BY_METHODS = {"loss": AT_OPTIONS, "trm": "/tariff/trm/sigma_share"}
_STATE_FIELDS = ("/network", "/branches", "/units", "/owners", "/readings", "/contracts", "/flow")


def check_period(state: PeriodState, faults: Faults) -> None:
    """Adds to `faults`, leaving out what would only follow from one that is there already."""
    _check_network(state.network, state.sent, faults)
    check_tariff(state.network, state.sent.tariff, faults)
    _check_exemptions(state.network.units, state.sent.tariff, faults)
    if not faults.within(*_STATE_FIELDS):
        unsound = [charge for charge, at in _READ_BY_METHODS.items() if faults.within(at)]
        faults.extend(_model_faults(state, unsound))


def check_terms(network: Network, sent: SentSubmission, faults: Faults) -> None:
    """What is wrong whatever the readings will be. `network` has the period's changes."""
    by_network, units = sent.commitment == "network", network.units
    unread = replace(
        units,
        p_mw=np.full(len(units), np.nan),
        in_service=units.in_service | (units.is_generator & (not by_network)),
    )
    wired = by_network and is_wired(network)
    _check_solvable(network, sent, faults, wired=wired)
    if sent.contracts:
        faults.extend(contract_faults(sent.contracts, replace(network, units=unread), wired=wired))


def _check_network(network: Network, sent: SentSubmission, faults: Faults) -> None:
    wired = is_wired(network)
    if sent.flows:
        faults.extend(flow_faults(sent.flows, network.branches))
        if sent.load_flow_given:
            faults.add("/load_flow", "Measured 'flows' take the load flow's place. Remove one.")
    elif not faults.within("/flows"):
        if not readings_suffice(sent.tariff, sent.load_flow):
            _check_solvable(network, sent, faults, wired=wired)
        if sent.flow_tolerance_mw is not None:
            detail = "This applies to measured 'flows'. Add them, or remove it."
            faults.add("/flow_tolerance_mw", detail)
    if len(network.units) and not network.units.in_service.any():
        faults.add("/units", "No unit is in service, so there is nobody to bill.")
    if sent.contracts:
        faults.extend(contract_faults(sent.contracts, network, wired=wired))


def _check_solvable(network: Network, sent: SentSubmission, faults: Faults, *, wired: bool) -> None:
    changed = set(sent.branches.names) if sent.branches else set()

    def branch_pointer(row: int) -> str | None:
        if network.branches.id[row] in changed:
            return pointer("branches", network.branches.id[row])
        return f"/network/branches/{row}" if sent.has_inline_network else None

    faults.extend(impedance_faults(network.branches, faults, branch_pointer))
    if wired:
        at = "/branches" if sent.branches else "/units" if sent.units else "/network"
        faults.extend(Fault(at, detail) for detail in load_flow_errors(network))


def check_tariff(network: Network, tariff: Tariff, faults: Faults) -> None:
    rate_fields = ("trm/price", "trm/default_rating_mw", "cost/price", "cost/basis")
    faulty_data = faults.about("rating_mw", *BASIS_FIELDS[tariff.cost.basis])
    if not (faulty_data or faults.within(*(f"/tariff/{field}" for field in rate_fields))):
        faults.extend(missing_data_faults(network.branches, tariff))
    faults.extend(recovery_faults(network, tariff))
    faults.extend(_unknown_exempt(network.units, tariff))


def _check_exemptions(units: Units, tariff: Tariff, faults: Faults) -> None:
    for rule in tariff.rules:
        if rule.exempt and not faults.within("/readings", f"/tariff/{rule.charge}/generator_share"):
            faults.extend(wholly_exempt_faults(units.take(units.in_service), rule))


def _unknown_exempt(units: Units, tariff: Tariff) -> Iterator[Fault]:
    for rule in (rule for rule in tariff.rules if rule.exempt):
        known = set(units.participant) - {None}
        for count, name in enumerate(name for name in rule.exempt if name not in known):
            hint = "" if count else did_you_mean(name, known)
            detail = f"No unit belongs to participant '{name}'. Correct the id or remove it.{hint}"
            yield Fault(f"/tariff/{rule.charge}/exempt", detail)


def _model_faults(state: PeriodState, unsound_charges: list[str]) -> Iterator[Fault]:
    """What can only be told of a period that is sound in itself."""
    network, contracts, flows = state.in_service, state.contracts, state.flows
    if flows and not np.isnan(network.units.p_mw).any():
        yield from balance_faults(network, flows)
    if not flows and readings_suffice(state.sent.tariff, state.sent.load_flow):
        yield from (Fault("/network", detail) for detail in unsupplied_errors(network))
    for rule in state.sent.tariff.rules:
        if rule.charge in unsound_charges:
            continue
        for detail in method_errors(network, contracts, rule, measured=flows is not None):
            yield Fault(f"/tariff/{rule.charge}", detail)
