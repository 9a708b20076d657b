# Written by `make openapi` from openapi.yaml. Do not edit.

from typing import cast

from gridtally.client import models
from gridtally.client.forms import Form
from gridtally.client.operations import Download, Operations, segment
from gridtally.games.chunks import Progress


class Studies(Operations):
    def submit_study(
        self, body: models.StudyRequest | Form, *, wait: float = 0, progress: Progress | None = None
    ) -> models.Study:
        """Study tariffs over many periods."""
        return cast(
            models.Study,
            self._json(
                "POST",
                "/v1/studies",
                body,
                repeatable=False,
                wait=wait,
                progress=progress,
                follow="/v1/studies",
            ),
        )

    def list_studies(
        self,
        *,
        cursor: str | None = None,
        limit: int | None = None,
        market: str | int | None = None,
    ) -> models.StudySummaryPage:
        """The studies, without their results."""
        return cast(
            models.StudySummaryPage,
            self._json(
                "GET", "/v1/studies", query={"cursor": cursor, "limit": limit, "market": market}
            ),
        )

    def list_studies_csv(self, *, market: str | int | None = None) -> Download:
        """`list_studies` as CSV."""
        return self._download("GET", "/v1/studies", query={"market": market}, accept="text/csv")

    def get_study(
        self, study_id: str, *, wait: float = 0, progress: Progress | None = None
    ) -> models.Study:
        """A study's progress, and its result once it has succeeded."""
        return cast(
            models.Study,
            self._json("GET", f"/v1/studies/{segment(study_id)}", wait=wait, progress=progress),
        )

    def get_study_csv(self, study_id: str) -> Download:
        """`get_study` as CSV."""
        return self._download("GET", f"/v1/studies/{segment(study_id)}", accept="text/csv")

    def get_study_html(self, study_id: str) -> Download:
        """`get_study` as HTML."""
        return self._download("GET", f"/v1/studies/{segment(study_id)}", accept="text/html")

    def get_study_sheet(self, study_id: str) -> Download:
        """`get_study` as SHEET."""
        return self._download(
            "GET",
            f"/v1/studies/{segment(study_id)}",
            accept="application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
        )

    def get_study_series(
        self,
        study_id: str,
        *,
        cursor: str | None = None,
        limit: int | None = None,
        participant: str | int | None = None,
        tariff: str | int | None = None,
    ) -> models.StudyDayPage:
        """A participant's charges by day."""
        return cast(
            models.StudyDayPage,
            self._json(
                "GET",
                f"/v1/studies/{segment(study_id)}/series",
                query={
                    "cursor": cursor,
                    "limit": limit,
                    "participant": participant,
                    "tariff": tariff,
                },
            ),
        )

    def get_study_series_csv(
        self,
        study_id: str,
        *,
        participant: str | int | None = None,
        tariff: str | int | None = None,
    ) -> Download:
        """`get_study_series` as CSV."""
        return self._download(
            "GET",
            f"/v1/studies/{segment(study_id)}/series",
            query={"participant": participant, "tariff": tariff},
            accept="text/csv",
        )

    def cancel_study(self, study_id: str) -> models.Study:
        """Stop a study that is queued or running."""
        return cast(
            models.Study,
            self._json(
                "POST",
                f"/v1/studies/{segment(study_id)}/cancel",
                repeatable=False,
                follow="/v1/studies",
            ),
        )
