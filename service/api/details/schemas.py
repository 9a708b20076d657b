"""The tables that explain a statement."""

from gridtally.billing.explain import ADJUSTMENTS
from gridtally.methods.common.interface import CHARGES
from service.api.common.shapes import (
    flag,
    many,
    mapping,
    money,
    next_cursor,
    number,
    optional,
    shape,
    text,
    whole,
)
from service.api.settlements.schemas import Participant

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
    loss_factor=optional(number("Only under `loss_factors`, like the next two.", null=True)),
    loss_offset_mw=optional(number("Its loss beyond that factor × its injection.")),
    loss_multiplier=optional(number("1 − its loss ÷ its injection.", null=True)),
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
    owners=optional(
        mapping(number(), "Only on a grid with joint owners: their shares.", null=True)
    ),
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
_AMOUNTS = (*CHARGES, "total")
ParticipantBill = shape(
    "ParticipantBill",
    Participant,
    units=many(text()),
    branches=many(
        shape(
            "BranchCharges",
            _Split,
            id=text(),
            from_bus=text(),
            to_bus=text(),
            **{name: money(null=name != "total") for name in _AMOUNTS},
        ),
        "Largest first. With `adjustments`, they add up to the bill.",
    ),
    next=next_cursor(),
    adjustments=many(
        shape("Adjustment", reason=text(enum=list(ADJUSTMENTS)), **{n: money() for n in _AMOUNTS})
    ),
)
Supply = shape("Supply", generator=text(), load=text(), p_mw=number("As it arrives at the load."))
TracedFlow = shape(
    "TracedFlow",
    branch=text(),
    participant=text(),
    sending_bus=text(),
    receiving_bus=text(),
    supplied_mw=number("Of the flow at the sending end: what its generator side supplies."),
    drawn_mw=number("Of that same flow: what goes to its load side."),
)

SettledContract = shape("SettledContract", Participant, seller=text(), buyer=text(), p_mw=number())
LossFactor = shape(
    "LossFactor",
    id=text("Of the bus or the zone; null for the buses that have no zone.", null=True),
    zone=optional(text("By bus only.", null=True)),
    loss_factor=number("MW per MW injected. A zone's is the mean by MW of its units'.", null=True),
    of_generation=optional(number("By zone only: the mean over its generator side.", null=True)),
    of_load=optional(number("By zone only: the mean over its load side.", null=True)),
    generation_mw=number(),
    load_mw=number(),
)
