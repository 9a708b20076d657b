"""Where buses are drawn."""

import json

import numpy as np
import pytest
from scipy import sparse
from scipy.sparse.csgraph import shortest_path
from scipy.spatial.distance import pdist
from scipy.stats import pearsonr

import gridtally
from gridtally.reports.map.places import layout_key, places_of
from tests.support.grids import joined, line, matpower_network, network, random_grid, slack

CITIES = {"london": (51.5074, -0.1278), "paris": (48.8566, 2.3522), "rome": (41.9028, 12.4964)}


def read(grid, **coordinates):
    for bus in grid["buses"]:
        if bus["id"] in coordinates:
            bus["latitude"], bus["longitude"] = coordinates[bus["id"]]
    return gridtally.read_network(json.dumps(grid).encode())


def placed(grid, **coordinates):
    stored = read(grid, **coordinates)
    return dict(zip(stored.buses.id, places_of(stored), strict=True))


def chain(*names):
    return network(list(map(line, names, names[1:])), [slack(f"G{names[0]}", names[0], 0)])


def distances(places):
    return pdist(np.column_stack([np.real(places), np.imag(places)]))


def great_circle_km(one, other):
    (a, east_a), (b, east_b) = np.radians([one, other])
    return 6371 * np.arccos(np.sin(a) * np.sin(b) + np.cos(a) * np.cos(b) * np.cos(east_a - east_b))


@pytest.mark.parametrize("case", ["case30", "case118", "case_RTS_GMLC", "case_ACTIVSg2000"])
def test_buses_that_are_near_in_the_grid_are_drawn_near_and_none_on_another(case):
    grid = matpower_network(case)
    places, ends = places_of(grid), (grid.branches.from_bus, grid.branches.to_bus)
    graph = sparse.csr_array((np.ones(len(ends[0])), ends), shape=(len(places),) * 2)
    some = np.arange(0, len(places), 1 + len(places) // 200)
    hops = shortest_path(graph, directed=False, unweighted=True, indices=some)[:, some]
    assert pearsonr(hops[np.triu_indices(len(some), 1)], distances(places[some]))[0] > 0.7
    assert distances(places).min() > 0.2 * np.median(np.abs(places[ends[0]] - places[ends[1]]))
    assert np.array_equal(places_of(grid), places)


@pytest.mark.parametrize("east_deg", [0, 178])
def test_coordinates_keep_their_distances_and_bearings_also_across_the_date_line(east_deg):
    moved = {n: (north, (east + east_deg + 180) % 360 - 180) for n, (north, east) in CITIES.items()}
    at = placed(chain(*CITIES), **moved)
    for one, other in (("london", "paris"), ("london", "rome"), ("paris", "rome")):
        apart = at[other] - at[one]
        assert abs(apart) == pytest.approx(great_circle_km(CITIES[one], CITIES[other]), rel=1e-3)
        assert apart.real > 0 > apart.imag  # to the south-east


def test_buses_with_no_coordinates_lie_between_their_neighbours_and_move_no_other():
    known = placed(chain(*CITIES), **CITIES)
    at = placed(joined(chain("london", "a", "paris", "b", "rome", "c"), chain("x", "y")), **CITIES)
    assert all(at[city] == known[city] for city in CITIES)
    for bus, one, other in (("a", "london", "paris"), ("b", "paris", "rome")):
        assert max(abs(at[bus] - at[end]) for end in (one, other)) < abs(at[one] - at[other])
    assert distances(list(at.values())).min() > 10


def test_buses_of_one_site_are_set_slightly_apart():
    at = placed(chain("a", "b", "c", "d"), **dict.fromkeys("abc", (50, 8)), d=(51, 8))
    apart_km = distances([at[bus] for bus in "abc"])
    assert 1 < apart_km.min() <= apart_km.max() < 15


def test_islands_do_not_overlap():
    grid = joined(random_grid(1, 40, "a"), random_grid(2, 9, "b"), chain("c1", "c2"))
    grid["buses"].append({"id": "d"})
    at = placed(grid)
    boxes = []
    for island in "abcd":
        own = np.array([place for bus, place in at.items() if bus.startswith(island)])
        boxes.append((own.real.min(), own.imag.min(), own.real.max(), own.imag.max()))
    for number, one in enumerate(boxes):
        for other in boxes[:number]:
            assert any(
                a[axis + 2] < b[axis] for a, b in ((one, other), (other, one)) for axis in (0, 1)
            )


def test_the_key_follows_what_moves_a_bus():
    grids = (chain("a", "b", "c"), chain("a", "c", "b"), chain("a", "b", "d"))
    keys = {layout_key(read(grid)) for grid in grids}
    assert len(keys | {layout_key(read(chain("a", "b", "c"), a=(50, 8)))}) == 4
