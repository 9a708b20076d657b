# Written by `make openapi` from openapi.yaml. Do not edit.

from datetime import date
from typing import cast

from gridtally.client import models
from gridtally.client.forms import Form
from gridtally.client.operations import Download, Operations, segment


class Readings(Operations):
    def deliver_readings(
        self,
        market: str,
        body: models.MeterDeliveryRequest | Form,
        *,
        previewed: str | int | None = None,
    ) -> models.NewMeterDelivery:
        """Deliver meter readings."""
        return cast(
            models.NewMeterDelivery,
            self._json(
                "POST",
                f"/v1/markets/{segment(market)}/readings",
                body,
                query={"previewed": previewed},
            ),
        )

    def list_readings(
        self,
        market: str,
        *,
        cursor: str | None = None,
        from_: str | date,
        limit: int | None = None,
        to: str | date,
        unit: str | int | None = None,
    ) -> models.ReadingVersionPage:
        """Every version of the readings, each with its delivery."""
        return cast(
            models.ReadingVersionPage,
            self._json(
                "GET",
                f"/v1/markets/{segment(market)}/readings",
                query={"cursor": cursor, "from": from_, "limit": limit, "to": to, "unit": unit},
            ),
        )

    def list_readings_csv(
        self, market: str, *, from_: str | date, to: str | date, unit: str | int | None = None
    ) -> Download:
        """`list_readings` as CSV."""
        return self._download(
            "GET",
            f"/v1/markets/{segment(market)}/readings",
            query={"from": from_, "to": to, "unit": unit},
            accept="text/csv",
        )

    def preview_readings(
        self,
        market: str,
        body: models.MeterDeliveryRequest | Form,
        *,
        meter: str | int | None = None,
    ) -> models.MeterDeliveryPreview:
        """See how a delivery would be read, and what it would do."""
        return cast(
            models.MeterDeliveryPreview,
            self._json(
                "POST",
                f"/v1/markets/{segment(market)}/readings/preview",
                body,
                query={"meter": meter},
            ),
        )

    def list_meter_deliveries(
        self, market: str, *, cursor: str | None = None, limit: int | None = None
    ) -> models.MeterDeliveryPage:
        """Who has delivered what, and when."""
        return cast(
            models.MeterDeliveryPage,
            self._json(
                "GET",
                f"/v1/markets/{segment(market)}/deliveries",
                query={"cursor": cursor, "limit": limit},
            ),
        )

    def list_meter_deliveries_csv(self, market: str) -> Download:
        """`list_meter_deliveries` as CSV."""
        return self._download("GET", f"/v1/markets/{segment(market)}/deliveries", accept="text/csv")
