"""The text of a RAW file: its version, and the sections that give its lines their meaning.

A record means what its section says, so a section's end that is damaged or missing is refused.
"""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from gridtally.diagnostics import InvalidInputError
from gridtally.inputs.decoding.text import lines_of
from gridtally.inputs.grids.psse.fields import GNE_REFUSAL, KINDS, VERSIONS, stand_in
from gridtally.inputs.grids.psse.raw_line import RawLine, split_line
from gridtally.inputs.grids.psse.records import Case, Cells, read_header, records_of, unquoted
from gridtally.inputs.grids.refusal import refuse
from gridtally.inputs.validation.wording import shown

_HEADER = re.compile(
    r"\s*+(?:@!.*+\s++)*+[01](?:\.0*+)?(?:[^\S\r\n]*+,[^\S\r\n]*+|[^\S\r\n]++)"
    r"[0-9]++\.?[0-9]*+(?:[Ee]\+?[0-9]++)?[^\S\r\n]*+(?:[,/\r\n0-9]|\Z)"
    r"|\s*+(?:@!.*+\s++)*+[01]?[ \t]*+,[ \t0-9.]*+,[ \t]*+[23][0-9]\b"  # IC or SBASE left out
)
_VERSION_IN_COMMENT = re.compile(r"PSS\S{0,5}E[- ]*+([0-9]{2})", re.IGNORECASE)
_STARTS_RECORD = re.compile(r"""\s*+[0-9]++(?:\.0*+)?(?:\s*+(?:[,/'"]|\Z)|\s++\S++\s++[0-9])""")
_BARE_NUMBER = re.compile(r"\s*+[-+.0-9][-+.0-9Ee]*+\s*+")
_VERSION_IF_UNNAMED = 30
_FEWEST_TO_BINIT = 7  # a switched shunt's fields, in any version
_ABOVE_ZERO = re.compile(r"[0.]*+[1-9][-+.0-9Ee]*+")
_NAMED_ENDS = {"END OF TRANSFORMER DATA": "transformer", "END OF SWITCHED SHUNT": "swshunt"}
_SECTIONS = (
    "bus load fixshunt@31-35 generator acline sysswd@34-35 transformer area twotermdc vscdc "
    "swshunt@29-30 impcor ntermdc msline zone iatrans owner facts swshunt@31-35"
)
_OPTIONAL_SECTIONS = ("gne", "indmach", "sub")


def is_raw(text: str) -> bool:
    return bool(_HEADER.match(text[:10_000].replace("\r", "\n")))


def read_raw(text: str) -> Case:
    numbered = list(enumerate(lines_of(text.rstrip().removesuffix("\x1a")), 1))
    first = next(
        split_line(n, line) for n, line in numbered if line.strip() and not _is_comment(line)
    )
    header = read_header(Cells(KINDS["caseid"].layout(35)[0], [first.cells], [first.number]))
    named = _named_version(header.rev, first)
    body = _past_titles(numbered[first.number :])

    def read_as(version: int) -> Case:
        scanner = _Scanner(iter(body), version, first.number)
        scanner.scan()
        tables = {table: records_of(table, cells) for table, cells in scanner.cells.items()}
        return Case(version, header.sbase, tables)

    try:
        return read_as(named or _VERSION_IF_UNNAMED)
    except InvalidInputError as error:
        fitting = []
        for version in VERSIONS:
            with suppress(InvalidInputError):
                fitting.append(read_as(version))
        return _only_fit(fitting, named, first.number, error)


def _named_version(stated: float | None, header: RawLine) -> int | None:
    """Before 31 the first line has no field for it, and PSS/E names it in the comment."""
    in_comment = _VERSION_IN_COMMENT.search(header.comment)
    if not (stated or in_comment):
        return None
    version = int(stated or (in_comment[1] if in_comment else 0))
    if version not in VERSIONS:
        refuse(header.number, f"RAW version {version} is not read. Save it as one of 29 to 35.")
    return version


def _only_fit(fitting: list[Case], named: int | None, at: int, error: InvalidInputError) -> Case:
    """A file that names no version is of the one that it fits. A wrong name is not overruled."""
    if named and not fitting:
        raise error
    if named or not fitting or any(case.tables != fitting[0].tables for case in fitting):
        versions = " or ".join(str(case.version) for case in fitting)
        refuse(
            at,
            f"The file names {f'version {named}' if named else 'no version'}, and its records fit "
            f"{f'version {versions}' if fitting else 'none'}. Check REV, this line's third field. "
            f"Read as version {named or _VERSION_IF_UNNAMED}, it has this fault. "
            + error.faults[0].detail,
        )
    return replace(fitting[-1], is_version_inferred=True)


def _is_comment(line: str) -> bool:
    return line.lstrip().startswith("@!")


def _past_titles(numbered: list[tuple[int, str]]) -> list[tuple[int, str]]:
    """Without comments. An `@!` in a title's place is that title, if a record comes next."""
    lines = [(number, line) for number, line in numbered[2:] if not _is_comment(line)]
    for _, title in numbered[:2]:
        if _is_comment(title) and lines and not _STARTS_RECORD.match(lines[0][1]):
            del lines[0]
    return lines


class _Scanner:
    """Sorts the lines that follow the titles into the cells of each kind of record."""

    def __init__(self, lines: Iterator[tuple[int, str]], version: int, last_line: int) -> None:
        self.cells = {
            table: [Cells(fields) for fields in kind.layout(version)]
            for table, kind in KINDS.items()
        }
        self._version, self._last_line = version, last_line
        self._lines = self._until_q(lines)
        self._has_q = False
        self._open_table: str | None = None  # of impedance correction, which may go on

    def scan(self) -> None:
        for table in stand_in(_SECTIONS, self._version):
            for line in self._section(table):
                self._add(table, line)
        for table in _OPTIONAL_SECTIONS:
            for line in self._section(table, optional=True):
                self._add(table, line)
        for line in self._lines:
            if not line.ends_section:
                refuse(line.number, "A record follows the last section. Check the sections' ends.")

    def _until_q(self, lines: Iterator[tuple[int, str]]) -> Iterator[RawLine]:
        for self._last_line, text in lines:
            line = split_line(self._last_line, text)
            if len(line.cells) > 1 or (line.cells and line.word):
                if line.word in ("Q", "q"):
                    self._has_q = True
                    return
                yield line

    def _section(self, table: str, optional: bool = False) -> Iterator[RawLine]:
        filled = False
        for line in self._past_settings() if table == "bus" else self._lines:
            if line.ends_section:
                if filled:
                    _check_end(table, line)
                return
            if len(line.cells) == 1 and not _ABOVE_ZERO.fullmatch(line.word):
                detail = f"{shown(line.word)} is no record. If it ends a section, write 0."
                refuse(line.number, detail)
            filled = True
            yield line
        if not self._has_q and (filled or not optional):
            refuse(
                self._last_line,
                "The file stops before its last sections, so it may have been cut short. Export "
                "it again, or if it is whole, end it with a line 'Q'.",
            )

    def _past_settings(self) -> Iterator[RawLine]:
        """From 34 the buses may follow system-wide data, each line of which starts with a word."""
        in_settings = self._version >= 34
        for line in self._lines:
            if in_settings and line.word[:1].isalpha():
                continue
            if not (in_settings and line.ends_section):
                yield line
            in_settings = False

    def _add(self, table: str, line: RawLine) -> None:
        if table == "gne":
            refuse(line.number, GNE_REFUSAL.format(shown(unquoted(line.word))))
        if table == "impcor":
            return self._add_correction_points(line)
        if table == "swshunt":
            self._align_switched_shunt(line)
        if table == "facts" and self._version >= 34 and _BARE_NUMBER.fullmatch(line.word):
            # Here stand the switched shunts of an earlier version, which has a section less.
            refuse(line.number, "Put the FACTS device's name in quotes, or check the version.")
        first, *further = self.cells[table]
        first.add(line.number, line.cells)
        for cells in further:
            if table == "transformer" and cells is further[-1] and _has_two_windings(line):
                cells.add(line.number, [])
            else:
                cells.add(*self._next_line_of(table, line)[:2])
        if table == "ntermdc":
            self._add_dc_grid(line)
        elif table == "sub":
            self._add_substation(line)
        return None

    def _align_switched_shunt(self, line: RawLine) -> None:
        """Versions differ in what precedes BINIT. RMIDNT, the text just before it, shows which."""
        fields, cells = self.cells["swshunt"][0].fields, line.cells
        at = fields.index("rmidnt")
        before, name = [*cells[at - 1 : at + 1], "", ""][:2]
        lacks_rmpct = not _BARE_NUMBER.fullmatch(before) and _BARE_NUMBER.fullmatch(name)
        if self._version <= 30 and lacks_rmpct:
            cells.insert(at - 1, "")  # RMPCT came with 30, though some files of 29 have it
            return
        others = cells[2:at] + cells[at + 1 :]
        stops_early = _FEWEST_TO_BINIT <= len(cells) <= at + 1 and _BARE_NUMBER.fullmatch(cells[-1])
        if stops_early or _BARE_NUMBER.fullmatch(name) or any(map(_is_blank_text, others)):
            refuse(
                line.number,
                f"In version {self._version}, field {at + 1} of a switched shunt is RMIDNT, a name "
                "in quotes, and BINIT follows it. Check the record, and the file's version.",
            )

    def _next_line_of(self, table: str, first: RawLine) -> RawLine:
        line = next(self._lines, None)
        if line is None or (line.ends_section and line.word == "0"):  # 0.0 may be a ratio
            refuse(
                first.number,
                f"The {KINDS[table].subject} {shown(unquoted(first.word))} that starts here lacks "
                "some of its lines, so the file may have been cut short. Export it again.",
            )
        return line

    def _add_correction_points(self, line: RawLine) -> None:
        """From 34 a factor is complex, and a table goes on over lines until a point of zeros."""
        width, cells = 3 if self._version >= 34 else 2, line.cells
        while cells and not cells[-1].strip():
            cells = cells[:-1]
        if not (width == 3 and self._open_table and len(cells) % 3 == 0):
            self._open_table, cells = line.word, cells[1:]
            self.cells["impcor"][0].add(line.number, [line.word])  # ends any of the same number
        if len(cells) % width:
            parts = "T, and F's real and imaginary part" if width == 3 else "T and F"
            refuse(line.number, f"Each point of an impedance correction table needs {parts}.")
        for start in range(0, len(cells), width):
            point = [self._open_table, *cells[start : start + width]]
            self.cells["impcor"][0].add(line.number, point)

    def _add_dc_grid(self, line: RawLine) -> None:
        fields = self.cells["ntermdc"][0].fields
        (grid,) = records_of("ntermdc", [Cells(fields, [line.cells], [line.number])])
        parts = {"ntermdcconv": grid.nconv, "ntermdcbus": grid.ndcbs, "ntermdclink": grid.ndcln}
        for table, count in parts.items():
            for _ in range(count):
                part = self._next_line_of("ntermdc", line)
                self.cells[table][0].add(part.number, [line.word, *part.cells])

    def _add_substation(self, line: RawLine) -> None:
        for table in ("subnode", "subswd", "subterm"):
            for number, cells, _ in self._section(table):
                if table == "subterm":  # the id follows a branch's far buses, if there are any
                    cells = [*cells[:3], *cells[3:][-1:], *cells[3:-1]]
                self.cells[table][0].add(number, [line.word, *cells])


def _check_end(table: str, line: RawLine) -> None:
    comment = line.comment.upper()
    if any(name in comment and named != table for name, named in _NAMED_ENDS.items()):
        refuse(
            line.number,
            "The section that ends here is not in its place for this version. Check the version, "
            "and that each section above ends with one line '0'.",
        )


def _is_blank_text(cell: str) -> bool:
    return bool(cell.strip()) and not unquoted(cell).strip()


def _has_two_windings(line: RawLine) -> bool:
    return not "".join(line.cells[2:3]).strip().strip("+-0.")
