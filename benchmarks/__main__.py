"""`python -m benchmarks [NAME ...]` runs those whose name holds a NAME, or all of them."""

import sys
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

from benchmarks import files, games, ledger, methods, statement

BENCHMARKS = [
    each for module in (statement, games, methods, ledger, files) for each in module.BENCHMARKS
]


def main(names: list[str]) -> bool:
    met = True
    for benchmark in BENCHMARKS:
        if names and not any(name in benchmark.__name__ for name in names):
            continue
        # A fresh process each, so that one's peak memory is not another's.
        with ProcessPoolExecutor(1, mp_context=get_context("spawn")) as process:
            for figure in process.submit(benchmark).result():
                print(figure, flush=True)
                met &= figure.met
    return met


if __name__ == "__main__":
    sys.exit(not main(sys.argv[1:]))
