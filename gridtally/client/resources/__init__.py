# Written by `make openapi` from openapi.yaml. Do not edit.

from gridtally.client.resources.audit import Audit
from gridtally.client.resources.batches import Batches
from gridtally.client.resources.billing_runs import BillingRuns
from gridtally.client.resources.charges import Charges
from gridtally.client.resources.comparisons import Comparisons
from gridtally.client.resources.entries import Entries
from gridtally.client.resources.explanations import Explanations
from gridtally.client.resources.factor_sets import FactorSets
from gridtally.client.resources.games import Games
from gridtally.client.resources.health import Health
from gridtally.client.resources.keys import Keys
from gridtally.client.resources.maps import Maps
from gridtally.client.resources.markets import Markets
from gridtally.client.resources.methods import Methods
from gridtally.client.resources.metrics import Metrics
from gridtally.client.resources.networks import Networks
from gridtally.client.resources.periods import Periods
from gridtally.client.resources.readings import Readings
from gridtally.client.resources.settlements import Settlements
from gridtally.client.resources.sources import Sources
from gridtally.client.resources.statement_archives import StatementArchives
from gridtally.client.resources.studies import Studies
from gridtally.client.resources.webhooks import Webhooks
from gridtally.client.resources.zones import Zones


class Client(
    Audit,
    Batches,
    BillingRuns,
    Charges,
    Comparisons,
    Entries,
    Explanations,
    FactorSets,
    Games,
    Health,
    Keys,
    Maps,
    Markets,
    Methods,
    Metrics,
    Networks,
    Periods,
    Readings,
    Settlements,
    Sources,
    StatementArchives,
    Studies,
    Webhooks,
    Zones,
):
    """`Client(url, key)` has a method for each operation of the API."""
