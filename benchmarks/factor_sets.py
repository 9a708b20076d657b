"""A set of loss factors from a year of hours, on one core."""

from benchmarks.measure import Figure
from benchmarks.periods import CASE, YEAR
from benchmarks.studies import a_year_of_work, periods_json
from gridtally.library.factor_sets import factor_set_of
from gridtally.market.factor_sets.rules import read_rules
from tests.support.grids import matpower_network
from tests.support.studies import source_of


def a_factor_set() -> list[Figure]:
    """From each period's JSON to the factors and their backtest, in processor time."""
    periods, network = periods_json(YEAR), matpower_network(CASE).sorted()

    def work() -> dict:
        return factor_set_of(source_of(network, periods), read_rules({}), workers=1, progress=None)

    return [a_year_of_work(f"A factor set of {YEAR} hours, {CASE}", work, 0.15)]


BENCHMARKS = (a_factor_set,)
