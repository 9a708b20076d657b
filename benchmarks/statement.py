"""A whole statement on a parsed network: checks, load flow, four traced charges, money."""

import gridtally
from benchmarks.measure import Figure, in_runpf_calls, peak_memory
from tests.support.grids import matpower_network, priced, submission
from tests.support.results import assert_balanced

CASE = "case9241pegase"


def whole_statement() -> list[Figure]:
    document = submission(matpower_network(CASE), **priced())
    assert_balanced(gridtally.settle(document))
    return [
        in_runpf_calls(f"Statement, {CASE}", lambda: gridtally.settle(document), CASE, 1.5),
        peak_memory(f"Statement, {CASE}, peak memory", 500),
    ]


BENCHMARKS = (whole_statement,)
