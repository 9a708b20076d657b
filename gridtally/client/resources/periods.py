# Written by `make openapi` from openapi.yaml. Do not edit.

from datetime import date
from typing import cast

from gridtally.client import models
from gridtally.client.operations import Download, Operations, segment
from gridtally.games.chunks import Progress


class Periods(Operations):
    def list_periods(
        self,
        market: str,
        *,
        cursor: str | None = None,
        from_: str | date,
        limit: int | None = None,
        to: str | date,
    ) -> models.CalendarPeriodPage:
        """The state of each period in a span."""
        return cast(
            models.CalendarPeriodPage,
            self._json(
                "GET",
                f"/v1/markets/{segment(market)}/periods",
                query={"cursor": cursor, "from": from_, "limit": limit, "to": to},
            ),
        )

    def list_periods_csv(self, market: str, *, from_: str | date, to: str | date) -> Download:
        """`list_periods` as CSV."""
        return self._download(
            "GET",
            f"/v1/markets/{segment(market)}/periods",
            query={"from": from_, "to": to},
            accept="text/csv",
        )

    def list_months(
        self, market: str, *, cursor: str | None = None, limit: int | None = None
    ) -> models.CalendarMonthPage:
        """The months that have readings."""
        return cast(
            models.CalendarMonthPage,
            self._json(
                "GET",
                f"/v1/markets/{segment(market)}/months",
                query={"cursor": cursor, "limit": limit},
            ),
        )

    def list_months_csv(self, market: str) -> Download:
        """`list_months` as CSV."""
        return self._download("GET", f"/v1/markets/{segment(market)}/months", accept="text/csv")

    def settle_market(
        self,
        market: str,
        body: models.SettleRequest,
        *,
        wait: float = 0,
        progress: Progress | None = None,
    ) -> models.Batch:
        """Settle the periods that are ready, and revise those that are stale."""
        return cast(
            models.Batch,
            self._json(
                "POST",
                f"/v1/markets/{segment(market)}/settle",
                body,
                wait=wait,
                progress=progress,
                follow="/v1/batches",
            ),
        )
