"""Loading a document so that every fault is reported, and what is sound can still be checked."""

from collections.abc import Iterable, Iterator, Mapping
from itertools import islice
from typing import Any

from marshmallow import Schema, ValidationError
from marshmallow.exceptions import SCHEMA

from gridtally.diagnostics import MAX_FAULTS, Fault, InvalidInputError, pointer
from gridtally.inputs.validation.wording import did_you_mean, shown


class Strict(Schema):
    """Refuses an unknown field, with the nearest known name."""

    error_messages = {"type": "Must be a JSON object."}

    def unknown_field(self, name: object) -> str:
        known = [field.data_key or key for key, field in self.load_fields.items()]
        hint = did_you_mean(str(name), known) or f" Known fields: {', '.join(known) or 'none'}."
        return f"Unknown field {shown(name)}.{hint}"

    def handle_error(self, error: ValidationError, data: Any, **kwargs: Any) -> None:
        if isinstance(error.messages, dict):
            unknown = [n for n, text in error.messages.items() if text == ["Unknown field."]]
            for name in unknown[:MAX_FAULTS]:
                error.messages[name] = [self.unknown_field(name)]


class Faults:
    """Collects the faults of one document."""

    def __init__(self) -> None:
        self._found: list[Fault] = []

    def __len__(self) -> int:
        return len(self._found)

    def __iter__(self) -> Iterator[Fault]:
        """As many as can be reported."""
        return iter(self._found[:MAX_FAULTS])

    def add(self, at: str, detail: str) -> None:
        self._found.append(Fault(at, detail))

    def extend(self, faults: Iterable[Fault]) -> None:
        """Takes no more than can be reported, so a lazy check on a huge table stops early."""
        self._found += islice(faults, MAX_FAULTS)

    def within(self, *prefixes: str) -> bool:
        return any(fault.pointer.startswith(prefixes) for fault in self._found)

    def about(self, *fields: str) -> bool:
        return any(fault.pointer.rpartition("/")[2] in fields for fault in self._found)

    def load(self, schema: Schema, document: Any, at: str = "") -> dict[str, Any]:
        """The document's valid part."""
        try:
            return dict(schema.load(document))
        except ValidationError as error:
            self.extend(flatten(error.messages, at))
            return dict(error.valid_data or {})

    def raise_any(self) -> None:
        if self._found:
            raise InvalidInputError(self._found)


def load_whole(schema: Schema, document: Any, at: str = "") -> dict[str, Any]:
    """Of a document that is of no use in part. Raises InvalidInputError."""
    faults = Faults()
    loaded = faults.load(schema, document, at)
    faults.raise_any()
    return loaded


def flatten(messages: Any, at: str = "") -> Iterator[Fault]:
    """Marshmallow's nested messages, as faults."""
    if isinstance(messages, Mapping):
        for key, inner in messages.items():
            yield from flatten(inner, at if key == SCHEMA else at + pointer(key))
    elif isinstance(messages, list):
        for inner in messages:
            yield from flatten(inner, at)
    else:
        yield Fault(at, str(messages))
