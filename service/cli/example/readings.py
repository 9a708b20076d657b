"""The example market's meters: towns follow the day, wind and sun the weather, gas the rest."""

import math
from datetime import datetime

from service.cli.example.grid import GENERATORS, LOADS

# A town's load in each hour, over its peak.
_TOWN = (
    *(0.58, 0.54, 0.52, 0.52, 0.54, 0.61, 0.74, 0.86, 0.90, 0.89, 0.88, 0.88),
    *(0.87, 0.85, 0.84, 0.84, 0.87, 0.95, 1.00, 0.98, 0.91, 0.83, 0.73, 0.64),
)
_USUAL_LOSS_MW = 10
_LEAST_GAS_MW = 120


def power_mw(start: datetime, loss_mw: float = _USUAL_LOSS_MW) -> dict[str, float]:
    """Of each unit, in the hour that starts at this local time."""
    units = GENERATORS | LOADS
    power = {
        unit: greatest_mw * _part(driver, start, phase)
        for phase, (unit, (_, driver, greatest_mw, _)) in enumerate(units.items())
        if driver != "gas"
    }
    needed_mw = loss_mw + sum(power[unit] for unit in LOADS)
    offered_mw = sum(mw for unit, mw in power.items() if unit in GENERATORS)
    used = min(1, (needed_mw - _LEAST_GAS_MW) / offered_mw)
    power |= {unit: used * mw for unit, mw in power.items() if unit in GENERATORS}
    gas = {unit: mw for unit, (_, driver, mw, _) in GENERATORS.items() if driver == "gas"}
    loading = (needed_mw - used * offered_mw) / sum(gas.values())
    power |= {unit: loading * mw for unit, mw in gas.items()}
    return {unit: round(power[unit], 2) for unit in units}


def _part(driver: str, start: datetime, phase: int) -> float:
    """Of its greatest power. Sines stand for chance, so every machine makes the same market."""
    hours = 24 * start.day + start.hour
    wobble = math.sin(0.9 * hours + 1.7 * phase)
    day = _TOWN[start.hour] * (0.88 if start.weekday() >= 5 else 1)
    return {
        "town": day * (1 + 0.02 * wobble),
        "works": (0.92 if 6 <= start.hour < 22 else 0.7) + 0.05 * wobble,
        "hydro": 1.3 * day - 0.4 + 0.02 * wobble,
        "wind": 0.52 + 0.38 * math.sin(hours / 13 + 0.15 * phase) + 0.05 * wobble,
        "sun": max(0, math.sin(math.pi * (start.hour - 6.5) / 11)) * (0.7 + 0.1 * wobble),
    }[driver]
