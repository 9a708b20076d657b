"""From a grid and its readings to tables of charges."""

import warnings
from importlib.util import find_spec
from typing import TYPE_CHECKING, Literal, Unpack, get_args

from gridtally.diagnostics import InvalidInputError, SettlementError
from gridtally.games.chunks import Progress
from gridtally.grid.model.network import Network
from gridtally.grid.model.zones import Unzoned, ZoneLabel, Zoning
from gridtally.inputs.decoding.json_text import write_json
from gridtally.inputs.grids import read_network
from gridtally.inputs.grids.identity import network_id
from gridtally.inputs.submissions.batch import read_batch
from gridtally.library.local_batch import settle_batch
from gridtally.library.sources import JsonSource, Options, Readings, Sources, grid_content

if TYPE_CHECKING:
    from gridtally.library.results import Results
    from gridtally.library.study_results import StudyResults


class IncompleteError(SettlementError):
    """Some periods have no bill. `results` has the others, and `results.left_out` says why."""

    def __init__(self, detail: str, results: "Results | StudyResults") -> None:
        super().__init__("periods_left_out", detail)
        self.results = results


class IncompleteWarning(UserWarning):
    """The sums leave out some periods."""


def settle_periods(
    network: JsonSource | Network,
    readings: "Readings | None" = None,
    tariff: JsonSource | None = None,
    *,
    errors: Literal["raise", "warn"] = "raise",
    progress: Progress | None = None,
    zones: ZoneLabel | None = None,
    unzoned: Unzoned = "refuse",
    **options: Unpack[Options],
) -> "Results":
    """Settle every period of the readings, as the service would, and give DataFrames of charges.

    `network` is a grid file, and `tariff` a dict or a JSON file. `readings` is a DataFrame, wide
    or long, or a meter file, or a list of those. `progress(done, total)` counts periods.
    `zones` is the label of the buses that makes zones, for the tables in `results.zones`.

    Raises InvalidInputError for a fault that concerns all periods. If only some have no bill, it
    raises IncompleteError, or with `errors="warn"` warns and gives the others.
    """
    check_call(errors)
    if zones not in (None, *get_args(ZoneLabel)):
        raise ValueError(f"'zones' must be 'zone', 'area' or 'owner', not {zones!r}.")
    if unzoned not in get_args(Unzoned):
        raise ValueError(f"'unzoned' must be 'refuse' or 'group', not {unzoned!r}.")
    from gridtally.library.results import Recorder

    grid, sources = network_of(network), Sources.of(readings, tariff, options)
    _check_shared(sources, grid)
    document, understood = sources.document(grid)
    recorder = Recorder(Zoning(zones, unzoned) if zones else None)
    summary = settle_batch({"periods": [{}]} | document, progress, recorder.add)
    results = recorder.results(summary, understood)
    tell_of_left_out(results, sum(summary["counts"].values()), errors)
    return results


def check_errors(errors: str) -> None:
    if errors not in ("raise", "warn"):
        raise ValueError(f"'errors' must be 'raise' or 'warn', not {errors!r}.")


def check_call(errors: str) -> None:
    """Before any work is done for a function that gives DataFrames."""
    check_errors(errors)
    if find_spec("pandas") is None:
        raise ModuleNotFoundError("This needs pandas: pip install 'gridtally[pandas]'")


def tell_of_left_out(results: "Results | StudyResults", periods: int, errors: str) -> None:
    if len(left_out := results.left_out):
        first = left_out.iloc[0]
        detail = (
            f"The sums leave out {len(left_out)} of {periods} periods, "
            f"which `left_out` lists. The first, from {first['start']}, has {first['code']}: "
            f"{first['detail']}"
        )
        if errors == "raise":
            raise IncompleteError(f"{detail} To go on without them, set errors='warn'.", results)
        warnings.warn(detail, IncompleteWarning, stacklevel=3)


def network_of(given: JsonSource | Network) -> Network:
    try:
        return given if isinstance(given, Network) else read_network(grid_content(given))
    except InvalidInputError as error:
        raise error.within("/network") from None


def _check_shared(sources: Sources, network: Network) -> None:
    """As the service does, so that a fault in the tariff is told once and not for each period."""
    members = sources.members | {"network": write_json(network_id(network))}
    read_batch(members, lambda _: network, periods=[b"{}"])
