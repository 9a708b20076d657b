"""The text of a MATLAB file, made ready to read."""

import re
from bisect import bisect_right

from gridtally.inputs.decoding.text import lines_of
from gridtally.inputs.grids.refusal import refuse

# A quote right after a value is a transpose, not a string.
_LEXEME = re.compile(r"""(?<![\w\])}.'])'(?:[^']|'')*+'|"(?:[^"]|"")*+"|[%#].*|\.\.\..*""")


class Source:
    """A file's code without comments, and with `@n@` for its n-th string. It knows its lines."""

    def __init__(self, text: str) -> None:
        self.lines = lines_of(text)
        self.strings: list[str] = []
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
                self.strings.append(lexeme[0][1:-1].replace(quote * 2, quote))
                return f"@{len(self.strings) - 1}@"
            if quote == ".":
                ending = " "
            return ""

        return _LEXEME.sub(strip, line) + ending

    def line_at(self, position: int) -> int:
        return min(bisect_right(self._line_starts, position), len(self.lines))
