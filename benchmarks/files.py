"""Reading a large case file and a large meter file."""

import io
import statistics
import tracemalloc
from functools import partial

import numpy as np
import pandas as pd

import gridtally
from benchmarks.measure import Figure, ratio, seconds
from gridtally.inputs.tables.options import TableOptions
from gridtally.inputs.tables.overlay import with_tables
from gridtally.inputs.tables.readings.files import File
from tests.support import oracle
from tests.support.grids import matpower_network, matpower_path, submission
from tests.support.psse import raw_of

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


def reading_raw() -> list[Figure]:
    path = matpower_path(SMALL)
    contents = [raw_of(oracle.read_case(path)).encode(), path.read_bytes()]
    networks = [gridtally.read_network(content) for content in contents]
    losses_mw = [gridtally.settle(submission(n))["system"]["loss_mw"] for n in networks]
    assert abs(losses_mw[0] - losses_mw[1]) < 0.01, "the two files must be the same grid"
    rounds = [[seconds(partial(gridtally.read_network, c)) for c in contents] for _ in range(7)]
    raw, m = map(statistics.median, zip(*rounds, strict=True))
    return [ratio(f"Reading {SMALL} as RAW", raw, m, "× its .m", 2)]


def reading_meters() -> list[Figure]:
    """From a wide CSV's bytes to the JSON of every period, beside pandas making a frame of it."""
    network = matpower_network("case_ACTIVSg2000")
    units = network.units.id[:1130]
    power = np.random.default_rng(1).uniform(0, 100, (8760, len(units))).round(3)
    hours = pd.date_range("2025-01-01", periods=len(power), freq="h", name="start")
    content = pd.DataFrame(power, hours, units).to_csv().encode()

    def to_periods() -> None:
        options = TableOptions.read({"quantity": "MWh", "timezone": "UTC"})
        overlaid = with_tables({}, {"readings": [File("year.csv", content)]}, options, network)
        assert sum(map(bool, overlaid.periods)) == len(hours)

    def to_frame() -> None:
        pd.read_csv(io.BytesIO(content))

    rounds = [(seconds(to_periods), seconds(to_frame)) for _ in range(5)]
    ours, theirs = map(statistics.median, zip(*rounds, strict=True))
    name = f"Meter file of {len(content) / 1e6:.0f} MB and {power.size / 1e6:.1f} million cells"
    return [ratio(name, ours, theirs, "× read_csv", 5)]


BENCHMARKS = (reading_files, reading_raw, reading_meters)
