"""Reads a network from a file's bytes, whichever format they are in."""

import json
import re

from gridtally.diagnostics import Fault, InvalidInputError
from gridtally.formats.json_text import read_json
from gridtally.formats.matpower import read_matpower
from gridtally.formats.network import read_network_document
from gridtally.grid.network import Network

_MATPOWER = re.compile(r"\.(?:baseMVA|bus)[ \t]*=|(?:\A|[\r\n])[ \t]*function\b")


def read_network(content: bytes) -> Network:
    """A network from JSON or a MATPOWER case file. Raises InvalidInputError."""
    if is_json(content):
        return read_network_document(read_json(content))
    text = _decode(content)
    if _MATPOWER.search(text):
        return read_matpower(text)
    detail = "This is neither a network in JSON nor a MATPOWER case file. Send one of those."
    raise InvalidInputError([Fault("", detail)])


def is_json(content: bytes) -> bool:
    head = content[:4096].decode(json.detect_encoding(content), errors="ignore")
    return head.lstrip().startswith(("{", "["))


def _decode(content: bytes) -> str:
    try:
        return content.decode(json.detect_encoding(content))
    except UnicodeDecodeError:
        # Old case files have accents in their comments. No figure or id depends on this guess.
        return content.decode("cp1252", errors="replace")
