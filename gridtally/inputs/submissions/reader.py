"""From a submission's document to a checked Submission, with every fault reported at once."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from gridtally.billing.submission import Submission
from gridtally.grid.flow.voltage_check import with_voltage_warning
from gridtally.grid.model.network import Network
from gridtally.inputs.decoding.hashing import checked_sha256, sha256
from gridtally.inputs.grids.document.builder import build_network, is_wired
from gridtally.inputs.submissions.checks import check_period
from gridtally.inputs.submissions.copied_factors import with_copied_factors
from gridtally.inputs.submissions.factor_sets import FindFactorSet, no_factor_sets
from gridtally.inputs.submissions.file_data import file_data_warnings
from gridtally.inputs.submissions.method_fields import require_still_valid
from gridtally.inputs.submissions.period_state import PeriodState, period_state
from gridtally.inputs.submissions.sent import load_sent
from gridtally.inputs.submissions.stored_input import StoredInput, stored_input
from gridtally.inputs.validation.schema import Faults
from gridtally.inputs.validation.size_limits import without_size_limits
from gridtally.inputs.validation.wording import shown

FindNetwork = Callable[[str], Network | None]


@dataclass(frozen=True, eq=False)
class ParsedSubmission:
    """A submission, with what the record needs to know of it."""

    submission: Submission
    network: Network  # as stored, before this period's changes
    inputs: StoredInput
    draft: bool = False
    revises: str | None = None
    run: str | None = None
    loss_share_given: bool = True  # if not, a comparison leaves other methods their own split

    @cached_property
    def input_sha256(self) -> str:
        return checked_sha256(self.inputs)

    @property
    def content_key(self) -> str:
        """The same for a retry, and for nothing else."""
        return sha256([self.input_sha256, self.draft, self.revises, self.run])


def read_submission(
    document: Any, find_network: FindNetwork, find_factor_set: FindFactorSet = no_factor_sets
) -> ParsedSubmission:
    """Raises InvalidInputError with all that can be seen to be wrong without a load flow."""
    faults = Faults()
    sent = load_sent(document, faults)
    network = _network(sent.network, find_network, faults)
    if network is None:
        faults.raise_any()
    assert network is not None
    if sent.start is not None and is_wired(network):
        tariff = with_copied_factors(sent.tariff, sent.start, network, find_factor_set, faults)
        sent = replace(sent, tariff=tariff)
    state = period_state(network, sent, faults)
    check_period(state, faults)
    faults.raise_any()
    if sent.has_inline_network:
        # Faults point into the document's order; the bill is made in the order of ids.
        network = network.sorted()
        state = period_state(network, state.sent, faults)
    return ParsedSubmission(
        _submission(network, state),
        network,
        stored_input(network, state),
        draft=sent.draft,
        revises=sent.revises,
        run=sent.run,
        loss_share_given=sent.loss_share_given,
    )


def reopen_submission(inputs: StoredInput, network: Network) -> Submission:
    """It was accepted once, so it is not checked against its network or the limits again."""
    faults = Faults()
    with without_size_limits():
        sent = load_sent(inputs, faults)
    require_still_valid(faults)
    return _submission(network, period_state(network, sent, Faults()))


def network_in(given: Any, find_network: FindNetwork) -> Network:
    """A submission's `network`, where that is wanted before the rest. Raises InvalidInputError."""
    faults = Faults()
    network = _network(given, find_network, faults)
    if given is None:
        faults.add("/network", "This field is required.")
    faults.raise_any()
    assert network is not None
    return network.sorted() if isinstance(given, dict) else network


def _network(given: object, find_network: FindNetwork, faults: Faults) -> Network | None:
    if given is None or isinstance(given, Network):
        return given
    if not isinstance(given, str):
        built = build_network(given, faults, "/network")
        return with_voltage_warning(built) if built is not None and is_wired(built) else built
    network = find_network(given)
    if network is None:
        faults.add(
            "/network",
            f"No network {shown(given)} is stored. Give the id that POST /v1/networks returns, or "
            "the network itself.",
        )
    return network


def _submission(stored: Network, state: PeriodState) -> Submission:
    sent = state.sent
    return Submission(
        market=sent.market,
        period=sent.period,
        network=state.in_service,
        contracts=state.contracts,
        tariff=sent.tariff,
        load_flow=sent.load_flow,
        flows=state.flows,
        warnings=(
            *state.network.warnings,
            *file_data_warnings(state.network, sent),
            *state.warnings,
        ),
        nominal_mw=stored.units.p_mw[state.network.units.in_service] if sent.readings else None,
    )
