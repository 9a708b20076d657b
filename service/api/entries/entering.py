"""Making an entry. Its preview does the very same, in a transaction that is then undone."""

from typing import NamedTuple

from sqlalchemy import Connection

from gridtally.inputs.decoding.hashing import sha256
from gridtally.store import networks
from gridtally.store.database.errors import ConflictError
from gridtally.store.register import inputs, markets, recording
from service.api.entries.request import EntryRequest
from service.api.markets.common import require_room_for
from service.http.auth import caller


class Entered(NamedTuple):
    recorded: recording.Recorded
    digest: str  # of the entry, of the market that it goes into, and of what it does to periods


def enter(connection: Connection, sent: EntryRequest) -> Entered:
    if sent.network:  # before the market's lock, as a submission does, so that neither deadlocks
        networks.add(connection, sent.network)
    if sent.is_first:
        markets.begin(connection, sent.market, caller().key_id)
    market = markets.lock(connection, sent.market.name)
    markets.require_same_clock(market, sent.market.clock)
    last_entry, _ = inputs.current_version(connection, market.name)
    made = recording.add_entry(
        connection, market, sent.span, sent.changes, sent.reason, caller().key_id
    )
    require_room_for(connection, made.queued)
    settings = [market.clock.timezone.key, market.clock.minutes, market.auto_settle]
    entry = [market.name, *sent.span, sent.reason, sent.changes.json().decode()]
    digest = sha256([entry, settings, last_entry, made.stale, made.settled_at_once])
    if sent.previewed not in (None, digest):
        raise ConflictError(
            "preview_outdated",
            "The market or the entry has changed since the preview, so nothing was recorded. "
            "Preview it again.",
        )
    return Entered(made, digest)
