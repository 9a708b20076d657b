"""A factor set as a tariff names it: by its id, or as its `result`, which is read here."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any, Literal, TypeAlias
from zoneinfo import ZoneInfo

from marshmallow import EXCLUDE, Schema, ValidationError, fields, pre_load, validates_schema

from gridtally.diagnostics import Fault
from gridtally.inputs.decoding.hashing import sha256
from gridtally.inputs.validation.fields import Choice, Id, Number, TimeZone, Whole
from gridtally.inputs.validation.schema import Faults
from gridtally.inputs.validation.wording import shown
from gridtally.methods.loss_factors import CONSUMING_FACTORS, FACTOR_SET, FACTORS, ZONE_FACTORS

Seasons: TypeAlias = Mapping[str, list[int]]  # the months of each
_ById: TypeAlias = dict[str, float]

AT_OPTIONS = "/tariff/loss/options"
AT_SET = f"{AT_OPTIONS}/{FACTOR_SET.name}"
FACTOR_MAPS = (FACTORS.name, CONSUMING_FACTORS.name, ZONE_FACTORS.name)


@dataclass(frozen=True)
class FactorSet:
    """As much of a set as bills. It never changes, so its id stands for all of it."""

    id: str
    by: Literal["unit", "zone"]
    timezone: ZoneInfo
    seasons: Seasons = field(compare=False)
    # By season, the method's maps of factors.
    options: Mapping[str, Mapping[str, _ById]] = field(compare=False)


FindFactorSet: TypeAlias = Callable[[str], FactorSet | None]


def no_factor_sets(_: str) -> None:
    """Where there is no store."""


def season_of(seasons: Seasons, timezone: ZoneInfo, start: datetime) -> str | None:
    month = start.astimezone(timezone).month
    return next((name for name, months in seasons.items() if month in months), None)


def seasons_field(**kwargs: Any) -> fields.Dict:
    months = fields.List(Whole(minimum=1, maximum=12))
    about = {"description": "The months of each season, from 1 for January."}
    return fields.Dict(Id(), months, validate=_check_seasons, metadata=about, **kwargs)


def _check_seasons(seasons: Seasons) -> None:
    if not seasons or not all(seasons.values()):
        raise ValidationError("Give at least one season, and at least one month in each.")
    months = [month for some in seasons.values() for month in some]
    if twice := [month for month in range(1, 13) if months.count(month) > 1]:
        raise ValidationError(f"Month {twice[0]} is listed twice. Keep it in one season.")


def _factor_field(**kwargs: Any) -> Number:
    return Number(minimum=FACTORS.minimum, maximum=FACTORS.maximum, **kwargs)


class _FactorSchema(Schema):
    class Meta:
        unknown = EXCLUDE  # the rest says how the factor came about

    id = Id(required=True)
    season = Id(required=True)
    factor = _factor_field(required=True)
    factor_generating = _factor_field(load_default=None)
    factor_consuming = _factor_field(load_default=None)

    @validates_schema
    def _both_or_neither(self, row: dict[str, Any], **_: Any) -> None:
        if (row["factor_generating"] is None) != (row["factor_consuming"] is None):
            raise ValidationError(
                "Give both 'factor_generating' and 'factor_consuming', or neither."
            )


class _FactorSetSchema(Schema):
    class Meta:
        unknown = EXCLUDE  # the rest says how the set came about, and `scale` is in its factors

    by = Choice(("unit", "zone"), required=True)
    timezone = TimeZone(required=True)
    seasons = seasons_field(required=True)
    factors = fields.List(fields.Nested(_FactorSchema), required=True)

    @pre_load
    def _without_idle_seasons(self, result: Any, **_: Any) -> Any:
        """A set that is merged over another replaces its factors, but only adds to its seasons.

        A season with no factor bills nothing, so it must not claim the later set's months.
        """
        try:
            used = {row["season"] for row in result["factors"]}
            kept = {name: months for name, months in result["seasons"].items() if name in used}
        except (LookupError, TypeError, AttributeError):
            return result  # for the fields to refuse
        return {**result, "seasons": kept} if kept else result

    @validates_schema
    def _rows_are_sound(self, data: dict[str, Any], **_: Any) -> None:
        seen = set()
        for number, row in enumerate(data["factors"]):
            if row["season"] not in data["seasons"]:
                fault = f"Season '{row['season']}' is not in 'seasons'. Add it there."
            elif (row["id"], row["season"]) in seen:
                fault = f"'{row['id']}' has a factor in this season already. Keep one."
            elif data["by"] == "zone" and row["factor_consuming"] is not None:
                fault = "Only a unit can have two factors. Remove them."
            else:
                seen.add((row["id"], row["season"]))
                continue
            raise ValidationError({"factors": {number: [fault]}})


def read_factor_set(result: Any, faults: Faults, name: str | None = None) -> FactorSet | None:
    """From a set's `result`. One with no `name` goes by the hash of what bills."""
    before = len(faults)
    data = faults.load(_FactorSetSchema(), result, AT_SET)
    if len(faults) > before:
        return None
    own = FACTORS.name if data["by"] == "unit" else ZONE_FACTORS.name
    options: dict[str, dict[str, _ById]] = {}
    for row in data["factors"]:
        maps = options.setdefault(row["season"], {option: {} for option in FACTOR_MAPS})
        if row["factor_consuming"] is None:
            maps[own][row["id"]] = row["factor"]
        else:
            maps[own][row["id"]] = row["factor_generating"]
            maps[CONSUMING_FACTORS.name][row["id"]] = row["factor_consuming"]
    name = name or sha256([data["timezone"].key, data["seasons"], options])
    return FactorSet(name, data["by"], data["timezone"], data["seasons"], options)


def factor_set_named_in(submission: Any) -> Any:
    """In a document that is yet to be checked: an id, a set's `result`, or None."""
    for name in AT_SET.split("/")[1:]:
        submission = submission.get(name) if isinstance(submission, Mapping) else None
    return submission


def not_stored(name: str) -> Fault:
    return Fault(
        AT_SET,
        f"No finished factor set {shown(name)} is stored here. Give the id that POST "
        "/v1/factor-sets returns, once it has succeeded, or the set's 'result' itself.",
    )
