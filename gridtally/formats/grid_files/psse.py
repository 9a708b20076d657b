"""What must be known of a PSS/E RAW file before pypowsybl sees it."""

import re

from gridtally.formats.grid_files.matlab_source import refuse

_FIRST_RECORD = re.compile(
    r"(?:@!.*+\s++)*+ *+[01] *+[, ] *+[0-9]++\.?[0-9]*+ *+(?:[,/\r\n]| [0-9])"
)
_END_OF_SECTION = re.compile(r"\s*0\s*(/.*)?")
# By their place in versions 32 and 33. pypowsybl would pass over these without a word.
_UNREPRESENTED = {10: "multi-terminal DC line", 17: "GNE device", 18: "induction machine"}
_FACTS = 15


def is_raw(text: str) -> bool:
    return bool(_FIRST_RECORD.match(text))


def require_representable(lines: list[str]) -> None:
    records = [(n, line) for n, line in enumerate(lines, 1) if not line.startswith("@!")]
    header = re.split(r"[\s,]+", records[0][1].partition("/")[0].strip())
    version = header[2] if len(header) > 2 else "unknown"
    if version.partition(".")[0] not in ("32", "33", "35"):
        refuse(records[0][0], f"RAW version {version} is not read. Save it as version 33 or 35.")
    section = -2 if version.startswith("35") else 0  # 35 adds two sections early on
    for number, line in records[3:]:
        if line.strip().upper().startswith("Q") and len(line.split()[0]) == 1:
            return
        if _END_OF_SECTION.fullmatch(line):
            section += 1
        elif line.strip() and (what := _unrepresented(section, line)):
            refuse(
                number,
                f"The {what} {line.split(',')[0].strip()} cannot be represented. Replace it by "
                "loads and generators at its buses.",
            )


def _unrepresented(section: int, line: str) -> str | None:
    cells = [cell.strip() for cell in line.split(",")]
    if section == _FACTS and len(cells) > 3 and "0" not in cells[2:4]:  # its far bus, and its mode
        return "series FACTS device"
    return _UNREPRESENTED.get(section)
