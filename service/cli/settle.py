"""`gridtally settle`: a statement, or a batch's sums, with no server."""

import json
import sys
from typing import Any

import click

import gridtally
from gridtally.library.local_batch import settle_batch
from gridtally.reports.sheet import Amount, Row, csv_lines, flat
from service.cli.common.exits import Exit, end_with
from service.cli.common.inputs import Inputs, with_inputs
from service.cli.output.batch_sums import left_out_text, print_grouped_warnings, print_sums
from service.cli.output.progress import progress_bar
from service.cli.output.tables import print_statement, print_warnings


@click.command()
@with_inputs
@click.option("--json", "output", flag_value="json", help="Print the result as JSON.")
@click.option("--csv", "output", flag_value="csv", help="Print the participants as CSV.")
def settle(inputs: Inputs, output: str | None) -> None:
    """Compute a submission, a batch, or one hour of a grid file, with no server.

    Of a batch, print each participant's sums over its periods.

    \b
    Exit codes:  0 all settled    1 refused, or the only period failed
                 3 the sums leave out some of a batch's periods
    """
    document = inputs.to_settle()
    (_batch if "periods" in document else _one_period)(document, output, str(inputs.file))


def _one_period(document: dict[str, Any], output: str | None, title: str) -> None:
    with progress_bar("Chunks of games") as progress:
        statement = gridtally.settle(document, progress=progress)
    if output == "json":
        click.echo(json.dumps(statement, indent=2))
    elif output == "csv":
        _print_csv([_with_amounts(row) for row in statement["participants"]])
        print_warnings(statement["warnings"], sys.stderr)
    else:
        print_statement(statement, title)


def _batch(document: dict[str, Any], output: str | None, title: str) -> None:
    with progress_bar("Settling") as progress:
        result = settle_batch(document, progress)
    if output == "json":
        click.echo(json.dumps(result, indent=2))
    elif output == "csv":
        _print_csv(result["participants"])
        print_grouped_warnings(result, sys.stderr)
    else:
        print_sums(result, title)
        print_grouped_warnings(result, sys.stdout)
    if result["left_out"]:
        end_with(Exit.FAILED, left_out_text(result))


def _with_amounts(row: Row) -> Row:
    """But for the id, all text in a statement's row is money."""
    return {
        name: Amount(cell) if isinstance(cell, str) and name != "id" else cell
        for name, cell in flat(row).items()
    }


def _print_csv(rows: list[Row]) -> None:
    if rows:
        sys.stdout.writelines(csv_lines(list(flat(rows[0])), rows))
