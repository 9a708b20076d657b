"""What a table may leave in doubt. Each is a form field of the API and a flag of the commands."""

import codecs
from dataclasses import dataclass
from typing import Any
from zoneinfo import ZoneInfo

from marshmallow import ValidationError, fields, validate, validates

from gridtally.billing.submission import MAX_PERIOD_MINUTES
from gridtally.formats.fields import Choice, Text, TimeZone
from gridtally.formats.schema import Faults, Strict


class TableOptionsSchema(Strict):
    quantity = Choice(("kW", "MW", "kWh", "MWh"), "The unit of values whose header names none.")
    decimal = Choice(("point", "comma"), "The decimal mark.")
    date_order = Choice(("dmy", "mdy", "ymd"), "The order of a date's day, month and year.")
    timezone = TimeZone("The zone of times with no offset, such as Europe/Berlin.")
    repeated_hour = Choice(
        ("in_order", "first", "second"),
        "When clocks go back: the earlier hour and then the later, or always one of them.",
    )
    timestamps = Choice(("start", "end"), "Which end of its period a column named 'time' gives.")
    minutes = fields.Integer(
        validate=validate.Range(1, MAX_PERIOD_MINUTES),
        metadata={"description": "The length of a period."},
    )
    duplicates = Choice(("sum", "first", "last"), "For two readings of one unit and period.")
    ignore_columns = Text("Headers of columns to leave out, with commas between.", length=2000)
    sheet = Text("The sheet to read in a workbook.")
    encoding = Text("The code page of a CSV file that is not Unicode, such as cp1250.")

    @validates("encoding")
    def _is_a_code_page(self, name: str, **_: Any) -> None:
        try:
            known = codecs.lookup(name).name
        except LookupError:
            known = ""
        if not known.startswith(
            ("cp", "iso", "utf", "mac", "koi", "gb", "big5", "euc", "shift", "ascii")
        ):
            raise ValidationError("Must be an encoding such as utf-8, cp1250 or shift_jis.")


@dataclass(frozen=True)
class TableOptions:
    quantity: str | None = None
    decimal: str | None = None
    date_order: str | None = None
    timezone: ZoneInfo | None = None
    repeated_hour: str | None = None
    timestamps: str = "start"
    minutes: int | None = None
    duplicates: str | None = None
    ignore_columns: str = ""
    sheet: str | None = None
    encoding: str | None = None

    @classmethod
    def read(cls, given: dict[str, str]) -> "TableOptions":
        faults = Faults()
        values = faults.load(TableOptionsSchema(), given)
        faults.raise_any()
        return cls(**values)
