"""A span of time, as a query or a body gives it."""

import re
from datetime import date, datetime
from typing import Any
from zoneinfo import ZoneInfo

from marshmallow import ValidationError, post_load

from gridtally.billing.spans import Span, local_midnight
from gridtally.inputs.validation.fields import Scalar, TimeZone
from gridtally.inputs.validation.schema import Strict
from service.http.paging import QueryTime


class SpanBound(Scalar[datetime | date]):
    def __init__(self, about: str, name: str, *, is_optional: bool = False) -> None:
        about = f"{about} A time with an offset, or a date, which is its midnight in `timezone`."
        presence = {"load_default": None} if is_optional else {"required": True}
        super().__init__(about, {"type": "string"}, data_key=name, **presence)

    def parse(self, value: Any) -> datetime | date:
        if isinstance(value, str) and re.fullmatch(r"\d{4}-\d\d-\d\d", value):
            return QueryTime().parse(f"{value}T00:00:00Z").date()
        return QueryTime().parse(value)


class BoundsSchema(Strict):
    start = SpanBound("Periods that start at or after this.", "from")
    end = SpanBound("Periods that start before this.", "to")


class SpanSchema(BoundsSchema):
    timezone = TimeZone("Where days and months are counted; UTC by default.", load_default=None)

    @post_load
    def _as_span(self, data: dict[str, Any], **_: Any) -> dict[str, Any]:
        zone, bounds = data["timezone"], []
        for name, bound in (("from", data.pop("start")), ("to", data.pop("end"))):
            if not isinstance(bound, datetime) and zone is None:
                raise ValidationError("A date needs a 'timezone'. Give one, or a time.", name)
            bounds.append(bound if isinstance(bound, datetime) else local_midnight(bound, zone))
        if bounds[0] >= bounds[1]:
            raise ValidationError("Must be later than 'from'.", "to")
        return data | {"span": Span(*bounds), "timezone": zone or ZoneInfo("UTC")}
