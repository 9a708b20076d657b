"""Where each bus is drawn: at its coordinates if it has them, and else by the grid's topology.

A place is a complex number, east + i × north. Outages, readings and impedances move no bus.
"""

import hashlib

import numpy as np
import orjson
from scipy import sparse
from scipy.sparse.csgraph import connected_components, laplacian
from scipy.sparse.linalg import splu
from scipy.spatial import KDTree

from gridtally.arrays import BoolArray, ComplexArray, FloatArray, IntArray
from gridtally.grid.model.network import Buses, Network
from gridtally.reports.map.stress import as_points, lay_out, sunflower

_EARTH_KM = 6371.0
_USUAL_BRANCH_KM = 20.0


def layout_key(network: Network) -> str:
    """A hash of all that `places_of` reads."""
    buses = network.buses
    numbers = (buses.base_kv, buses.latitude, buses.longitude, *_joined_pairs(network))
    content = orjson.dumps([column.tolist() for column in (buses.id, *numbers)])
    return hashlib.sha256(content).hexdigest()[:32]


def has_coordinates(buses: Buses) -> BoolArray:
    return np.asarray(~np.isnan(buses.latitude + buses.longitude))


def places_of(network: Network) -> ComplexArray:
    """By bus, in km. Islands with no coordinates at all are set beside the others."""
    located, graph = has_coordinates(network.buses), _graph(network)
    places = np.zeros(len(located), complex)
    if located.any():
        latitude, longitude = network.buses.latitude[located], network.buses.longitude[located]
        places[located] = _unstacked(_projected(latitude, longitude))
    branch_km = _usual_branch_km(graph, places, located)
    island = connected_components(graph, directed=False)[1]
    by_island = np.split(np.argsort(island, kind="stable"), np.bincount(island).cumsum()[:-1])
    loose = []
    for buses in (buses for buses in by_island if not located[buses].all()):
        own = graph[buses][:, buses]
        drawn = branch_km * lay_out(own)
        if located[buses].any():
            places[buses] = _pinned(own, drawn, places[buses], located[buses])
        else:
            places[buses] = drawn
            loose.append(buses)
    return _shelved(places, loose, 2 * branch_km)


def _joined_pairs(network: Network) -> tuple[IntArray, IntArray]:
    """Each pair of buses once, whether or not its branches are in service."""
    ends, buses = (network.branches.from_bus, network.branches.to_bus), len(network.buses)
    low, high = np.minimum(*ends), np.maximum(*ends)
    return np.divmod(np.unique((low * buses + high)[low != high]), buses)


def _graph(network: Network) -> sparse.csr_array:
    """Lengths of about 1. Lines of a higher voltage reach further, and a transformer is short."""
    (one, other), kv = _joined_pairs(network), network.buses.base_kv
    length = np.ones(len(one))
    if len(one):
        degree = np.bincount(np.concatenate([one, other]))
        length = np.sqrt(degree[one] + degree[other])  # room around a busy bus
        known = (kv[one] > 0) & (kv[other] > 0)
        if (is_line := known & (kv[one] == kv[other])).any():
            length[is_line] *= (kv[one][is_line] / np.median(kv[one][is_line])).clip(0.6, 3)
        length[known & ~is_line] *= 0.5
        length /= np.median(length)
    upper = sparse.csr_array((length, (one, other)), shape=(len(kv), len(kv)))
    return sparse.csr_array(upper + upper.T)


def _projected(latitude_deg: FloatArray, longitude_deg: FloatArray) -> ComplexArray:
    """Azimuthal equidistant, about the buses' centre. It has no seam at 180°, and no pole."""
    latitude, longitude = np.radians(latitude_deg), np.radians(longitude_deg)
    equatorial = np.cos(latitude) * np.exp(1j * longitude)
    centre = equatorial.mean()
    tilt = np.arctan2(np.sin(latitude).mean(), abs(centre))
    turned = equatorial * np.exp(-1j * np.angle(centre))
    upright = (turned.real + 1j * np.sin(latitude)) * np.exp(-1j * tilt)  # up + i × north
    bearing = turned.imag + 1j * upright.imag
    arc = np.arctan2(np.abs(bearing), upright.real)
    return np.asarray(_EARTH_KM * arc * np.exp(1j * np.angle(bearing)))


def _unstacked(places: ComplexArray) -> ComplexArray:
    """Of the buses of one site, the first stays there and the others gather round it."""
    sites, site = np.unique(places, return_inverse=True)
    order = np.argsort(site, kind="stable")
    rank = np.empty(len(site), np.int64)
    rank[order] = np.arange(len(site)) - np.searchsorted(site[order], site[order])
    to_next_km = KDTree(as_points(sites)).query(as_points(sites), k=2)[0][:, 1]
    room_km = np.minimum(to_next_km, _USUAL_BRANCH_KM) / np.sqrt(np.bincount(site))
    return np.asarray(places + 0.4 * room_km[site] * sunflower(rank))


def _usual_branch_km(graph: sparse.csr_array, places: ComplexArray, located: BoolArray) -> float:
    one, other = graph.nonzero()
    length_km = np.abs(places[one] - places[other])[located[one] & located[other]]
    return float(np.median(length_km)) if len(length_km) else _USUAL_BRANCH_KM


def _pinned(
    graph: sparse.csr_array, drawn: ComplexArray, known: ComplexArray, located: BoolArray
) -> ComplexArray:
    """The drawing, turned and scaled to fit the known places, and then stretched onto them."""
    drawn, target = drawn - drawn[located].mean(), known[located] - known[located].mean()
    if located.sum() > 1:
        drawn = max(drawn, drawn.conj(), key=lambda each: abs(np.vdot(each[located], target)))
        turn = np.exp(1j * np.angle(np.vdot(drawn[located], target)))
        drawn = drawn * turn * np.linalg.norm(target) / np.linalg.norm(drawn[located])
    # Each other bus is moved by the mean of its neighbours' moves.
    springs = sparse.csr_array(laplacian(graph.power(-1)))[~located]
    pull = -springs[:, located] @ (known - drawn)[located]
    move = splu(springs[:, ~located].tocsc()).solve(as_points(pull)) @ [1, 1j]
    places = known.copy()
    places[~located] = drawn[~located] + move
    return places


def _shelved(places: ComplexArray, loose: list[IntArray], gap_km: float) -> ComplexArray:
    """Sets the loose islands in rows, the tallest first, under whatever has a place already."""
    is_fixed = np.ones(len(places), bool)
    sizes = []
    for buses in loose:
        is_fixed[buses] = False
        sizes.append(np.ptp(as_points(places[buses]), axis=0) + gap_km)
    fixed = places[is_fixed] if is_fixed.any() else np.zeros(1, complex)
    row_km = max(np.ptp(fixed.real), np.sqrt(2 * sum(width * height for width, height in sizes)))
    across, top, bottom = 0.0, *[fixed.imag.min() - gap_km] * 2
    for number in sorted(range(len(loose)), key=lambda number: -sizes[number][1]):
        if across >= row_km:
            across, top = 0.0, bottom
        own, (width, height) = places[loose[number]], sizes[number]
        corner = complex(own.real.min(), own.imag.max())
        places[loose[number]] = own - corner + complex(fixed.real.min() + across, top)
        across, bottom = across + width, min(bottom, top - height)
    return places
