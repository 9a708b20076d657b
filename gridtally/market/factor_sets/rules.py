"""How a set's factors are defined, and the JSON form of that."""

from dataclasses import dataclass
from datetime import datetime
from typing import Any, Literal
from zoneinfo import ZoneInfo

from marshmallow import ValidationError

from gridtally.inputs.submissions.factor_sets import Seasons, season_of, seasons_field
from gridtally.inputs.validation.fields import Choice, Id, Number, Scalar, TimeZone
from gridtally.inputs.validation.schema import Strict, load_whole
from gridtally.inputs.validation.wording import shown

UTC_ZONE = ZoneInfo("UTC")


@dataclass(frozen=True)
class AtBus:
    bus: str


@dataclass(frozen=True)
class Rules:
    by: Literal["unit", "zone"]
    reference: Literal["slack", "load"] | AtBus
    flow_model: Literal["ac", "dc"]
    scale: float
    seasons: Seasons
    timezone: ZoneInfo

    def season_of(self, start: datetime) -> str | None:
        return season_of(self.seasons, self.timezone, start)

    def document(self) -> dict[str, Any]:
        reference = vars(self.reference) if isinstance(self.reference, AtBus) else self.reference
        return vars(self) | {"reference": reference, "timezone": self.timezone.key}


class ReferenceField(Scalar[str | AtBus]):
    def __init__(self, about: str, **kwargs: Any) -> None:
        at_bus = {"type": "object", "properties": {"bus": {"type": "string"}}, "required": ["bus"]}
        spec = {"oneOf": [{"type": "string", "enum": ["slack", "load"]}, at_bus]}
        super().__init__(about, spec, **kwargs)

    def parse(self, value: Any) -> str | AtBus:
        if isinstance(value, dict) and value.keys() == {"bus"}:
            return AtBus(Id().parse(value["bus"]))
        if value not in ("slack", "load"):
            raise ValidationError(
                f"Must be 'slack', 'load' or {{\"bus\": ID}}; not {shown(value)}."
            )
        return str(value)


class RulesSchema(Strict):
    by = Choice(("unit", "zone"), "What has a factor.", load_default="unit")
    reference = ReferenceField(
        "Who takes up one more MW: the slack, all loads in proportion, or one bus.",
        load_default="slack",
    )
    flow_model = Choice(("ac", "dc"), "The DC loss is Σ r × flow².", load_default="ac")
    scale = Number(
        "Multiplies every factor: 0.5 turns marginal into average.",
        minimum=0,
        maximum=2,
        load_default=1.0,
    )
    seasons = seasons_field(load_default=lambda: {"all": list(range(1, 13))})
    timezone = TimeZone("Where the months are counted; UTC by default.", load_default=None)


def read_rules(document: Any, timezone: ZoneInfo = UTC_ZONE) -> Rules:
    """`timezone` holds unless the document has one. Raises InvalidInputError."""
    loaded = load_whole(RulesSchema(), document)
    return Rules(timezone=loaded.pop("timezone") or timezone, **loaded)
