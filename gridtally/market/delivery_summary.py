"""A delivery in figures that a person can check: its meters, and what it changes most."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from gridtally.arrays import FloatArray
from gridtally.inputs.tables.readings.rows import Channel
from gridtally.inputs.tables.times.zones import HOUR
from gridtally.market.clock import Clock
from gridtally.market.deliveries import Delivery
from gridtally.market.meter_values import ChannelList, MeterValues, compare
from gridtally.market.readings import Readings
from gridtally.market.terms import StandingData


class Share(NamedTuple):
    """A unit that a meter counts for."""

    unit: str
    is_generator: bool
    factor: float


class Change(NamedTuple):
    """`before` is in the channel's unit; None if it was a net value and is now one direction's,
    or the other way round."""

    size_mwh: float  # what changes are ranked by
    start: int
    channel: Channel
    before: float | None
    after: float


@dataclass(frozen=True, eq=False)
class Metered:
    """A delivery's active power, as it was sent."""

    channels: list[Channel]
    hours: FloatArray  # by period
    p_mw: FloatArray  # (periods, channels); NaN where there is none

    @classmethod
    def of(cls, delivery: Delivery, clock: Clock) -> "Metered":
        channels = [c for c in delivery.channels.channels if c.role == "active"]
        hours = clock.intervals(delivery.starts).seconds / HOUR
        p_mw = delivery.values[:, delivery.channels.is_active]
        p_mw[:, np.array([c.is_energy for c in channels], bool)] /= hours[:, None]
        return cls(channels, hours, p_mw)

    @property
    def mwh(self) -> FloatArray:
        return self.hours @ np.nan_to_num(self.p_mw)


def shares_of(delivery: Delivery, metering: StandingData) -> dict[str, list[Share]]:
    """By meter: what it counts for in any of the delivery's periods."""
    found: dict[str, dict[Share, None]] = defaultdict(dict)
    sent, starts_of = {c.meter for c in delivery.channels.channels}, defaultdict(list)
    for start in delivery.starts:
        if meters := metering.at(start).meters:
            starts_of[meters].append(start)
    for meters, starts in starts_of.items():
        units = meters.network.units
        direct = (sent & meters.unit_ids.ids) - meters.listed.ids
        links = [(name, units.row_of[name], 1.0) for name in direct] + [
            (link.meter, link.unit, link.weight)
            for link in meters.links
            if link.weight and link.meter in sent
            if link.span.start <= starts[-1] and starts[0] < link.span.end
        ]
        for meter, row, factor in links:
            found[meter][Share(str(units.id[row]), bool(units.is_generator[row]), factor)] = None
    return {meter: list(shares) for meter, shares in found.items()}


def generation_and_load_mw(readings: Readings) -> Iterator[float]:
    """Each is NaN if no unit of its kind has a reading."""
    for kind in (readings.units.is_generator, ~readings.units.is_generator):
        read = readings.p_mw[kind & readings.is_read]
        yield float(read.sum()) if len(read) else np.nan


def largest_changes(
    start: int, hours: float, known: MeterValues, sent: MeterValues, most: int
) -> Iterable[Change]:
    """Of one period."""
    changed = np.flatnonzero(compare(known, sent).changed)
    if not len(changed):
        return
    other_kind, is_energy = _other_kind(sent.channels)
    before = known.on(sent.channels)
    converted = known.on(other_kind) * np.where(is_energy, hours, 1 / hours)
    before = np.where(np.isnan(before), converted, before)
    size_mwh = np.abs(sent.values - np.nan_to_num(before)) * np.where(is_energy, 1, hours)
    for at in changed[np.argsort(-size_mwh[changed], kind="stable")[:most]].tolist():
        was = None if np.isnan(before[at]) else float(before[at])
        channel = sent.channels.channels[at]
        yield Change(float(size_mwh[at]), start, channel, was, float(sent.values[at]))


@lru_cache(maxsize=4)
def _other_kind(channels: ChannelList) -> tuple[ChannelList, list[bool]]:
    """Power for energy and energy for power; and which of the given ones are energy."""
    turned = tuple(c._replace(is_energy=not c.is_energy) for c in channels.channels)
    return ChannelList(turned), [channel.is_energy for channel in channels.channels]
