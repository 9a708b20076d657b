"""What the engine says when something is wrong: faults in the input, failures and warnings."""

from collections.abc import Iterable, Mapping
from dataclasses import asdict, dataclass, replace
from itertools import islice
from typing import Any

MAX_FAULTS = 100
MAX_LISTED_ELEMENTS = 200


@dataclass(frozen=True)
class Answer:
    """Send the input again with `option` set to `value`, or without it if that is empty."""

    option: str
    value: str
    label: str


@dataclass(frozen=True)
class Doubt:
    """What could be read in more than one way, as a question for whoever sent it."""

    option: str
    question: str
    answers: tuple[Answer, ...]
    takes_others: bool = False  # the answers are only the likely values of `option`


@dataclass(frozen=True)
class Fault:
    """One thing wrong with the input. `pointer` is a JSON Pointer into what was sent."""

    pointer: str
    detail: str
    file: str | None = None  # this and the next two are for a table
    line: int | None = None
    doubt: Doubt | None = None

    def document(self) -> dict[str, Any]:
        return {name: value for name, value in asdict(self).items() if value is not None}


@dataclass(frozen=True)
class Notice:
    """A warning: the bill stands, but its reader should know this."""

    code: str
    detail: str
    elements: tuple[str, ...] = ()

    @classmethod
    def about(cls, code: str, detail: str, ids: Iterable[str]) -> "Notice":
        """A warning whose text ends by naming some of the elements that it concerns."""
        names = list(ids)
        return cls(code, f"{detail}: {listing(names)}.", tuple(names[:MAX_LISTED_ELEMENTS]))

    @classmethod
    def from_document(cls, document: Mapping[str, Any]) -> "Notice":
        return cls(document["code"], document["detail"], tuple(document["elements"]))


class InvalidInputError(ValueError):
    """The input has faults that can be seen without a load flow."""

    def __init__(self, faults: Iterable[Fault]) -> None:
        self.faults = list(islice(faults, MAX_FAULTS))
        super().__init__("\n".join(f"{f.pointer or '/'}: {f.detail}" for f in self.faults))

    @property
    def summary(self) -> str:
        first, more = self.faults[0].detail, len(self.faults) - 1
        return f"{first} See 'errors' for this and {more} more." if more else first

    def within(self, at: str) -> "InvalidInputError":
        """The same faults, for a document that was sent as a part of another."""
        return InvalidInputError(replace(f, pointer=at + f.pointer) for f in self.faults)


class UnreadableError(InvalidInputError):
    """The bytes are not what they claim to be: not JSON, not text, not gzip."""

    def __init__(self, detail: str, doubt: Doubt | None = None) -> None:
        super().__init__([Fault("", detail, doubt=doubt)])


class SettlementError(Exception):
    """Valid input from which no bill can be made, such as a grid that does not solve."""

    def __init__(self, code: str, detail: str) -> None:
        super().__init__(detail)
        self.code = code
        self.detail = detail


def pointer(*parts: object) -> str:
    """An RFC 6901 JSON Pointer."""
    return "".join("/" + str(part).replace("~", "~0").replace("/", "~1") for part in parts)


def listing(ids: Iterable[str], most: int = 8) -> str:
    """Ids for a message: `'a', 'b' and 12 more`."""
    names = list(ids)
    shown = ", ".join(f"'{name}'" for name in names[:most])
    return shown if len(names) <= most else f"{shown} and {len(names) - most} more"


def faults_in_brief(faults: list[Fault]) -> str:
    first, *others = faults
    more = f" It has {len(others)} more fault{'s' * (len(others) > 1)}." if others else ""
    return f"{first.pointer or '/'}: {first.detail}{more}"
