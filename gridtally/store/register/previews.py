"""Holding a request to settle against the preview that it confirms, under the market's lock."""

from collections.abc import Mapping
from dataclasses import dataclass

from sqlalchemy import Connection, select

from gridtally.diagnostics import Fault, InvalidInputError
from gridtally.inputs.tables.times.zones import utc_text
from gridtally.store.database.connection import Record
from gridtally.store.database.errors import ConflictError
from gridtally.store.database.register_tables import period_requests
from gridtally.store.database.tables import PENDING, Status, batches
from gridtally.store.settlements import batches as batch_store

# By a period's start: the key of its input, and the settlement that it revises.
Plan = Mapping[int, tuple[str, str | None]]


@dataclass(frozen=True)
class Preview:
    batch: Record
    plan: Plan

    @classmethod
    def named(cls, connection: Connection, market: str, batch_id: str) -> "Preview":
        """One that has run to its end, since any other has shown only part of its effect."""
        own = select(batches).where(batches.c.id == batch_id, batches.c.market == market)
        batch = connection.execute(own).first()
        plan = _plan(connection, batch_id, is_preview=True)
        if batch is None or len(plan) != batch.progress_total:
            detail = (
                f"Market '{market}' has no preview '{batch_id}'. Name the batch that "
                "'preview': true answered with."
            )
            raise InvalidInputError([Fault("/previewed", detail)])
        if batch.status in PENDING:
            raise ConflictError(
                "preview_unfinished",
                f"The preview is {batch.status}. Confirm it when it has ended.",
            )
        if batch_store.counts(connection, batch)[Status.CANCELLED]:
            raise ConflictError(
                "preview_unfinished", "Some or all of the preview was cancelled. Preview again."
            )
        return cls(batch, plan)

    def carried_out_by(self, connection: Connection) -> str | None:
        """The later batch that settles just what it showed, unless that was cancelled."""
        later = select(batches.c.id).where(
            batches.c.market == self.batch.market,
            batches.c.number > self.batch.number,
            batches.c.progress_total == len(self.plan),
            batches.c.status != Status.CANCELLED,
        )
        found = (
            connection.scalars(later.order_by(batches.c.number.desc())).all() if self.plan else ()
        )
        return next((b for b in found if _plan(connection, b, is_preview=False) == self.plan), None)

    def require_same(self, due: Plan) -> None:
        shown = self.plan
        differences = {
            "have another input, or another bill to replace": [
                start for start in due.keys() & shown.keys() if due[start] != shown[start]
            ],
            "are due and were not in it": list(due.keys() - shown.keys()),
            "were in it and are not due": list(shown.keys() - due.keys()),
        }
        sentences = [
            f"Periods that {how}: {len(starts)}, the first from {utc_text(min(starts))}."
            for how, starts in differences.items()
            if starts
        ]
        if sentences:
            raise ConflictError(
                "preview_outdated",
                f"The preview is out of date, so nothing is settled. {' '.join(sentences)} "
                "Preview again.",
            )


def _plan(connection: Connection, batch_id: str, *, is_preview: bool) -> Plan:
    column = period_requests.c
    own = select(*column["start", "input_key", "revises"]).where(
        column.batch_id == batch_id, column.is_preview == is_preview
    )
    return {start: (key, revises) for start, key, revises in connection.execute(own)}
