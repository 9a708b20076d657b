"""The `meters` table: which meters make up each unit's reading, and what a reading may name."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from gridtally.diagnostics import listing
from gridtally.grid.model.network import Network
from gridtally.inputs.tables import doubts
from gridtally.inputs.tables.companions.spans import Span, read_spans
from gridtally.inputs.tables.options import TableOptions
from gridtally.inputs.tables.parsing.cells import Cells, refuse, text_of
from gridtally.inputs.tables.parsing.list_table import ListTable
from gridtally.inputs.tables.parsing.names import KnownIds, name_in
from gridtally.inputs.validation.wording import did_you_mean, shown

TARGETS = ("unit", "zone", "area")
_ALIASES = {
    "meter": ("meter id", "meter name", "meter number", "id"),
    "unit": ("unit id", "unit name", "resource", "resource id"),
    "zone": ("zone id",),
    "area": ("area id",),
    "factor": ("multiplier",),
    "from": (),
    "to": (),
}


class MeterRow(NamedTuple):
    """A row of the table, before it is held against a network."""

    line: int
    meter: str
    targets: dict[str, str]  # by 'unit', 'zone' or 'area'
    factor: float
    span: Span


class Link(NamedTuple):
    """One meter's part in one unit's reading."""

    meter: str
    unit: int  # its row in the network
    weight: float
    span: Span = Span()


@dataclass(frozen=True, eq=False)
class Meters:
    network: Network
    links: Sequence[Link] = ()
    unused: frozenset[str] = frozenset()  # those with a factor of 0, such as check meters

    @cached_property
    def listed(self) -> KnownIds:
        return KnownIds([*(link.meter for link in self.links), *self.unused])

    @cached_property
    def unit_ids(self) -> KnownIds:
        return KnownIds(self.network.units.id)

    @cached_property
    def _unit_names(self) -> tuple[KnownIds, dict[str, list[str]]]:
        units, bearers = self.network.units, defaultdict(list)
        for unit, name in zip(units.id, units.name, strict=True):
            if name:
                bearers[text_of(name)].append(unit)
        return KnownIds(bearers), bearers

    @cached_property
    def units_of(self) -> dict[str, set[str]]:
        units = defaultdict(set)
        for link in self.links:
            units[link.meter].add(self.network.units.id[link.unit])
        return units

    @property
    def known(self) -> Iterator[str]:
        for some in (self.listed, self.unit_ids, self._unit_names[0]):
            yield from sorted(some.ids)

    def is_name(self, text: str) -> bool:
        return any(some.find(text) for some in (self.listed, self.unit_ids, self._unit_names[0]))

    def units_named(self, text: str, *, by_id_alone: bool = False) -> set[str]:
        names, bearers = self._unit_names
        by_id, name = self.unit_ids.find(text), None if by_id_alone else names.find(text)
        if text in (by_id, name):  # an exact match puts a loose one out of the question
            by_id, name = (found if found == text else None for found in (by_id, name))
        return {*filter(None, [by_id]), *bearers.get(name or "", ())}

    def unit(self, text: str, line: int) -> str:
        """The id of the one unit that has this id, or else this name."""
        units = {text} & self.unit_ids.ids or self.units_named(text)
        return _only(units, text, line) if units else self.unit_ids.require(line, text, "unit")

    def resolve(
        self, texts: Sequence[str], lines: Sequence[int], *, of_rows: bool = False
    ) -> list[str]:
        """For each of a file's names: a listed meter, or else a unit's id.

        `of_rows` says that they name a table's rows, which 'ignore_meters' can leave out.
        """
        if unknown := [text for text in texts if not self.is_name(text)]:
            refuse(
                lines[texts.index(unknown[0])],
                f"{shown(unknown[0])} is no meter, and no unit's id or "
                f"name.{did_you_mean(unknown[0], self.known)} Correct it, or add it to the "
                "'meters' table; a factor of 0 there leaves it out."
                + " So does naming it in 'ignore_meters'."
                * of_rows,
                doubts.unknown("ignore_meters", "meters", unknown) if of_rows else None,
            )
        # A file of nothing but ids does not mean one of them as another unit's name.
        by_id_alone = all(self.unit_ids.find(text) or self.listed.find(text) for text in texts)
        return [
            self._resolve(text, line, by_id_alone) for text, line in zip(texts, lines, strict=True)
        ]

    def _resolve(self, text: str, line: int, by_id_alone: bool) -> str:
        meter, units = self.listed.find(text), self.units_named(text, by_id_alone=by_id_alone)
        if meter and (meter in self.unused or units <= self.units_of[meter]):
            return meter
        if meter:
            refuse(
                line,
                f"{shown(text)} could be a meter, or the unit {listing(sorted(units))}. Rename "
                "the meter.",
            )
        return _only(units, text, line)


def _only(units: set[str], text: str, line: int) -> str:
    if len(units) > 1:
        refuse(line, f"{shown(text)} could be any of the units {listing(sorted(units))}. Use ids.")
    return next(iter(units))


def read_meters(sheets: list[Cells], options: TableOptions, network: Network) -> Meters:
    return meters_of(meter_rows(sheets, options), network)


def meter_rows(sheets: list[Cells], options: TableOptions) -> Iterator[MeterRow]:
    table = ListTable.find(
        sheets, options, _ALIASES, [{"meter", target} for target in TARGETS], numeric=["factor"]
    )
    for (line, row), span in zip(table.rows(), read_spans(table, options), strict=True):
        meter = name_in(line, row.get("meter", ""), "meter")
        factor = float(table.number(line, row["factor"])) if "factor" in row else 1.0
        targets = {t: name_in(line, row[t], t) for t in TARGETS if factor and t in row}
        yield MeterRow(line, meter, targets, factor, span)


def meters_of(rows: Iterable[MeterRow], network: Network) -> Meters:
    bare, links, unused = Meters(network), [], set()
    spans_of: dict[tuple[str, str, str], list[tuple[Span, int]]] = defaultdict(list)
    for line, meter, targets, factor, span in rows:
        if factor == 0:
            unused.add(meter)
            continue
        if len(targets) != 1:
            refuse(line, f"Meter {shown(meter)} needs exactly one of a unit, a zone and an area.")
        ((target, name),) = targets.items()
        shares = _shares(bare, target, name, line)
        links += [Link(meter, unit, factor * share, span) for unit, share in shares]
        spans_of[meter, target, str(shares[0][0])].append((span, line))
    for (meter, *_), spans in spans_of.items():
        for (first, earlier), (second, line) in pairwise(sorted(spans)):
            if second.start < first.end:
                refuse(
                    line,
                    f"Meter {shown(meter)} counts for this in line {earlier} too. Keep one row.",
                )
    return Meters(network, links, frozenset(unused))


def _shares(meters: Meters, target: str, name: str, line: int) -> list[tuple[int, float]]:
    """The units that a meter of this unit, zone or area is spread over."""
    network, units = meters.network, meters.network.units
    if target == "unit":
        return [(units.row_of[meters.unit(name, line)], 1.0)]
    of_bus = getattr(network.buses, target)
    region = KnownIds(of_bus).require(line, name, target)
    loads = np.flatnonzero((of_bus[units.bus] == region) & ~units.is_generator & units.in_service)
    if not (total_mw := units.p_mw[loads].sum()) > 0:
        refuse(
            line,
            f"The {target} {shown(region)} has no load in the network to spread a reading over. "
            "Give its loads a 'p_mw', or list the meter by unit.",
        )
    return list(zip(loads.tolist(), (units.p_mw[loads] / total_mw).tolist(), strict=True))
