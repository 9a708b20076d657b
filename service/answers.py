"""The shapes of the API's answers, for OpenAPI. Tests hold every real answer to them."""

from functools import partial
from typing import Any

from marshmallow import Schema, fields

from gridtally.billing.explain import ADJUSTMENTS
from gridtally.formats.submission_schema import PeriodSchema
from gridtally.formats.tariff import TariffSchema
from gridtally.store.tables import Status


def _field(kind: Any, about: str = "", *, null: bool = False, **spec: Any) -> Any:
    metadata = spec | ({"description": about} if about else {})
    return kind(required=True, allow_none=null, metadata=metadata)


text = partial(_field, fields.String)
number = partial(_field, fields.Float)
whole = partial(_field, fields.Integer)
flag = partial(_field, fields.Boolean)
money = partial(text, pattern=r"^-?[0-9]+(\.[0-9]+)?$")
moment = partial(text, format="date-time")


def one(schema: Any, about: str = "", *, null: bool = False) -> Any:
    return _field(partial(fields.Nested, schema), about, null=null)


def many(item: Any, about: str = "", *, null: bool = False) -> Any:
    inner = item if isinstance(item, fields.Field) else fields.Nested(item)
    return _field(partial(fields.List, inner), about, null=null)


class Answer(Schema):
    class Meta:
        unknown = "include"  # later releases may add fields


def shape(name: str, base: type[Schema] = Answer, /, **members: Any) -> type[Schema]:
    return base.from_dict(members, name=name)


def following() -> Any:
    return text("The `cursor` of the next page, or null on the last.", null=True)


def page(item: type[Schema]) -> type[Schema]:
    return shape(f"{item.__name__}Page", items=many(item), next=following())


Problem = shape(
    "Problem",
    type=text(),
    title=text(),
    status=whole(),
    code=text("Stable: programs may act on it."),
    detail=text(),
    errors=fields.List(
        fields.Nested(shape("Fault", pointer=text("A JSON Pointer."), detail=text())),
        metadata={"description": "With a 422: every fault, up to 100."},
    ),
    settlement=fields.String(metadata={"description": "With a 409: the one in the way."}),
)
Notice = shape("Warning", code=text(), detail=text(), elements=many(text(), "Up to 200 ids."))
Failure = shape("Failure", code=text(), detail=text())

_Cost = shape("CostCharge", charge=money("Positive when the participant pays."))
_Energy = shape("EnergyCharge", _Cost, mw=number(), mwh=number())
_Loss = shape("LossCharge", _Energy, mvar=number("Null where the method has none.", null=True))
Charges = shape(
    "Charges", loss=one(_Loss), usage=one(_Energy), trm=one(_Energy), cost=one(_Cost), total=money()
)
Participant = shape("Participant", Charges, id=text())
_Unassigned = shape("Unassigned", mw=number(null=True), charge=money())

Statement = shape(
    "Statement",
    currency=text(),
    system=one(
        shape(
            "System",
            generation_mw=number(),
            load_mw=number(),
            loss_mw=number(),
            loss_mvar=number(null=True),
            slack_imbalance_mw=number("Solved less read."),
            islands=whole(),
        )
    ),
    totals=one(Charges),
    unassigned=one(
        shape(
            "UnassignedByCharge", **{c: one(_Unassigned) for c in ("loss", "usage", "trm", "cost")}
        ),
        "The part of each total that had no user under its method, and went pro rata.",
    ),
    participants=many(Participant),
    warnings=many(Notice),
    audit=one(
        shape(
            "Audit",
            engine_version=text(),
            input_sha256=text(),
            network=text(),
            seed=whole("Of the sampled games; null if nothing was sampled.", null=True),
            tariff=one(TariffSchema, "With every default filled in."),
        )
    ),
)

Queued = shape(
    "Queued",
    id=text(),
    status=text(enum=[status.value for status in Status]),
    progress=one(shape("Progress", done=whole(), total=whole())),
    error=one(Failure, null=True),
    submitted_at=moment(),
    finished_at=moment(null=True),
)
SettlementSummary = shape(
    "SettlementSummary",
    Queued,
    market=text(),
    period=one(PeriodSchema),
    network=text(),
    draft=flag(),
    revision=whole(),
    run=text(null=True),
    revises=text(null=True),
    superseded_by=text("The succeeded revision that replaced this one.", null=True),
    voided_at=moment(null=True),
    void_reason=text(null=True),
)
Settlement = shape("Settlement", SettlementSummary, statement=one(Statement, null=True))

StoredNetwork = shape(
    "StoredNetwork",
    id=text("A hash of the content."),
    name=text(null=True),
    base_mva=number(),
    counts=one(shape("Counts", **{n: whole() for n in ("buses", "branches", "units", "islands")})),
    warnings=many(Notice),
)

SettledUnit = shape(
    "SettledUnit",
    Participant,
    participant=text(),
    kind=text(enum=["generator", "load"]),
    side=text("Follows its power in the period.", enum=["generator", "load"]),
    bus=text(),
    read_mw=number(),
    p_mw=number("As solved, with the sign of its kind."),
    q_mvar=number(null=True),
)
SolvedBus = shape(
    "SolvedBus",
    id=text(),
    name=text(null=True),
    zone=text(null=True),
    island=whole("Null for a bus that no unit is joined to.", null=True),
    v_pu=number(null=True),
    angle_deg=number(null=True),
    generation_mw=number(),
    load_mw=number(),
    shunt_mw=number(),
)
SolvedBranch = shape(
    "SolvedBranch",
    id=text(),
    from_bus=text(),
    to_bus=text(),
    in_service=flag(),
    owner=text(null=True),
    p_from_mw=number("Into the branch."),
    q_from_mvar=number(null=True),
    p_to_mw=number("Into the branch."),
    q_to_mvar=number(null=True),
    flow_mw=number("At the sending end."),
    rating_mw=number(null=True),
    loss_mw=number(),
    loss_mvar=number(null=True),
    usage_mw=number("The flow as the usage charge measures it."),
    trm_mw=number("The margin."),
    cost=money(),
)
_Split = shape(
    "Split", loss_mw=number(null=True), usage_mw=number(null=True), trm_mw=number(null=True)
)
BranchShares = shape(
    "BranchShares",
    SolvedBranch,
    shares=many(
        shape("Share", _Split, participant=text(), cost=money("Before exemptions.", null=True)),
        "A figure is null where its method has no split by branch, and the list where none has.",
        null=True,
    ),
)
_AMOUNTS = ("loss", "usage", "trm", "cost", "total")
ParticipantBill = shape(
    "ParticipantBill",
    Participant,
    units=many(text()),
    branches=many(
        shape("BranchCharges", _Split, id=text(), **{name: money() for name in _AMOUNTS}),
        "Largest first. With `adjustments`, they add up to the bill.",
    ),
    next=following(),
    adjustments=many(
        shape("Adjustment", reason=text(enum=list(ADJUSTMENTS)), **{n: money() for n in _AMOUNTS})
    ),
)
Supply = shape("Supply", generator=text(), load=text(), p_mw=number("As it arrives at the load."))

_Verdict = shape(
    "Verdict",
    holds=flag("Null where no breach was found, but not every coalition was checked.", null=True),
    complete=flag("Whether every coalition was checked."),
    checked=whole(),
)
_Coalition = shape("Coalition", players=many(text()), value=number("What it is worth alone."))
_Fairness = shape(
    "Fairness",
    efficiency=one(shape("Efficiency", holds=flag(), value=number(), allocated=number())),
    individual_rationality=one(
        shape("IndividualRationality", _Verdict, better_off_alone=many(text()))
    ),
    core=one(
        shape(
            "Core",
            _Verdict,
            most_reason_to_leave=one(
                shape("Leavers", _Coalition, allocated=number(), excess=number()),
                "The coalition whose `allocated` is furthest above its `value`.",
                null=True,
            ),
        )
    ),
)
Game = shape(
    "Game",
    charge=text(),
    method=text(),
    unit=text("Of every value. Cost is per hour, before any revenue requirement."),
    exact=flag("False if any island's game was sampled."),
    error=number("The summed standard errors over the summed absolute values."),
    islands=many(shape("IslandGame", island=whole(), solver=text(), samples=whole())),
    players=many(
        shape(
            "Player",
            id=text(),
            island=whole(),
            mw=number("Its load."),
            value=number(),
            std_error=number(),
            stand_alone=number("What it is worth alone, if that was checked.", null=True),
            mvar=number("Its reactive loss.", null=True),
        )
    ),
    fairness=one(_Fairness),
    coalitions=many(_Coalition, "Null beyond 12 players.", null=True),
)

Method = shape(
    "Method",
    id=text(),
    summary=text(),
    charges=many(text()),
    splits_by_branch=flag(),
    needs_load_flow=flag("False if it works on measured flows."),
    options=_field(fields.Dict, "Each option's JSON Schema, by name."),
)
Health = shape("Health", status=text())
Readiness = shape(
    "Readiness", Health, checks=one(shape("Checks", database=text(), broker=text(), worker=text()))
)
