"""Tables, laid over a submission. Its JSON stays text, so that every digit stays as it was sent."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from gridtally.diagnostics import Fault, InvalidInputError
from gridtally.grid.model.network import Network
from gridtally.inputs.decoding.json_text import (
    join_members,
    merged_into,
    read_json,
    split_members,
    write_json,
)
from gridtally.inputs.grids.document.owners import without_former_owners
from gridtally.inputs.tables.companions import elements
from gridtally.inputs.tables.companions.meters import Meters, read_meters
from gridtally.inputs.tables.companions.outages import read_outages
from gridtally.inputs.tables.companions.prices import read_prices
from gridtally.inputs.tables.layouts.layout import Setting
from gridtally.inputs.tables.network.branches import flow_documents, flow_rows
from gridtally.inputs.tables.options import TableOptions
from gridtally.inputs.tables.parsing.cells import Cells, read_cells
from gridtally.inputs.tables.parsing.names import KnownIds
from gridtally.inputs.tables.readings.files import Understanding, read_series, timing_facts
from gridtally.inputs.tables.readings.periods import ReadingsWriter
from gridtally.inputs.tables.readings.units import unit_readings
from gridtally.inputs.tables.schedule import Schedule
from gridtally.inputs.tables.table_set import Tables, require_one_file_each, within


@dataclass(frozen=True, eq=False)
class Overlaid:
    """The JSON that says the same as a submission and its tables."""

    members: dict[str, bytes]
    periods: Sequence[bytes] | None = None  # of a batch, where tables have a part in them
    understood: Sequence[Understanding] = ()


def with_tables(
    members: Mapping[str, bytes], tables: Tables, options: TableOptions, network: Network
) -> Overlaid:
    """`network` and `tables` are as `with_network_tables` leaves them, if there are `buses`."""
    _require_use_for_all(tables, options)
    overlay = _Overlay(dict(members), tables, options, network)
    overlay.add_elements()
    overlay.add_flows()
    if not tables.keys() & {"readings", "prices", "outages"}:
        options.require_all_used()
        return Overlaid(overlay.members)
    schedule = Schedule.of(overlay.members)
    if "readings" in tables:
        schedule = overlay.with_readings(schedule)
    if "prices" in tables:
        overlay.add_prices(schedule)
    if "outages" in tables:
        with within("outages"):
            schedule.add_outages(read_outages(overlay.sheets("outages"), options, network))
    options.require_all_used()
    return Overlaid(*schedule.texts(), overlay.understood)


def _require_use_for_all(tables: Tables, options: TableOptions) -> None:
    require_one_file_each(tables)
    for_readings = {
        "meters": "meters" in tables,
        "cumulative": options.cumulative,
        "combine_minutes": options.combine_minutes,
    }
    if "readings" not in tables and any(for_readings.values()):
        detail = "This applies to a table of 'readings'. Add one, or leave this out."
        raise InvalidInputError(
            Fault(f"/{n}", detail) for n, given in for_readings.items() if given
        )


class _Overlay:
    """One submission's tables, as they are read in turn."""

    def __init__(
        self, members: dict[str, bytes], tables: Tables, options: TableOptions, network: Network
    ) -> None:
        self.members, self.tables, self.options, self.network = members, tables, options, network
        self.understood: list[Understanding] = []

    def sheets(self, table: str) -> list[Cells]:
        return read_cells(self.tables[table][0].content, self.options, table)

    def add_elements(self) -> None:
        """By id and then by field, so that a table of costs leaves an outage in place."""
        units, branches = self.network.units.id, self.network.branches.id
        named = {"owners": [units], "contracts": [units, branches], "branches": [branches]}
        for name, kinds in named.items():
            if name in self.tables:
                known = map(KnownIds, kinds)
                with within(name):
                    rows = getattr(elements, name)(self.sheets(name), self.options, *known)
                    if name == "branches" and name in self.members:
                        self.members[name] = _without_former_owners(self.members[name], rows)
                    self.members[name] = merged_into(self.members.get(name), rows)

    def add_flows(self) -> None:
        if "flows" in self.tables:
            with within("flows"):
                rows = flow_rows(self.sheets("flows"), self.options)
                self.members["flows"] = write_json(flow_documents(rows, self.network))
        if self.options.flow_tolerance_mw is not None:
            self.members["flow_tolerance_mw"] = write_json(self.options.flow_tolerance_mw)

    def with_readings(self, schedule: Schedule) -> Schedule:
        meters = Meters(self.network)
        if "meters" in self.tables:
            with within("meters"):
                meters = read_meters(self.sheets("meters"), self.options, self.network)
        with within("readings"):
            setting = Setting(self.options, meters, schedule.usual_minutes)
            series, understood = read_series(self.tables["readings"], setting)
            readings = unit_readings(series, meters)
        self.understood += understood
        return schedule.with_readings(readings.periods, ReadingsWriter(readings).json)

    def add_prices(self, schedule: Schedule) -> None:
        tariff: Any = read_json(self.members.get("tariff", b"{}"))
        currency = tariff.get("currency") if isinstance(tariff, dict) else None
        with within("prices"):
            named = currency if isinstance(currency, str) else None
            prices = read_prices(self.sheets("prices"), self.options, named, schedule.usual_minutes)
            schedule.add_prices(prices)
        facts = (("Charges", ", ".join(prices.per_mwh)), *timing_facts(prices.timing))
        self.understood.append(Understanding("prices", self.tables["prices"][0].name, facts))


def _without_former_owners(branches: bytes, rows: dict[str, Any]) -> bytes:
    """A submission's `branches`, with every other value as it was spelt."""
    if not branches.startswith(b"{"):
        return branches
    by_id = split_members(branches)
    changed = {n: split_members(by_id[n]) for n in rows if by_id.get(n, b"").startswith(b"{")}
    kept = without_former_owners({"branches": changed}, {"branches": rows})["branches"]
    return join_members(by_id | {name: join_members(row) for name, row in kept.items()})
