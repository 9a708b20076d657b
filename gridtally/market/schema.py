"""The JSON forms of what the register is sent."""

from typing import Any

from marshmallow import ValidationError, fields, validates

from gridtally.inputs.submissions.schema import PeriodSchema, ReadingSchema
from gridtally.inputs.tables.options import TableOptionsSchema
from gridtally.inputs.validation.fields import Choice, Flag, Id, Number, Timestamp, TimeZone, Whole
from gridtally.inputs.validation.rows import Rows
from gridtally.inputs.validation.schema import Strict
from gridtally.market.clock import DAY_MINUTES

MISSING_READINGS = ("error", "zero", "network", "estimate")
FLOWS_OPTION = "flow_tolerance_mw"  # a register takes no measured flows
TABLE_OPTIONS = TableOptionsSchema(exclude=[FLOWS_OPTION]).fields


class MarketSettingsSchema(Strict):
    timezone = TimeZone("Where its days are counted.", required=True)
    minutes = Whole("The length of its periods.", minimum=1, maximum=DAY_MINUTES, required=True)
    auto_settle = Flag("A period is queued as soon as it is ready.", load_default=False)

    @validates("minutes")
    def _divides_a_day(self, minutes: int, **_: Any) -> None:
        if DAY_MINUTES % minutes:
            raise ValidationError("Must divide a day evenly, as 5, 15, 30 and 60 do.")


class MeterSchema(Strict):
    meter = Id(required=True)
    unit = Id("Give one of this, `zone` and `area`.", load_default=None)
    zone = Id(load_default=None)
    area = Id(load_default=None)
    factor = Number("0 leaves the meter out.", load_default=1.0)


_MeterRowSchema: Any = MeterSchema.from_dict(
    {"from": Timestamp(load_default=None), "to": Timestamp(load_default=None)}, name="MeterRow"
)


class RegisterTermsSchema(Strict):
    """The terms that a submission lacks, or has with fewer choices."""

    meters = Rows("Meter", _MeterRowSchema, "They replace the earlier list.", allow_none=True)
    missing_readings = Choice(
        MISSING_READINGS,
        "`estimate` takes the reading of a week before, or else of a day before.",
        allow_none=True,
    )


def _as_in_a_submission() -> Any:
    return fields.Raw(allow_none=True, metadata={"description": "As in a submission."})


class TermsChangeSchema(RegisterTermsSchema):
    """Objects are merged into the earlier terms, lists replace theirs, and null removes a field."""

    network = _as_in_a_submission()
    tariff = _as_in_a_submission()
    owners = _as_in_a_submission()
    branches = _as_in_a_submission()
    units = _as_in_a_submission()
    contracts = _as_in_a_submission()
    load_flow = _as_in_a_submission()
    commitment = _as_in_a_submission()


class MeterReadingSchema(ReadingSchema):
    class Meta:
        exclude = ("estimated",)

    unit = Id("A meter, a unit's id, or a unit's name.", required=True)


class MarketPeriodSchema(PeriodSchema):
    minutes = Whole("The market's, if it is given.", minimum=1, maximum=2 * DAY_MINUTES)


class DeliveredPeriodSchema(Strict):
    period = fields.Nested(MarketPeriodSchema, required=True)
    readings = Rows("Reading for", MeterReadingSchema, required=True)


class MeterDeliveryRequestSchema(Strict):
    periods = fields.List(fields.Nested(DeliveredPeriodSchema), required=True)
