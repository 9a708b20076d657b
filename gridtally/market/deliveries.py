"""Reading a delivery, from meter files or JSON, into values by meter for a market's periods."""

import hashlib
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from gridtally.arrays import BoolArray, FloatArray
from gridtally.diagnostics import Doubt, InvalidInputError, Notice
from gridtally.grid.model.network import Units
from gridtally.inputs.tables import doubts
from gridtally.inputs.tables.companions.meters import Link, Meters
from gridtally.inputs.tables.companions.spans import Span
from gridtally.inputs.tables.layouts.layout import Setting
from gridtally.inputs.tables.options import TableOptions
from gridtally.inputs.tables.parsing.cells import refuse, require_room_for_values
from gridtally.inputs.tables.readings.files import File, Understanding, read_series
from gridtally.inputs.tables.readings.rows import Channel
from gridtally.inputs.tables.times.tiling import combining_cure
from gridtally.inputs.tables.times.zones import MINUTE, utc_text
from gridtally.inputs.validation.rows import Columns
from gridtally.inputs.validation.schema import Faults, load_whole
from gridtally.limits import LimitError
from gridtally.market.clock import Clock, seconds_of
from gridtally.market.meter_values import ChannelList
from gridtally.market.schema import MeterDeliveryRequestSchema
from gridtally.market.terms import StandingData

_SCHEMA = MeterDeliveryRequestSchema()
_CHANNEL_OF_FIELD = {
    "mwh": Channel(""),
    "p_mw": Channel("", is_energy=False),
    "q_mvar": Channel("", "reactive", is_energy=False),
    "v_pu": Channel("", "voltage", is_energy=False),
}


@dataclass(frozen=True, eq=False)
class Delivery:
    channels: ChannelList
    starts: Sequence[int]  # in order
    values: FloatArray  # (periods, channels); NaN where there is none
    understood: Sequence[Understanding] = ()
    is_part: BoolArray | None = None  # as `values`: shorter readings that do not fill the period
    spelt: Mapping[str, str] = field(default_factory=dict)  # by meter: the name it was sent under

    def name_of(self, meter: str) -> str:
        """As it was sent: the id of the unit that bears a name is the register's to tell."""
        return self.spelt.get(meter, meter)

    @property
    def fingerprint(self) -> str:
        """Of its values, with their periods and the names that they were sent under."""
        channels = [c._replace(meter=self.name_of(c.meter)) for c in self.channels.channels]
        labels = repr((channels, self.starts)).encode()
        return hashlib.sha256(labels + self.values.tobytes()).hexdigest()

    def unfilled(self) -> Iterator[tuple[int, Notice]]:
        """By start, a warning of the readings that are not kept."""
        if self.is_part is None:
            return
        detail = "Readings that do not fill a period are not kept. Send the whole period for"
        for row in np.flatnonzero(self.is_part.any(axis=1)).tolist():
            meters = self.channels.meters(self.is_part[row])
            yield self.starts[row], Notice.about("unfilled_period", detail, meters)


DeliveryReader = Callable[[Meters], Delivery]


def read_delivery(read: DeliveryReader, metering: StandingData, clock: Clock) -> Delivery:
    """A name means what it did in the delivery's own periods, which are only known once it is read.

    So it is read with the newest names, or failing that with all that the market has had, and
    then again if its periods have others.
    """
    eras = [terms for _, terms in metering.within(Span(), clock) if "network" in terms.fields]
    if not eras:
        refuse(None, "The market has no network to match readings with. Set one first.")
    tried = _distinct([eras[-1].meters])
    try:
        delivery = read(tried[0])
    except InvalidInputError as error:
        if len(eras) == 1 or isinstance(error, LimitError):
            raise
        delivery = read(_together(tried := _distinct(terms.meters for terms in eras)))
    own = _distinct(metering.at(start).meters for start in delivery.starts)
    return read(_together(own)) if own and own != tried else delivery


def from_files(files: Sequence[File], options: TableOptions, clock: Clock) -> DeliveryReader:
    def read(meters: Meters) -> Delivery:
        usual_minutes = None if options.combine_minutes else clock.minutes
        setting = Setting(options, meters, usual_minutes, is_length_fixed=True)
        try:
            series, understood = read_series(files, setting)
            if not series.has_times:
                refuse(None, "The table has no times. Add a column of them.")
            starts = series.intervals.start.tolist()
            for start, seconds in zip(starts, series.intervals.seconds.tolist(), strict=True):
                if fault := _misfit(clock, start, seconds):
                    refuse(None, fault, _misfit_doubt(clock, options, start, seconds))
        except LimitError:
            raise
        except InvalidInputError as error:
            raise error.within("/readings") from None
        options.require_all_used()
        channels = ChannelList(tuple(series.channels))
        spelt = {meter: name for file in understood for meter, name in file.spelt.items()}
        return Delivery(channels, starts, series.values, understood, series.is_part, spelt)

    return read


def from_json(document: Any, clock: Clock) -> DeliveryReader:
    periods = _periods_in(document, clock)
    names = list(dict.fromkeys(str(name) for _, rows in periods.values() for name in rows.names))
    starts = sorted(periods)

    def read(meters: Meters) -> Delivery:
        try:
            meter_of = dict(zip(names, meters.resolve(names, [0] * len(names)), strict=True))
        except InvalidInputError as error:
            raise error.within("/periods") from None
        faults, cells = Faults(), []
        places: dict[tuple[str, str], int] = {}
        for number, start in enumerate(starts):
            at, rows = periods[start]
            named = [meter_of[str(name)] for name in rows.names]
            faults.extend(replace(rows, cells={"unit": named}).repeats(at, "Keep one of the two."))
            cells += [
                (number, places.setdefault((meter, kind), len(places)), value)
                for kind in _CHANNEL_OF_FIELD
                for meter, value in zip(named, rows.cells[kind], strict=True)
                if value is not None
            ]
        faults.raise_any()
        require_room_for_values(len(starts), len(places))
        values = np.full((len(starts), len(places)), np.nan)
        period, place, value = zip(*cells, strict=True)
        values[period, place] = value
        channels = (_CHANNEL_OF_FIELD[kind]._replace(meter=meter) for meter, kind in places)
        spelt = {meter: name for name, meter in meter_of.items()}
        return Delivery(ChannelList(tuple(channels)), starts, values, spelt=spelt)

    return read


def _periods_in(document: Any, clock: Clock) -> dict[int, tuple[str, Columns]]:
    """By start: where its readings are in the document, and those."""
    faults, periods = Faults(), dict[int, tuple[str, Columns]]()
    for position, each in enumerate(load_whole(_SCHEMA, document)["periods"]):
        at, rows, start = f"/periods/{position}", each["readings"], each["period"]["start"]
        start, minutes = seconds_of(start), each["period"].get("minutes")
        if fault := _misfit(clock, start, minutes * MINUTE if minutes else clock.length(start)):
            faults.add(f"{at}/period", fault)
        elif start in periods:
            faults.add(at, f"The period from {utc_text(start)} is in the list twice. Keep one.")
        both_or_none = rows.given("p_mw") == rows.given("mwh")
        faults.extend(
            rows.faults(f"{at}/readings", both_or_none, "", "Give 'p_mw' or 'mwh', once.")
        )
        periods[start] = (f"{at}/readings", rows)
    if not any(rows.names for _, rows in periods.values()):
        faults.add("/periods", "Must hold at least one reading.")
    faults.raise_any()
    return periods


def _misfit(clock: Clock, start: int, seconds: int) -> str | None:
    own_start, own_end = clock.holding(start)
    if (own_start, own_end) == (start, start + seconds):
        return None
    cure = (
        combining_cure(clock.minutes)
        if seconds < own_end - own_start
        else "Check the times and their zone."
    )
    return (
        f"The {seconds // MINUTE} minutes from {utc_text(start)} are no period of this market, "
        f"which has {(own_end - own_start) // MINUTE} minutes from {utc_text(own_start)}. {cure}"
    )


def _misfit_doubt(clock: Clock, options: TableOptions, start: int, seconds: int) -> Doubt | None:
    may_sum = seconds < clock.length(start) or options.combine_minutes
    return (
        doubts.combining(clock.minutes)
        if may_sum and options.combine_minutes != clock.minutes
        else None
    )


def _distinct(meters: Iterable[Meters | None]) -> list[Meters]:
    return list(dict.fromkeys(filter(None, meters)))


def _together(eras: Sequence[Meters]) -> Meters:
    """Only to look names up in: it has the units and the meters of them all."""
    if len(eras) == 1:
        return eras[0]
    tables = [era.network.units.columns() for era in reversed(eras)]
    units = Units(**{name: np.concatenate([t[name] for t in tables]) for name in tables[0]})
    units = units.take(np.unique(units.id, return_index=True)[1])
    links = [
        Link(link.meter, units.row_of[era.network.units.id[link.unit]], link.weight)
        for era in eras
        for link in era.links
    ]
    unused = frozenset().union(*(era.unused for era in eras))
    return Meters(replace(eras[-1].network, units=units), links, unused)
