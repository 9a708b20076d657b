"""What a delivery's periods would hold if it were taken. Nothing here writes."""

from collections.abc import Sequence
from dataclasses import dataclass
from heapq import nlargest
from itertools import chain

import numpy as np
from sqlalchemy import Connection

from gridtally.arrays import FloatArray
from gridtally.inputs.tables.times.zones import HOUR
from gridtally.market import delivery_summary as summary
from gridtally.market.deliveries import Delivery
from gridtally.market.meter_values import MeterValues, latest
from gridtally.market.readings import readings_of
from gridtally.store.database import register_tables as tables
from gridtally.store.register import entries, inputs, values
from gridtally.store.register.markets import Market

MOST_CHANGES = 20


@dataclass(frozen=True, eq=False)
class Outlook:
    """Both arrays are by period of the delivery, with what earlier ones gave; NaN for nothing."""

    generation_mw: FloatArray
    load_mw: FloatArray
    changes: Sequence[summary.Change]  # the largest first
    shares: dict[str, list[summary.Share]]  # by meter


def outlook(
    connection: Connection, market: Market, delivery: Delivery, version: inputs.Version
) -> Outlook:
    """On the register at `version`, which must have been shown to take this delivery."""
    metering = entries.metering(
        connection, market.name, tables.entries.c.number <= version.last_entry
    )
    row_of = {start: row for row, start in enumerate(delivery.starts)}
    power_mw, changes = np.full((len(row_of), 2), np.nan), list[summary.Change]()
    for run in inputs.runs(delivery.starts):
        known, metered = values.known(connection, market.name, run, version.last_delivery), {}
        for start in run:
            after = sent = MeterValues.of(delivery.channels, delivery.values[row_of[start]], 0)
            if start in known:
                after, hours = latest([known[start], sent]), market.clock.length(start) / HOUR
                own = summary.largest_changes(start, hours, known[start], sent, MOST_CHANGES)
                changes = nlargest(MOST_CHANGES, chain(changes, own), key=lambda c: c.size_mwh)
            if meters := metering.at(start).meters:
                metered[start] = after, meters
        for start, readings in readings_of(metered, market.clock).items():
            power_mw[row_of[start]] = list(summary.generation_and_load_mw(readings))
    return Outlook(power_mw[:, 0], power_mw[:, 1], changes, summary.shares_of(delivery, metering))
