"""Webhooks and their outbox. An event is stored in the transaction that it tells of."""

import base64
import secrets
from collections.abc import Sequence
from datetime import datetime, timedelta
from typing import Any

from sqlalchemy import Connection, Table, insert, select, update

from gridtally.inputs.decoding.json_text import write_json
from gridtally.inputs.validation.fields import time_text
from gridtally.store.database.columns import now
from gridtally.store.database.connection import Record, new_id
from gridtally.store.database.tables import batches, deliveries, settlements, webhooks
from gridtally.store.queue import counters

_FINISHED = {settlements: "settlement.finished", batches: "batch.finished"}
BILLING_RUN_CREATED = "billing_run.created"
PERIOD_STALE = "period.stale"
# A receiver that named no events was written for these two, so no other ever joins them.
DEFAULT_EVENTS = ("settlement.finished", "batch.finished")
EVENTS = (*DEFAULT_EVENTS, BILLING_RUN_CREATED, PERIOD_STALE)
# The waits between attempts: nine in all, over about two days.
BACKOFF = tuple(timedelta(seconds=s) for s in (5, 30, 120, 600, 3600, 14_400, 43_200, 86_400))

_LEASE = timedelta(seconds=45)
_GONE = 410
_LIVE = select(webhooks).where(webhooks.c.removed_at.is_(None))


def add(
    connection: Connection, url: str, events: list[str], market: str | None, caller: str
) -> str:
    secret = "whsec_" + base64.b64encode(secrets.token_bytes(32)).decode()
    row = {"id": (webhook_id := new_id("whk")), "url": url, "events": events, "market": market}
    connection.execute(insert(webhooks), row | {"secret": secret, "created_by": caller})
    return webhook_id


def remove(connection: Connection, webhook_id: str) -> None:
    """Its record of deliveries stays."""
    live = (webhooks.c.id == webhook_id, webhooks.c.removed_at.is_(None))
    connection.execute(update(webhooks).where(*live).values(removed_at=now()))
    waiting = (deliveries.c.webhook_id == webhook_id, deliveries.c.status == "pending")
    connection.execute(update(deliveries).where(*waiting).values(status="failed", due_at=None))


def announce(connection: Connection, table: Table, records: Sequence[Record]) -> None:
    """That these work items have ended."""
    if table not in _FINISHED or not connection.execute(_LIVE).first():
        return
    for record in records:
        data = {"id": record.id, "status": record.status, "market": record.market}
        data |= {"error_code": record.error_code}
        if table is settlements:
            data |= {"period_start": time_text(record.period_start), "draft": record.draft}
        publish(connection, _FINISHED[table], record.id, record.finished_at, data)


def publish(
    connection: Connection, event: str, subject_id: str, at: datetime, data: dict[str, Any]
) -> None:
    """To each webhook that asked for this event in the `market` of its data."""
    for hook in connection.execute(_LIVE).all():
        if event in hook.events and hook.market in (None, data["market"]):
            body = write_json({"type": event, "timestamp": time_text(at), "data": data})
            row = {"id": new_id("msg"), "webhook_id": hook.id, "event": event, "body": body}
            connection.execute(
                insert(deliveries), row | {"subject_id": subject_id, "due_at": now()}
            )


def due(connection: Connection, most: int, busy: Sequence[str]) -> Sequence[Record]:
    """The longest overdue, with their webhook's URL and secret, but for those that are `busy`."""
    query = select(deliveries, webhooks.c.url, webhooks.c.secret).join(webhooks)
    query = query.where(deliveries.c.due_at <= now(), webhooks.c.id.not_in(busy))
    return connection.execute(query.order_by(deliveries.c.due_at).limit(most)).all()


def claim(connection: Connection, delivery: Record) -> bool:
    """If the sender dies with it, it falls due again."""
    unchanged = (deliveries.c.id == delivery.id, deliveries.c.due_at == delivery.due_at)
    put_off = update(deliveries).where(*unchanged).values(due_at=now() + _LEASE)
    return bool(connection.execute(put_off).rowcount)


def record_attempt(
    connection: Connection, delivery: Record, status_code: int | None, error: str | None
) -> None:
    attempt = {"at": time_text(now()), "status_code": status_code, "error": error}
    if status_code is not None and 200 <= status_code < 300:
        status, due_at = "delivered", None
    elif status_code == _GONE or len(delivery.attempts) >= len(BACKOFF):
        status, due_at = "failed", None
    else:
        status, due_at = "pending", now() + BACKOFF[len(delivery.attempts)]
    counters.add(connection, "sent", status)
    connection.execute(
        update(deliveries)
        .where(deliveries.c.id == delivery.id, deliveries.c.status == "pending")
        .values(status=status, due_at=due_at, attempts=[*delivery.attempts, attempt])
    )
