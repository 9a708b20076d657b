"""The data in a MATLAB function file, read without running it.

Only assignments of literals to the returned struct are understood. Any other statement could
change the data, so it is refused with its line.
"""

import re
from bisect import bisect_right
from dataclasses import dataclass
from typing import NoReturn

import numpy as np

from gridtally.arrays import FloatArray
from gridtally.diagnostics import Fault, InvalidInputError

# A quote right after a value is a transpose, not a string.
_LEXEME = re.compile(r"""(?<![\w\])}.'])'(?:[^']|'')*+'|"(?:[^"]|"")*+"|[%#].*|\.\.\..*""")
_NUMBER = r"[+-]?(?:(?:[0-9]++\.?[0-9]*+|\.[0-9]++)(?:[eE][+-]?[0-9]++)?|Inf|inf|NaN|nan)"
_NUMBER_ROW = re.compile(rf"(?:[ \t,]*+{_NUMBER}(?![^ \t,]))*+[ \t,]*+")
_STRING = r"@[0-9]+"  # stands in for a string literal, by its number
_END = r"[ \t]*+(?:[;,\n]|\Z)"
_GAP = re.compile(r"[\s;,]*+")
_HEADER = re.compile(rf"function[ \t]+\[?[ \t]*(\w+)[ \t]*\]?[ \t]*=[ \t]*(\w+)(?:\(\))?{_END}")
_ASSIGNMENT = re.compile(
    r"(?P<struct>\w++)\.(?P<field>[\w.]++)[ \t]*+=[ \t]*+"
    rf"(?:\[(?P<table>[^\[\]]*+)\]|\{{(?P<cells>[^{{}}]*+)\}}|(?P<scalar>{_NUMBER}|{_STRING})){_END}"
)
_CLOSING = re.compile(r"(?:end|endfunction|return)[\s;]*+(?:end[\s;]*+)?\Z")
_ROW = re.compile(r"[^;\n]++")


@dataclass(frozen=True)
class Struct:
    function: str | None
    fields: dict[str, FloatArray | list[str] | float | str]
    line_of: dict[str, int]


def refuse(line: int, detail: str) -> NoReturn:
    raise InvalidInputError([Fault("", f"Line {line}: {detail}")])


def read_struct(text: str) -> Struct:
    source = _Source(text)
    code, position = source.code, source.skip_gap(0)
    header = _HEADER.match(code, position)
    name = header[1] if header else "mpc"
    struct = Struct(header[2] if header else None, {}, {})
    position = source.skip_gap(header.end()) if header else position
    while position < len(code) and not _CLOSING.match(code, position):
        assignment = _ASSIGNMENT.match(code, position)
        if assignment is None or assignment["struct"] != name:
            line = source.line_at(position)
            refuse(
                line,
                f"The statement {source.lines[line - 1].strip()[:60]!r} could change the grid, and "
                f"only plain assignments to '{name}' of complete tables are read. Load the case "
                "in MATPOWER, and write it out with savecase.",
            )
        struct.fields[assignment["field"]] = source.value(assignment)
        struct.line_of[assignment["field"]] = source.line_at(position)
        position = source.skip_gap(assignment.end())
    return struct


class _Source:
    """A file's code without comments and strings, which still knows its line numbers."""

    def __init__(self, text: str) -> None:
        self.lines = re.split(r"\r\n|\r|\n", text)
        self._strings: list[str] = []
        self._line_starts = [0]
        pieces, comment_depth = [], 0
        for number, line in enumerate(self.lines, 1):
            bare = line.strip()
            if bare in ("%{", "#{"):
                comment_depth += 1
            piece = "\n" if comment_depth else self._code_of(number, line)
            if comment_depth and bare in ("%}", "#}"):
                comment_depth -= 1
            pieces.append(piece)
            self._line_starts.append(self._line_starts[-1] + len(piece))
        self.code = "".join(pieces)

    def _code_of(self, number: int, line: str) -> str:
        if not any(mark in line for mark in ("'", '"', "%", "#", "...", "@")):
            return line + "\n"
        if "@" in _LEXEME.sub("", line):
            refuse(number, "Function handles are not read. Write the case out with savecase.")
        ending = "\n"

        def strip(lexeme: re.Match[str]) -> str:
            nonlocal ending
            quote = lexeme[0][0]
            if quote in "'\"":
                self._strings.append(lexeme[0][1:-1].replace(quote * 2, quote))
                return f"@{len(self._strings) - 1}"
            if quote == ".":
                ending = " "
            return ""

        return _LEXEME.sub(strip, line) + ending

    def line_at(self, position: int) -> int:
        return bisect_right(self._line_starts, position)

    def skip_gap(self, position: int) -> int:
        gap = _GAP.match(self.code, position)
        return gap.end() if gap else position

    def value(self, assignment: re.Match[str]) -> FloatArray | list[str] | float | str:
        if assignment["table"] is not None:
            return self._table(*assignment.span("table"))
        if assignment["cells"] is not None:
            cells = re.findall(r"[^\s;,]+", assignment["cells"])
            if not all(re.fullmatch(f"{_STRING}|{_NUMBER}", cell) for cell in cells):
                refuse(self.line_at(assignment.start()), "Only text and numbers are read in { }.")
            return [str(self._scalar(cell)) for cell in cells]
        return self._scalar(assignment["scalar"])

    def _scalar(self, token: str) -> float | str:
        return self._strings[int(token[1:])] if token.startswith("@") else float(token)

    def _table(self, start: int, end: int) -> FloatArray:
        rows: list[list[float]] = []
        for row in _ROW.finditer(self.code, start, end):
            if not _NUMBER_ROW.fullmatch(row[0]):
                refuse(
                    self.line_at(row.start()),
                    "This row holds something other than plain numbers. Write its values out.",
                )
            if cells := row[0].replace(",", " ").split():
                if rows and len(cells) != len(rows[0]):
                    refuse(
                        self.line_at(row.start()),
                        f"This row has {len(cells)} values, but the table's first has "
                        f"{len(rows[0])}. Give every row the same columns.",
                    )
                rows.append([float(cell) for cell in cells])
        return np.array(rows) if rows else np.zeros((0, 0))
