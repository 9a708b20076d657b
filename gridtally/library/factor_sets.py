"""From a grid and its readings to a set of loss factors, with no server."""

import warnings
from typing import Any, Literal, Unpack

from gridtally.diagnostics import SettlementError
from gridtally.games.chunks import Progress
from gridtally.grid.model.network import Network
from gridtally.inputs.decoding.json_text import read_json, write_json
from gridtally.inputs.grids.identity import network_id
from gridtally.inputs.submissions.reader import network_in
from gridtally.library.all_cores import compute_parts
from gridtally.library.periods import IncompleteWarning, check_errors, network_of
from gridtally.library.sources import JsonSource, Options, Readings, Sources, content_of
from gridtally.market.factor_sets.rules import Rules, read_rules
from gridtally.market.factor_sets.work import plan_factor_set
from gridtally.market.many_periods.source import Source, batch_source
from gridtally.methods import loss_factors
from gridtally.reports.factor_set import factor_set_document


def make_factor_set(
    network: JsonSource | Network,
    readings: "Readings | None" = None,
    tariff: JsonSource | None = None,
    *,
    rules: JsonSource | None = None,
    errors: Literal["raise", "warn"] = "raise",
    workers: int = 1,
    progress: Progress | None = None,
    **options: Unpack[Options],
) -> dict[str, Any]:
    """The `result` of POST /v1/factor-sets, which a tariff can take as its `factor_set`.

    The periods are given as to `settle_periods`. Of `tariff`, only the loss's `quantity` and
    price count. `rules` has any of `by`, `reference`, `flow_model`, `scale`, `seasons` and
    `timezone`. If some periods cannot be used, it raises SettlementError, or with `errors="warn"`
    warns and lists them in `failed`.
    """
    check_errors(errors)
    sources = Sources.of(readings, tariff, options)
    checked = rules_in(rules, sources)
    result = factor_set_of(source_of(sources, network_of(network)), checked, workers, progress)
    if failed := result["failed"]:
        detail = (
            f"The factors leave out {len(failed)} of {result['counts']['periods']} periods. The "
            f"first, from {failed[0]['start']}, has {failed[0]['code']}: {failed[0]['detail']}"
        )
        if errors == "raise":
            cure = "To go on without them, set errors='warn'."
            raise SettlementError("periods_left_out", f"{detail} {cure}")
        warnings.warn(detail, IncompleteWarning, stacklevel=2)
    return result


def rules_in(given: JsonSource | None, sources: Sources) -> Rules:
    """The months are counted in the meter files' time zone, unless the rules have their own."""
    document = {} if given is None else read_json(content_of(given))
    if isinstance(document, dict) and "timezone" in sources.options:
        document = {"timezone": sources.options["timezone"]} | document
    return read_rules(document)


def source_of(sources: Sources, grid: Any) -> Source:
    """`grid` is a submission's `network`. Raises InvalidInputError."""
    given, overlaid = sources.overlaid(grid)
    network = network_in(given, lambda _: None)
    members = {"periods": b"[{}]", **overlaid.members, "network": write_json(network_id(network))}
    return batch_source(members, lambda _: network, overlaid.periods)


def tariff_with_set(tariff: dict[str, Any], result: dict[str, Any]) -> dict[str, Any]:
    """Its loss is billed by that set, in place of any method or factors that it had."""
    loss, method = tariff.get("loss", {}), loss_factors.METHOD.name
    earlier = loss.get("options", {}) if loss.get("method") == method else {}
    options = {name: earlier[name] for name in earlier.keys() & {loss_factors.OFFSETS.name}}
    billing = {name: result[name] for name in ("by", "timezone", "seasons", "factors")}
    options[loss_factors.FACTOR_SET.name] = billing
    return tariff | {"loss": loss | {"method": method, "options": options}}


def factor_set_of(
    source: Source, rules: Rules, workers: int, progress: Progress | None
) -> dict[str, Any]:
    work, outline, chunks = plan_factor_set(source, rules)
    parts = compute_parts(work, source, chunks, workers, progress)
    return factor_set_document(work, outline, parts) | {"span": None}
