# Written by `make openapi` from openapi.yaml. Do not edit.

from typing import Literal

from gridtally.client.operations import Download, Operations, segment


class StatementArchives(Operations):
    def get_run_statements(
        self, run_id: str, *, include: Literal["json"] | None = None
    ) -> Download:
        """Every participant's statement, as a ZIP."""
        return self._download(
            "GET",
            f"/v1/billing-runs/{segment(run_id)}/statements",
            query={"include": include},
            accept="application/zip",
        )
