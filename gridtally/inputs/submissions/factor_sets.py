"""Reads a factor set, and copies its figures into a period's tariff.

The stored input then holds all that the bill depends on, so its bundle verifies with no set.
"""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from datetime import datetime
from typing import Any, Literal, TypeAlias
from zoneinfo import ZoneInfo

from marshmallow import EXCLUDE, Schema, ValidationError, fields, pre_load, validates_schema

from gridtally.billing.tariff import Tariff
from gridtally.diagnostics import Fault, listing, pointer
from gridtally.grid.model.network import Network
from gridtally.inputs.decoding.hashing import sha256
from gridtally.inputs.validation.fields import Choice, Id, Number, TimeZone, Whole
from gridtally.inputs.validation.schema import Faults
from gridtally.inputs.validation.wording import did_you_mean, shown
from gridtally.methods import loss_factors
from gridtally.methods.loss_factors import (
    CONSUMING_FACTORS,
    FACTOR_SET,
    FACTORS,
    OFFSETS,
    SEASON,
    ZONE_FACTORS,
)

Seasons: TypeAlias = Mapping[str, list[int]]  # the months of each
_ById: TypeAlias = dict[str, float]

AT_OPTIONS = "/tariff/loss/options"
_AT_SET = f"{AT_OPTIONS}/{FACTOR_SET.name}"
_MAPS = (FACTORS.name, CONSUMING_FACTORS.name, ZONE_FACTORS.name)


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
    data = faults.load(_FactorSetSchema(), result, _AT_SET)
    if len(faults) > before:
        return None
    own = FACTORS.name if data["by"] == "unit" else ZONE_FACTORS.name
    options: dict[str, dict[str, _ById]] = {}
    for row in data["factors"]:
        maps = options.setdefault(row["season"], {option: {} for option in _MAPS})
        if row["factor_consuming"] is None:
            maps[own][row["id"]] = row["factor"]
        else:
            maps[own][row["id"]] = row["factor_generating"]
            maps[CONSUMING_FACTORS.name][row["id"]] = row["factor_consuming"]
    name = name or sha256([data["timezone"].key, data["seasons"], options])
    return FactorSet(name, data["by"], data["timezone"], data["seasons"], options)


class _LastRead:
    """A batch gives the very same object period after period."""

    last: tuple[object, FactorSet | None] = (None, None)

    def __call__(self, result: object, faults: Faults) -> FactorSet | None:
        given, read = self.last
        if given is not result or read is None:
            read = read_factor_set(result, faults)
            self.last = result, read
        return read


_read_inline = _LastRead()


def factor_set_named_in(submission: Any) -> Any:
    """In a document that is yet to be checked: an id, a set's `result`, or None."""
    for name in _AT_SET.split("/")[1:]:
        submission = submission.get(name) if isinstance(submission, Mapping) else None
    return submission


def with_copied_factors(
    tariff: Tariff, start: datetime, network: Network, find: FindFactorSet, faults: Faults
) -> Tariff:
    """With the factors that its set has for this period. `network` has units out of service too."""
    if tariff.loss.method != loss_factors.METHOD.name:
        return tariff
    options = tariff.loss.options
    faults.extend(_option_faults(tariff, network))
    if (named := options[FACTOR_SET.name]) is None:
        return tariff
    found = find(named) if isinstance(named, str) else _read_inline(named, faults)
    if found is None:
        # With a season it is a stored input, which brings its own copy.
        if isinstance(named, str) and options[SEASON.name] is None:
            faults.extend([not_stored(named)])
        return tariff
    season = season_of(found.seasons, found.timezone, start)
    if season is None or season not in found.options:
        month = f"{start.astimezone(found.timezone):%B}"
        faults.add(_AT_SET, f"The set has no factors for {month}. Use one that has.")
        return tariff
    faults.extend(_conflicts(options, found, season, network))
    known = _known_ids(network)
    copied: dict[str, Any] = {FACTOR_SET.name: found.id, SEASON.name: season}
    for option, factors in found.options[season].items():
        here = {name: factor for name, factor in factors.items() if name in known[option]}
        copied[option] = dict(sorted(((options[option] or {}) | here).items())) or None
    return replace(tariff, loss=replace(tariff.loss, options={**options, **copied}))


def not_stored(name: str) -> Fault:
    return Fault(
        _AT_SET,
        f"No finished factor set {shown(name)} is stored here. Give the id that POST "
        "/v1/factor-sets returns, once it has succeeded, or the set's 'result' itself.",
    )


def _known_ids(network: Network) -> dict[str, set[str]]:
    units, zones = set(network.units.id) - {None}, set(network.buses.zone) - {None}
    return {FACTORS.name: units, CONSUMING_FACTORS.name: units, ZONE_FACTORS.name: zones}


def _option_faults(tariff: Tariff, network: Network) -> Iterator[Fault]:
    options = tariff.loss.options
    for option, known in _known_ids(network).items():
        noun = "zone" if option == ZONE_FACTORS.name else "unit"
        for count, name in enumerate(name for name in options[option] or () if name not in known):
            hint = "" if count else did_you_mean(name, known)
            detail = f"The network has no {noun} '{name}'. Correct the id or remove it.{hint}"
            yield Fault(AT_OPTIONS + pointer(option, name), detail)
    if options[SEASON.name] is not None and options[FACTOR_SET.name] is None:
        yield Fault(f"{AT_OPTIONS}/season", "Only a 'factor_set' has seasons. Remove this.")
    if not options[OFFSETS.name] and tariff.loss.unaccounted_generator_share is not None:
        detail = "With no offsets, nobody pays for unaccounted power. Remove this."
        yield Fault("/tariff/loss/unaccounted_generator_share", detail)


def _conflicts(
    options: Mapping[str, Any], found: FactorSet, season: str, network: Network
) -> Iterator[Fault]:
    """Factors beside a set are for what it lacks. One left from before must not overrule it."""
    if options[SEASON.name] not in (None, season):
        yield Fault(f"{AT_OPTIONS}/season", f"The period is in season '{season}'. Remove this.")
    maps, units = found.options[season], network.units
    zone_of = dict(zip(units.id, network.buses.zone[units.bus], strict=True))
    for option in _MAPS:
        overruled = [
            name
            for name, factor in (options[option] or {}).items()
            if maps[option].get(name) != factor
            and (
                name in maps[option]
                if option == ZONE_FACTORS.name
                else name in maps[FACTORS.name] or zone_of.get(name) in maps[ZONE_FACTORS.name]
            )
        ]
        if overruled:
            yield Fault(
                f"{AT_OPTIONS}/{option}",
                f"The set has other factors for {listing(overruled)}. Remove these, or the set.",
            )
