"""A network as it stood in one period: with its outages, owners and readings."""

from dataclasses import dataclass, replace
from functools import cached_property
from itertools import compress
from typing import TypeVar

import numpy as np

from gridtally.arrays import BoolArray, FloatArray, IntArray, ratio
from gridtally.diagnostics import Fault, Notice
from gridtally.grid.flow.measured import MeasuredFlows
from gridtally.grid.model.commitment import Stated, commit
from gridtally.grid.model.contracts import Contracts
from gridtally.grid.model.network import NEGLIGIBLE_MW, Network, Table, Units
from gridtally.inputs.grids.document.builder import (
    generator_only_faults,
    is_wired,
    with_matpower_zeros,
)
from gridtally.inputs.grids.document.owners import two_kinds_of_owner_faults, without_owners
from gridtally.inputs.submissions.contracts import build_contracts
from gridtally.inputs.submissions.flows import build_flows
from gridtally.inputs.submissions.schema import SubmissionSchema
from gridtally.inputs.submissions.sent import MissingReadings, SentSubmission
from gridtally.inputs.submissions.unit_names import by_unit_id
from gridtally.inputs.validation.rows import Columns, gives_field
from gridtally.inputs.validation.schema import Faults

T = TypeVar("T", bound=Table)

_NO_CONTRACTS = build_contracts(
    SubmissionSchema().fields["contracts"].deserialize([]), Table(np.array([], object))
)


@dataclass(frozen=True, eq=False)
class PeriodState:
    """Its properties are only for a period whose tables have no faults."""

    sent: SentSubmission  # with ids where its readings called units by name
    network: Network  # with every unit, in service or not
    warnings: tuple[Notice, ...] = ()

    @cached_property
    def in_service(self) -> Network:
        return self.network.running()

    @cached_property
    def contracts(self) -> Contracts:
        if not self.sent.contracts:
            return _NO_CONTRACTS
        return build_contracts(self.sent.contracts, self.in_service.units)

    @cached_property
    def flows(self) -> MeasuredFlows | None:
        if self.sent.flows is None:
            return None
        return build_flows(self.sent.flows, self.network.branches, self.sent.flow_tolerance_mw)


def period_state(network: Network, sent: SentSubmission, faults: Faults) -> PeriodState:
    state = apply_changes(network, sent, faults)
    by_readings = sent.commitment == "readings"
    if sent.readings is None:
        if by_readings and not faults.within("/readings"):
            faults.add("/commitment", "This goes by 'readings'. Add them, or remove it.")
        return PeriodState(sent, state)
    readings = by_unit_id(sent.readings, network.units, "/readings", faults)
    sent = replace(sent, readings=readings)
    stated_service = gives_field(network.units, sent.units, "in_service")
    may_start = by_readings & network.units.is_generator & ~stated_service
    units, warnings = apply_readings(
        state.units, readings, sent.hours, sent.missing_readings, may_start, faults
    )
    state = replace(state, units=units)
    if by_readings and is_wired(network):
        state, notices = apply_commitment(network.units, state, sent, faults)
        warnings += notices
    return PeriodState(sent, state, tuple(warnings))


def apply_changes(network: Network, sent: SentSubmission, faults: Faults) -> Network:
    """The submission's `branches`, `units` and `owners`, laid over the network."""
    branches, units = network.branches, network.units
    if changes := sent.branches:
        rows = _resolve(changes, "/branches", "id", branches, "branch", faults)
        faults.extend(two_kinds_of_owner_faults(changes, "/branches"))
        sold = _among(branches, rows[changes.given("owner") | changes.given("owners")])
        branches = with_matpower_zeros(_overlay(without_owners(branches, sold), rows, changes))
    if changes := sent.units:
        rows = _resolve(changes, "/units", "id", units, "unit", faults)
        faults.extend(generator_only_faults(changes, _marked(~units.is_generator, rows), "/units"))
        units = _overlay(units, rows, changes)
    if owners := sent.owners:
        rows = _resolve(owners, "/owners", "id", units, "unit", faults)
        units = _overlay(units, rows, owners, participant="value")
    return replace(network, branches=branches, units=units)


def apply_readings(
    units: Units,
    readings: Columns,
    hours: float,
    missing: MissingReadings | None,
    may_start: BoolArray,
    faults: Faults,
) -> tuple[Units, list[Notice]]:
    """A unit that `may_start` can have power although it is out of service, but only if read."""
    at = "/readings"
    rows = _resolve(readings, at, "unit", units, "unit", faults)
    as_power, as_energy = readings.given("p_mw"), readings.given("mwh")
    read_mw = np.where(as_power, readings.numbers("p_mw"), readings.numbers("mwh") / hours)
    stray = _marked(~units.in_service & ~may_start, rows) & (np.abs(read_mw) >= NEGLIGIBLE_MW)
    faults.extend(readings.repeats(at, "Send one reading for each unit."))
    faults.extend(generator_only_faults(readings, _marked(~units.is_generator, rows), at))
    faults.extend(readings.faults(at, as_power & as_energy, "", "Give 'p_mw' or 'mwh', not both."))
    faults.extend(
        fault
        for fault in readings.faults(at, ~as_power & ~as_energy, "", "Give 'p_mw' or 'mwh'.")
        if not faults.within(f"{fault.pointer}/p_mw", f"{fault.pointer}/mwh")
    )
    detail = "The unit is out of service but has power. Put it in service, or read zero."
    faults.extend(readings.faults(at, stray, "unit", detail))

    unread = units.in_service.copy()
    unread[rows[rows >= 0]] = False
    p_mw = np.where(
        (unread & (missing == "zero")) | (may_start & ~units.in_service), 0.0, units.p_mw
    )
    p_mw[rows[rows >= 0]] = read_mw[rows >= 0]
    q_mvar = at_same_power_factor(units.p_mw, units.q_mvar, p_mw)
    units = units.with_columns(p_mw=p_mw, q_mvar=q_mvar)
    units = _overlay(units, rows, readings, q_mvar="q_mvar", v_pu="v_pu")
    return units, _report_unread(units, unread, missing, faults) + _report_estimated(readings)


def at_same_power_factor(p_mw: FloatArray, q_mvar: FloatArray, read_mw: FloatArray) -> FloatArray:
    """The Mvar that go with `read_mw`. A unit whose `p_mw` is 0 keeps its own."""
    return q_mvar * np.where(p_mw == 0, 1.0, ratio(read_mw, p_mw))


def apply_commitment(
    planned: Units, state: Network, sent: SentSubmission, faults: Faults
) -> tuple[Network, list[Notice]]:
    changes, contracts = sent.units, sent.contracts
    stated = Stated(
        in_service=gives_field(planned, changes, "in_service"),
        slack=gives_field(planned, changes, "slack"),
        v_pu=gives_field(planned, changes, "v_pu") | gives_field(planned, sent.readings, "v_pu"),
    )
    parties = contracts.cells["seller"] + contracts.cells["buyer"] if contracts else []
    commitment = commit(planned, state, stated, _among(planned, planned.rows_of(parties)))
    state = replace(state, units=commitment.units)
    if sent.flows:  # which need no slack
        return state, []
    faults.extend(
        Fault(
            "/readings",
            f"Slack '{name}' is off, and no generator that runs in its island can hold a voltage "
            "in its place. Check the readings, or keep it on with 'in_service' in 'units'.",
        )
        for name in planned.id[commitment.unreplaced_slack]
    )
    if not commitment.new_slack.any():
        return state, []
    detail = "The slack is off, so the largest running generator that holds a voltage stands in"
    return state, [Notice.about("slack_moved", detail, planned.id[commitment.new_slack])]


def _report_unread(
    units: Units, unread: BoolArray, missing: MissingReadings | None, faults: Faults
) -> list[Notice]:
    if missing == "error":
        cure = "Add one, take it out of service, or set 'missing_readings' to 'zero' or 'network'."
        faults.extend(
            Fault("/readings", f"Unit '{name}' is in service but has no reading. {cure}")
            for name in units.id[unread]
        )
    elif unread.any():
        value = "zero" if missing == "zero" else "the network's value"
        detail = f"Units with no reading, settled at {value}"
        return [Notice.about("missing_readings", detail, units.id[unread])]
    return []


def _report_estimated(readings: Columns) -> list[Notice]:
    names = sorted(filter(None, compress(readings.names, readings.cells["estimated"])))
    detail = "Units that are settled on an estimate, until their true reading comes"
    return [Notice.about("estimated_readings", detail, names)] if names else []


def _resolve(
    columns: Columns, at: str, field: str, table: Table, noun: str, faults: Faults
) -> IntArray:
    rows, unknown = columns.resolve(at, field, table, noun)
    faults.extend(unknown)
    return rows


def _among(table: Table, rows: IntArray) -> BoolArray:
    return np.isin(np.arange(len(table)), rows)


def _marked(by_element: BoolArray, rows: IntArray) -> BoolArray:
    """For each of `rows`, its element's mark. Row -1, an unknown element, has none."""
    return np.concatenate((by_element, [False]))[rows]


def _overlay(table: T, rows: IntArray, changes: Columns, **source_of: str) -> T:
    """`table` with the cells that `changes` gives; by default, in all columns of the same name."""
    changed = {}
    for name, source in (source_of or {name: name for name in changes.cells}).items():
        given = changes.given(source) & (rows >= 0)
        if name != "id" and given.any():
            changed[name] = getattr(table, name).copy()
            changed[name][rows[given]] = changes.texts(source)[given]
    return table.with_columns(**changed) if changed else table
