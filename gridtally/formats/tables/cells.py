"""From a file's bytes to rows of cells."""

import csv
import io
import re
import warnings
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any, NoReturn
from unicodedata import normalize

from gridtally.diagnostics import Fault, InvalidInputError, listing
from gridtally.formats.tables.options import TableOptions
from gridtally.formats.text import decode, lines_of
from gridtally.formats.unpacking import gunzipped, is_zip, unzipped
from gridtally.limits import LimitError, limits

_DELIMITERS = "\t;,|"
_SAMPLE_LINES = 200


@dataclass(frozen=True)
class Line:
    number: int
    cells: list[Any]  # trimmed text, or a workbook's number, date or time; None where empty


@dataclass(frozen=True)
class Cells:
    lines: list[Line]  # none is empty
    delimiter: str | None = None  # None in a workbook


def refuse(line: int | None, detail: str) -> NoReturn:
    raise InvalidInputError([Fault("", f"Line {line}: {detail}" if line else detail)])


def read_cells(content: bytes, options: TableOptions, table: str) -> Cells:
    content = gunzipped(content)
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        refuse(None, "This is an old .xls workbook, or has a password. Save it as .xlsx or CSV.")
    if is_zip(content):
        unzipped(content)  # which holds it to the limit
        return Cells(_workbook_lines(content, options, table))
    lines = lines_of(decode(content, options.encoding))
    if declared := re.fullmatch(f"sep=([{_DELIMITERS}])", lines[0].strip(' "')):
        lines[0] = ""
    delimiter = declared[1] if declared else _delimiter(lines)
    return Cells(_kept(_csv_rows(lines, delimiter)), delimiter)


def _delimiter(lines: list[str]) -> str:
    """The one that most lines have. A tie goes against the comma, which numbers have too."""
    sample = [re.sub(r'"[^"]*+"', "", line) for line in lines[:_SAMPLE_LINES]]
    count = {mark: sum(mark in line for line in sample) for mark in _DELIMITERS}
    # A title may have a comma and nothing else.
    return next(mark for mark in _DELIMITERS if count[mark] >= 0.6 * max(count.values()))


def _csv_rows(lines: list[str], delimiter: str) -> Iterator[tuple[int, list[str]]]:
    rows = csv.reader((f"{line}\n" for line in lines), delimiter=delimiter, skipinitialspace=True)
    start = 1
    try:
        for row in rows:
            yield start, row
            start = rows.line_num + 1
    except csv.Error:
        refuse(start, "A cell is far too long. Look for a quote that is never closed.")


def _kept(rows: Iterable[tuple[int, list[Any]]]) -> list[Line]:
    lines, room = [], limits().max_table_cells
    for number, row in rows:
        if (room := room - len(row) - 1) < 0:
            raise LimitError("The table has too many cells.", "max_table_cells")
        cells = [_tidy(cell) if isinstance(cell, str) else cell for cell in row]
        if any(cell is not None for cell in cells):
            lines.append(Line(number, cells))
    return lines


def _tidy(text: str) -> str | None:
    """Two names that look the same must not get a bill each."""
    return (text if text.isascii() else normalize("NFC", text).replace("\xa0", " ")).strip() or None


def _workbook_lines(content: bytes, options: TableOptions, table: str) -> list[Line]:
    import openpyxl  # slow to import, and most processes never need it

    try:
        with warnings.catch_warnings(action="ignore"):
            book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
            sheets = {sheet.title: sheet for sheet in book.worksheets}
            for sheet in sheets.values():
                sheet.reset_dimensions()  # some programs state them wrongly
            rows = _choose_sheet(sheets, options, table).iter_rows()
            return _kept((number, list(map(_value, row))) for number, row in enumerate(rows, 1))
    except InvalidInputError:
        raise
    except Exception:  # openpyxl has no error type of its own for a damaged part
        refuse(None, "This is no .xlsx workbook, or it is damaged. Save it again, or as CSV.")


def _choose_sheet(sheets: dict[str, Any], options: TableOptions, table: str) -> Any:
    by_name = {name.strip().casefold(): sheet for name, sheet in sheets.items()}
    if named := by_name.get((options.sheet or table).casefold()):
        return named
    filled = [name for name, sheet in sheets.items() if next(sheet.iter_rows(), None) is not None]
    if options.sheet or len(filled) > 1:
        refuse(None, f"The workbook has the sheets {listing(sheets)}. Set 'sheet' to one of them.")
    return sheets[(filled or list(sheets))[0]]


def _value(cell: Any) -> Any:
    """A number that is shown with leading zeros keeps them."""
    if type(cell.value) is int and re.fullmatch("00+", cell.number_format or ""):
        return str(cell.value).zfill(len(cell.number_format))
    return cell.value
