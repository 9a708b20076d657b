"""Ids and names as a spreadsheet gives them: perhaps in another case, or with no leading zeros."""

from collections import defaultdict
from collections.abc import Iterable
from unicodedata import normalize

from gridtally.inputs.tables.parsing.cells import Cell, refuse, text_of
from gridtally.inputs.validation.wording import did_you_mean, shown


class KnownIds:
    def __init__(self, ids: Iterable[str | None]) -> None:
        self.ids = {name for name in ids if name is not None}
        self._alike = defaultdict(list)
        for name in self.ids:
            self._alike[self._loosely(name)].append(name)

    def find(self, text: str) -> str | None:
        if text in self.ids:
            return text
        alike = self._alike.get(self._loosely(text), [])
        # Zeros get lost; they are never gained.
        return alike[0] if len(alike) == 1 and len(alike[0]) >= len(text) else None

    def of(self, line: int, cell: Cell, noun: str) -> str:
        """An unknown id stands as it is, to be reported with the submission's other faults."""
        text = name_in(line, cell, noun)
        return self.find(text) or text

    def require(self, line: int, cell: Cell, noun: str) -> str:
        text = name_in(line, cell, noun)
        return self.find(text) or refuse(
            line,
            f"The network has no {noun} {shown(text)}.{did_you_mean(text, self.ids)} Correct it.",
        )

    @staticmethod
    def _loosely(text: str) -> str:
        return text.lstrip("0") if text.isdigit() else normalize("NFKC", text).casefold()


def name_in(line: int, cell: Cell, noun: str) -> str:
    if not isinstance(cell, str | int | float):
        refuse(line, f"The {noun} has been turned into the date {cell}. Format it as text.")
    return text_of(cell) or refuse(line, f"The {noun} is empty. Fill it in, or remove the row.")
