"""What a table may leave in doubt. Each is a form field of the API and a flag of the commands."""

import codecs
from dataclasses import dataclass, field
from typing import Any
from zoneinfo import ZoneInfo

from marshmallow import ValidationError, fields, validate, validates

from gridtally.billing.submission import MAX_PERIOD_MINUTES
from gridtally.diagnostics import Fault, InvalidInputError
from gridtally.inputs.tables import doubts
from gridtally.inputs.validation.fields import Choice, Text, TimeZone
from gridtally.inputs.validation.schema import Strict, load_whole


class TableOptionsSchema(Strict):
    quantity = Choice(("kW", "MW", "kWh", "MWh"), "The unit of values whose header names none.")
    decimal = Choice(("point", "comma"), "The decimal mark.")
    date_order = Choice(("dmy", "mdy", "ymd"), "The order of a date's day, month and year.")
    timezone = TimeZone("The zone of times with no offset, such as Europe/Berlin.")
    repeated_hour = Choice(
        ("in_order", "first", "second", "hour_25"),
        "When clocks go back: the two hours in the table's order; only one of them; or the second "
        "numbered 25.",
    )
    timestamps = Choice(("start", "end"), "Which end of its period a time is, if no header says.")
    minutes = fields.Integer(
        validate=validate.Range(1, MAX_PERIOD_MINUTES),
        metadata={"description": "The length of a reading's period, if the table does not say."},
    )
    combine_minutes = fields.Integer(
        validate=validate.Range(1, MAX_PERIOD_MINUTES),
        metadata={"description": "Sum shorter readings into periods of this length."},
    )
    cumulative = fields.Boolean(
        metadata={"description": "The values count up, and a period's energy is a difference."}
    )
    duplicates = Choice(("sum", "first", "last"), "For two readings of one meter and period.")
    flow_tolerance_mw = fields.Float(
        validate=validate.Range(0),
        metadata={"description": "How closely each bus must balance on measured flows."},
    )
    ignore_columns = Text("Headers of columns to leave out, with commas between.", length=2000)
    ignore_meters = Text(
        "Meters that are not known, whose rows to leave out, with commas between.", length=2000
    )
    ignore_signs = fields.Boolean(
        metadata={"description": "An import or export that is never positive is its amount."}
    )
    value_column = Text("The header of the column of readings, if its words are not known.")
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
    timestamps: str | None = None
    minutes: int | None = None
    combine_minutes: int | None = None
    cumulative: bool = False
    duplicates: str | None = None
    flow_tolerance_mw: float | None = None
    ignore_columns: str = ""
    ignore_meters: str = ""
    ignore_signs: bool = False
    value_column: str | None = None
    sheet: str | None = None
    encoding: str | None = None
    # One set of options serves all of a submission's tables, so only the last table shows
    # whether an option that one of them contradicts was meant for another.
    _used: set[str] = field(default_factory=set, repr=False, compare=False)
    _contradicted: dict[str, str] = field(default_factory=dict, repr=False, compare=False)

    @classmethod
    def read(cls, given: dict[str, str]) -> "TableOptions":
        return cls(**load_whole(TableOptionsSchema(), given))

    def use(self, name: str) -> Any:
        """An option's value, for a table that leaves the matter open."""
        self._used.add(name)
        return getattr(self, name)

    def compare(self, name: str, stated: object, statement: str) -> None:
        """Note that a table settles the matter itself, as `statement` says."""
        if getattr(self, name) not in (None, stated):
            self._contradicted.setdefault(name, statement)

    def require_all_used(self) -> None:
        go_by_table = {doubts.LEFT_OUT: "Go by the table"}
        faults = [
            Fault(
                f"/{name}",
                f"'{name}' is {getattr(self, name)!r}, but {said}. Correct one.",
                doubt=doubts.ask(name, "The table and an option differ. Which holds?", go_by_table),
            )
            for name, said in self._contradicted.items()
            if name not in self._used
        ]
        if faults:
            raise InvalidInputError(faults)
