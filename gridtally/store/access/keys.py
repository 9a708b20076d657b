"""API keys. Only a hash is kept: a key has 256 random bits, so a fast hash is enough."""

import hashlib
import re
import secrets
from collections.abc import Iterable
from dataclasses import dataclass
from enum import StrEnum
from hmac import compare_digest

from sqlalchemy import Connection, insert, select, update

from gridtally.store.database import lookup
from gridtally.store.database.columns import now
from gridtally.store.database.connection import new_id
from gridtally.store.database.tables import keys

_FORM = re.compile(r"gt_([0-9a-f]{24})_[\w-]{43}", re.ASCII)


class Role(StrEnum):
    OPERATOR = "operator"
    SUBMITTER = "submitter"
    BILLING = "billing"
    PARTICIPANT = "participant"
    METER_AGENT = "meter_agent"


READERS = tuple(role for role in Role if role is not Role.METER_AGENT)  # an agent only delivers


@dataclass(frozen=True)
class Caller:
    key_id: str
    role: Role
    participant: str | None = None  # if set, the only one whose figures it may see
    markets: tuple[str, ...] | None = None  # if set, the only ones that it works in

    def works_in(self, markets: Iterable[str] | None) -> bool:
        """In all of these. None is every market."""
        return self.markets is None or (markets is not None and set(markets) <= set(self.markets))


def make(
    connection: Connection,
    name: str,
    role: Role,
    participant: str | None,
    caller: str,
    markets: list[str] | None = None,
) -> tuple[str, str]:
    """Its id, and the key itself, which cannot be had again."""
    key_id = new_id("key")
    key = f"gt_{key_id.removeprefix('key_')}_{secrets.token_urlsafe(32)}"
    row = {"id": key_id, "name": name, "role": role, "participant": participant, "markets": markets}
    connection.execute(insert(keys), row | {"sha256": _hash(key), "created_by": caller})
    return key_id, key


def id_in(key: str) -> str | None:
    form = _FORM.fullmatch(key)
    return None if form is None else f"key_{form[1]}"


def caller_of(connection: Connection, key_id: str, key: str | None = None) -> Caller | None:
    """None if it is unknown or revoked, or if `key` is given and is not that key."""
    query = select(keys).where(keys.c.id == key_id, keys.c.revoked_at.is_(None))
    record = connection.execute(query).first()
    if record is None or (key is not None and not compare_digest(record.sha256, _hash(key))):
        return None
    markets = None if record.markets is None else tuple(record.markets)
    return Caller(record.id, Role(record.role), record.participant, markets)


def managed_by(connection: Connection, caller: Caller) -> list[str]:
    """The ids of the keys that work in no market beyond the caller's."""
    found = connection.execute(select(keys.c.id, keys.c.markets))
    return [key.id for key in found if caller.works_in(key.markets)]


def revoke(connection: Connection, key_id: str, caller: str) -> None:
    if lookup.get(connection, keys, key_id, lock=True).revoked_at is None:
        revoked = update(keys).values(revoked_at=now(), revoked_by=caller)
        connection.execute(revoked.where(keys.c.id == key_id))


def _hash(key: str) -> str:
    return hashlib.sha256(key.encode()).hexdigest()
