"""`gridtally charges`: what is owed for a span, from a running service."""

import json
import sys
from collections.abc import Mapping, Sequence
from decimal import Decimal
from typing import Any, get_args

import click

from gridtally.billing.spans import Grouping
from gridtally.billing.summed_doubt import DOUBTS
from gridtally.client import Client
from gridtally.methods.common.interface import CHARGES
from service.cli.common.exits import end_with_gaps
from service.cli.common.options import ACCEPT_GAPS, SPAN
from service.cli.common.remote import with_client
from service.cli.output.tables import print_table


@click.command()
@SPAN
@click.option("--market")
@click.option("--participant")
@click.option("--group-by", type=click.Choice(get_args(Grouping)))
@ACCEPT_GAPS
@click.option("--json", "output", flag_value="json", help="Print the answer as JSON.")
@click.option("--csv", "output", flag_value="csv", help="Print it as CSV.")
@with_client
def charges(
    client: Client, start: str, to: str, accept_gaps: bool, output: str | None, **options: Any
) -> None:
    """Show what each participant owes.

    \b
    Exit codes:  0 complete    1 refused    4 periods are missing    75 unreachable
    """
    query = {name: value for name, value in options.items() if value}
    if output == "csv":
        response = client.list_charges_csv(from_=start, to=to, **query)
        sys.stdout.buffer.write(response.content)
        gaps = response.headers["Gridtally-Gaps"] != "0" and "/v1/gaps lists them."
    else:
        answer = client.list_charges(from_=start, to=to, **query)
        gaps = "".join(
            f"\n  {g['start']} to {g['end']} in {g['market'] or 'any market'}"
            for g in answer["gaps"]
        )
        if output:
            click.echo(json.dumps(answer, indent=2))
        else:
            _print_rows(answer["items"], options["group_by"])
    if gaps and not accept_gaps:
        end_with_gaps(gaps)


def _print_rows(rows: Sequence[Mapping[str, Any]], by: Grouping | None) -> None:
    """A column of doubt is left out if it is zero throughout."""
    group = ["start" if by == "period" else by] if by else []
    doubts = [name for name in DOUBTS if not all(_is_zero(row.get(name, "0")) for row in rows)]
    names = [*group, "participant", "currency", *CHARGES, "total", *doubts]
    print_table(names, ([row[name] or "unknown" for name in names] for row in rows))


def _is_zero(amount: str | None) -> bool:
    return amount is not None and not Decimal(amount)
