# Written by `make openapi` from openapi.yaml. Do not edit.

from typing import cast

from gridtally.client import models
from gridtally.client.forms import Form
from gridtally.client.operations import Download, Operations, segment


class Entries(Operations):
    def add_entry(self, market: str, body: models.EntryRequest | Form) -> models.NewEntry:
        """Set some of the terms of the periods in a span."""
        return cast(
            models.NewEntry,
            self._json("POST", f"/v1/markets/{segment(market)}/entries", body, repeatable=False),
        )

    def list_entries(
        self, market: str, *, cursor: str | None = None, limit: int | None = None
    ) -> models.EntryPage:
        """The history: what was set, from when, by whom and why."""
        return cast(
            models.EntryPage,
            self._json(
                "GET",
                f"/v1/markets/{segment(market)}/entries",
                query={"cursor": cursor, "limit": limit},
            ),
        )

    def list_entries_csv(self, market: str) -> Download:
        """`list_entries` as CSV."""
        return self._download("GET", f"/v1/markets/{segment(market)}/entries", accept="text/csv")

    def preview_entry(self, market: str, body: models.EntryRequest | Form) -> models.EntryPreview:
        """What an entry would change, without making it."""
        return cast(
            models.EntryPreview,
            self._json(
                "POST", f"/v1/markets/{segment(market)}/entries/preview", body, repeatable=False
            ),
        )

    def get_terms(self, market: str, *, at: str, known_at: str | None = None) -> models.Terms:
        """The terms of the period that holds a time."""
        return cast(
            models.Terms,
            self._json(
                "GET",
                f"/v1/markets/{segment(market)}/terms",
                query={"at": at, "known_at": known_at},
            ),
        )
