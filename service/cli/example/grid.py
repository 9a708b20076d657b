"""The example market's grid: 220 kV, in four zones, on an island that does not exist."""

import math
from itertools import pairwise
from typing import Any

# By zone: each bus's kilometres east and north of the origin.
_BUSES = {
    "Highlands": {
        "Corrie": (62, 158), "Glenfall": (96, 166), "Tarn": (132, 160), "Skelder": (168, 168),
        "High Moor": (204, 152), "Ravenpass": (78, 130), "Silverdale": (116, 134),
        "Copperhill": (152, 136), "Eastfell": (188, 122),
    },
    "Coast": {
        "Far Bank": (-22, 118), "Gull Point": (14, 128), "Saltby": (40, 108), "Harbour": (12, 84),
        "Dunes": (-8, 56), "Marsh End": (44, 72), "Ferry": (22, 38), "Cape": (4, 10),
        "Estuary": (52, 30), "Quay": (44, 2),
    },
    "City": {
        "Northgate": (108, 102), "Westgate": (78, 86), "Old Town": (104, 76), "Docks": (82, 54),
        "Eastgate": (136, 88), "University": (130, 62), "Southgate": (108, 42),
        "Foundry": (160, 104),
    },
    "Plain": {
        "Millbrook": (168, 72), "Orchard": (202, 88), "Border": (238, 108), "Windrow": (240, 68),
        "Crossroads": (198, 50), "Barley": (154, 36), "Sunfield": (222, 22),
        "Longacre": (182, 8), "Vineyard": (136, 4), "Weir": (90, 14),
    },
}  # fmt: skip

# Routes from bus to bus, by their number of circuits. Each step is a branch.
_ROUTES = {
    2: (
        "Glenfall, Silverdale, Northgate, Old Town, Docks, Estuary",
        "Tarn, Copperhill, Foundry, Eastgate, University, Southgate",
        "Far Bank, Gull Point, Saltby, Westgate, Old Town",
        "Eastgate, Northgate",
    ),
    1: (
        "Saltby, Ravenpass, Corrie, Glenfall, Tarn, Skelder, High Moor, Eastfell, Foundry",
        "Ravenpass, Silverdale, Copperhill, Skelder",
        "Gull Point, Harbour, Dunes, Ferry, Cape, Quay, Estuary, Ferry",
        "Harbour, Marsh End, Docks, Southgate, Weir, Quay",
        "Saltby, Marsh End, Ferry",
        "Westgate, Northgate",
        "Old Town, University, Millbrook, Orchard, Border, Windrow, Crossroads, Barley, Southgate",
        "Eastfell, Orchard, Crossroads, Sunfield, Longacre, Vineyard, Weir",
        "Eastgate, Millbrook, Crossroads",
        "High Moor, Border",
        "Barley, Longacre",
        "Windrow, Sunfield",
    ),
}

# Id: its bus, what drives it, its greatest MW and who pays for it.
GENERATORS = {
    "Estuary gas": ("Estuary", "gas", 700, "Estuary Power"),
    "Millbrook gas": ("Millbrook", "gas", 380, "Estuary Power"),
    "Glenfall hydro": ("Glenfall", "hydro", 300, "Highland Hydro"),
    "Tarn hydro": ("Tarn", "hydro", 240, "Highland Hydro"),
    "Corrie hydro": ("Corrie", "hydro", 90, "Highland Hydro"),
    "Far Bank wind": ("Far Bank", "wind", 420, "Far Bank Offshore"),
    "Cape wind": ("Cape", "wind", 110, "Westerly Wind"),
    "High Moor wind": ("High Moor", "wind", 150, "Westerly Wind"),
    "Windrow wind": ("Windrow", "wind", 90, "Westerly Wind"),
    "Sunfield solar": ("Sunfield", "sun", 220, "Sunfield Solar"),
    "Vineyard solar": ("Vineyard", "sun", 120, "Sunfield Solar"),
}
_TOWNS = {
    "City Supply": {
        "Northgate": 150, "Westgate": 120, "Old Town": 210, "Eastgate": 130, "University": 90,
        "Southgate": 140,
    },
    "Coastal Energy": {"Saltby": 45, "Harbour": 70, "Dunes": 25, "Ferry": 40, "Quay": 35},
    "Rural Cooperative": {
        "Ravenpass": 20, "Silverdale": 35, "Eastfell": 25, "Orchard": 40, "Border": 30,
        "Crossroads": 60, "Barley": 45, "Longacre": 30, "Weir": 35,
    },
}  # fmt: skip
LOADS = {
    "Steelworks": ("Foundry", "works", 170, "Valley Steel"),
    "Copper mine": ("Copperhill", "works", 60, "Copperhill Mining"),
    "Container port": ("Docks", "works", 80, "Port Authority"),
    **{
        f"{bus} town": (bus, "town", mw, supplier)
        for supplier, towns in _TOWNS.items()
        for bus, mw in towns.items()
    },
}

_ORIGIN_DEG = (45.0, -30.0)  # in mid-Atlantic
_KM_PER_DEG = 111.2
_KV, _BASE_MVA = 220, 100
# One circuit of a typical line at that voltage.
_R_OHM_PER_KM, _X_OHM_PER_KM, _B_SIEMENS_PER_KM, _RATING_MW = 0.075, 0.4, 2.8e-6, 200


def network(power_mw: dict[str, float]) -> dict[str, Any]:
    """As JSON, with this power at each unit."""
    place = {bus: km for buses in _BUSES.values() for bus, km in buses.items()}
    zone = {bus: zone for zone, buses in _BUSES.items() for bus in buses}
    return {
        "name": "Example valley (made up)",
        "base_mva": _BASE_MVA,
        "buses": [_bus(bus, zone[bus], *place[bus]) for bus in place],
        "branches": [
            _branch(one, other, math.dist(place[one], place[other]), circuits, zone[one])
            for circuits, routes in _ROUTES.items()
            for route in routes
            for one, other in pairwise(route.split(", "))
        ],
        "units": [_unit(unit, power_mw[unit]) for unit in GENERATORS | LOADS],
    }


def _bus(name: str, zone: str, east_km: float, north_km: float) -> dict[str, Any]:
    latitude, longitude = _ORIGIN_DEG
    return {
        "id": name,
        "zone": zone,
        "base_kv": _KV,
        "latitude": round(latitude + north_km / _KM_PER_DEG, 4),
        "longitude": round(longitude + east_km / _KM_PER_DEG / math.cos(math.radians(latitude)), 4),
    }


def _branch(one: str, other: str, km: float, circuits: int, zone: str) -> dict[str, Any]:
    base_ohm = _KV**2 / _BASE_MVA
    return {
        "id": f"{one}-{other}",
        "from_bus": one,
        "to_bus": other,
        "r_pu": round(_R_OHM_PER_KM * km / circuits / base_ohm, 6),
        "x_pu": round(_X_OHM_PER_KM * km / circuits / base_ohm, 6),
        "b_pu": round(_B_SIEMENS_PER_KM * km * circuits * base_ohm, 6),
        "rating_mw": _RATING_MW * circuits,
        "length_km": round(km, 1),
        "owner": "Northern Lines" if zone == "Highlands" else "Valley Grid",
    }


def _unit(unit: str, mw: float) -> dict[str, Any]:
    bus, driver, _, participant = (GENERATORS | LOADS)[unit]
    row = {"id": unit, "bus": bus, "p_mw": mw, "participant": participant}
    if unit in LOADS:
        return row | {"kind": "load", "q_mvar": round(0.2 * mw, 1)}
    holds_voltage = {"v_pu": 1.03} if driver in ("gas", "hydro") else {}
    return row | {"kind": "generator", "slack": unit == "Estuary gas", **holds_voltage}
