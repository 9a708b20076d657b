"""Tables with one row for each element, and columns with fixed names."""

from collections.abc import Collection, Iterator, Mapping, Sequence, Set
from dataclasses import dataclass
from decimal import Decimal

from gridtally.inputs.tables.options import TableOptions
from gridtally.inputs.tables.parsing.cells import Cell, Cells, cells_of, refuse, text_of
from gridtally.inputs.tables.parsing.numbers import Numbers
from gridtally.inputs.tables.parsing.quantities import Measure, words_of
from gridtally.inputs.tables.parsing.table import (
    Table,
    assign_columns,
    find_table,
    is_summary,
    plain,
)
from gridtally.inputs.tables.times.titles import time_title
from gridtally.inputs.validation.wording import shown

_POWER = ("p_mw", "rating_mw")  # their header must name a unit
_TRUTHS = dict.fromkeys(("true", "yes", "y", "1"), True) | dict.fromkeys(
    ("false", "no", "n", "0"), False
)


@dataclass(frozen=True, eq=False)
class ListTable:
    table: Table
    columns: Mapping[str, int]  # by field
    numbers: Numbers

    @classmethod
    def find(
        cls,
        sheets: list[Cells],
        options: TableOptions,
        aliases: Mapping[str, tuple[str, ...]],
        required: Sequence[Set[str]],
        numeric: Collection[str] = (),
        *,
        may_be_empty: bool = False,
    ) -> "ListTable":
        """It must have all the fields of one of the `required` sets."""
        field_of = {
            name: field for field, names in aliases.items() for name in (plain(field), *names)
        }

        def meaning(title: str) -> str | None:
            name, measure = _name_and_measure(title)
            if measure and measure.kind == "w" and field_of.get(name) in _POWER:
                return field_of[name]
            if (named := field_of.get(plain(title))) is None and (time := time_title(title)):
                return field_of.get({"start": "from", "end": "to"}.get(time.edge or "", "?"))
            return None if named in _POWER else named

        def is_header(titles: list[str]) -> bool:
            return any(some <= set(map(meaning, titles)) for some in required)

        needs = "the columns " + ", ".join(map(repr, aliases))
        table = find_table(sheets, is_header, needs, may_be_empty=may_be_empty)
        columns = assign_columns(table, options, lambda n: meaning(table.titles[n]), aliases)
        require_columns(table, columns, required)
        with_numbers = [column for field, column in columns.items() if field in numeric]
        return cls(table, columns, Numbers(table, with_numbers, options))

    def rows(self) -> Iterator[tuple[int, dict[str, Cell]]]:
        """Each row's line, and those of its cells that are not empty."""
        for line, whole in zip(self.table.lines.tolist(), self.table.rows, strict=True):
            row = cells_of(whole, self.table.delimiter)
            yield line, {field: row[n] for field, n in self.columns.items() if text_of(row[n])}

    def number(self, line: int, cell: Cell, field: str = "") -> Decimal:
        """A power comes in MW."""
        measure = (
            _name_and_measure(self.table.titles[self.columns[field]])[1]
            if field in _POWER
            else None
        )
        number = self.numbers.exact(line, cell, measure.power_of_ten if measure else 0)
        assert number is not None
        return number


def require_columns(table: Table, columns: Mapping[str, int], required: Sequence[Set[str]]) -> None:
    """The header had all of one of these sets, but 'ignore_columns' may have taken some away."""
    if missing := min((some - columns.keys() for some in required), key=len):
        refuse(table.line, f"The column '{min(missing)}' cannot be ignored.")


def is_total(row: Mapping[str, Cell], ids: Collection[str]) -> bool:
    """Whether a row names nothing but 'Total' or the like where it should have its `ids`."""
    names = [text_of(row[field]) for field in ids if field in row]
    return len(names) <= 1 and any(is_summary(text_of(cell)) for cell in row.values())


def require_new(name: str, line: int, first_line: dict[str, int], cure: str = "") -> None:
    if (earlier := first_line.setdefault(name, line)) != line:
        refuse(line, f"{shown(name)} is in line {earlier} too. Keep one of the two rows{cure}.")


def truth(line: int, cell: Cell) -> bool:
    if (text := text_of(cell).casefold()) not in _TRUTHS:
        refuse(line, f"{shown(cell)} is neither true nor false. Write one of those.")
    return _TRUTHS[text]


def _name_and_measure(title: str) -> tuple[str, Measure | None]:
    *name, last = words_of(title) or [""]
    return " ".join(name).removesuffix(" in"), Measure.named(last)
