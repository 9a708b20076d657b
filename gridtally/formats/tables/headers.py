"""Finding a table's header, and what each of its columns means."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any
from unicodedata import normalize

from gridtally.formats.fields import did_you_mean, shown
from gridtally.formats.tables.cells import Cells, Line, refuse
from gridtally.formats.tables.options import TableOptions

UNIT_NAMES = ("unit", "unit id", "meter", "meter id", "id", "resource", "resource id")

_TITLE_LINES = 30
_REMARKS = ("name", "description", "comment", "comments", "note", "notes", "remark", "remarks")
_MEASURE = re.compile(r"(?:^|(?<=[\s_(\[/]))(?:in )?([kmg])(wh?|varh?)[\s)\]]*$", re.IGNORECASE)


@dataclass(frozen=True)
class Measure:
    power_of_ten: int  # that turns it into mega
    kind: str  # w, wh, var or varh

    @property
    def is_active(self) -> bool:
        return self.kind.startswith("w")


@dataclass(frozen=True)
class Table:
    delimiter: str | None
    header: Line
    body: list[Line]

    def title(self, column: int) -> str:
        return text_of(self.header.cells[column]) if column < len(self.header.cells) else ""

    def column(self, column: int) -> Iterator[tuple[int, Any]]:
        """Each row's line number and cell."""
        return ((r.number, r.cells[column] if column < len(r.cells) else None) for r in self.body)


class KnownIds:
    """A network's ids, which a spreadsheet may give in another case or with no leading zeros."""

    def __init__(self, ids: Iterable[str] | None) -> None:
        self.ids, self._any = set(() if ids is None else ids) - {None}, ids is None
        self._alike = defaultdict(list)
        for name in self.ids:
            self._alike[self._loosely(name)].append(name)

    def find(self, text: str) -> str | None:
        if self._any or text in self.ids:
            return text
        alike = self._alike.get(self._loosely(text), [])
        # Zeros get lost; they are never gained.
        return alike[0] if len(alike) == 1 and len(alike[0]) >= len(text) else None

    def of(self, line: int, cell: Any, noun: str) -> str:
        """An unknown id stands as it is, to be reported with the submission's other faults."""
        if cell is None:
            refuse(line, f"The {noun} is empty. Fill it in, or remove the row.")
        if not isinstance(cell, str | int | float):
            refuse(line, f"The {noun} has been turned into the date {cell}. Format it as text.")
        return self.find(text_of(cell)) or text_of(cell)

    @staticmethod
    def _loosely(text: str) -> str:
        return text.lstrip("0") if text.isdigit() else normalize("NFKC", text).casefold()


def text_of(cell: Any) -> str:
    if isinstance(cell, float) and cell.is_integer():
        return str(int(cell))
    return "" if cell is None else str(cell)


def plain(title: Any) -> str:
    return " ".join(re.findall(r"[^\W_]+", text_of(title).casefold()))


def split_measure(title: str) -> tuple[str, Measure | None]:
    """`G1 (kWh)` as `G1` and kWh."""
    found = _MEASURE.search(title, max(len(title) - 20, 0))
    if found is None:
        return title, None
    power_of_ten = 3 * "kmg".index(found[1].lower()) - 3
    return title[: found.start()].rstrip(" _([/,\n\xa0"), Measure(power_of_ten, found[2].lower())


def find_table(cells: Cells, is_header: Callable[[Line], bool], needs: str) -> Table:
    """Whatever stands above the header is a title."""
    header = next(filter(is_header, cells.lines[:_TITLE_LINES]), None)
    if header is None:
        refuse(None, f"No header was found. The table needs {needs}.")
    body = [row for row in cells.lines if row.number > header.number and row.cells != header.cells]
    if not body:
        refuse(header.number, "There are no rows under this header.")
    width = max(column for column, cell in enumerate(header.cells, 1) if cell is not None)
    for row in body:
        if any(cell is not None for cell in row.cells[width:]):
            cure = "Put quotes round a cell that holds the separator, as 1,5 does."
            refuse(row.number, f"This row has more cells than the header. {cure}")
    return Table(cells.delimiter, header, body)


def assign_columns(
    table: Table, options: TableOptions, meaning_of: Callable[[str], Any], known: Iterable[str]
) -> dict[Any, int]:
    """Each meaning's column. One with none is refused, since it may have been meant to count."""
    ignored = {plain(name) for name in options.ignore_columns.split(",")} - {""}
    found: dict[Any, int] = {}
    for column in range(len(table.header.cells)):
        title, line = table.title(column), table.header.number
        if plain(title) in ignored:
            continue
        if (meaning := meaning_of(title) if title else None) in found:
            refuse(
                line,
                f"The columns {shown(table.title(found[meaning]))} and {shown(title)} give the "
                "same thing. Name one of them in 'ignore_columns'.",
            )
        if meaning is not None:
            found[meaning] = column
        elif plain(title) not in _REMARKS and any(c is not None for _, c in table.column(column)):
            refuse(
                line,
                f"Column {column + 1}, {shown(title)}, is not known.{did_you_mean(title, known)} "
                "Correct its header, or name it in 'ignore_columns'.",
            )
    return found


def by_alias(aliases: Mapping[str, Iterable[str]]) -> dict[str, str]:
    return {name: field for field, names in aliases.items() for name in (plain(field), *names)}
