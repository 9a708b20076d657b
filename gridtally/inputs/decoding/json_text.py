"""JSON, read so that nothing is silently lost, and written the same way every time."""

import json
import re
from collections import Counter
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from decimal import Decimal
from typing import Any

import numpy as np
import orjson

from gridtally.diagnostics import Fault, InvalidInputError, UnreadableError, listing
from gridtally.inputs.decoding.bulk import in_bulk
from gridtally.inputs.decoding.text import decode
from gridtally.inputs.decoding.unpacking import gunzipped
from gridtally.limits import LimitError, limits

# Checks the syntax, and keeps no object.
_SKIMMER = json.JSONDecoder(object_pairs_hook=len, parse_float=len)
_ESCAPE = re.compile(r'\\[\\"]')
_NO_MARK = bytes(set(range(256)) - set(b'[]{},"'))
_GAP = re.compile(r"[\s,:]*")


def is_json(content: bytes) -> bool:
    head = content[:4096].decode(json.detect_encoding(content), errors="ignore")
    return head.lstrip().startswith(("{", "["))


@in_bulk()
def read_json(content: bytes) -> Any:
    """Fractions come back as Decimal, so money never passes through a float."""
    with _explained():
        return json.loads(
            _text(content), parse_float=Decimal, parse_constant=Decimal, object_pairs_hook=_object
        )


def split_members(content: bytes) -> dict[str, bytes]:
    """An object's members, each as the text that was sent."""
    parts = _split(content, "{")
    if parts is None:
        raise InvalidInputError([Fault("", "Must be a JSON object.")])
    return _object(
        [(json.loads(name), value) for name, value in zip(*[iter(parts)] * 2, strict=True)]
    )


def split_items(content: bytes) -> list[bytes] | None:
    """A list's items, each as the text that was sent. None if it is no list."""
    return _split(content, "[")


def join_members(members: Mapping[str, bytes]) -> bytes:
    return b"{%b}" % b",".join(write_json(name) + b":" + text for name, text in members.items())


def laid_over(under: Any, over: Any) -> Any:
    """Objects are merged, member by member. Anything else replaces what was there, null too."""
    if not (isinstance(under, dict) and isinstance(over, dict)):
        return over
    return under | {name: laid_over(under.get(name), value) for name, value in over.items()}


def merged_into(text: bytes | None, value: Any) -> bytes:
    """The same, over a text whose other members stay as they were spelt."""
    if not (isinstance(value, dict) and text and text.startswith(b"{")):
        return write_json(value)
    members = split_members(text)
    return join_members(members | {n: merged_into(members.get(n), v) for n, v in value.items()})


def _split(content: bytes, opening: str) -> list[bytes] | None:
    with _explained():
        text = _text(content)
        _SKIMMER.decode(text)
        text, parts = text.strip(), []
        position = _GAP.match(text, 1).end()  # type: ignore[union-attr]
        while text[0] == opening and position < len(text) - 1:
            end = _SKIMMER.raw_decode(text, position)[1]
            parts.append(text[position:end].encode())
            position = _GAP.match(text, end).end()  # type: ignore[union-attr]
        return parts if text[0] == opening else None


def _text(content: bytes) -> str:
    text = decode(gunzipped(content))
    if not text or text.isspace():
        raise UnreadableError("This is empty, where JSON is needed.")
    _require_bounds(text)
    return text


def _require_bounds(text: str) -> None:
    """Before parsing, which takes twenty times the memory of the text."""
    marks = _ESCAPE.sub("", text) if "\\" in text else text
    mark = np.frombuffer(marks.encode(errors="replace").translate(None, _NO_MARK), np.uint8)
    if len(mark) > 8 * limits().max_json_values:
        raise LimitError("The JSON has too many values.", "max_json_values")
    mark = mark[~np.logical_xor.accumulate(mark == ord('"'))]  # outside strings
    opens, closes = ((mark == a) | (mark == b) for a, b in (b"[{", b"]}"))
    if np.count_nonzero(opens | (mark == ord(","))) > limits().max_json_values:
        raise LimitError("The JSON has too many values.", "max_json_values")
    steps = opens[opens | closes].astype(np.int8) * 2 - 1
    if np.cumsum(steps, dtype=np.int32).max(initial=0) > limits().max_json_depth:
        raise LimitError("The JSON is nested too deeply.", "max_json_depth")


@contextmanager
def _explained() -> Iterator[None]:
    try:
        yield
    except InvalidInputError:
        raise
    except json.JSONDecodeError as error:
        where = f"line {error.lineno}, column {error.colno}"
        raise UnreadableError(f"This is not valid JSON: {error.msg} at {where}.") from None
    except (ValueError, ArithmeticError):
        raise UnreadableError("A number in the JSON has too many digits.") from None


def write_json(document: Any, *, sort_keys: bool = False) -> bytes:
    text = json.dumps(document, separators=(",", ":"), allow_nan=False, sort_keys=sort_keys)
    return text.encode()


def exact_json(document: Any) -> bytes:
    """With every digit of each Decimal, so that money never passes through a float."""

    def digits(number: Decimal) -> orjson.Fragment:
        if not number.is_finite():
            raise TypeError
        return orjson.Fragment(str(number))

    try:
        return orjson.dumps(document, default=digits)
    except orjson.JSONEncodeError:
        detail = "A number is not finite or has too many digits, or a text is broken. Correct it."
        raise InvalidInputError([Fault("", detail)]) from None


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    members = dict(pairs)
    if len(members) < len(pairs):
        repeated = [key for key, n in Counter(key for key, _ in pairs).items() if n > 1]
        detail = f"One object has the key {listing(repeated)} more than once. Keep one."
        raise InvalidInputError([Fault("", detail)])
    return members
