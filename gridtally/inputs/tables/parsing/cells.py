"""From a file's bytes to rows of cells."""

import csv
import io
import re
import warnings
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any, NoReturn, TypeAlias
from unicodedata import normalize

from gridtally.diagnostics import Doubt, Fault, InvalidInputError, UnreadableError, listing
from gridtally.inputs.decoding.bulk import in_bulk
from gridtally.inputs.decoding.text import decode, lines_of
from gridtally.inputs.decoding.unpacking import gunzipped, is_zip, unzipped
from gridtally.inputs.tables import doubts
from gridtally.inputs.tables.options import TableOptions
from gridtally.limits import LimitError, limits

Cell: TypeAlias = Any  # text as it stands, or a workbook's number, date or time; "" where empty
# A line with no quotes is left whole: an object for each of ten million cells would take seconds.
Row: TypeAlias = str | list[Cell]

_DELIMITERS = "\t;,|"
_SAMPLE_LINES = 200
_FULL_WIDTH = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)} | {0x3000: 0x20}


@dataclass(frozen=True)
class Cells:
    """A CSV file or a sheet, less its empty rows."""

    rows: list[Row]
    lines: list[int]  # each row's number in the file
    delimiter: str | None = None  # None in a workbook
    sheet: str | None = None

    def row(self, number: int) -> list[Cell]:
        return cells_of(self.rows[number], self.delimiter)


def cells_of(row: Row, delimiter: str | None) -> list[Cell]:
    return row.split(delimiter) if isinstance(row, str) else row


def refuse(line: int | None, detail: str, doubt: Doubt | None = None) -> NoReturn:
    if not line:
        raise InvalidInputError([Fault("", detail, doubt=doubt)])
    raise InvalidInputError([Fault("", f"Line {line}: {detail}", line=int(line), doubt=doubt)])


def text_of(cell: Cell) -> str:
    """Trimmed, and in one spelling: two names that look the same must not get a bill each."""
    if isinstance(cell, str):
        return (cell if cell.isascii() else normalize("NFC", cell).replace("\xa0", " ")).strip()
    return str(int(cell) if isinstance(cell, float) and cell.is_integer() else cell)


def half_width(text: str) -> str:
    """East Asian keyboards have digits, letters and brackets of their own."""
    return text if text.isascii() else text.translate(_FULL_WIDTH)


def require_room_for(cells: int) -> None:
    if cells > limits().max_table_cells:
        raise LimitError("The table has too many cells.", "max_table_cells")


def require_room_for_values(periods: int, series: int) -> None:
    """With a place for each in every period. Those that are gaps take less room than cells."""
    require_room_for(periods * series // 4)


@in_bulk()
def read_cells(content: bytes, options: TableOptions, table: str) -> list[Cells]:
    """The CSV file, or those sheets of a workbook that may hold the `table`."""
    content = gunzipped(content)
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        refuse(None, "This is an old .xls workbook, or has a password. Save it as .xlsx or CSV.")
    if is_zip(content):
        files = unzipped(content)  # which holds it to the limit
        if len(files) != 1 or is_zip(only := next(iter(files.values()))):
            return _sheets(content, options, table)
        content = only
    try:
        lines = lines_of(decode(content, options.encoding))
    except UnreadableError as error:
        raise UnreadableError(error.summary, doubts.encoding(content)) from None
    if declared := re.fullmatch(f"sep=([{_DELIMITERS}])", lines[0].strip(' "')):
        lines[0] = ""
    lines = ["" if line.startswith("```") else line for line in lines]  # copied from Markdown
    delimiter = declared[1] if declared else _delimiter(lines)
    return [Cells(*_filled(_csv_rows(lines, delimiter), delimiter), delimiter)]


def _delimiter(lines: list[str]) -> str:
    """The one that most lines have. A tie goes against the comma, which numbers have too."""
    sample = [re.sub(r'"[^"]*+"', "", line) for line in lines[:_SAMPLE_LINES]]
    count = {mark: sum(mark in line for line in sample) for mark in _DELIMITERS}
    # A title may have a comma and nothing else.
    return next(mark for mark in _DELIMITERS if count[mark] >= 0.6 * max(count.values()))


def _csv_rows(lines: list[str], delimiter: str) -> Iterator[tuple[int, Row]]:
    mark = re.escape(delimiter)
    needless = re.compile(f'"(?<![^{mark}]")([^"{mark}]*+)"(?![^{mark}])')
    bare = [needless.sub(r"\1", line) if '"' in line else line for line in lines]
    if not any('"' in line for line in bare):
        yield from enumerate(bare, 1)
        return
    rows = csv.reader((f"{line}\n" for line in lines), delimiter=delimiter, skipinitialspace=True)
    start = 1
    try:
        for row in rows:
            yield start, row
            start = rows.line_num + 1
    except csv.Error:
        refuse(start, "A cell is far too long. Look for a quote that is never closed.")


def _filled(
    numbered: Iterable[tuple[int, Row]], delimiter: str = ""
) -> tuple[list[Row], list[int]]:
    rows, lines, cells, blank = [], [], 0, f"{delimiter} \t\xa0\u3000"
    for line, row in numbered:
        cells += row.count(delimiter) + 1 if isinstance(row, str) else len(row) or 1
        require_room_for(cells)
        if row.lstrip(blank) if isinstance(row, str) else any(map(text_of, row)):
            rows.append(row)
            lines.append(line)
    return rows, lines


def _sheets(content: bytes, options: TableOptions, table: str) -> list[Cells]:
    import openpyxl  # slow to import, and most processes never need it

    try:
        with warnings.catch_warnings(action="ignore"):
            book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
            sheets, cells = [], 0
            for sheet in _wanted(book.worksheets, options.sheet, table):
                sheet.reset_dimensions()  # some programs state them wrongly
                rows = (list(map(_value, row)) for row in sheet.iter_rows())
                sheets.append(Cells(*_filled(enumerate(rows, 1)), sheet=sheet.title))
                require_room_for(cells := cells + sum(map(len, sheets[-1].rows)))
            return [sheet for sheet in sheets if sheet.rows] or [sheets[0]]
    except InvalidInputError:
        raise
    except Exception:  # openpyxl has no error type of its own for a damaged part
        refuse(
            None,
            "This is no .xlsx workbook or zip of one file, or it is damaged. Save it again, or "
            "as CSV.",
        )


def _wanted(sheets: list[Any], told: str | None, table: str) -> list[Any]:
    named = [s for s in sheets if s.title.strip().casefold() == (told or table).casefold()]
    if told and not named:
        titles = [sheet.title for sheet in sheets]
        refuse(
            None,
            f"The workbook has the sheets {listing(titles)}. Set 'sheet' to one of them.",
            doubts.sheet(titles),
        )
    return named or sheets


def _value(cell: Any) -> Cell:
    """A number that is shown with leading zeros keeps them."""
    if type(cell.value) is int and re.fullmatch("00+", cell.number_format or ""):
        return str(cell.value).zfill(len(cell.number_format))
    return "" if cell.value is None else cell.value
