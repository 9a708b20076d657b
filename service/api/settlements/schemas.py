"""Settlements and their statements."""

from gridtally.inputs.submissions.schema import PeriodSchema
from gridtally.inputs.submissions.tariff import TariffSchema
from gridtally.methods.common.interface import CHARGES
from service.api.common.schemas import Notice, Queued
from service.api.common.shapes import (
    flag,
    many,
    mapping,
    moment,
    money,
    number,
    one,
    optional,
    shape,
    text,
    whole,
)
from service.api.methods.schemas import MethodVersion

CostCharge = shape("CostCharge", charge=money("Positive when the participant pays."))
EnergyCharge = shape("EnergyCharge", CostCharge, mw=number(), mwh=number())
LossCharge = shape(
    "LossCharge",
    EnergyCharge,
    mvar=number("Null where the method has none.", null=True),
    unaccounted_mw=optional(
        number("Only for a metered loss: the part of `mw` that is not solved.")
    ),
)
_GAME_CHARGES = ("loss", "usage", "cost")
_ByCharge = shape("MoneyByCharge", **{c: optional(money()) for c in _GAME_CHARGES}, total=money())
_CoalitionCount = shape(
    "CoalitionCount",
    valued=whole("A coalition that is sampled twice counts twice."),
    estimated=whole("Those of them for which no AC solution was found."),
)
Charges = shape(
    "Charges",
    loss=one(LossCharge),
    usage=one(EnergyCharge),
    trm=one(EnergyCharge),
    cost=one(CostCharge),
    total=money(),
    std_error=optional(
        one(_ByCharge, "A participant's standard error, of each sampled charge and of its total.")
    ),
    estimated=optional(
        one(_ByCharge, "The part of a participant's charges that rests on estimated coalitions.")
    ),
)
Participant = shape("Participant", Charges, id=text())
_Unassigned = shape("Unassigned", mw=number(null=True), charge=money())

System = shape(
    "System",
    generation_mw=number(),
    load_mw=number(),
    loss_mw=number("As solved."),
    metered_loss_mw=optional(number("Generation less load, by the readings. Old results lack it.")),
    unaccounted_mw=optional(number("The metered loss less the solved one. Old results lack it.")),
    loss_mvar=number(null=True),
    slack_imbalance_mw=number("Solved less read."),
    islands=whole(),
)
Statement = shape(
    "Statement",
    currency=text(),
    system=one(System, "Null for a participant's key, like `unassigned`.", null=True),
    totals=one(Charges),
    unassigned=one(
        shape("UnassignedByCharge", **{c: one(_Unassigned) for c in CHARGES}),
        "The part of each total that had no user under its method, and went pro rata.",
        null=True,
    ),
    surplus=optional(
        one(EnergyCharge, "What loss factors with no offsets collect beyond the loss.")
    ),
    coalitions=optional(
        mapping(one(_CoalitionCount), "By charge, for those with `unsolved` set to `estimate`.")
    ),
    participants=many(Participant),
    warnings=many(Notice),
    audit=one(
        shape(
            "Audit",
            engine_version=text(),
            input_sha256=text(),
            methods=optional(
                mapping(one(MethodVersion), "By name. Old results lack it, and are of version 1.")
            ),
            network=text(),
            seed=whole("Of the sampled games; null if nothing was sampled.", null=True),
            tariff=one(
                TariffSchema,
                "With its defaults filled in. No `quantity` means `solved` or `margin`.",
            ),
        )
    ),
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
    voided_by=text(null=True),
    void_reason=text(null=True),
)
Settlement = shape("Settlement", SettlementSummary, statement=one(Statement, null=True))
Neighbours = shape("Neighbours", **{n: text(null=True) for n in ("previous", "next", "last")})
