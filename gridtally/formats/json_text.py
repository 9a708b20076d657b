"""JSON, read so that nothing is silently lost, and written the same way every time."""

import hashlib
import json
from collections import Counter
from decimal import Decimal
from typing import Any

from gridtally.diagnostics import Fault, InvalidInputError, listing


class UnreadableError(InvalidInputError):
    """The bytes are not JSON at all."""

    def __init__(self, detail: str) -> None:
        super().__init__([Fault("", detail)])


def read_json(content: bytes) -> Any:
    """Fractions come back as Decimal, so money never passes through a float."""
    try:
        return json.loads(
            content, parse_float=Decimal, parse_constant=Decimal, object_pairs_hook=_object
        )
    except InvalidInputError:
        raise
    except json.JSONDecodeError as error:
        where = f"line {error.lineno}, column {error.colno}"
        raise UnreadableError(f"This is not valid JSON: {error.msg} at {where}.") from None
    except UnicodeDecodeError as error:
        raise UnreadableError(f"Byte {error.start} is not UTF-8. Save the JSON as UTF-8.") from None
    except RecursionError:
        raise UnreadableError("The JSON is nested too deeply.") from None
    except (ValueError, ArithmeticError):
        raise UnreadableError("A number in the JSON has too many digits.") from None


def write_json(document: Any, *, sort_keys: bool = False) -> bytes:
    text = json.dumps(document, separators=(",", ":"), allow_nan=False, sort_keys=sort_keys)
    return text.encode()


def sha256(document: Any) -> str:
    return hashlib.sha256(write_json(document, sort_keys=True)).hexdigest()


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    members = dict(pairs)
    if len(members) < len(pairs):
        repeated = [key for key, n in Counter(key for key, _ in pairs).items() if n > 1]
        detail = f"One object has the key {listing(repeated)} more than once. Keep one."
        raise InvalidInputError([Fault("", detail)])
    return members
