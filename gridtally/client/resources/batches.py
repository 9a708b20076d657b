# Written by `make openapi` from openapi.yaml. Do not edit.

from typing import Literal, cast

from gridtally.client import models
from gridtally.client.forms import Form
from gridtally.client.operations import Download, Operations, segment
from gridtally.games.chunks import Progress


class Batches(Operations):
    def submit_batch(
        self, body: models.BatchRequest | Form, *, wait: float = 0, progress: Progress | None = None
    ) -> models.Batch:
        """Settle many periods."""
        return cast(
            models.Batch,
            self._json(
                "POST", "/v1/batches", body, wait=wait, progress=progress, follow="/v1/batches"
            ),
        )

    def get_batch(
        self,
        batch_id: str,
        *,
        cursor: str | None = None,
        limit: int | None = None,
        status: Literal["queued", "running", "succeeded", "failed", "cancelled", "void", "refused"]
        | None = None,
        warning: str | int | None = None,
        wait: float = 0,
        progress: Progress | None = None,
    ) -> models.Batch:
        """A batch's progress, and each period's result."""
        return cast(
            models.Batch,
            self._json(
                "GET",
                f"/v1/batches/{segment(batch_id)}",
                query={"cursor": cursor, "limit": limit, "status": status, "warning": warning},
                wait=wait,
                progress=progress,
            ),
        )

    def get_batch_csv(
        self,
        batch_id: str,
        *,
        status: Literal["queued", "running", "succeeded", "failed", "cancelled", "void", "refused"]
        | None = None,
        warning: str | int | None = None,
    ) -> Download:
        """`get_batch` as CSV."""
        return self._download(
            "GET",
            f"/v1/batches/{segment(batch_id)}",
            query={"status": status, "warning": warning},
            accept="text/csv",
        )

    def cancel_batch(self, batch_id: str) -> models.Batch:
        """Stop a batch, and those of its periods that have not ended."""
        return cast(
            models.Batch,
            self._json(
                "POST",
                f"/v1/batches/{segment(batch_id)}/cancel",
                repeatable=False,
                follow="/v1/batches",
            ),
        )

    def get_batch_changes(
        self,
        batch_id: str,
        *,
        cursor: str | None = None,
        kind: Literal["revisions", "first_settlements"] | None = None,
        limit: int | None = None,
    ) -> models.BatchChanges:
        """By participant: what a batch that has ended changes, or a preview would change, and
        why."""
        return cast(
            models.BatchChanges,
            self._json(
                "GET",
                f"/v1/batches/{segment(batch_id)}/changes",
                query={"cursor": cursor, "kind": kind, "limit": limit},
            ),
        )

    def get_batch_changes_csv(
        self, batch_id: str, *, kind: Literal["revisions", "first_settlements"] | None = None
    ) -> Download:
        """`get_batch_changes` as CSV."""
        return self._download(
            "GET",
            f"/v1/batches/{segment(batch_id)}/changes",
            query={"kind": kind},
            accept="text/csv",
        )
