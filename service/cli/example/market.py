"""Eight days in a made-up market, sent through the API as any caller would send it."""

from collections.abc import Mapping
from datetime import datetime, timedelta
from typing import Any
from zoneinfo import ZoneInfo

import click

import gridtally
from gridtally.client import Client, RefusedError, UnreachableError
from service.cli.example.grid import network
from service.cli.example.readings import power_mw

Readings = dict[datetime, dict[str, float]]  # MWh, by hour and unit

MARKET = "example-valley"  # the console knows this name, and marks its pages

_ZONE = ZoneInfo("Europe/Berlin")
_WAIT_SECONDS = 120
_TARIFF: dict[str, Any] = {
    "currency": "EUR",
    "loss": {"method": "tracing", "price_per_mwh": "65"},
    "usage": {"method": "tracing", "price_per_mwh": "0.20"},
    "trm": {"method": "tracing", "price_per_mwh": "0.05"},
    "cost": {"method": "tracing", "basis": "length", "price": "0.012"},
}
_LOSS_ALONE = {"currency": "EUR", "loss": {"method": "pro_rata", "price_per_mwh": "0"}}
_OUTAGE = {"branches": {"Saltby-Westgate": {"in_service": False}}}
_WEEK = {"from": "2026-03-02", "to": "2026-03-09"}


def offer_example_market(client: Client) -> None:
    """A record that has a market is left alone: made-up bills must not get among real ones."""
    try:
        if not client.list_markets(limit=1)["items"]:
            click.echo(f"Making up an example market, {MARKET}, and settling a week of it.")
            _make(client)
    except (RefusedError, UnreachableError) as error:
        raise click.ClickException(f"The example market was not made: {error}") from None


def _make(client: Client) -> None:
    """A settled week with one correction revised and another due, and a day yet to settle."""
    client.put_market(MARKET, {"timezone": _ZONE.key, "minutes": 60, "auto_settle": False})
    opening = {"network": network(power_mw(_at(2, 12))), "tariff": _TARIFF}
    _enter(client, "The made-up market opens", opening, _at(2))
    repairs = _at(5, 8), _at(5, 17)
    _enter(client, "Saltby-Westgate is out for repairs", _OUTAGE, *repairs)
    sale = {"owners": {"Cape wind": "Far Bank Offshore"}}
    _enter(client, "Cape wind is sold", sale, _at(6))
    dearer = {"tariff": {"usage": {"price_per_mwh": "0.24"}}}
    _enter(client, "The usage price rises", dearer, _at(9))

    readings = {
        start: _true_mwh(start, opening | (_OUTAGE if start in _hours(*repairs) else {}))
        for start in _hours(_at(2), _at(10))
    }
    revised = _misread(readings, "Steelworks", _hours(_at(3, 17), _at(3, 20)), -30)
    still_due = _misread(readings, "Copper mine", _hours(_at(7, 0), _at(7, 6)), 12)
    del readings[_at(9, 23)]["Harbour town"]
    _deliver(client, readings)
    _settle(client, "initial")
    _deliver(client, revised)
    _settle(client, "R1")
    _deliver(client, still_due)

    weekly: Any = {"market": MARKET, **_WEEK}
    studied = {
        "Postage stamp": _by("pro_rata", "pro_rata"),
        "Marginal losses": _by("itl", "tracing"),
    }
    study = client.submit_study(weekly | {"tariffs": studied})
    factor_set = client.submit_factor_set(weekly | {"reference": "load"})
    _require_success(client.get_study(study["id"], wait=_WAIT_SECONDS))
    _require_success(client.get_factor_set(factor_set["id"], wait=_WAIT_SECONDS))


def _at(day: int, hour: int = 0) -> datetime:
    return datetime(2026, 3, day, hour, tzinfo=_ZONE)


def _hours(start: datetime, end: datetime) -> list[datetime]:
    return [start + timedelta(hours=hour) for hour in range((end - start) // timedelta(hours=1))]


def _true_mwh(start: datetime, terms: dict[str, Any]) -> dict[str, float]:
    """Generation covers the loss that a load flow finds, as it does at real meters."""
    rough = terms | _period(start, power_mw(start)) | {"tariff": _LOSS_ALONE}
    return power_mw(start, gridtally.settle(rough)["totals"]["loss"]["mw"])


def _period(start: datetime, mwh: dict[str, float]) -> dict[str, Any]:
    readings = [{"unit": unit, "mwh": round(value, 2)} for unit, value in mwh.items()]
    return {"period": {"start": start.isoformat(), "minutes": 60}, "readings": readings}


def _misread(readings: Readings, unit: str, starts: list[datetime], error_mwh: float) -> Readings:
    """Puts the error into `readings`, and gives the correction."""
    true = {start: {unit: readings[start][unit]} for start in starts}
    for start in starts:
        readings[start][unit] += error_mwh
    return true


def _by(loss_method: str, other_method: str) -> dict[str, Any]:
    """The market's tariff, under other methods."""
    methods = dict.fromkeys(("usage", "trm", "cost"), other_method) | {"loss": loss_method}
    return _TARIFF | {
        charge: _TARIFF[charge] | {"method": name} for charge, name in methods.items()
    }


def _enter(
    client: Client, reason: str, terms: dict[str, Any], start: datetime, end: datetime | None = None
) -> None:
    entry: Any = {"from": start.isoformat(), "reason": reason, "set": terms}
    client.add_entry(MARKET, entry | ({"to": end.isoformat()} if end else {}))


def _deliver(client: Client, readings: Readings) -> None:
    periods: Any = [_period(start, mwh) for start, mwh in readings.items()]
    client.deliver_readings(MARKET, {"periods": periods})


def _settle(client: Client, run: str) -> None:
    request: Any = _WEEK | {"run": run}
    _require_success(client.settle_market(MARKET, request, wait=_WAIT_SECONDS))


def _require_success(work: Mapping[str, Any]) -> None:
    if work["status"] != "succeeded":
        raise click.ClickException(
            f"The example's {work['id']} is {work['status']}: {work['error']}"
        )
