"""Bundles, and changes between revisions."""

from gridtally.formats.network_schema import NetworkSchema
from gridtally.formats.submission_schema import SubmissionSchema
from gridtally.formats.tariff import TariffSchema
from service.answers.settlements import SettlementSummary, Statement
from service.answers.shapes import anything, money, one, page, shape, text, whole

Bundle = shape(
    "Bundle",
    format=whole(),
    settlement=one(SettlementSummary),
    tariff=one(TariffSchema),
    seed=whole(null=True),
    engine_version=text(),
    network=one(NetworkSchema),
    input=one(SubmissionSchema),
    statement=one(Statement),
)

_ChargeChange = shape(
    "ChargeChange",
    participant=text(),
    charge=text("One of the four, or `total`."),
    currency=text(),
    before=money(),
    after=money(),
    change=money(),
)
_InputChange = shape(
    "InputChange",
    pointer=text("A table's row goes by its id: `/readings/L4/mwh`."),
    before=anything(),
    after=anything(),
)
ChargeChanges = shape("ChargeChanges", page(_ChargeChange), since=text())
InputChanges = shape("InputChanges", page(_InputChange), since=text())
