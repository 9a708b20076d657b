"""The hash of a JSON document, whatever the order of its keys."""

import hashlib
import re
from collections.abc import Mapping
from typing import Any

import orjson

from gridtally.inputs.decoding.json_text import write_json

# How numbers end that orjson and `json` spell differently: 0.00001 and 1e-7, for 1e-05 and 1e-07.
# As one pattern, with no fixed beginning, they take five times as long to find.
_ODD_ENDS = [re.compile(start + rb"[0-9]+(?=[,\]}])") for start in (rb"\.0000", rb"e[-+]?")]


def sha256(document: Any) -> str:
    return hashlib.sha256(write_json(document, sort_keys=True)).hexdigest()


def checked_sha256(document: Mapping[str, Any]) -> str:
    """`sha256`, several times faster, of checked data: plain JSON values, with no NaN."""
    try:
        text = orjson.dumps(document, option=orjson.OPT_SORT_KEYS)
    except TypeError:  # a huge integer, or broken text
        return sha256(document)
    if not text.isascii() or b"\\" in text or b"\x7f" in text:  # they escape differently
        return sha256(document)
    return hashlib.sha256(_respelled(text)).hexdigest()


def _respelled(text: bytes) -> bytes:
    """JSON that has no escapes, with its numbers as `json` writes them."""
    pieces, done, quotes = [], 0, 0
    for end in sorted(found.end() for odd in _ODD_ENDS for found in odd.finditer(text)):
        before = text[done:end].rstrip(b"0123456789.e+-")
        number, done = text[done + len(before) : end], end
        quotes += before.count(b'"')
        is_in_string = quotes % 2
        pieces += [before, number if is_in_string else repr(float(number)).encode()]
    return b"".join([*pieces, text[done:]])
