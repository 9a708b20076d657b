"""What a work item was sent, as it is kept with it."""

import zlib
from collections.abc import Mapping
from typing import Any

import orjson
import zstandard
from sqlalchemy import Connection, Text, bindparam, insert, select

from gridtally.inputs.submissions.stored_input import StoredInput
from gridtally.store.database.tables import inputs
from gridtally.store.forms.columns import compress, decompress

_INPUTS = select(inputs.c.document).where(inputs.c.subject_id == bindparam("subject", type_=Text))
_ADD_INPUTS = insert(inputs)


def add(connection: Connection, subject_id: str, document: Mapping[str, object]) -> None:
    packed = compress(orjson.dumps(document))
    connection.execute(_ADD_INPUTS, {"subject_id": subject_id, "document": packed})


def read_text(connection: Connection, subject_id: str) -> bytes:
    """As JSON."""
    return _unpacked(connection.execute(_INPUTS, {"subject": subject_id}).scalar_one())


def read_document(connection: Connection, subject_id: str) -> Any:
    """What `add` was given."""
    return orjson.loads(read_text(connection, subject_id))


def of_settlement(connection: Connection, settlement_id: str) -> StoredInput:
    stored: StoredInput = read_document(connection, settlement_id)
    return stored


def unpack(packed: bytes) -> StoredInput:
    stored: StoredInput = orjson.loads(_unpacked(packed))
    return stored


def _unpacked(packed: bytes) -> bytes:
    is_of_0_1_0 = not packed.startswith(zstandard.FRAME_HEADER)
    return zlib.decompress(packed) if is_of_0_1_0 else decompress(packed)
