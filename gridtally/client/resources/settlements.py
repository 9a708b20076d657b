# Written by `make openapi` from openapi.yaml. Do not edit.

from datetime import date
from typing import Literal, cast

from gridtally.client import models
from gridtally.client.forms import Form
from gridtally.client.operations import Download, Operations, segment
from gridtally.games.chunks import Progress


class Settlements(Operations):
    def submit_settlement(
        self,
        body: models.Submission | Form,
        *,
        idempotency_key: str | None = None,
        wait: float = 0,
        progress: Progress | None = None,
    ) -> models.Settlement:
        """Settle a period."""
        return cast(
            models.Settlement,
            self._json(
                "POST",
                "/v1/settlements",
                body,
                idempotency_key=idempotency_key,
                wait=wait,
                progress=progress,
                follow="/v1/settlements",
            ),
        )

    def list_settlements(
        self,
        *,
        cursor: str | None = None,
        draft: bool | None = None,
        ends_after: str | date | None = None,
        from_: str | date | None = None,
        limit: int | None = None,
        market: str | int | None = None,
        participant: str | int | None = None,
        status: Literal["queued", "running", "succeeded", "failed", "cancelled", "void"]
        | None = None,
        submitted_by: str | int | None = None,
        to: str | date | None = None,
    ) -> models.SettlementSummaryPage:
        """Find settlements."""
        return cast(
            models.SettlementSummaryPage,
            self._json(
                "GET",
                "/v1/settlements",
                query={
                    "cursor": cursor,
                    "draft": draft,
                    "ends_after": ends_after,
                    "from": from_,
                    "limit": limit,
                    "market": market,
                    "participant": participant,
                    "status": status,
                    "submitted_by": submitted_by,
                    "to": to,
                },
            ),
        )

    def list_settlements_csv(
        self,
        *,
        draft: bool | None = None,
        ends_after: str | date | None = None,
        from_: str | date | None = None,
        market: str | int | None = None,
        participant: str | int | None = None,
        status: Literal["queued", "running", "succeeded", "failed", "cancelled", "void"]
        | None = None,
        submitted_by: str | int | None = None,
        to: str | date | None = None,
    ) -> Download:
        """`list_settlements` as CSV."""
        return self._download(
            "GET",
            "/v1/settlements",
            query={
                "draft": draft,
                "ends_after": ends_after,
                "from": from_,
                "market": market,
                "participant": participant,
                "status": status,
                "submitted_by": submitted_by,
                "to": to,
            },
            accept="text/csv",
        )

    def get_settlement(
        self, settlement_id: str, *, wait: float = 0, progress: Progress | None = None
    ) -> models.Settlement:
        """A settlement, with its statement once it has succeeded."""
        return cast(
            models.Settlement,
            self._json(
                "GET", f"/v1/settlements/{segment(settlement_id)}", wait=wait, progress=progress
            ),
        )

    def get_neighbours(self, settlement_id: str) -> models.Neighbours:
        """The billed periods before and after this one, and its market's last."""
        return cast(
            models.Neighbours,
            self._json("GET", f"/v1/settlements/{segment(settlement_id)}/neighbours"),
        )

    def void_settlement(self, settlement_id: str, body: models.Void) -> models.Settlement:
        """Withdraw a period."""
        return cast(
            models.Settlement,
            self._json(
                "POST",
                f"/v1/settlements/{segment(settlement_id)}/void",
                body,
                repeatable=False,
                follow="/v1/settlements",
            ),
        )

    def cancel_settlement(self, settlement_id: str) -> models.Settlement:
        """Stop a settlement that is queued or running."""
        return cast(
            models.Settlement,
            self._json(
                "POST",
                f"/v1/settlements/{segment(settlement_id)}/cancel",
                repeatable=False,
                follow="/v1/settlements",
            ),
        )
