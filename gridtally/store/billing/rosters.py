"""Which settlements charge a participant, as rows that a query can use.

A roster is a set of participants, which all the settlements that charge just those share. Where it
is nearly its market's last full roster, it lists only who has joined or left, and names that base.
"""

import hashlib
from collections import defaultdict
from collections.abc import Collection, Sequence
from functools import lru_cache

import orjson
from sqlalchemy import ColumnElement, Connection, Select, bindparam, exists, insert, select

from gridtally.store.database.connection import insert_many, pieces
from gridtally.store.database.tables import roster_names, rosters, settlements, statements

_NAMES_AT_ONCE = 1000
_KNOWN = select(rosters.c.number).where(
    rosters.c.market == bindparam("market"), rosters.c.digest == bindparam("digest")
)


def number_of(connection: Connection, market: str, participants: tuple[str, ...]) -> int:
    """Two writers may each add the same one. That does no harm, and neither waits."""
    row = {"market": market, "digest": _digest(participants)}
    if (number := connection.scalar(_KNOWN, row)) is not None:
        return int(number)
    full = select(rosters.c.number).where(rosters.c.market == market, rosters.c.base.is_(None))
    base = connection.scalar(full.order_by(rosters.c.number.desc()).limit(1))
    in_base = select(roster_names.c.participant).where(roster_names.c.roster == base)
    listed = set(participants).symmetric_difference(connection.scalars(in_base))
    if 2 * len(listed) >= len(participants):
        base, listed = None, set(participants)
    added = insert(rosters).returning(rosters.c.number)
    number = int(connection.execute(added, row | {"base": base}).scalar_one())
    if listed:
        insert_many(connection, roster_names, [(number, name) for name in sorted(listed)])
    return number


def has_charged(participant: str) -> ColumnElement[bool]:
    """Of a row of `settlements`. A draft has no roster, and charges nobody."""
    own = (statements.c.settlement == settlements.c.number, rosters.c.number == statements.c.roster)
    on_roster = _lists(rosters.c.number, participant) != _lists(rosters.c.base, participant)
    return exists().where(*own, on_roster).correlate(settlements)


def holding(
    connection: Connection, numbers: Collection[int], participants: Sequence[str]
) -> dict[str, frozenset[int]]:
    """By participant: those of these rosters that it is on."""
    with_bases = select(rosters.c.number, rosters.c.base).where(rosters.c.number.in_(numbers))
    base_of = dict(connection.execute(with_bases).all())
    column, listed = roster_names.c, defaultdict(set)
    names = select(column.participant, column.roster)
    names = names.where(column.roster.in_({*base_of, *filter(None, base_of.values())}))
    for piece in pieces(participants, _NAMES_AT_ONCE):
        for participant, roster in connection.execute(names.where(column.participant.in_(piece))):
            listed[participant].add(roster)
    return {
        name: frozenset(n for n, base in base_of.items() if (n in lists) != (base in lists))
        for name, lists in ((name, listed[name]) for name in participants)
    }


def markets_of(participant: str) -> Select[str]:
    """Those that have ever charged it: whoever is listed has joined, or was there to leave."""
    return select(rosters.c.market).where(_lists(rosters.c.number, participant)).distinct()


def _lists(roster: ColumnElement[int], participant: str) -> ColumnElement[bool]:
    column = roster_names.c
    found = exists().where(column.roster == roster, column.participant == participant)
    return found.correlate(rosters)


@lru_cache(maxsize=8)
def _digest(participants: tuple[str, ...]) -> str:
    return hashlib.sha256(orjson.dumps(participants)).hexdigest()
