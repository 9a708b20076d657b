"""What a restore undoes, by rolling the record back to its backup, and how to limit the harm."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

from sqlalchemy import URL, Connection, create_engine, delete, exc, func, insert, select, update

from gridtally.diagnostics import Notice
from gridtally.inputs.validation.fields import time_text
from gridtally.settings import SettingsError
from gridtally.store import webhooks
from gridtally.store.access import keys
from gridtally.store.database import register_tables, tables
from gridtally.store.database.columns import now
from gridtally.store.database.connection import Record
from gridtally.store.database.tables import STANDING, Status, billing_runs, restores, settlements

_CALLER = "restore"  # in place of a key's id

_TIMES_OF_CHANGE = (
    *settlements.c["submitted_at", "finished_at", "voided_at"],
    *tables.keys.c["created_at", "revoked_at"],
    *tables.webhooks.c["created_at", "removed_at"],
    tables.batches.c.submitted_at,
    billing_runs.c.billed_at,
    register_tables.entries.c.made_at,
    register_tables.meter_deliveries.c.delivered_at,
)


@dataclass(frozen=True)
class Acts:
    """What has been done on a record, read only from columns that every release has."""

    keys: Sequence[Record]
    webhooks: Sequence[Record]
    runs: Sequence[Record]
    settlements: Sequence[Record]

    @classmethod
    def on(cls, connection: Connection) -> "Acts":
        wanted = (
            select(*tables.keys.c["id", "name", "role", "revoked_at", "revoked_by"]),
            select(*tables.webhooks.c["id", "market", "removed_at"]),
            select(*billing_runs.c["id", "market", "span_start", "span_end", "idempotency_key"]),
            select(*settlements.c["id", "market", "period_start", "status"]).where(
                ~settlements.c.draft, settlements.c.status.in_((*STANDING, Status.VOID))
            ),
        )
        return cls(*(connection.execute(query.order_by("number")).all() for query in wanted))

    @classmethod
    def in_file(cls, file: Path) -> "Acts":
        """Opened read-only: it may be all that is left of the time since the backup."""
        read_only = {"mode": "ro", "uri": "true"}
        engine = create_engine(
            URL.create("sqlite", database=file.resolve().as_uri(), query=read_only)
        )
        try:
            with engine.connect() as connection:
                return cls.on(connection)
        except exc.DatabaseError as error:
            raise SettingsError(
                f"Cannot read the record {file}: {error.orig}. Restore without --replaces."
            ) from None
        finally:
            engine.dispose()

    def beyond(self, earlier: "Acts") -> "Acts":
        """The rows that `earlier` lacks, or has otherwise."""

        def changed(rows: Sequence[Record], before: Sequence[Record]) -> list[Record]:
            known = set(before)
            return [row for row in rows if row not in known]

        settled = {row.id for row in earlier.settlements if row.status != Status.VOID}
        return Acts(
            changed(self.keys, earlier.keys),
            changed(self.webhooks, earlier.webhooks),
            changed(self.runs, earlier.runs),
            [
                row
                for row in changed(self.settlements, earlier.settlements)
                if row.status == Status.VOID or row.id not in settled  # queued work is done again
            ],
        )

    @property
    def voids(self) -> list[Record]:
        return [row for row in self.settlements if row.status == Status.VOID]

    @property
    def settlements_by_market(self) -> Counter[str]:
        return Counter(row.market for row in self.settlements if row.status != Status.VOID)


@dataclass(frozen=True)
class Rollback:
    last_change_at: datetime | None  # None for an empty record
    working_keys: Sequence[Record]
    undone: Acts | None  # known only from the record that was replaced


def take_over(connection: Connection, replaced: Acts | None, *, revoke_keys: bool) -> Rollback:
    """Make a record that was just restored ready for use."""
    times = (connection.scalar(select(func.max(column))) for column in _TIMES_OF_CHANGE)
    last_change_at = max(filter(None, times), default=None)
    connection.execute(insert(restores).values(restored_at=now(), last_change_at=last_change_at))
    connection.execute(delete(tables.sessions))  # some were ended since
    restored = Acts.on(connection)
    if undone := replaced and replaced.beyond(restored):
        for key in (key for key in undone.keys if key.revoked_at):
            revoked = update(tables.keys).where(tables.keys.c.id == key.id)
            connection.execute(revoked.values(revoked_at=key.revoked_at, revoked_by=key.revoked_by))
        for webhook in (webhook for webhook in undone.webhooks if webhook.removed_at):
            webhooks.remove(connection, webhook.id)
    for key in restored.keys if revoke_keys else ():
        keys.revoke(connection, key.id, _CALLER)
    working = select(tables.keys).where(tables.keys.c.revoked_at.is_(None)).order_by("number")
    return Rollback(last_change_at, connection.execute(working).all(), undone)


def billing_warnings(connection: Connection, due: Sequence[Record]) -> list[Notice]:
    """For a run that bills periods which a run that was rolled back may have billed too."""
    restore = connection.execute(select(restores).order_by(restores.c.restored_at.desc())).first()
    if restore is None or all(record.period_start >= restore.restored_at for record in due):
        return []
    since = f" after {time_text(restore.last_change_at)}" if restore.last_change_at else ""
    detail = (
        f"The record was restored from a backup at {time_text(restore.restored_at)}, and knows of "
        f"no billing run{since} until then. If one was invoiced, this run may bill the same "
        "periods again: compare the two, and invoice only the difference."
    )
    return [Notice("record_restored", detail)]
