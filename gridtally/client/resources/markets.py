# Written by `make openapi` from openapi.yaml. Do not edit.

from typing import cast

from gridtally.client import models
from gridtally.client.operations import Download, Operations, segment


class Markets(Operations):
    def list_markets(
        self, *, cursor: str | None = None, limit: int | None = None
    ) -> models.MarketPage:
        """Those with a register or more than drafts; for a participant, those that have charged
        it."""
        return cast(
            models.MarketPage,
            self._json("GET", "/v1/markets", query={"cursor": cursor, "limit": limit}),
        )

    def list_markets_csv(self) -> Download:
        """`list_markets` as CSV."""
        return self._download("GET", "/v1/markets", accept="text/csv")

    def put_market(self, market: str, body: models.MarketRequest) -> models.Register:
        """Give a market a register, or change its settings."""
        return cast(models.Register, self._json("PUT", f"/v1/markets/{segment(market)}", body))

    def get_market(self, market: str) -> models.Register:
        """A market that has a register."""
        return cast(models.Register, self._json("GET", f"/v1/markets/{segment(market)}"))
