"""`gridtally settle`: a statement with no server."""

import json
import sys

import click

import gridtally
from gridtally.formats.sheet import csv_lines, flat
from service.cli.display import print_statement, print_warnings
from service.cli.inputs import Inputs, with_inputs
from service.cli.progress import progress_bar


@click.command()
@with_inputs
@click.option("--json", "output", flag_value="json", help="Print the statement as JSON.")
@click.option("--csv", "output", flag_value="csv", help="Print the participants as CSV.")
def settle(inputs: Inputs, output: str | None) -> None:
    """Compute a submission, or one hour of a grid file, with no server."""
    document = inputs.one_period()
    with progress_bar("Chunks of games") as progress:
        statement = gridtally.settle(document, progress=progress)
    if output == "json":
        click.echo(json.dumps(statement, indent=2))
    elif output == "csv":
        rows = statement["participants"]
        sys.stdout.writelines(csv_lines(list(flat(rows[0])), rows))
        print_warnings(statement["warnings"], sys.stderr)
    else:
        print_statement(statement, str(inputs.file))
