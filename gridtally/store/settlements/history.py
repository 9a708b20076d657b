"""What has been sent for a period before, which tells a retry from a new submission.

A settlement's content is its input and its `run` label, whatever it revises. A void withdraws all
the content that was sent for its period until then, also that of failed and cancelled attempts,
since their senders are the likeliest to try again.
"""

from collections.abc import Sequence
from dataclasses import dataclass

from sqlalchemy import Connection, bindparam, select

from gridtally.billing.spans import Span
from gridtally.billing.submission import Period
from gridtally.inputs.decoding.hashing import sha256
from gridtally.inputs.grids.identity import unlabelled_id
from gridtally.inputs.submissions.reader import ParsedSubmission
from gridtally.store.billing import ledger
from gridtally.store.database.connection import Record
from gridtally.store.database.tables import STANDING, Status, settlements

_TOUCHING = (
    select(settlements)
    .where(ledger.TOUCHING, settlements.c.market == bindparam("market"), ~settlements.c.draft)
    .order_by(settlements.c.number.desc())
)


@dataclass(frozen=True)
class History:
    records: Sequence[Record]  # all but drafts that cover any part of the period, newest first

    @classmethod
    def of(cls, connection: Connection, market: str, period: Period) -> "History":
        wanted = ledger.bounds(Span(period.start, period.end)) | {"market": market}
        return cls(connection.execute(_TOUCHING, wanted).all())

    @property
    def holders(self) -> list[Record]:
        return [record for record in self.records if record.status in STANDING]

    def is_withdrawn(self, record: Record) -> bool:
        return record.status == Status.VOID or (
            record.status not in STANDING
            and any(
                void.status == Status.VOID
                and (void.period_start, void.period_end) == (record.period_start, record.period_end)
                and void.voided_at >= record.submitted_at
                for void in self.records
            )
        )

    def alike(self, parsed: ParsedSubmission) -> list[Record]:
        """Those with its content that stand or are withdrawn, newest first."""
        return [
            record
            for record in self.records
            if has_content(record, parsed)
            and (record.status in STANDING or self.is_withdrawn(record))
        ]

    def retried(self, parsed: ParsedSubmission, *, revise: bool = False) -> Record | None:
        """The one that this is a retry of. With `revise`, a superseded one will not do."""
        alike = self.alike(parsed)
        if parsed.revises is None and alike:
            if self.is_withdrawn(alike[0]) or alike[0].id == self.holders[0].id:
                return alike[0]
            alike = [] if revise else [record for record in alike if record.status in STANDING]
        return next((record for record in alike if record.content_key == parsed.content_key), None)


def has_content(record: Record, parsed: ParsedSubmission) -> bool:
    """A retry may span the upgrade from which the same grid file gave another network."""
    input_sha256 = parsed.input_sha256
    if record.network_id != parsed.inputs["network"] and record.network_id == unlabelled_id(
        parsed.network
    ):
        input_sha256 = sha256(parsed.inputs | {"network": record.network_id})
    return (record.input_sha256, record.draft, record.run) == (
        input_sha256,
        parsed.draft,
        parsed.run,
    )
