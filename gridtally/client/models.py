"""The JSON that the API takes and gives. Money is a decimal string."""

# Written by `make openapi` from openapi.yaml. Do not edit.

from typing import Any, Literal, NotRequired, TypedDict


class Adjustment(TypedDict):
    cost: str
    loss: str
    reason: Literal[
        "shunts",
        "not_split_by_branch",
        "revenue_residual",
        "exemption",
        "unaccounted",
        "loss_factor",
        "loss_offset",
    ]
    total: str
    trm: str
    usage: str


class AmountChange(TypedDict):
    after: str
    before: str
    change: str


class Answer(TypedDict):
    label: str
    option: str
    value: str


class Attempt(TypedDict):
    at: str
    error: str | None
    status_code: int | None


class Plugin(TypedDict):
    package: str
    version: str


class MethodVersion(TypedDict):
    plugin: Plugin | None
    version: int


class LossRule(TypedDict):
    exempt: NotRequired[list[str | int]]
    generator_share: NotRequired[float | None]
    method: NotRequired[
        Literal[
            "tracing",
            "pro_rata",
            "shapley",
            "aumann_shapley",
            "nucleolus",
            "conductor_renting",
            "zbus",
            "modified_zbus",
            "itl",
            "loss_factors",
        ]
    ]
    options: NotRequired[dict[str, Any]]
    price_per_mwh: NotRequired[str | float]
    quantity: NotRequired[Literal["solved", "metered"]]
    unaccounted_generator_share: NotRequired[float | None]


class UsageRule(TypedDict):
    exempt: NotRequired[list[str | int]]
    generator_share: NotRequired[float | None]
    measured_at: NotRequired[Literal["sending", "from_bus"]]
    method: NotRequired[
        Literal[
            "tracing",
            "pro_rata",
            "shapley",
            "nucleolus",
            "zbus",
            "ebe",
            "marginal_participation",
            "contract_path",
            "electrical_distance",
            "optimal_tracing",
        ]
    ]
    options: NotRequired[dict[str, Any]]
    price_per_mwh: NotRequired[str | float]


class TrmRule(TypedDict):
    confidence: NotRequired[float | None]
    default_rating_mw: NotRequired[float | None]
    exempt: NotRequired[list[str | int]]
    generator_share: NotRequired[float | None]
    method: NotRequired[Literal["tracing", "pro_rata", "contingency", "uncertainty"]]
    options: NotRequired[dict[str, Any]]
    price_per_mwh: NotRequired[str | float]
    quantity: NotRequired[Literal["margin", "statistical"]]
    sigma_share: NotRequired[float | None]


class CostRule(TypedDict):
    basis: NotRequired[Literal["branch_rate", "impedance", "length", "annual_cost"]]
    exempt: NotRequired[list[str | int]]
    full_from_loading: NotRequired[float | None]
    generator_share: NotRequired[float | None]
    measured_at: NotRequired[Literal["sending", "from_bus"]]
    method: NotRequired[
        Literal[
            "tracing",
            "pro_rata",
            "shapley",
            "nucleolus",
            "zbus",
            "ebe",
            "marginal_participation",
            "contract_path",
            "electrical_distance",
            "optimal_tracing",
        ]
    ]
    options: NotRequired[dict[str, Any]]
    planned: NotRequired[list[str | int]]
    price: NotRequired[str | float]
    recovery: NotRequired[Literal["used", "full"]]
    residual: NotRequired[Literal["scale", "postage_stamp"] | None]
    revenue_requirement: NotRequired[str | float | None]
    unused: NotRequired[Literal["users", "zone", "all"] | None]
    unused_generator_share: NotRequired[float | None]


class Tariff(TypedDict):
    cost: NotRequired[CostRule]
    currency: str
    loss: NotRequired[LossRule]
    trm: NotRequired[TrmRule]
    usage: NotRequired[UsageRule]


class Audit(TypedDict):
    engine_version: str
    input_sha256: str
    methods: NotRequired[dict[str, MethodVersion]]
    network: str
    seed: int | None
    tariff: Tariff


class BacktestLoss(TypedDict):
    charge: str | None
    mwh: float


class BacktestUnit(TypedDict):
    by_factors: BacktestLoss
    error: BacktestLoss
    id: str
    marginal: BacktestLoss
    rms_error_mw: float


class Backtest(TypedDict):
    currency: str | None
    loss: BacktestLoss
    marginal_surplus: BacktestLoss
    relative_error: float
    surplus: BacktestLoss
    units: list[BacktestUnit]


class Progress(TypedDict):
    done: int
    total: int


class Failure(TypedDict):
    code: str
    detail: str


class BatchWarning(TypedDict):
    code: str
    detail: str
    periods: int
    position: int
    settlement: str


class Period(TypedDict):
    minutes: int
    start: str


class Doubt(TypedDict):
    answers: list[Answer]
    option: str
    question: str
    takes_others: bool


class Fault(TypedDict):
    detail: str
    doubt: NotRequired[Doubt]
    file: NotRequired[str]
    line: NotRequired[int]
    pointer: str


class Refusal(TypedDict):
    code: str
    detail: str
    errors: NotRequired[list[Fault]]
    settlement: NotRequired[str]


class BatchPeriod(TypedDict):
    error: Refusal | None
    is_new: bool
    period: Period | None
    position: int
    revises: str | None
    settlement: str | None
    start: str | None
    status: str


class Batch(TypedDict):
    cancelled_by: str | None
    counts: dict[str, int]
    error: Failure | None
    finished_at: str | None
    id: str
    items: list[BatchPeriod]
    market: str
    next: str | None
    progress: Progress
    status: Literal["queued", "running", "succeeded", "failed", "cancelled", "void"]
    submitted_at: str
    submitted_by: str | None
    warnings: list[BatchWarning]


class ChangeReason(TypedDict):
    code: str
    detail: str
    elements: list[str]
    periods: int


class ParticipantChange(TypedDict):
    after: str
    before: str
    change: str
    cost: AmountChange
    currency: str
    loss: AmountChange
    participant: str
    reasons: list[str]
    trm: AmountChange
    usage: AmountChange


class BatchChanges(TypedDict):
    items: list[ParticipantChange]
    left_out: int
    next: str | None
    overtaken: int
    periods: int
    reasons: list[ChangeReason]


class Bus(TypedDict):
    angle_deg: NotRequired[float | None]
    area: NotRequired[str | int | None]
    base_kv: NotRequired[float | None]
    id: str | int
    latitude: NotRequired[float | None]
    longitude: NotRequired[float | None]
    name: NotRequired[str | int | None]
    owner: NotRequired[str | int | None]
    shunt_mvar: NotRequired[float]
    shunt_mw: NotRequired[float]
    v_pu: NotRequired[float | None]
    zone: NotRequired[str | int | None]


class Branch(TypedDict):
    annual_cost: NotRequired[str | float | None]
    b_pu: NotRequired[float]
    cost_per_mwh: NotRequired[str | float | None]
    from_bus: str | int
    id: str | int
    in_service: NotRequired[bool]
    length_km: NotRequired[float | None]
    name: NotRequired[str | int | None]
    outage_probability: NotRequired[float | None]
    owner: NotRequired[str | int | None]
    owners: NotRequired[dict[str, float] | None]
    r_pu: NotRequired[float | None]
    rating_mw: NotRequired[float | None]
    shift_deg: NotRequired[float]
    tap: NotRequired[float]
    to_bus: str | int
    x_pu: NotRequired[float | None]


class Unit(TypedDict):
    bus: str | int
    id: str | int
    in_service: NotRequired[bool]
    kind: Literal["generator", "load"]
    name: NotRequired[str | int | None]
    owner: NotRequired[str | int | None]
    p_mw: float
    participant: NotRequired[str | int | None]
    q_max_mvar: NotRequired[float | None]
    q_min_mvar: NotRequired[float | None]
    q_mvar: NotRequired[float]
    sigma_mw: NotRequired[float | None]
    slack: NotRequired[bool]
    v_pu: NotRequired[float | None]


class Network(TypedDict):
    base_mva: float
    branches: list[Branch]
    buses: list[Bus]
    name: NotRequired[str | int | None]
    units: list[Unit]


class Reading(TypedDict):
    estimated: NotRequired[bool | None]
    mwh: NotRequired[float | None]
    p_mw: NotRequired[float | None]
    q_mvar: NotRequired[float | None]
    unit: str | int
    v_pu: NotRequired[float | None]


class BranchChange(TypedDict):
    annual_cost: NotRequired[str | float]
    b_pu: NotRequired[float]
    cost_per_mwh: NotRequired[str | float]
    in_service: NotRequired[bool]
    length_km: NotRequired[float]
    outage_probability: NotRequired[float]
    owner: NotRequired[str | int]
    owners: NotRequired[dict[str, float]]
    r_pu: NotRequired[float]
    rating_mw: NotRequired[float]
    shift_deg: NotRequired[float]
    tap: NotRequired[float]
    x_pu: NotRequired[float]


class UnitChange(TypedDict):
    in_service: NotRequired[bool]
    sigma_mw: NotRequired[float]
    slack: NotRequired[bool]
    v_pu: NotRequired[float]


class Contract(TypedDict):
    buyer: str | int
    id: str | int
    p_mw: float
    path: NotRequired[list[str | int] | None]
    seller: str | int


class LoadFlow(TypedDict):
    enforce_q_limits: NotRequired[bool]
    max_imbalance_mw: NotRequired[float | None]
    slack: NotRequired[Literal["single", "distributed"]]


class Flow(TypedDict):
    branch: str | int
    p_from_mw: float
    p_to_mw: float


class BatchRequest(TypedDict):
    branches: NotRequired[dict[str, BranchChange]]
    commitment: NotRequired[Literal["network", "readings"]]
    contracts: NotRequired[list[Contract]]
    draft: NotRequired[bool]
    flow_tolerance_mw: NotRequired[float]
    flows: NotRequired[list[Flow]]
    load_flow: NotRequired[LoadFlow]
    market: NotRequired[str | int]
    missing_readings: NotRequired[Literal["error", "zero", "network"]]
    network: str | Network
    owners: NotRequired[dict[str, str | int]]
    periods: list[dict[str, Any]]
    readings: NotRequired[list[Reading]]
    revise: NotRequired[bool]
    revises: NotRequired[str | int | None]
    run: NotRequired[str | int | None]
    tariff: Tariff
    units: NotRequired[dict[str, UnitChange]]


class BilledPeriod(TypedDict):
    action: Literal["billed", "reversed"]
    period: Period
    reason: Literal["new", "late", "revised", "voided"]
    revision: int
    settlement: str


class BilledPeriodPage(TypedDict):
    items: list[BilledPeriod]
    next: str | None


class Gap(TypedDict):
    end: str
    market: str | None
    start: str


BilledSpan = TypedDict("BilledSpan", {"from": str, "gaps": list[Gap], "to": str})


class Warning(TypedDict):
    code: str
    detail: str
    elements: list[str]


class Charged(TypedDict):
    cost: str
    currency: str
    day: NotRequired[str]
    end: NotRequired[str]
    estimated: NotRequired[str]
    generation_mwh: float
    load_mwh: float
    loss: str
    loss_mwh: float
    market: NotRequired[str]
    month: NotRequired[str]
    participant: str
    periods: int
    settlement: NotRequired[str]
    start: NotRequired[str]
    std_error: NotRequired[str | None]
    total: str
    trm: str
    trm_mwh: float
    usage: str
    usage_mwh: float


BillingRun = TypedDict(
    "BillingRun",
    {
        "billed_at": str,
        "billed_by": str,
        "earlier_adjustments": dict[str, str] | None,
        "from": str,
        "gaps": list[Gap],
        "id": str,
        "include_earlier": bool,
        "items": list[Charged],
        "market": str,
        "next": str | None,
        "to": str,
        "totals": dict[str, str],
        "warnings": list[Warning],
    },
)


class PeriodsByReason(TypedDict):
    late: int
    new: int
    revised: int
    voided: int


class RunDoubt(TypedDict):
    currency: str
    estimated: str
    participant: str
    std_error: str | None


BillingRunPreview = TypedDict(
    "BillingRunPreview",
    {
        "doubts": list[RunDoubt],
        "earlier_adjustments": dict[str, str],
        "fingerprint": str,
        "from": str,
        "gaps": list[Gap],
        "include_earlier": bool,
        "items": list[Charged],
        "market": str,
        "periods": PeriodsByReason,
        "to": str,
        "totals": dict[str, str],
        "warnings": list[Warning],
    },
)

BillingRunPreviewRequest = TypedDict(
    "BillingRunPreviewRequest",
    {
        "from": str,
        "include_earlier": NotRequired[bool],
        "market": NotRequired[str | int],
        "timezone": NotRequired[str | None],
        "to": str,
    },
)

BillingRunRequest = TypedDict(
    "BillingRunRequest",
    {
        "accept_gaps": NotRequired[bool],
        "fingerprint": NotRequired[str | int | None],
        "from": str,
        "include_earlier": NotRequired[bool],
        "market": NotRequired[str | int],
        "timezone": NotRequired[str | None],
        "to": str,
    },
)

BillingRunSummary = TypedDict(
    "BillingRunSummary",
    {
        "billed_at": str,
        "billed_by": str,
        "earlier_adjustments": dict[str, str] | None,
        "from": str,
        "gaps": list[Gap],
        "id": str,
        "include_earlier": bool,
        "market": str,
        "to": str,
        "warnings": list[Warning],
    },
)


class BillingRunSummaryPage(TypedDict):
    items: list[BillingRunSummary]
    next: str | None


class BranchCharges(TypedDict):
    cost: str | None
    from_bus: str
    id: str
    loss: str | None
    loss_mw: float | None
    to_bus: str
    total: str
    trm: str | None
    trm_mw: float | None
    usage: str | None
    usage_mw: float | None


class Share(TypedDict):
    cost: str | None
    loss_mw: float | None
    participant: str
    trm_mw: float | None
    usage_mw: float | None


class BranchShares(TypedDict):
    cost: str
    flow_mw: float
    from_bus: str
    id: str
    in_service: bool
    loss_mvar: float | None
    loss_mw: float
    owner: str | None
    owners: NotRequired[dict[str, float] | None]
    p_from_mw: float
    p_to_mw: float
    q_from_mvar: float | None
    q_to_mvar: float | None
    rating_mw: float | None
    shares: list[Share] | None
    to_bus: str
    trm_mw: float
    usage_mw: float


class SettlementSummary(TypedDict):
    cancelled_by: str | None
    draft: bool
    error: Failure | None
    finished_at: str | None
    id: str
    market: str
    network: str
    period: Period
    progress: Progress
    revises: str | None
    revision: int
    run: str | None
    status: Literal["queued", "running", "succeeded", "failed", "cancelled", "void"]
    submitted_at: str
    submitted_by: str | None
    superseded_by: str | None
    void_reason: str | None
    voided_at: str | None
    voided_by: str | None


class Submission(TypedDict):
    branches: NotRequired[dict[str, BranchChange]]
    commitment: NotRequired[Literal["network", "readings"]]
    contracts: NotRequired[list[Contract]]
    draft: NotRequired[bool]
    flow_tolerance_mw: NotRequired[float]
    flows: NotRequired[list[Flow]]
    load_flow: NotRequired[LoadFlow]
    market: NotRequired[str | int]
    missing_readings: NotRequired[Literal["error", "zero", "network"]]
    network: str | Network
    owners: NotRequired[dict[str, str | int]]
    period: Period
    readings: NotRequired[list[Reading]]
    revises: NotRequired[str | int | None]
    run: NotRequired[str | int | None]
    tariff: Tariff
    units: NotRequired[dict[str, UnitChange]]


class System(TypedDict):
    generation_mw: float
    islands: int
    load_mw: float
    loss_mvar: float | None
    loss_mw: float
    metered_loss_mw: NotRequired[float]
    slack_imbalance_mw: float
    unaccounted_mw: NotRequired[float]


class LossCharge(TypedDict):
    charge: str
    mvar: float | None
    mw: float
    mwh: float
    unaccounted_mw: NotRequired[float]


class EnergyCharge(TypedDict):
    charge: str
    mw: float
    mwh: float


class CostCharge(TypedDict):
    charge: str


class MoneyByCharge(TypedDict):
    cost: NotRequired[str]
    loss: NotRequired[str]
    total: str
    usage: NotRequired[str]


class Charges(TypedDict):
    cost: CostCharge
    estimated: NotRequired[MoneyByCharge]
    loss: LossCharge
    std_error: NotRequired[MoneyByCharge]
    total: str
    trm: EnergyCharge
    usage: EnergyCharge


class Unassigned(TypedDict):
    charge: str
    mw: float | None


class UnassignedByCharge(TypedDict):
    cost: Unassigned
    loss: Unassigned
    trm: Unassigned
    usage: Unassigned


class CoalitionCount(TypedDict):
    estimated: int
    valued: int


class Participant(TypedDict):
    cost: CostCharge
    estimated: NotRequired[MoneyByCharge]
    id: str
    loss: LossCharge
    std_error: NotRequired[MoneyByCharge]
    total: str
    trm: EnergyCharge
    usage: EnergyCharge


class Statement(TypedDict):
    audit: Audit
    coalitions: NotRequired[dict[str, CoalitionCount]]
    currency: str
    participants: list[Participant]
    surplus: NotRequired[EnergyCharge]
    system: System | None
    totals: Charges
    unassigned: UnassignedByCharge | None
    warnings: list[Warning]


class Bundle(TypedDict):
    engine_version: str
    format: int
    input: Submission
    network: Network
    plugins: list[Plugin]
    seed: int | None
    settlement: SettlementSummary
    statement: Statement
    tariff: Tariff


class CalendarMonth(TypedDict):
    month: str
    periods: int


class CalendarMonthPage(TypedDict):
    items: list[CalendarMonth]
    next: str | None


class CalendarPeriod(TypedDict):
    reasons: list[Warning]
    settlement: str | None
    start: str
    state: Literal["waiting", "ready", "settling", "settled", "failed", "void", "stale"]


class CalendarPeriodPage(TypedDict):
    items: list[CalendarPeriod]
    next: str | None


class Candidate(TypedDict):
    generator_share: NotRequired[float | None]
    id: NotRequired[str | int]
    method: Literal[
        "tracing",
        "pro_rata",
        "shapley",
        "aumann_shapley",
        "nucleolus",
        "conductor_renting",
        "zbus",
        "modified_zbus",
        "itl",
        "loss_factors",
        "ebe",
        "marginal_participation",
        "contract_path",
        "electrical_distance",
        "optimal_tracing",
        "contingency",
        "uncertainty",
    ]
    options: NotRequired[dict[str, Any]]


class ChangedValue(TypedDict):
    after: float
    before: float | None
    direction: str | None
    field: Literal["mwh", "p_mw", "mvarh", "q_mvar", "v_pu"]
    meter: str
    start: str


class ChargeChange(TypedDict):
    after: str
    before: str
    change: str
    charge: str
    currency: str
    participant: str


class ChargeChanges(TypedDict):
    items: list[ChargeChange]
    next: str | None
    since: str


class ChargesPage(TypedDict):
    gaps: list[Gap]
    items: list[Charged]
    next: str | None


class Checks(TypedDict):
    broker: str
    database: str
    worker: str


class Coalition(TypedDict):
    players: list[str]
    value: float


class TriedCharges(TypedDict):
    cost: CostCharge | None
    loss: LossCharge | None
    total: str | None
    trm: EnergyCharge | None
    usage: EnergyCharge | None


class Spread(TypedDict):
    highest: str
    lowest: str
    max: str
    min: str
    range: str


class Spreads(TypedDict):
    cost: Spread | None
    loss: Spread | None
    total: Spread | None
    trm: Spread | None
    usage: Spread | None


class Compared(TypedDict):
    methods: dict[str, TriedCharges | None]
    spread: Spreads


class ComparedParticipant(TypedDict):
    id: str
    methods: dict[str, TriedCharges | None]
    spread: Spreads


class Trial(TypedDict):
    charges: list[str]
    error: Failure | None
    id: str
    method: str
    tariff: Tariff
    warnings: list[Warning]


class ComparisonResult(TypedDict):
    currency: str
    methods: list[Trial]
    participants: list[ComparedParticipant]
    system: System
    totals: Compared
    warnings: list[Warning]


class Comparison(TypedDict):
    cancelled_by: str | None
    error: Failure | None
    finished_at: str | None
    id: str
    progress: Progress
    result: ComparisonResult | None
    settlement: str | None
    status: Literal["queued", "running", "succeeded", "failed", "cancelled", "void"]
    submitted_at: str
    submitted_by: str | None


class ComparisonRequest(TypedDict):
    methods: NotRequired[
        list[
            Literal[
                "tracing",
                "pro_rata",
                "shapley",
                "aumann_shapley",
                "nucleolus",
                "conductor_renting",
                "zbus",
                "modified_zbus",
                "itl",
                "loss_factors",
                "ebe",
                "marginal_participation",
                "contract_path",
                "electrical_distance",
                "optimal_tracing",
                "contingency",
                "uncertainty",
            ]
            | Candidate
        ]
        | None
    ]
    settlement: NotRequired[str | int | None]
    submission: NotRequired[Submission | None]


class Leavers(TypedDict):
    allocated: float
    excess: float
    players: list[str]
    value: float


class Core(TypedDict):
    checked: int
    complete: bool
    holds: bool | None
    most_reason_to_leave: Leavers | None


class Counts(TypedDict):
    branches: int
    buses: int
    islands: int
    units: int


class DecomposedFlow(TypedDict):
    allocated: float
    flow_mw: float
    from_bus: str
    from_zone: str | None
    id: str
    internal: float
    loop: dict[str, float]
    p_from_mw: float
    phase_shift: float
    to_bus: str
    to_zone: str | None


class DecomposedFlowPage(TypedDict):
    items: list[DecomposedFlow]
    next: str | None


class MarketPeriod(TypedDict):
    minutes: NotRequired[int]
    start: str


class MeterReading(TypedDict):
    mwh: NotRequired[float | None]
    p_mw: NotRequired[float | None]
    q_mvar: NotRequired[float | None]
    unit: str | int
    v_pu: NotRequired[float | None]


class DeliveredPeriod(TypedDict):
    period: MarketPeriod
    readings: list[MeterReading]


class Delivery(TypedDict):
    attempts: list[Attempt]
    due_at: str | None
    event: str
    id: str
    status: Literal["pending", "delivered", "failed"]
    subject_id: str


class SentMeter(TypedDict):
    direction: str | None
    meter: str
    mwh: float
    p_mw: list[float | None] | None
    periods: int


class DeliveryContent(TypedDict):
    end: str
    meters: list[SentMeter]
    starts: list[str]


class MeterShare(TypedDict):
    factor: float
    is_generator: bool
    unit: str


class MeterUnits(TypedDict):
    count: int
    items: list[MeterShare]


class PeriodStretch(TypedDict):
    end: str
    periods: int
    start: str


class WarningGroup(TypedDict):
    code: str
    detail: str
    elements: list[str]
    first_start: str
    last_start: str
    periods: int


class DeliveryOutlook(TypedDict):
    generation_mw: list[float | None]
    largest_changes: list[ChangedValue]
    load_mw: list[float | None]
    settled_at_once: list[PeriodStretch]
    stale: list[PeriodStretch]
    states: dict[str, list[PeriodStretch]]
    units: dict[str, MeterUnits]
    waiting_for: list[WarningGroup]


class DeliveryPage(TypedDict):
    items: list[Delivery]
    next: str | None


class Earning(TypedDict):
    cost: str
    currency: str
    day: NotRequired[str]
    end: NotRequired[str]
    market: NotRequired[str]
    month: NotRequired[str]
    owner: str | None
    periods: int
    settlement: NotRequired[str]
    start: NotRequired[str]
    total: str
    trm: str


class EarningPage(TypedDict):
    items: list[Earning]
    next: str | None


class EarningsPage(TypedDict):
    gaps: list[Gap]
    items: list[Earning]
    next: str | None


class Efficiency(TypedDict):
    allocated: float
    holds: bool
    value: float


Outage = TypedDict(
    "Outage", {"branch": NotRequired[str], "from": str, "to": str | None, "unit": NotRequired[str]}
)

Entry = TypedDict(
    "Entry",
    {
        "from": str,
        "id": str,
        "made_at": str,
        "made_by": str,
        "outages": list[Outage],
        "prices": dict[str, int],
        "reason": str,
        "set": dict[str, Any],
        "sets": list[str],
        "to": str | None,
    },
)


class EntryPage(TypedDict):
    items: list[Entry]
    next: str | None


class VoltageCheck(TypedDict):
    buses_agreeing: int
    buses_checked: int
    detail: str
    largest_mismatch_mva: float | None
    verdict: str


class StoredNetwork(TypedDict):
    base_mva: float
    counts: Counts
    id: str
    name: str | None
    voltage_check: VoltageCheck
    warnings: list[Warning]


TermsDifference = TypedDict(
    "TermsDifference",
    {
        "after": Any,
        "before": Any,
        "from": str,
        "overrides": str | None,
        "pointer": str,
        "to": str | None,
    },
)

EntryPreview = TypedDict(
    "EntryPreview",
    {
        "change_count": int,
        "changes": list[TermsDifference],
        "digest": str,
        "from": str,
        "made_stale": int,
        "market": str,
        "network": StoredNetwork | None,
        "outages": list[Outage],
        "prices": dict[str, int],
        "queued": int,
        "set": dict[str, Any],
        "sets": list[str],
        "to": str | None,
        "warnings": list[Warning],
    },
)

MeterRow = TypedDict(
    "MeterRow",
    {
        "area": NotRequired[str | int | None],
        "factor": NotRequired[float],
        "from": NotRequired[str | None],
        "meter": str | int,
        "to": NotRequired[str | None],
        "unit": NotRequired[str | int | None],
        "zone": NotRequired[str | int | None],
    },
)


class TermsChange(TypedDict):
    branches: NotRequired[Any]
    commitment: NotRequired[Any]
    contracts: NotRequired[Any]
    load_flow: NotRequired[Any]
    meters: NotRequired[list[MeterRow] | None]
    missing_readings: NotRequired[Literal["error", "zero", "network", "estimate"] | None]
    network: NotRequired[Any]
    owners: NotRequired[Any]
    tariff: NotRequired[Any]
    units: NotRequired[Any]


class MarketSettings(TypedDict):
    auto_settle: NotRequired[bool]
    minutes: int
    timezone: str


EntryRequest = TypedDict(
    "EntryRequest",
    {
        "from": str,
        "new_market": NotRequired[MarketSettings],
        "previewed": NotRequired[str | int | None],
        "reason": str | int,
        "set": NotRequired[TermsChange],
        "to": NotRequired[str | None],
    },
)

FactorSetAsked = TypedDict(
    "FactorSetAsked",
    {
        "billed_prices": bool,
        "by": Literal["unit", "zone"],
        "flow_model": Literal["ac", "dc"],
        "from": str | None,
        "reference": Any,
        "scale": float,
        "seasons": dict[str, list[int]],
        "timezone": str,
        "to": str | None,
    },
)


class FactorSetPeriods(TypedDict):
    failed: int
    periods: int
    succeeded: int


class SetFactor(TypedDict):
    factor: float
    factor_consuming: NotRequired[float]
    factor_generating: NotRequired[float]
    id: str
    max: float
    min: float
    mwh: float
    season: str


class FailedPeriod(TypedDict):
    code: str
    detail: str
    position: int
    start: str | None
    tariff: NotRequired[str | None]


class FactorSetResult(TypedDict):
    backtest: Backtest
    by: Literal["unit", "zone"]
    counts: FactorSetPeriods
    factors: list[SetFactor]
    failed: list[FailedPeriod]
    flow_model: Literal["ac", "dc"]
    reference: Any
    scale: float
    seasons: dict[str, list[int]]
    span: BilledSpan | None
    timezone: str
    warnings: list[Warning]


class FactorSet(TypedDict):
    asked: FactorSetAsked
    cancelled_by: str | None
    error: Failure | None
    finished_at: str | None
    id: str
    market: str
    progress: Progress
    result: FactorSetResult | None
    status: Literal["queued", "running", "succeeded", "failed", "cancelled", "void"]
    submitted_at: str
    submitted_by: str | None


FactorSetRequest = TypedDict(
    "FactorSetRequest",
    {
        "batch": NotRequired[dict[str, Any]],
        "billed_prices": NotRequired[bool],
        "by": NotRequired[Literal["unit", "zone"]],
        "flow_model": NotRequired[Literal["ac", "dc"]],
        "from": NotRequired[str],
        "market": NotRequired[str | int],
        "reference": NotRequired[Literal["slack", "load"] | dict[str, Any]],
        "scale": NotRequired[float],
        "seasons": NotRequired[dict[str, list[int]]],
        "timezone": NotRequired[str | None],
        "to": NotRequired[str],
    },
)


class FactorSetSummary(TypedDict):
    asked: FactorSetAsked
    cancelled_by: str | None
    error: Failure | None
    finished_at: str | None
    id: str
    market: str
    progress: Progress
    status: Literal["queued", "running", "succeeded", "failed", "cancelled", "void"]
    submitted_at: str
    submitted_by: str | None


class FactorSetSummaryPage(TypedDict):
    items: list[FactorSetSummary]
    next: str | None


class IndividualRationality(TypedDict):
    better_off_alone: list[str]
    checked: int
    complete: bool
    holds: bool | None


class Fairness(TypedDict):
    core: Core
    efficiency: Efficiency
    individual_rationality: IndividualRationality


class IslandGame(TypedDict):
    island: int
    samples: int
    solver: str


class Player(TypedDict):
    id: str
    island: int
    mvar: float | None
    mw: float
    stand_alone: float | None
    std_error: float
    value: float


class Game(TypedDict):
    charge: str
    coalitions: list[Coalition] | None
    error: float
    exact: bool
    fairness: Fairness | None
    islands: list[IslandGame]
    method: str
    players: list[Player]
    unit: str


class GapPage(TypedDict):
    items: list[Gap]
    next: str | None


class MapBuses(TypedDict):
    area: NotRequired[list[str | None]]
    base_kv: NotRequired[list[float | None]]
    charge_per_mwh: NotRequired[list[float | None]]
    has_coordinates: list[bool]
    id: list[str]
    loss_factor: NotRequired[list[float | None]]
    name: NotRequired[list[str | None]]
    x: list[float]
    y: list[float]
    zone: NotRequired[list[str | None]]


class MapBranches(TypedDict):
    flow_mw: NotRequired[list[float]]
    from_bus: list[int]
    id: list[str]
    in_service: list[bool]
    loss_mw: NotRequired[list[float]]
    name: NotRequired[list[str | None]]
    rating_mw: NotRequired[list[float | None]]
    to_bus: list[int]


class MapUnits(TypedDict):
    bus: list[int]
    id: list[str]
    injection_mw: NotRequired[list[float]]
    name: list[str | None]
    participant: NotRequired[list[str]]
    total: NotRequired[list[str]]


class GridMap(TypedDict):
    branches: MapBranches
    buses: MapBuses
    layout: str
    units: MapUnits


class Health(TypedDict):
    status: str


class Identity(TypedDict):
    key_id: str
    markets: list[str] | None
    participant: str | None
    role: Literal["operator", "submitter", "billing", "participant", "meter_agent"]


class InputChange(TypedDict):
    after: Any
    before: Any
    pointer: str


class InputChanges(TypedDict):
    items: list[InputChange]
    next: str | None
    since: str


class JournalEntry(TypedDict):
    account: str
    charge: Literal["loss", "usage", "trm", "cost"]
    credit: str
    currency: str
    debit: str
    month: str | None
    party: str | None


class JournalEntryPage(TypedDict):
    items: list[JournalEntry]
    next: str | None


class Key(TypedDict):
    created_at: str
    created_by: str
    id: str
    markets: list[str] | None
    name: str
    participant: str | None
    revoked_at: str | None
    revoked_by: str | None
    role: Literal["operator", "submitter", "billing", "participant", "meter_agent"]


class KeyPage(TypedDict):
    items: list[Key]
    next: str | None


class KeyRequest(TypedDict):
    markets: NotRequired[list[str | int] | None]
    name: str | int
    participant: NotRequired[str | int | None]
    role: Literal["operator", "submitter", "billing", "participant", "meter_agent"]


class LossFactor(TypedDict):
    generation_mw: float
    id: str | None
    load_mw: float
    loss_factor: float | None
    of_generation: NotRequired[float | None]
    of_load: NotRequired[float | None]
    zone: NotRequired[str | None]


class LossFactorPage(TypedDict):
    items: list[LossFactor]
    next: str | None


class Market(TypedDict):
    auto_settle: NotRequired[bool]
    id: str
    minutes: NotRequired[int]
    timezone: NotRequired[str]


class MarketPage(TypedDict):
    items: list[Market]
    next: str | None


class MarketRequest(TypedDict):
    auto_settle: NotRequired[bool]
    minutes: int
    preview: NotRequired[bool]
    timezone: str


class MeterDelivery(TypedDict):
    changed: int
    delivered_at: str
    delivered_by: str
    files: list[str]
    id: str
    new: int
    periods: int
    unchanged: int


class MeterDeliveryPage(TypedDict):
    items: list[MeterDelivery]
    next: str | None


class ScreeningWarning(TypedDict):
    code: str
    detail: str
    elements: list[str]
    period_start: str


class MeterDeliveryPreview(TypedDict):
    changed: int
    content: DeliveryContent
    digest: str
    files: list[str]
    made_stale: int
    market: str
    new: int
    periods: int
    periods_with_warnings: int
    register: DeliveryOutlook | None
    settles_at_once: bool
    unchanged: int
    understood: list[dict[str, str]]
    warning_groups: list[WarningGroup]
    warnings: list[ScreeningWarning]


class MeterDeliveryRequest(TypedDict):
    periods: list[DeliveredPeriod]


class Method(TypedDict):
    charges: list[str]
    id: str
    needs_load_flow: bool
    options: dict[str, dict[str, Any]]
    plugin: Plugin | None
    splits_by_branch: bool
    summary: str
    version: int


class MethodPage(TypedDict):
    items: list[Method]
    next: str | None


class Neighbours(TypedDict):
    last: str | None
    next: str | None
    previous: str | None


class NetworkBranchesPage(TypedDict):
    items: list[Branch]
    next: str | None


class NetworkBusesPage(TypedDict):
    items: list[Bus]
    next: str | None


class NetworkUnitsPage(TypedDict):
    items: list[Unit]
    next: str | None


NewEntry = TypedDict(
    "NewEntry",
    {
        "batch": str | None,
        "from": str,
        "id": str,
        "made_at": str,
        "made_by": str,
        "made_stale": int,
        "market": str,
        "outages": list[Outage],
        "prices": dict[str, int],
        "reason": str,
        "set": dict[str, Any],
        "sets": list[str],
        "to": str | None,
        "warnings": list[Warning],
    },
)


class NewKey(TypedDict):
    created_at: str
    created_by: str
    id: str
    key: str
    markets: list[str] | None
    name: str
    participant: str | None
    revoked_at: str | None
    revoked_by: str | None
    role: Literal["operator", "submitter", "billing", "participant", "meter_agent"]


class NewMeterDelivery(TypedDict):
    batch: str | None
    changed: int
    delivered_at: str
    delivered_by: str
    files: list[str]
    id: str
    made_stale: int
    market: str
    new: int
    periods: int
    periods_with_warnings: int
    unchanged: int
    understood: list[dict[str, str]]
    warning_groups: list[WarningGroup]
    warnings: list[ScreeningWarning]


class NewWebhook(TypedDict):
    created_at: str
    created_by: str
    events: list[str]
    id: str
    market: str | None
    removed_at: str | None
    secret: str
    url: str


class PaginationMetadata(TypedDict):
    first_page: NotRequired[int]
    last_page: NotRequired[int]
    next_page: NotRequired[int]
    page: NotRequired[int]
    previous_page: NotRequired[int]
    total: NotRequired[int]
    total_pages: NotRequired[int]


class ParticipantBill(TypedDict):
    adjustments: list[Adjustment]
    branches: list[BranchCharges]
    cost: CostCharge
    estimated: NotRequired[MoneyByCharge]
    id: str
    loss: LossCharge
    next: str | None
    std_error: NotRequired[MoneyByCharge]
    total: str
    trm: EnergyCharge
    units: list[str]
    usage: EnergyCharge


class ParticipantPage(TypedDict):
    items: list[Participant]
    next: str | None


class Problem(TypedDict):
    code: str
    detail: str
    errors: NotRequired[list[Fault]]
    gaps: NotRequired[list[Gap]]
    progress: NotRequired[Progress]
    settlement: NotRequired[str]
    status: int
    title: str
    type: str


class Readiness(TypedDict):
    checks: Checks
    status: str


class ReadingVersion(TypedDict):
    delivered_at: str
    delivered_by: str
    delivery: str
    direction: str | None
    is_latest: bool
    meter: str
    mvarh: float | None
    mwh: float | None
    p_mw: float | None
    q_mvar: float | None
    start: str
    v_pu: float | None


class ReadingVersionPage(TypedDict):
    items: list[ReadingVersion]
    next: str | None


class Register(TypedDict):
    auto_settle: bool
    id: str
    minutes: int
    queued: NotRequired[int]
    timezone: str


class StatementLine(TypedDict):
    action: Literal["billed", "reversed"]
    amount: str
    charge: Literal["loss", "usage", "trm", "cost"]
    currency: str
    kind: Literal["charge", "exemption"]
    month: str | None
    mwh: float | None
    price_per_mwh: str | None
    pricing: Literal["fixed", "by_period", "by_branch"] | None
    reason: Literal["new", "late", "revised", "voided"]


class StatementUnit(TypedDict):
    cost: str
    currency: str
    generation_mwh: float
    load_mwh: float
    loss: str
    loss_mwh: float
    periods: int
    total: str
    trm: str
    trm_mwh: float
    unit: str
    usage: str
    usage_mwh: float


class StatementAdjustment(TypedDict):
    after: str
    before: str
    billed: str | None
    causes: list[Warning]
    change: str
    currency: str
    end: str
    reason: Literal["late", "revised", "voided"]
    reversed: str | None
    start: str


class StatementEstimate(TypedDict):
    end: str
    mwh: float
    settlement: str
    start: str
    unit: str


RunStatement = TypedDict(
    "RunStatement",
    {
        "adjustments": list[StatementAdjustment],
        "billed_at": str,
        "billing_run": str,
        "charges": list[Charged],
        "doubts": list[RunDoubt],
        "estimates": list[StatementEstimate],
        "from": str,
        "gaps": list[Gap],
        "lines": list[StatementLine],
        "market": str,
        "participant": str,
        "timezone": str,
        "to": str,
        "totals": dict[str, str],
        "units": list[StatementUnit],
    },
)

SettleRequest = TypedDict(
    "SettleRequest",
    {
        "from": str,
        "include": NotRequired[list[Literal["failed", "void", "direct"]]],
        "preview": NotRequired[bool],
        "previewed": NotRequired[str | int | None],
        "run": NotRequired[str | int | None],
        "to": str,
    },
)


class SettledContract(TypedDict):
    buyer: str
    cost: CostCharge
    estimated: NotRequired[MoneyByCharge]
    id: str
    loss: LossCharge
    p_mw: float
    seller: str
    std_error: NotRequired[MoneyByCharge]
    total: str
    trm: EnergyCharge
    usage: EnergyCharge


class SettledContractPage(TypedDict):
    items: list[SettledContract]
    next: str | None


class SettledUnit(TypedDict):
    bus: str
    cost: CostCharge
    estimated: NotRequired[MoneyByCharge]
    id: str
    kind: Literal["generator", "load"]
    loss: LossCharge
    loss_factor: NotRequired[float | None]
    loss_multiplier: NotRequired[float | None]
    loss_offset_mw: NotRequired[float]
    p_mw: float
    participant: str
    q_mvar: float | None
    read_mw: float
    side: Literal["generator", "load"]
    std_error: NotRequired[MoneyByCharge]
    total: str
    trm: EnergyCharge
    usage: EnergyCharge


class SettledUnitPage(TypedDict):
    items: list[SettledUnit]
    next: str | None


class Settlement(TypedDict):
    cancelled_by: str | None
    draft: bool
    error: Failure | None
    finished_at: str | None
    id: str
    market: str
    network: str
    period: Period
    progress: Progress
    revises: str | None
    revision: int
    run: str | None
    statement: Statement | None
    status: Literal["queued", "running", "succeeded", "failed", "cancelled", "void"]
    submitted_at: str
    submitted_by: str | None
    superseded_by: str | None
    void_reason: str | None
    voided_at: str | None
    voided_by: str | None


class SettlementSummaryPage(TypedDict):
    items: list[SettlementSummary]
    next: str | None


class SolvedBranch(TypedDict):
    cost: str
    flow_mw: float
    from_bus: str
    id: str
    in_service: bool
    loss_mvar: float | None
    loss_mw: float
    owner: str | None
    owners: NotRequired[dict[str, float] | None]
    p_from_mw: float
    p_to_mw: float
    q_from_mvar: float | None
    q_to_mvar: float | None
    rating_mw: float | None
    to_bus: str
    trm_mw: float
    usage_mw: float


class SolvedBranchPage(TypedDict):
    items: list[SolvedBranch]
    next: str | None


class SolvedBus(TypedDict):
    angle_deg: float | None
    generation_mw: float
    id: str
    island: int | None
    load_mw: float
    name: str | None
    shunt_mw: float
    v_pu: float | None
    zone: str | None


class SolvedBusPage(TypedDict):
    items: list[SolvedBus]
    next: str | None


SourceEntry = TypedDict(
    "SourceEntry",
    {
        "from": str,
        "id": str,
        "made_at": str,
        "made_by": str,
        "pointers": list[str],
        "reason": str,
        "to": str | None,
    },
)


class SourceValue(TypedDict):
    delivered_at: str
    delivered_by: str
    delivery: str
    direction: str | None
    estimates: str | None
    meter: str
    mvarh: float | None
    mwh: float | None
    p_mw: float | None
    q_mvar: float | None
    start: str
    v_pu: float | None


class Sources(TypedDict):
    batch: str
    entries: list[SourceEntry]
    items: list[SourceValue]
    known_at: str
    next: str | None
    requested_by: str


class StudiedChanges(TypedDict):
    change: str
    largest: list[str]
    participants: int


class StudiedCost(TypedDict):
    charge: str


class StudiedDays(TypedDict):
    max: str
    mean: str
    min: str
    standard_deviation: str


class StudiedEnergy(TypedDict):
    charge: str
    mwh: float


class StudiedParticipant(TypedDict):
    change: str
    change_per_mwh: str | None
    change_percent: float | None
    change_standard_error: str | None
    cost: StudiedCost
    daily: StudiedDays | None
    id: str
    loss: StudiedEnergy
    mwh: float
    per_mwh: str | None
    standard_error: str | None
    total: str
    trm: StudiedEnergy
    usage: StudiedEnergy


class StudiedPeriods(TypedDict):
    failed: int
    periods: int
    sampled: int | None
    succeeded: int


class StudiedTotals(TypedDict):
    change: str
    change_per_mwh: str | None
    change_percent: float | None
    change_standard_error: str | None
    cost: StudiedCost
    generators: str
    loads: str
    loss: StudiedEnergy
    mwh: float
    per_mwh: str | None
    standard_error: str | None
    total: str
    trm: StudiedEnergy
    usage: StudiedEnergy


class StudiedTariff(TypedDict):
    id: str
    participants: list[StudiedParticipant]
    pay_less: StudiedChanges
    pay_more: StudiedChanges
    tariff: Tariff
    totals: StudiedTotals


StudyAsked = TypedDict(
    "StudyAsked",
    {
        "billed_prices": bool,
        "from": str | None,
        "tariffs": list[str],
        "timezone": str,
        "to": str | None,
    },
)


class StudyWarning(TypedDict):
    code: str
    detail: str
    start: str
    tariff: str


class StudyResult(TypedDict):
    baseline: str | None
    counts: StudiedPeriods
    currency: str
    failed: list[FailedPeriod]
    first_day: str
    last_day: str
    span: BilledSpan | None
    tariffs: list[StudiedTariff]
    timezone: str
    warnings: list[StudyWarning]


class Study(TypedDict):
    asked: StudyAsked
    cancelled_by: str | None
    error: Failure | None
    finished_at: str | None
    id: str
    market: str
    progress: Progress
    result: StudyResult | None
    status: Literal["queued", "running", "succeeded", "failed", "cancelled", "void"]
    submitted_at: str
    submitted_by: str | None


class StudyDay(TypedDict):
    change: str
    change_per_mwh: str | None
    change_percent: float | None
    cost: StudiedCost
    currency: str
    day: str
    loss: StudiedEnergy
    mwh: float
    participant: str | None
    per_mwh: str | None
    periods: int
    tariff: str
    total: str
    trm: StudiedEnergy
    usage: StudiedEnergy


class StudyDayPage(TypedDict):
    items: list[StudyDay]
    next: str | None


StudyRequest = TypedDict(
    "StudyRequest",
    {
        "batch": NotRequired[dict[str, Any]],
        "billed_prices": NotRequired[bool],
        "from": NotRequired[str],
        "market": NotRequired[str | int],
        "sample": NotRequired[int | None],
        "seed": NotRequired[int],
        "tariffs": dict[str, Tariff],
        "timezone": NotRequired[str | None],
        "to": NotRequired[str],
    },
)


class StudySummary(TypedDict):
    asked: StudyAsked
    cancelled_by: str | None
    error: Failure | None
    finished_at: str | None
    id: str
    market: str
    progress: Progress
    status: Literal["queued", "running", "succeeded", "failed", "cancelled", "void"]
    submitted_at: str
    submitted_by: str | None


class StudySummaryPage(TypedDict):
    items: list[StudySummary]
    next: str | None


class Supply(TypedDict):
    generator: str
    load: str
    p_mw: float


class SupplyPage(TypedDict):
    items: list[Supply]
    next: str | None


class Terms(TypedDict):
    branches: NotRequired[Any]
    commitment: NotRequired[Any]
    contracts: NotRequired[Any]
    entries: list[str]
    load_flow: NotRequired[Any]
    meters: NotRequired[Any]
    missing_readings: NotRequired[Any]
    network: NotRequired[Any]
    origins: dict[str, str]
    owners: NotRequired[Any]
    period: Period
    tariff: NotRequired[Any]
    units: NotRequired[Any]


class TracedFlow(TypedDict):
    branch: str
    drawn_mw: float
    participant: str
    receiving_bus: str
    sending_bus: str
    supplied_mw: float


class TracedFlowPage(TypedDict):
    items: list[TracedFlow]
    next: str | None


class Void(TypedDict):
    reason: str | int


class Webhook(TypedDict):
    created_at: str
    created_by: str
    events: list[str]
    id: str
    market: str | None
    removed_at: str | None
    url: str


class WebhookPage(TypedDict):
    items: list[Webhook]
    next: str | None


class WebhookRequest(TypedDict):
    events: NotRequired[
        list[
            Literal["settlement.finished", "batch.finished", "billing_run.created", "period.stale"]
        ]
    ]
    market: NotRequired[str | int | None]
    url: str | int


class ZonePayment(TypedDict):
    cost: str
    currency: str
    grid_zone: str | None
    loss: str
    total: str
    trm: str
    usage: str
    user_zone: str


class ZoneNet(TypedDict):
    currency: str
    net: str
    pays: str
    receives: str
    zone: str


class ZoneCompensation(TypedDict):
    gaps: list[Gap]
    items: list[ZonePayment]
    nets: list[ZoneNet]
    next: str | None


class ZonePair(TypedDict):
    cost: CostCharge
    estimated: NotRequired[MoneyByCharge]
    grid_zone: str | None
    loss: LossCharge
    std_error: NotRequired[MoneyByCharge]
    total: str
    trm: EnergyCharge
    usage: EnergyCharge
    user_zone: str


class ZonePairPage(TypedDict):
    items: list[ZonePair]
    next: str | None


class ZoneShare(TypedDict):
    branch: str
    cost: str | None
    loading: float | None
    loss: str | None
    loss_mw: float | None
    trm: str | None
    trm_mw: float | None
    usage: str | None
    usage_mw: float | None
    usage_mw_km: float | None
    user_zone: str


class ZoneSharePage(TypedDict):
    items: list[ZoneShare]
    next: str | None


class ZoneTransit(TypedDict):
    export_mw: float
    id: str
    import_mw: float
    loss_with_mw: float
    loss_without_mw: float | None
    transit_loss_mw: float | None
    transit_loss_mwh: float | None
    transit_mw: float
    transit_mwh: float


class ZoneTransitPage(TypedDict):
    items: list[ZoneTransit]
    next: str | None
