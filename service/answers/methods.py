"""Methods, their games, and comparisons of them."""

from marshmallow import fields

from gridtally.formats.tariff import TariffSchema
from gridtally.methods.method import CHARGES
from service.answers.common import Failure, Notice, Queued
from service.answers.settlements import CostCharge, EnergyCharge, LossCharge, System
from service.answers.shapes import flag, many, mapping, money, number, one, shape, text, whole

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
    fairness=one(_Fairness, "Null for a participant's key.", null=True),
    coalitions=many(_Coalition, "Null beyond 12 players.", null=True),
)

Method = shape(
    "Method",
    id=text(),
    summary=text(),
    charges=many(text()),
    splits_by_branch=flag(),
    needs_load_flow=flag("False if it works on measured flows."),
    options=mapping(fields.Dict(), "Each option's JSON Schema, by name."),
)

_Tried = shape(
    "TriedCharges",
    loss=one(LossCharge, null=True),
    usage=one(EnergyCharge, null=True),
    trm=one(EnergyCharge, null=True),
    cost=one(CostCharge, null=True),
    total=money("With the tariff's own method for the charges that are null here.", null=True),
)
_Spread = shape("Spread", min=money(), max=money(), range=money(), lowest=text(), highest=text())
_Compared = shape(
    "Compared",
    methods=mapping(one(_Tried, null=True), "By the method's `id`; null where it failed."),
    spread=one(shape("Spreads", **{n: one(_Spread, null=True) for n in (*CHARGES, "total")})),
)
_Trial = shape(
    "Trial",
    id=text(),
    method=text(),
    charges=many(text(), "Those that it serves."),
    error=one(Failure, null=True),
    warnings=many(Notice),
    tariff=one(TariffSchema, "Settle with this to get the same figures."),
)
_Result = shape(
    "ComparisonResult",
    currency=text(),
    system=one(System),
    methods=many(_Trial),
    totals=one(_Compared),
    participants=many(shape("ComparedParticipant", _Compared, id=text())),
    warnings=many(Notice),
)
Comparison = shape("Comparison", Queued, settlement=text(null=True), result=one(_Result, null=True))
