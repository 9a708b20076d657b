"""What a caller has at hand (paths, dicts and DataFrames) as the parts of one submission."""

import sys
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, TypeAlias, TypedDict
from zoneinfo import ZoneInfo

from gridtally.diagnostics import Fault, InvalidInputError
from gridtally.inputs.decoding.bulk import OnDemand
from gridtally.inputs.decoding.json_text import join_members, read_json, split_members
from gridtally.inputs.grids.pypsa.csv_folder import packed
from gridtally.inputs.submissions.reader import network_in
from gridtally.inputs.tables.network.assembly import with_network_tables
from gridtally.inputs.tables.options import TableOptions
from gridtally.inputs.tables.overlay import Overlaid, with_tables
from gridtally.inputs.tables.readings.files import File, Understanding
from gridtally.inputs.tables.table_set import TABLES, Tables
from gridtally.library.json_values import json_of

if TYPE_CHECKING:
    import pandas as pd

FileSource: TypeAlias = str | PathLike[str] | bytes  # a path, or the file's content
JsonSource: TypeAlias = FileSource | Mapping[str, Any]
TableSource: TypeAlias = "FileSource | pd.DataFrame | pd.Series"
Readings: TypeAlias = "TableSource | Sequence[TableSource]"


class Options(TypedDict, total=False):
    """The other tables, and the options of docs/reference/meter-files.md."""

    submission: JsonSource  # any other field of a submission or a batch
    missing_readings: Literal["error", "zero", "network"]

    meters: TableSource
    prices: TableSource
    outages: TableSource
    owners: TableSource
    contracts: TableSource
    branches: TableSource
    buses: TableSource
    flows: TableSource

    quantity: Literal["kW", "MW", "kWh", "MWh"]
    decimal: Literal["point", "comma"]
    date_order: Literal["dmy", "mdy", "ymd"]
    timezone: str | ZoneInfo
    repeated_hour: Literal["in_order", "first", "second", "hour_25"]
    timestamps: Literal["start", "end"]
    minutes: int
    combine_minutes: int
    cumulative: bool
    duplicates: Literal["sum", "first", "last"]
    flow_tolerance_mw: float
    ignore_columns: str | Sequence[str]
    ignore_meters: str | Sequence[str]
    ignore_signs: bool
    value_column: str
    sheet: str
    encoding: str


@dataclass(frozen=True)
class Sources:
    """JSON stays text as long as it can, so that every digit arrives as it was written."""

    members: dict[str, bytes]
    tables: Tables
    options: dict[str, str]

    @classmethod
    def of(
        cls, readings: "Readings | None", tariff: JsonSource | None, options: Options
    ) -> "Sources":
        named: dict[str, Any] = {"readings": readings, "tariff": tariff, **options}
        given = {name: value for name, value in named.items() if value is not None}
        members = json_members(given.pop("submission", {}), "")
        if "tariff" in given:
            members["tariff"] = join_members(json_members(given.pop("tariff"), "/tariff"))
        if "missing_readings" in given:
            members["missing_readings"] = json_of(given.pop("missing_readings"))
        tables = {name: _listed(given.pop(name)) for name in TABLES if name in given}
        has_frames = any(_is_frame(source) for some in tables.values() for source in some)
        if has_frames and str(given.get("decimal")).lower() == "comma":
            detail = (
                "This would misread a DataFrame's 1.234 as 1234. Leave it out, and read the files "
                "that need it with pd.read_csv(decimal=',')."
            )
            raise InvalidInputError([Fault("/decimal", detail)])
        return cls(
            members,
            {name: _files(name, sources) for name, sources in tables.items()},
            {name: ",".join(map(str, _listed(value))) for name, value in given.items()},
        )

    def document(self, network: Any) -> tuple[dict[str, Any], Sequence[Understanding]]:
        """The submission or batch on that network, and how its tables were read."""
        network, overlaid = self.overlaid(network)
        members = {name: text for name, text in overlaid.members.items() if name != "network"}
        document = read_json(join_members(members))
        if network is not None:
            document["network"] = network
        if periods := overlaid.periods:
            document["periods"] = OnDemand(len(periods), lambda n: read_json(periods[n]))
        return document, overlaid.understood

    def overlaid(self, network: Any) -> tuple[Any, Overlaid]:
        """The network and the JSON, each with what the tables add."""
        options, overlaid = TableOptions.read(self.options), Overlaid(self.members)
        tables = self.tables
        if "buses" in tables:
            known = None if network is None else network_in(network, lambda _: None)
            network, tables = with_network_tables(known, tables, options)
        if tables or options.flow_tolerance_mw is not None:
            known = network_in(network, lambda _: None)
            overlaid = with_tables(self.members, tables, options, known)
        options.require_all_used()
        return network, overlaid

    def form_parts(self, grid: bytes | None) -> list[tuple[str, Any]]:
        """The same for the service to read."""
        own = {"submission": join_members(self.members), "network": grid}
        files = [(name, (name, content)) for name, content in own.items() if content is not None]
        # A file's name only goes into messages, and need not be valid text on disk.
        files += [
            (table, (file.name.encode(errors="replace").decode(), file.content))
            for table, given in self.tables.items()
            for file in given
        ]
        return [*files, *self.options.items()]


def content_of(source: JsonSource) -> bytes:
    if isinstance(source, str | PathLike):
        return Path(source).expanduser().read_bytes()
    return source if isinstance(source, bytes) else json_of(source)


def grid_content(network: JsonSource) -> bytes:
    # A pandapower net is a dict too, of a class of its own.
    if not (isinstance(network, str | PathLike | bytes) or type(network) is dict):
        raise TypeError(
            f"A {type(network).__name__} is no grid that is read. Save it in a format such as "
            "MATPOWER, or with pandapower's to_json, and give the file's path."
        )
    if isinstance(network, str | PathLike) and Path(network).is_dir():
        return packed(Path(network))
    return content_of(network)


def json_members(source: JsonSource, at: str) -> dict[str, bytes]:
    try:
        return split_members(content_of(source))
    except InvalidInputError as error:
        raise error.within(at) from None


def _listed(value: Any) -> Sequence[Any]:
    return value if isinstance(value, list | tuple) else [value]


def _is_frame(source: object) -> bool:
    pandas = sys.modules.get("pandas")  # whoever has a frame has imported it
    return pandas is not None and isinstance(source, pandas.DataFrame | pandas.Series)


def _files(table: str, sources: Sequence[TableSource]) -> list[File]:
    if not sources:
        raise InvalidInputError([Fault(f"/{table}", "The list is empty. Give at least one table.")])
    return [_file(table, f"{table}[{n}]", source) for n, source in enumerate(sources)]


def _file(table: str, label: str, source: TableSource) -> File:
    if isinstance(source, bytes):
        return File(label, source)
    if isinstance(source, str | PathLike):
        return File(Path(source).name, content_of(source))
    if not _is_frame(source):
        raise TypeError(f"'{table}' must be a DataFrame or a path, not {type(source).__name__}.")
    from gridtally.library.input_frames import csv_of

    return File(label, csv_of(source, table))
