"""Who is signed in to the console. Only a digest of each session's token is kept."""

from datetime import timedelta

from sqlalchemy import Connection, delete, insert, select

from gridtally.store.database.columns import now
from gridtally.store.database.tables import sessions

LIFETIME = timedelta(hours=12)


def begin(connection: Connection, digest: str, key_id: str) -> None:
    connection.execute(delete(sessions).where(sessions.c.expires_at <= now()))
    row = {"digest": digest, "key_id": key_id, "expires_at": now() + LIFETIME}
    connection.execute(insert(sessions), row)


def key_id_of(connection: Connection, digest: str) -> str | None:
    live = (sessions.c.digest == digest) & (sessions.c.expires_at > now())
    return connection.scalars(select(sessions.c.key_id).where(live)).first()


def end(connection: Connection, digest: str) -> None:
    connection.execute(delete(sessions).where(sessions.c.digest == digest))
