"""Reading a large case file, beside reading one a seventh of its size."""

import statistics
import tracemalloc
from functools import partial

import gridtally
from benchmarks.measure import Figure, seconds
from tests.support.grids import matpower_path

SMALL, LARGE = "case_ACTIVSg10k", "case_ACTIVSg70k"


def _peak_bytes(content: bytes) -> int:
    tracemalloc.start()
    gridtally.read_network(content)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def reading_files() -> list[Figure]:
    contents = [matpower_path(name).read_bytes() for name in (SMALL, LARGE)]
    size = len(contents[1]) / len(contents[0])
    rounds = [[seconds(partial(gridtally.read_network, c)) for c in contents] for _ in range(3)]
    small, large = map(statistics.median, zip(*rounds, strict=True))
    small_peak, large_peak = map(_peak_bytes, contents)
    name, peak = f"Reading {LARGE}", f"[{large_peak / 2**20:.0f} MB]"
    return [
        Figure(f"{name}, time", large / small / size, "× linear", 1.5, f"[{large:.3g} s]"),
        Figure(f"{name}, memory", large_peak / small_peak / size, "× linear", 1.5, peak),
    ]


BENCHMARKS = (reading_files,)
