"""`gridtally factors`: a set of loss factors from files, with no server."""

import json
import sys
from pathlib import Path
from typing import Any

import click

from gridtally.inputs.decoding.json_text import exact_json, read_json
from gridtally.library.all_cores import cores
from gridtally.library.factor_sets import factor_set_of, rules_in, source_of, tariff_with_set
from gridtally.reports.factor_set import FACTOR_COLUMNS, factor_rows
from gridtally.reports.sheet import Row, csv_lines
from service.cli.common.exits import Exit, end_with
from service.cli.common.inputs import Inputs, with_inputs
from service.cli.common.options import FILE, WORKERS, option_once
from service.cli.output.batch_notes import PeriodNote, count_of_periods, unbilled_lines
from service.cli.output.progress import progress_bar
from service.cli.output.tables import print_table, print_warnings

_FACTORS = {
    "factor": "Factor",
    "min": "Least",
    "max": "Most",
    "factor_generating": "Generating",
    "factor_consuming": "Consuming",
}


@click.command()
@with_inputs
@option_once("rules", FILE, "JSON with any of by, reference, flow_model, scale, seasons, timezone.")
@option_once(
    "save_tariff",
    click.Path(dir_okay=False, path_type=Path),
    "Write the tariff to this new file, with its loss billed by the set.",
)
@WORKERS
@click.option("--json", "output", flag_value="json", help="Print the set and its backtest as JSON.")
@click.option("--csv", "output", flag_value="csv", help="Print the factors, also as MLF and TLF.")
def factors(
    inputs: Inputs,
    rules: Path | None,
    save_tariff: Path | None,
    workers: int | None,
    output: str | None,
) -> None:
    """Make a set of loss factors from a grid and its readings, or a batch, with no server.

    \b
    Exit codes:  0 every period counts    1 refused
                 3 the factors leave out some periods, and no tariff is saved
    """
    if inputs.is_bare_grid and "readings" not in inputs.tables:
        raise click.UsageError("A grid alone has no periods. Give its meter file with --readings.")
    if save_tariff and "tariff" not in inputs.members:
        raise click.UsageError("There is no tariff to save. Give one with --tariff.")
    if save_tariff and save_tariff.exists():
        raise click.UsageError(f"{save_tariff} exists, and bills may rest on it. Name a new file.")
    checked = rules_in(rules, inputs)
    source = source_of(inputs, inputs.network()[1])
    with progress_bar("Periods") as progress:
        result = factor_set_of(source, checked, workers or cores(), progress)
    if output == "json":
        click.echo(json.dumps(result, indent=2))
    elif output == "csv":
        sys.stdout.writelines(csv_lines(FACTOR_COLUMNS, factor_rows(result)))
        print_warnings(result["warnings"], sys.stderr)
    else:
        _print_set(result)
    if result["failed"]:
        end_with(Exit.FAILED, _left_out_text(result))
    if save_tariff:
        _save(save_tariff, tariff_with_set(read_json(inputs.members["tariff"]), result))


def _print_set(result: Row) -> None:
    rows, test = result["factors"], result["backtest"]
    shown = [name for name in _FACTORS if any(name in row for row in rows)]

    def cells(row: Row) -> list[str]:
        figures = (f"{row[name]:z.5f}" if name in row else "" for name in shown)
        return [row["id"], row["season"], f"{row['mwh']:.1f}", *figures]

    def amount(loss: Row) -> str:
        worth = f" ({loss['charge']} {test['currency']})" if test["currency"] else ""
        return f"{loss['mwh']:z.3f} MWh{worth}"

    print_table(
        [result["by"].title(), "Season", "MWh", *map(_FACTORS.__getitem__, shown)], map(cells, rows)
    )
    click.echo(
        f"Over {count_of_periods(result['counts']['succeeded'])}, the loss was "
        f"{amount(test['loss'])}.\nWith no offsets, the factors would have collected a surplus of "
        f"{amount(test['surplus'])}.\nTheir bills differ from each period's own marginal losses by "
        f"{test['relative_error']:.1%}, as a root mean square."
    )
    print_warnings(result["warnings"])


def _left_out_text(result: Row) -> str:
    notes = [PeriodNote(**period, status="failed") for period in result["failed"]]
    periods = count_of_periods(result["counts"]["periods"])
    return "\n".join([*unbilled_lines(notes), f"The factors leave out {len(notes)} of {periods}."])


def _save(path: Path, tariff: dict[str, Any]) -> None:
    try:
        path.write_bytes(exact_json(tariff) + b"\n")
    except OSError as error:
        raise click.ClickException(f"{path} cannot be written: {error.strerror}.") from None
