"""`gridtally zones`, from files, and `gridtally compensation`, from a running service."""

import json
import sys
from typing import Any, get_args

import click

from gridtally.client import Client, RefusedError
from gridtally.client.models import ZoneCompensation
from gridtally.grid.model.zones import Unzoned, ZoneLabel, Zoning
from gridtally.library.local_batch import settle_batch
from gridtally.library.zone_tables import TableName, ZoneTable
from gridtally.reports.sheet import Amount, Row, csv_lines
from gridtally.reports.zones import NO_GRID
from service.cli.common.exits import Exit, end_with, end_with_gaps, gap_lines
from service.cli.common.inputs import Inputs, with_inputs
from service.cli.common.options import ACCEPT_GAPS, SPAN, all_of
from service.cli.common.remote import with_client
from service.cli.output.batch_sums import left_out_text, print_grouped_warnings
from service.cli.output.progress import progress_bar
from service.cli.output.tables import print_table

_LABELS = ("user_zone", "grid_zone", "zone", "currency")  # the rest of a compensation is money
_zone_options = all_of(
    [
        click.option(
            "--by",
            type=click.Choice(get_args(ZoneLabel)),
            default="zone",
            help="The label of the buses that makes zones.",
        ),
        click.option(
            "--unzoned",
            type=click.Choice(get_args(Unzoned)),
            default="refuse",
            help="Refuse buses without that label, or make them one more zone.",
        ),
        click.option("--json", "output", flag_value="json", help="Print the table as JSON."),
        click.option("--csv", "output", flag_value="csv", help="Print it as CSV."),
    ]
)


@click.command(context_settings={"show_default": True})
@with_inputs
@click.option("--table", "name", type=click.Choice(get_args(TableName)), default="matrix")
@_zone_options
def zones(
    inputs: Inputs, name: TableName, by: ZoneLabel, unzoned: Unzoned, output: str | None
) -> None:
    """Show what one zone owes another, and whose power crosses it, with no server.

    Of a batch, the matrix and the nets are sums, and the other tables have each period's rows.

    \b
    Exit codes:  0 all settled    1 refused, or the only period failed
                 3 the table leaves out some of a batch's periods
    """
    document, table = inputs.to_settle(), ZoneTable(name, Zoning(by, unzoned))
    with progress_bar("Settling") as progress:
        result = settle_batch({"periods": [{}]} | document, progress, table.add)
    _print(table.rows(), output)
    sys.stdout.flush()  # so that the notes come last where both go to one file
    print_grouped_warnings(result, sys.stderr)
    if result["left_out"]:
        end_with(Exit.FAILED if "periods" in document else Exit.REFUSED, left_out_text(result))


@click.command(context_settings={"show_default": True})
@SPAN
@click.option("--market")
@click.option("--table", "name", type=click.Choice(("nets", "matrix")), default="nets")
@ACCEPT_GAPS
@_zone_options
@with_client
def compensation(
    client: Client, start: str, name: str, accept_gaps: bool, output: str | None, **query: Any
) -> None:
    """Show what zones owe each other for a span that the service has settled.

    \b
    Exit codes:  0 complete    1 refused    4 periods are missing    75 unreachable
    """
    answer = _when_summed(client, query | {"from_": start})
    rows: list[Any] = answer["nets"] if name == "nets" else answer["items"]
    _print([{k: c if k in _LABELS else Amount(c) for k, c in row.items()} for row in rows], output)
    if answer["gaps"] and not accept_gaps:
        end_with_gaps(gap_lines(answer["gaps"]))


def _when_summed(client: Client, query: dict[str, Any]) -> ZoneCompensation:
    """Each request that is turned away has worked out more of the span."""
    with progress_bar("Periods") as progress:
        while True:
            try:
                return client.list_zone_compensation(**query)
            except RefusedError as error:
                problem: Any = error.problem  # this one has a member of its own
                if problem["code"] != "still_summing":
                    raise
                progress(problem["progress"]["done"], problem["progress"]["total"])


def _print(rows: list[Row], output: str | None) -> None:
    header = list(dict.fromkeys(name for row in rows for name in row))
    if output == "json":
        click.echo(json.dumps(rows, indent=2))
    elif output == "csv" and rows:
        sys.stdout.writelines(csv_lines(header, rows))
    elif rows:
        print_table(header, ([_text(name, row.get(name)) for name in header] for row in rows))


def _text(name: str, cell: Any) -> str:
    if cell is None:
        return NO_GRID if name == "grid_zone" else ""
    return f"{cell:z.3f}" if isinstance(cell, float) else str(cell)
