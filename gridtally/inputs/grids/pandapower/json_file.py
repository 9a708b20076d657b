"""The tables of a file that `to_json` wrote. Nothing that it names is imported or built."""

from collections.abc import Iterable, Iterator
from typing import Any

from gridtally.diagnostics import InvalidInputError, Notice, listing
from gridtally.inputs.decoding.json_text import read_json
from gridtally.inputs.grids.element_tables.elements import (
    Element,
    elements_of,
    refuse,
    unknown_columns,
    unread_by_tool,
    version_of,
)
from gridtally.inputs.grids.pandapower import columns

_AGAIN = "Save it again with pandapower's to_json."


class Net:
    def __init__(self, content: bytes) -> None:
        self._members = _contents(read_json(content), "The net")
        self._tables: dict[str, dict[str, Element]] = {}
        self.settings = _as_element("net", self._members)
        options = _unwrapped(self._members.get("user_pf_options", {}))
        if not isinstance(options, dict):
            refuse(f"'user_pf_options' is damaged. {_AGAIN}")
        self.options = _as_element("user_pf_options", options)
        written_as = self.settings.text("format_version") or self.settings.text("version")
        self._format = version_of(written_as)
        if self._format < (2,):
            refuse(f"The file is not from pandapower 2.0 or later. {_AGAIN}")
        self._is_solved = any(self.settings.flag(f, False) for f in ("converged", "OPF_converged"))

    def table(self, name: str) -> dict[str, Element]:
        if name not in self._tables:
            self._tables[name] = _table(name, self._members[name]) if name in self._members else {}
        return self._tables[name]

    def rows(self, name: str) -> Iterable[Element]:
        return self.table(name).values()

    def result(self, element: Element) -> Element:
        """Its row of the last load flow, which is empty if there was none."""
        name = f"res_{element.table}"
        found = self.table(name).get(element.key) if self._is_solved else None
        return found or Element(name, element.key, {})

    def referred_to(self, element: Element, column: str, table: str) -> Element:
        if (found := self.table(table).get(element.text(column))) is None:
            element.refuse(f"'{column}' is {element.text(column)[:40]!r}, no index of '{table}'.")
        return found

    def characteristic(self, element: Element, table: str, step_column: str) -> Element:
        """The row of that table for the step at which the element stands."""
        wanted = (element.number("id_characteristic_table"), element.number(step_column))
        for row in self.rows(table):
            if (row.optional("id_characteristic"), row.optional("step")) == wanted:
                return row
        return element.refuse(f"'{table}' has no row for its '{step_column}'. Add one.")

    def account_for_the_rest(self) -> Iterator[Notice]:
        """Refuses or names all that is neither used nor immaterial."""
        for name in columns.UNREPRESENTED_TABLES:
            if keys := [row.key for row in self.rows(name) if row.flag("in_service", True)]:
                refuse(
                    f"Rows {listing(keys)} of '{name}' cannot be represented. Replace them by "
                    "loads, generators or impedances, or take them out of service."
                )
        for option in ("tdpf", "enforce_p_lims"):
            if self.options.flag(option, False):
                refuse(f"The option '{option}' cannot be represented. Take it out of the net.")
        for theirs, ours in (
            ("enforce_q_lims", "load_flow.enforce_q_limits"),
            ("distributed_slack", "load_flow.slack"),
        ):
            if self.options.flag(theirs, False):
                detail = f"The file's option '{theirs}' is not applied. A submission sets {ours}."
                yield Notice("options_unused", detail)
        if keys := [row.key for row in self.rows("controller") if row.flag("in_service", True)]:
            detail = "Controllers, which are not run, so that taps and set points stay as they are"
            yield Notice.about("controllers_unused", detail, keys)
        yield from unread_by_tool(
            self._unknown(), columns.TOOL, self._format > columns.NEWEST_FORMAT
        )

    def _unknown(self) -> list[str]:
        names = unknown_columns([self.options], columns.OPTIONS.known)
        known = {*columns.UNREPRESENTED_TABLES, *columns.IMMATERIAL_TABLES}
        for name, member in self._members.items():
            if name in columns.TABLES:
                names += unknown_columns(self.rows(name), columns.TABLES[name].known)
            elif name not in known and not name.startswith(("res_", "_")) and _has_rows(member):
                names.append(name)
        return names


def _unwrapped(value: Any) -> Any:
    """A value of a class that JSON lacks is written beside that class's name."""
    return value["_object"] if isinstance(value, dict) and "_object" in value else value


def _as_element(name: str, members: dict[str, Any]) -> Element:
    return Element(name, "settings", {key: _unwrapped(value) for key, value in members.items()})


def _contents(wrapped: Any, what: str) -> dict[str, Any]:
    contents = _unwrapped(wrapped)
    if isinstance(contents, str):
        try:
            contents = read_json(contents.encode(errors="replace"))
        except InvalidInputError as error:
            refuse(f"{what} is damaged. {error.faults[0].detail}")
    if not isinstance(contents, dict):
        refuse(f"{what} is damaged. {_AGAIN}")
    return contents


def _has_rows(member: Any) -> bool:
    is_table = isinstance(member, dict) and str(member.get("_class")).endswith("DataFrame")
    return is_table and any(v for k, v in _contents(member, "A table").items() if k != "columns")


def _table(name: str, member: Any) -> dict[str, Element]:
    contents = _contents(member, f"The table '{name}'")
    index, header, rows = (contents.get(part) for part in ("index", "columns", "data"))
    if not (
        isinstance(index, list)
        and isinstance(header, list)
        and isinstance(rows, list)
        and len(index) == len(rows)
        and all(type(key) is int for key in index)
        and all(isinstance(row, list) and len(row) == len(header) for row in rows)
    ):
        refuse(f"The table '{name}' must have whole rows, each with a whole-number index. {_AGAIN}")
    return elements_of(name, list(map(str, index)), list(map(str, header)), rows)
