# Written by `make openapi` from openapi.yaml. Do not edit.

from typing import cast

from gridtally.client import models
from gridtally.client.operations import Download, Operations, new_key, segment


class BillingRuns(Operations):
    def make_billing_run(
        self, body: models.BillingRunRequest, *, idempotency_key: str | None = None
    ) -> models.BillingRun:
        """Bill what is due for a market and a span."""
        return cast(
            models.BillingRun,
            self._json(
                "POST",
                "/v1/billing-runs",
                body,
                idempotency_key=idempotency_key or new_key(),
                follow="/v1/billing-runs",
            ),
        )

    def list_billing_runs(
        self,
        *,
        cursor: str | None = None,
        limit: int | None = None,
        market: str | int | None = None,
        participant: str | int | None = None,
    ) -> models.BillingRunSummaryPage:
        """Find billing runs."""
        return cast(
            models.BillingRunSummaryPage,
            self._json(
                "GET",
                "/v1/billing-runs",
                query={
                    "cursor": cursor,
                    "limit": limit,
                    "market": market,
                    "participant": participant,
                },
            ),
        )

    def list_billing_runs_csv(
        self, *, market: str | int | None = None, participant: str | int | None = None
    ) -> Download:
        """`list_billing_runs` as CSV."""
        return self._download(
            "GET",
            "/v1/billing-runs",
            query={"market": market, "participant": participant},
            accept="text/csv",
        )

    def preview_billing_run(
        self, body: models.BillingRunPreviewRequest
    ) -> models.BillingRunPreview:
        """See what a run would bill, without making it."""
        return cast(
            models.BillingRunPreview,
            self._json("POST", "/v1/billing-runs/preview", body, repeatable=False),
        )

    def get_billing_run(
        self, run_id: str, *, cursor: str | None = None, limit: int | None = None
    ) -> models.BillingRun:
        """A run, with what each participant owes under it."""
        return cast(
            models.BillingRun,
            self._json(
                "GET",
                f"/v1/billing-runs/{segment(run_id)}",
                query={"cursor": cursor, "limit": limit},
            ),
        )

    def get_billing_run_csv(self, run_id: str) -> Download:
        """`get_billing_run` as CSV."""
        return self._download("GET", f"/v1/billing-runs/{segment(run_id)}", accept="text/csv")

    def list_run_earnings(
        self, run_id: str, *, cursor: str | None = None, limit: int | None = None
    ) -> models.EarningPage:
        """What each branch owner earns under a run."""
        return cast(
            models.EarningPage,
            self._json(
                "GET",
                f"/v1/billing-runs/{segment(run_id)}/earnings",
                query={"cursor": cursor, "limit": limit},
            ),
        )

    def list_run_earnings_csv(self, run_id: str) -> Download:
        """`list_run_earnings` as CSV."""
        return self._download(
            "GET", f"/v1/billing-runs/{segment(run_id)}/earnings", accept="text/csv"
        )

    def list_run_periods(
        self, run_id: str, *, cursor: str | None = None, limit: int | None = None
    ) -> models.BilledPeriodPage:
        """The settlements that a run bills or reverses, and why."""
        return cast(
            models.BilledPeriodPage,
            self._json(
                "GET",
                f"/v1/billing-runs/{segment(run_id)}/periods",
                query={"cursor": cursor, "limit": limit},
            ),
        )

    def list_run_periods_csv(self, run_id: str) -> Download:
        """`list_run_periods` as CSV."""
        return self._download(
            "GET", f"/v1/billing-runs/{segment(run_id)}/periods", accept="text/csv"
        )

    def get_run_statement(self, run_id: str, participant: str) -> models.RunStatement:
        """One participant's statement: its units, quantities, prices, adjustments and total."""
        return cast(
            models.RunStatement,
            self._json(
                "GET", f"/v1/billing-runs/{segment(run_id)}/statements/{segment(participant)}"
            ),
        )

    def get_run_statement_csv(self, run_id: str, participant: str) -> Download:
        """`get_run_statement` as CSV."""
        return self._download(
            "GET",
            f"/v1/billing-runs/{segment(run_id)}/statements/{segment(participant)}",
            accept="text/csv",
        )

    def get_run_statement_html(self, run_id: str, participant: str) -> Download:
        """`get_run_statement` as HTML."""
        return self._download(
            "GET",
            f"/v1/billing-runs/{segment(run_id)}/statements/{segment(participant)}",
            accept="text/html",
        )

    def get_journal(
        self, run_id: str, *, cursor: str | None = None, limit: int | None = None
    ) -> models.JournalEntryPage:
        """A run as double entries, for a ledger."""
        return cast(
            models.JournalEntryPage,
            self._json(
                "GET",
                f"/v1/billing-runs/{segment(run_id)}/journal",
                query={"cursor": cursor, "limit": limit},
            ),
        )

    def get_journal_csv(self, run_id: str) -> Download:
        """`get_journal` as CSV."""
        return self._download(
            "GET", f"/v1/billing-runs/{segment(run_id)}/journal", accept="text/csv"
        )
