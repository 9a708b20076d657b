"""What looks wrong in a period's readings. It takes no load flow of the period, so it is quick."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from functools import lru_cache

import numpy as np

from gridtally.arrays import FloatArray
from gridtally.diagnostics import Notice, SettlementError
from gridtally.grid.flow.load_flow import LoadFlowOptions, solve_load_flow
from gridtally.grid.model.checks import load_flow_errors
from gridtally.grid.model.network import NEGLIGIBLE_MW, Network
from gridtally.inputs.tables.companions.meters import Meters
from gridtally.inputs.tables.readings.rows import Channel
from gridtally.market.clock import Clock
from gridtally.market.period_input import PeriodInput, Resolver
from gridtally.market.readings import Readings

USUAL_PERIODS = 24  # a unit's usual power is its median in those of so many that are settled
TIMES_USUAL = 100  # kWh taken for MWh is a thousand times, also of a value well below the usual
STUCK_HOURS = 6  # and at least as many periods
SET_POINT_DECIMALS = 1  # of a MW
OWN_USE_OF_POWER = 0.05  # what a generator that stands still may draw
LOSS_MARGIN_OF_LOAD = 0.05
ROUNDING_OF_LOAD = 1e-4


def looked_back_on(clock: Clock, first: int) -> list[int]:
    """The periods before `first` that screening from there on compares with."""
    return clock.before(first, max(USUAL_PERIODS, _stuck_periods(clock)))


class Screen:
    """For periods that lie close together, from `first` on."""

    def __init__(self, resolver: Resolver, first: int, settled: Collection[int]) -> None:
        self._resolver, earlier = resolver, looked_back_on(resolver.clock, first)
        resolver.values(earlier)
        trusted = [start for start in earlier[:USUAL_PERIODS] if start in settled]
        self._trusted = list(filter(None, map(resolver.readings(trusted).get, trusted)))
        self._most_mw: dict[Network, FloatArray] = {}

    def warnings(self, period: PeriodInput) -> list[Notice]:
        readings, meters = period.delivered, period.terms.meters
        if readings is None or meters is None or not readings.is_read.any():
            return []
        network = meters.network
        balance = None if period.unread.any() else _Balance(network, readings)
        return [
            *self._unread(period, network, readings),
            *_wrong_signs(readings, balance),
            *self._too_large(network, readings),
            *self._stuck(period.start, meters, readings.hours),
            *(balance.warnings() if balance else ()),
        ]

    def _unread(
        self, period: PeriodInput, network: Network, readings: Readings
    ) -> Iterator[Notice]:
        """Where a missing reading has a stand-in, the period is ready before the last one comes.

        A file may leave out the generators that stand still, so only the balance tells of those.
        """
        stand_in, units = period.terms.missing_readings, network.units
        if stand_in not in ("zero", "network") or not period.unread.any():
            return
        p_mw = np.where(period.unread, units.p_mw * (stand_in == "network"), readings.p_mw)
        filled = replace(readings, active=p_mw, is_energy=np.zeros(len(units), bool))
        awaited, balance = period.unread, _Balance(network, filled)
        if any(balance.warnings()):
            why = f"{balance.shown}, so a reading seems wrong or yet to come"
        else:
            why = "Readings seem yet to come"
            before = self._resolver.clock.before(period.start, 1)
            lately = filter(None, [*self._trusted, self._resolver.readings(before)[before[0]]])
            drew = [np.abs(r.p_mw) > 0 for r in lately if r.units.row_of == units.row_of]
            awaited = awaited & ~units.is_generator & np.any(drew, axis=0)
        if awaited.any():
            value = "zero" if stand_in == "zero" else "their power in the network"
            detail = f"{why}. These have none, and would be settled at {value}"
            yield Notice.about("unread_units", detail, units.id[awaited])

    def _too_large(self, network: Network, readings: Readings) -> Iterator[Notice]:
        if network not in self._most_mw:
            self._most_mw[network] = _most_plausible_mw(network, self._trusted)
        if (large := np.abs(readings.p_mw) > self._most_mw[network]).any():
            detail = f"Check for kWh in place of MWh. Over {TIMES_USUAL} times the usual power"
            yield Notice.about("unusual_size", detail, network.units.id[large])

    def _stuck(self, start: int, meters: Meters, hours: float) -> Iterator[Notice]:
        clock, own = self._resolver.clock, self._resolver.values([start])[start]
        assert own is not None
        same = own.channels.is_active & (np.abs(own.values) > 0)
        for _ in range(_stuck_periods(clock) - 1):
            start = clock.holding(start - 1)[0]
            earlier = self._resolver.values([start])[start]
            if (
                earlier is None
                or not (same := same & (earlier.on(own.channels) == own.values)).any()
            ):
                return
        for place in np.flatnonzero(same).tolist():
            channel, value = own.channels.channels[place], float(own.values[place])
            same[place] = not _is_scheduled(meters, channel, value / hours**channel.is_energy)
        if same.any():
            detail = f"The value has been the same for {_stuck_periods(clock)} periods in"
            yield Notice.about("stuck_meter", detail, own.channels.meters(same))


class _Balance:
    """Generation less load, beside the loss of the network's own case at that load."""

    def __init__(self, network: Network, readings: Readings) -> None:
        self.injection_mw = np.where(readings.is_read, readings.p_mw, 0) * network.units.sign
        self.loss_mw = float(self.injection_mw.sum())
        self.load_mw = float(np.maximum(-self.injection_mw, 0).sum())
        self.model_mw = _loss_per_load_squared(network) * self.load_mw**2

    @property
    def shown(self) -> str:
        return f"The meters show a loss of {self.loss_mw:z.3f} MW"

    def warnings(self) -> Iterator[Notice]:
        cure = "Look for a reading that is wrong, in the wrong unit or of the wrong sign."
        margin_mw = max(LOSS_MARGIN_OF_LOAD * self.load_mw, self.model_mw)
        if self.loss_mw < -ROUNDING_OF_LOAD * self.load_mw - NEGLIGIBLE_MW:
            yield Notice("negative_loss", f"{self.shown}, which no grid has. {cure}")
        elif abs(self.loss_mw - self.model_mw) > margin_mw + NEGLIGIBLE_MW:
            expected = f"where the network would lose about {self.model_mw:.3g} MW"
            yield Notice("unusual_loss", f"{self.shown}, {expected}. {cure}")


def _wrong_signs(readings: Readings, balance: _Balance | None) -> Iterator[Notice]:
    """Storage runs both ways, so a period that balances better as it is vouches for a sign."""
    units = readings.units
    allowed_mw = OWN_USE_OF_POWER * units.p_mw * units.is_generator + NEGLIGIBLE_MW
    suspect = (readings.p_mw < -allowed_mw) & (units.p_mw >= 0)
    if balance and suspect.any():
        excess_mw = balance.loss_mw - balance.model_mw
        all_turned_mw = excess_mw - 2 * balance.injection_mw[suspect].sum()
        if abs(all_turned_mw) >= abs(excess_mw):
            suspect &= np.abs(excess_mw - 2 * balance.injection_mw) < abs(excess_mw)
    if suspect.any():
        detail = "A load is positive when it draws, and a generator when it gives. Negative"
        yield Notice.about("wrong_sign", detail, units.id[suspect])


def _most_plausible_mw(network: Network, trusted: Sequence[Readings]) -> FloatArray:
    """By unit. Twice the network's own power is never too much, as for the sun at dawn."""
    units = network.units
    nominal_mw = np.abs(units.p_mw)
    usual_mw = nominal_mw
    if earlier := [np.abs(each.p_mw) for each in trusted if each.units.row_of == units.row_of]:
        in_order = np.sort(np.nan_to_num(earlier), axis=0)[::-1]
        running = np.count_nonzero(in_order >= NEGLIGIBLE_MW, axis=0)
        median_mw = np.where(running, in_order[running // 2, np.arange(len(units))], 0)
        usual_mw = np.where(median_mw > 0, median_mw, nominal_mw)
    return np.where(usual_mw > 0, np.maximum(TIMES_USUAL * usual_mw, 2 * nominal_mw), np.inf)


def _is_scheduled(meters: Meters, channel: Channel, p_mw: float) -> bool:
    """A unit at the network's own power follows a flat schedule, and so does a generator at a
    round figure: plants are dispatched to set points such as 231.7 MW, and hold them for hours."""
    units = meters.network.units
    rows = units.rows_of(meters.units_of.get(channel.meter) or [channel.meter])
    p_mw = round(p_mw, 6)
    is_round = p_mw == round(p_mw, SET_POINT_DECIMALS)
    return any(
        row < 0 or p_mw == units.p_mw[row] or (units.is_generator[row] and is_round)
        for row in rows.tolist()
    )


def _stuck_periods(clock: Clock) -> int:
    return max(STUCK_HOURS, STUCK_HOURS * 60 // clock.minutes)


@lru_cache(maxsize=8)
def _loss_per_load_squared(network: Network) -> float:
    """0 where its own case does not solve, which leaves the margin alone to go by."""
    running = network.running()
    load_mw = np.maximum(-running.units.injection_mw, 0).sum()
    if not load_mw > 0 or any(load_flow_errors(running)):
        return 0.0
    try:
        return solve_load_flow(running, LoadFlowOptions()).loss_mw / float(load_mw) ** 2
    except SettlementError:
        return 0.0
