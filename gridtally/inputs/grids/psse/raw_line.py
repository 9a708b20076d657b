"""One line of a RAW file, split into its cells and its comment."""

import re
from typing import NamedTuple

from gridtally.inputs.grids.refusal import refuse
from gridtally.inputs.validation.wording import shown

_PLAIN_CELL = r""" *+(?:'[^',]*+'|[^\s,'"/]*+) *+"""
_PARTED_BY_COMMAS = re.compile(f"{_PLAIN_CELL}(?:,{_PLAIN_CELL})*+")
# A name may hold apostrophes: its quote closes before a comma if it can, or else before a blank.
_QUOTED = r"""'(?:[^,']|(?<!\s)')*?'(?=\s*+,)|'.*?'(?![^\s,/])|".*?"(?![^\s,/])"""
_ENDS_IN_APOSTROPHE = r"'[^']*+'\s++'(?![^\s,/])"  # as 'ST JOHNS' ' does
_CELL, _CELL_WITH_APOSTROPHE = (
    re.compile(rf"""({quoted}|[^\s,/'"][^\s,/]*+|(?=,))\s*+,?\s*+|(.++)""")
    for quoted in (_QUOTED, f"{_ENDS_IN_APOSTROPHE}|{_QUOTED}")
)
_ZERO = re.compile(r"[-+]?0++\.?0*+")


class RawLine(NamedTuple):
    number: int
    cells: list[str]
    comment: str = ""

    @property
    def word(self) -> str:
        return self.cells[0].strip()

    @property
    def ends_section(self) -> bool:
        """A lone 0, or one whose comment lacks its slash."""
        if not _ZERO.fullmatch(self.word):
            return False
        rest = "".join(self.cells[1:]).strip()
        return not rest or rest.upper().startswith("END")


def split_line(number: int, line: str) -> RawLine:
    if _PARTED_BY_COMMAS.fullmatch(line):  # most lines are, and this is several times as fast
        return RawLine(number, line.split(","))
    for pattern in (_CELL, _CELL_WITH_APOSTROPHE):
        found = pattern.findall(line.strip())
        rest = found.pop()[1] if found and found[-1][1] else ""
        if not rest or rest.startswith("/"):
            break
    else:
        refuse(number, f"The quote that opens {shown(rest)} is not closed. Close it.")
    return RawLine(number, [cell for cell, _ in found], rest)
