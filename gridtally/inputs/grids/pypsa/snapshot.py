"""A PyPSA network at its first snapshot, whichever kind of file it came from."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

from gridtally.diagnostics import Notice, listing
from gridtally.inputs.grids.element_tables.elements import (
    Element,
    refuse,
    unknown_columns,
    unread_by_tool,
    version_of,
)
from gridtally.inputs.grids.pypsa import columns


@dataclass
class Snapshot:
    name: str
    snapshots: int  # how many the file has
    settings: Element
    tables: dict[str, dict[str, Element]] = field(default_factory=dict)
    other_tables: list[str] = field(default_factory=list)  # those with rows

    def rows(self, table: str) -> Iterable[Element]:
        return self.tables.get(table, {}).values()

    def overlay(self, table: str, column: str, values: Mapping[str, Any]) -> None:
        """A time series takes the place of the static value."""
        elements = self.tables.get(table, {})
        if strangers := [name for name in values if name not in elements]:
            refuse(
                f"The series '{column}' of '{table}' is for {listing(strangers)}, which that "
                "table lacks. Add them to it, or take them out of the series."
            )
        for name, value in values.items():
            element = elements[name] = Element(table, name, {**elements[name].cells, column: value})
            if _must_be_whole(table, column) and element.optional(column) is None:
                element.refuse(f"Its series '{column}' has a gap at {self.name!r}. Fill it.")

    def account_for_the_rest(self) -> Iterator[Notice]:
        """Says which snapshot this is. Refuses or names all that is neither used nor immaterial."""
        for table, cure in columns.UNREPRESENTED_TABLES.items():
            if table in self.other_tables:
                refuse(f"The network's '{table}' cannot be represented. {cure}")
        which = f"the first of its {self.snapshots}" if self.snapshots > 1 else "its only one"
        yield Notice("snapshot", f"The file is read at the snapshot {self.name!r}, {which}.")
        names = sorted(set(self.other_tables) - columns.IMMATERIAL_TABLES)
        for table, its in columns.TABLES.items():
            found = unknown_columns(self.rows(table), its.known)
            names += (name for name in found if not columns.PORT_COLUMN.fullmatch(name))
        _refuse_near_misses(names)
        is_newer = version_of(self.settings.text("pypsa_version")) > columns.NEWEST_VERSION
        yield from unread_by_tool(names, columns.TOOL, is_newer)


def _must_be_whole(table: str, series: str) -> bool:
    """Only a load must have a p_set: any other unit may leave its power to an optimisation."""
    if series == "p_set":
        return table == "loads"
    return series in ("q_set", "v_mag_pu_set") or (table == "links" and "efficiency" in series)


def _refuse_near_misses(names: list[str]) -> None:
    """PyPSA would pass over `P set`, but whoever wrote it meant `p_set`."""
    meant = {_letters(table): table for table in columns.TABLES} | {
        _letters(table + column): f"{table}.{column}"
        for table, its in columns.TABLES.items()
        for column in its.used.split()
    }
    for name in names:
        if _letters(name) in meant:
            refuse(f"Write {name!r} as PyPSA does: {meant[_letters(name)]!r}.")


def _letters(name: str) -> str:
    return "".join(filter(str.isalnum, name.lower()))
