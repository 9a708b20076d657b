"""From meters to units: a unit's reading is the sum of its meters, each times its factor."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy import sparse

from gridtally.arrays import BoolArray, FloatArray, IntArray, TextArray, scatter
from gridtally.inputs.decoding.bulk import in_bulk
from gridtally.inputs.tables.companions.meters import Link, Meters
from gridtally.inputs.tables.parsing.cells import refuse, require_room_for_values
from gridtally.inputs.tables.readings.directions import require_one_netting, require_unsigned
from gridtally.inputs.tables.readings.rows import Role
from gridtally.inputs.tables.readings.series import Series, tidied
from gridtally.inputs.tables.times.intervals import Intervals


@dataclass(frozen=True, eq=False)
class UnitReadings:
    """Each array is (periods, units), with NaN where there is no reading."""

    periods: Intervals | None  # None for the one period of a table with no times
    unit: TextArray
    is_energy: BoolArray  # by unit: whether `active` is in MWh, and not in MW
    active: FloatArray
    q_mvar: FloatArray | None
    v_pu: FloatArray | None


class _Term(NamedTuple):
    link: Link
    channel: int  # -1 for a meter that no file has
    weight: float
    way: int  # a unit may be read by its own id, plainly or netted, or by its listed meters


_LISTED, _PLAIN, _NETTED = range(3)
_BLOCK_VALUES = 100_000


@in_bulk()
def unit_readings(series: Series, meters: Meters) -> UnitReadings:
    units = meters.network.units
    terms = {role: _terms(series, meters, role) for role in ("active", "reactive", "voltage")}
    _require_sound_directions(series, meters, terms["active"])
    _require_a_unit_for_every_value(series, meters)
    used = np.array(
        list(dict.fromkeys(t.link.unit for own in terms.values() for t in own)), np.int64
    )
    require_room_for_values(len(series.intervals), len(used))
    is_energy = np.zeros(len(units), bool)
    is_energy[
        [
            t.link.unit
            for t in terms["active"]
            if t.channel >= 0 and series.channels[t.channel].is_energy
        ]
    ] = True

    def summed(role: Role, as_energy: BoolArray) -> FloatArray | None:
        return _sums(series, meters, terms[role], used, as_energy) if terms[role] else None

    active, never = summed("active", is_energy), np.zeros_like(is_energy)
    if active is None:
        refuse(None, "The tables hold no active power or energy of any unit. Add a column of that.")
    periods = series.intervals if series.has_times else None
    return UnitReadings(
        periods,
        units.id[used],
        is_energy[used],
        active,
        summed("reactive", never),
        summed("voltage", never),
    )


def _terms(series: Series, meters: Meters, role: str) -> list[_Term]:
    units, own, elsewhere = meters.network.units, defaultdict(list), set()
    for number, channel in enumerate(series.channels):
        if channel.role == role:
            own[channel.meter].append(number)
        else:
            elsewhere.add(channel.meter)
    if not own:
        return []
    active = {channel.meter for channel in series.channels if channel.role == "active"}
    direct = [Link(name, units.row_of[name], 1.0) for name in own if name not in meters.listed.ids]
    terms, sign = [], units.sign
    for listed, link in (
        *((True, link) for link in meters.links),
        *((False, link) for link in direct),
    ):
        for number in own.get(link.meter, ()):
            direction = series.channels[number].direction
            weight = {None: 1.0, "export": sign[link.unit], "import": -sign[link.unit]}[direction]
            way = _LISTED if listed else _NETTED if direction else _PLAIN
            terms.append(
                _Term(link, number, 1.0 if role == "voltage" else link.weight * weight, way)
            )
        # A meter with no values of this kind leaves its unit without, unless it measures another.
        lacks = (
            link.meter not in elsewhere
            if role == "active"
            else role == "reactive" and link.meter in active
        )
        if link.meter not in own and lacks:
            terms.append(_Term(link, -1, 1.0, _LISTED))
    return terms


def _sums(
    series: Series, meters: Meters, terms: Sequence[_Term], used: IntArray, as_energy: BoolArray
) -> FloatArray:
    column_of = np.zeros(len(as_energy), np.int64)
    column_of[used] = np.arange(len(used))
    sums = np.full((len(series.intervals), len(used)), np.nan)
    starts = series.intervals.start
    bounds = sorted({bound for term in terms for bound in term.link.span})
    if len(bounds) > 2 and not series.has_times:
        refuse(None, "Some meters count only for a time, so the readings need times. Add them.")
    cuts = np.unique(np.searchsorted(starts, bounds))
    for first, last in pairwise(cuts.tolist()):
        holding = [term for term in terms if term.link.span.holds(starts[first])]
        for way in {term.way for term in holding}:
            adder = _Adder.of(
                series, [term for term in holding if term.way == way], column_of, as_energy
            )
            step = _BLOCK_VALUES // len(adder.channel) + 1
            for rows in (slice(at, min(at + step, last)) for at in range(first, last, step)):
                part = adder.sums(series, rows)
                if (twice := ~np.isnan(part) & ~np.isnan(sums[rows])).any():
                    interval, unit = np.argwhere(twice)[0]
                    refuse(
                        None,
                        f"Unit '{meters.network.units.id[used[unit]]}' has a reading of its own "
                        "for "
                        f"{series.when(rows.start + interval)}, and another from its meters or "
                        "from its import and export. Leave one out.",
                    )
                np.fmax(sums[rows], part, out=sums[rows])  # whichever is there
    return sums


@dataclass(frozen=True, eq=False)
class _Adder:
    """Some terms as a matrix. By its stored zeros too, a missing value makes a sum missing."""

    channel: IntArray  # by term
    hours_power: IntArray  # by term: 1 turns power into energy, and -1 energy into power
    matrix: sparse.csr_array  # (units, terms)
    is_worked: BoolArray  # by unit: it is more than one value as it was read

    @classmethod
    def of(
        cls, series: Series, terms: Sequence[_Term], column_of: IntArray, as_energy: BoolArray
    ) -> "_Adder":
        unit, channel = np.array([(term.link.unit, term.channel) for term in terms]).T
        weight, column = np.array([term.weight for term in terms]), column_of[unit]
        is_energy = np.array([c.is_energy for c in series.channels])[channel]
        hours_power = np.where(channel < 0, 0, as_energy[unit].astype(int) - is_energy)
        is_worked = np.bincount(column, minlength=column_of.max() + 1) > 1
        if is_worked.any() and series.channels[channel.max()].role == "voltage":
            refuse(None, "Several meters give the voltage of one unit. Keep one.")
        is_worked[column[(np.abs(weight) != 1) | (hours_power != 0)]] = True
        return cls(channel, hours_power, scatter(column, len(is_worked), weight), is_worked)

    def sums(self, series: Series, rows: slice) -> FloatArray:
        values = series.values[rows].take(self.channel, axis=1)
        values[:, self.channel < 0] = np.nan
        if self.hours_power.any():
            values *= (
                series.hours("Reactive energy, or power beside energy,")[rows] ** self.hours_power
            )
        sums: FloatArray = (self.matrix @ values.T).T
        sums[:, self.is_worked] = tidied(sums[:, self.is_worked])
        sums[:, np.diff(self.matrix.indptr) == 0] = np.nan
        return sums


def _require_a_unit_for_every_value(series: Series, meters: Meters) -> None:
    spans = defaultdict(set)
    for link in meters.links:
        spans[link.meter].add(link.span)
    for number, channel in enumerate(series.channels):
        if channel.meter in spans and channel.meter not in meters.unused:
            counted = np.any(
                [span.holds(series.intervals.start) for span in spans[channel.meter]], axis=0
            )
            if (
                not counted.all()
                and (stray := ~counted & (np.abs(series.values[:, number]) > 0)).any()
            ):
                refuse(
                    None,
                    f"Meter '{channel.meter}' has a value for "
                    f"{series.when(int(np.argmax(stray)))}, when it "
                    "counts for no unit. Check its 'from' and 'to', or add a row with a factor "
                    "of 0.",
                )


def _require_sound_directions(series: Series, meters: Meters, terms: Sequence[_Term]) -> None:
    units, by_unit = meters.network.units, defaultdict(list)
    # Only a unit with some direction can be netted wrongly, and most have none.
    directed = {
        n for n, channel in enumerate(series.channels) if channel.direction or channel.flows
    }
    netted = {term.link.unit for term in terms if term.channel in directed}
    for link, channel, _, way in terms:
        if channel >= 0 and link.unit in netted:
            by_unit[link.unit].append((series.channels[channel], link.weight, way == _LISTED))
    require_unsigned(series)
    for unit, parts in by_unit.items():
        require_one_netting(
            units.id[unit], "export" if units.is_generator[unit] else "import", parts
        )
