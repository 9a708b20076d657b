"""`python -m benchmarks [NAME ...]` runs those whose name holds a NAME, or all of them."""

import sys
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

from benchmarks import (
    brokers,
    console,
    cost_rules,
    explanations,
    factor_sets,
    files,
    games,
    ledger,
    margins,
    methods,
    periods,
    register,
    statement,
    studies,
    trades,
    zones,
)
from benchmarks.measure import Figure

MODULES = (
    statement,
    games,
    methods,
    margins,
    trades,
    zones,
    cost_rules,
    periods,
    explanations,
    register,
    studies,
    factor_sets,
    ledger,
    files,
    brokers,
    console,
)
PLOT = Path("build/benchmarks.png")


def main(names: list[str]) -> bool:
    figures = []
    for benchmark in (each for module in MODULES for each in module.BENCHMARKS):
        if names and not any(name in benchmark.__name__ for name in names):
            continue
        # A fresh process each, so that one's peak memory is not another's.
        with ProcessPoolExecutor(1, mp_context=get_context("spawn")) as process:
            for figure in process.submit(benchmark).result():
                print(figure, flush=True)
                figures.append(figure)
    plot([figure for figure in figures if figure.at_most])
    return all(figure.met for figure in figures)


def plot(figures: list[Figure]) -> None:
    from matplotlib.figure import Figure as Canvas  # here, to keep it out of the memory figures

    canvas = Canvas(figsize=(11, 1.2 + 0.28 * len(figures)), layout="constrained")
    axes, labels = canvas.subplots(), [f"{figure.name} ({figure.unit})" for figure in figures]
    colours = ["tab:blue" if figure.met else "tab:red" for figure in figures]
    axes.barh(labels, [figure.value / figure.at_most for figure in figures], color=colours)
    axes.axvline(1, color="black")
    axes.set_xlabel("Measured ÷ target: left of the line meets it")
    axes.invert_yaxis()
    PLOT.parent.mkdir(exist_ok=True)
    canvas.savefig(PLOT)
    print(f"The plot is {PLOT}.")


if __name__ == "__main__":
    sys.exit(not main(sys.argv[1:]))
