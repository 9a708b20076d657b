"""Copies a set's factors into a period's tariff.

The stored input then holds all that the bill depends on, so its bundle verifies with no set.
"""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from datetime import datetime
from typing import Any

from gridtally.billing.tariff import Tariff
from gridtally.diagnostics import Fault, listing, pointer
from gridtally.grid.model.network import Network
from gridtally.inputs.submissions.factor_sets import (
    AT_OPTIONS,
    AT_SET,
    FACTOR_MAPS,
    FactorSet,
    FindFactorSet,
    not_stored,
    read_factor_set,
    season_of,
)
from gridtally.inputs.validation.schema import Faults
from gridtally.inputs.validation.wording import did_you_mean
from gridtally.methods import loss_factors
from gridtally.methods.loss_factors import (
    CONSUMING_FACTORS,
    FACTOR_SET,
    FACTORS,
    OFFSETS,
    SEASON,
    ZONE_FACTORS,
)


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
        faults.add(AT_SET, f"The set has no factors for {month}. Use one that has.")
        return tariff
    faults.extend(_conflicts(options, found, season, network))
    known = _known_ids(network)
    copied: dict[str, Any] = {FACTOR_SET.name: found.id, SEASON.name: season}
    for option, factors in found.options[season].items():
        here = {name: factor for name, factor in factors.items() if name in known[option]}
        copied[option] = dict(sorted(((options[option] or {}) | here).items())) or None
    return replace(tariff, loss=replace(tariff.loss, options={**options, **copied}))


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
    for option in FACTOR_MAPS:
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
