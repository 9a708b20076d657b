"""Lays out a connected graph so that distances in the plane follow distances along its edges.

Pivot MDS (Brandes and Pich, 2006) gives the start. A sparse stress model, after Ortmann,
Klimenta and Brandes (2016), refines it: a node is held to those near it, and to the others through
the pivots that stand for them. Nothing is random. A place is a complex number, x + iy.
"""

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import dijkstra
from scipy.spatial import KDTree

from gridtally.arrays import ComplexArray, FloatArray, IntArray

_MOST_PIVOT_PAIRS = 600_000  # which bounds a round's time and memory
_FEWEST_PIVOTS, _MOST_PIVOTS = 20, 200
_ROUNDS, _PARTING_ROUNDS = 150, 30
_GOLDEN_ANGLE = np.pi * (3 - np.sqrt(5))


def lay_out(graph: sparse.csr_array) -> ComplexArray:
    """`graph` is symmetric, and holds the length that each edge should have."""
    nodes = graph.shape[0]
    if nodes < 3:
        return np.arange(nodes) * complex(graph.data.max(initial=0))
    edge = float(np.median(graph.data))
    pivots, distance = _pivots(graph)
    # Nodes that are alike, such as two leaves of one bus, would otherwise never part.
    start = _pivot_mds(pivots, distance) + 0.1 * edge * np.exp(
        1j * _GOLDEN_ANGLE * np.arange(nodes)
    )
    return _level(_parted(_least_stress(graph, pivots, distance, start), 0.45 * edge))


def sunflower(rank: IntArray) -> ComplexArray:
    """Places about 1 apart, that fill a disc from its centre."""
    return np.asarray(np.sqrt(rank) * np.exp(1j * _GOLDEN_ANGLE * rank))


def as_points(places: ComplexArray) -> FloatArray:
    return np.column_stack([places.real, places.imag])


def _pivots(graph: sparse.csr_array) -> tuple[IntArray, FloatArray]:
    """Each is the node furthest from those before it. With their distances: pivots × nodes."""
    nodes = graph.shape[0]
    count = min(nodes, int(np.clip(_MOST_PIVOT_PAIRS // nodes, _FEWEST_PIVOTS, _MOST_PIVOTS)))
    pivots, distance = np.zeros(count, np.int64), np.empty((count, nodes))
    nearest = np.full(nodes, np.inf)
    for number in range(count):
        pivots[number] = nearest.argmax()
        distance[number] = dijkstra(graph, indices=pivots[number])
        nearest = np.minimum(nearest, distance[number])
    return pivots, distance


def _pivot_mds(pivots: IntArray, distance: FloatArray) -> ComplexArray:
    centred = distance**2 - (distance**2).mean(axis=0)
    centred -= centred.mean(axis=1, keepdims=True)
    values, vectors = np.linalg.eigh(centred @ centred.T)
    x, y = vectors[:, [-1, -2]].T @ centred
    places = x + 1j * y * (values[-1] / max(values[-2], 1e-6 * values[-1])) ** 0.25
    drawn = np.abs(places - places[pivots, None])
    return np.asarray(places * (drawn * distance).sum() / (drawn**2).sum())


def _least_stress(
    graph: sparse.csr_array, pivots: IntArray, distance: FloatArray, start: ComplexArray
) -> ComplexArray:
    """In each round, every node moves towards the mean of where its partners would have it."""
    node, other, length = _near_pairs(graph)
    near_weight = sparse.csr_array((length**-2.0, (node, np.arange(len(node)))))
    stands_for = np.bincount(distance.argmin(axis=0), minlength=len(pivots))[:, None]
    far = np.where(distance > 0, distance, np.inf)
    # A pivot that is near speaks for few of its nodes, since they lie all around.
    radius = np.sqrt(stands_for) * np.median(graph.data)
    weight = (np.clip(stands_for * (far / (2 * radius)) ** 2, 1, stands_for) / far**2).astype("f4")
    total, push = near_weight.sum(axis=1) + weight.sum(axis=0), (weight * distance).astype("f4")
    places, step = start, np.zeros_like(start)
    for _ in range(_ROUNDS):
        wanted = near_weight @ (places[other] + length * _unit(places[node] - places[other]))
        for axis, own, pushed in zip((1, 1j), *_pushed(places, pivots, push), strict=True):
            wanted += axis * (own[pivots] @ weight + pushed)
        step = 0.7 * step + 0.8 * (wanted / total - places)
        places = places + step
    return places


def _pushed(
    places: ComplexArray, pivots: IntArray, push: FloatArray
) -> tuple[FloatArray, list[FloatArray]]:
    """For x and for y: the coordinates, and the pivots' push. Single precision is twice as fast."""
    axes = as_points(places).T.astype("f4", order="C")
    dx, dy = (axis - axis[pivots, None] for axis in axes)
    strength = push / np.sqrt(dx * dx + dy * dy + np.float32(1e-12))
    return axes, [np.einsum("pn,pn->n", strength, apart) for apart in (dx, dy)]


def _near_pairs(graph: sparse.csr_array) -> tuple[IntArray, IntArray, FloatArray]:
    """Those that an edge joins, and those that have a neighbour in common, both ways round."""
    joined = graph.sign()
    # Through a hub there would be too many pairs.
    through = sparse.diags_array(1.0 * (joined.sum(axis=1) <= 30))
    half = graph @ through @ joined
    two_steps = (half + half.T).multiply((joined @ through @ joined).power(-1))
    pairs = sparse.coo_array(graph + two_steps - two_steps.multiply(joined))
    apart = (pairs.row != pairs.col) & (pairs.data > 0)
    return pairs.row[apart], pairs.col[apart], pairs.data[apart]


def _parted(places: ComplexArray, least: float) -> ComplexArray:
    """Nudges apart those that are closer than `least`."""
    places = places.copy()
    for _ in range(_PARTING_ROUNDS):
        one, other = KDTree(as_points(places)).query_pairs(least, output_type="ndarray").T
        apart = places[one] - places[other]
        nudge = 0.4 * (least * _unit(apart) - apart)
        np.add.at(places, one, nudge)
        np.add.at(places, other, -nudge)
    return places


def _level(places: ComplexArray) -> ComplexArray:
    """Centred, with its long axis from left to right, as a screen's is."""
    places = places - places.mean()
    return np.asarray(places * np.exp(-0.5j * np.angle((places**2).sum())))


def _unit(apart: ComplexArray) -> ComplexArray:
    return np.asarray(apart / np.maximum(np.abs(apart), 1e-12))
