"""`gridtally bill`: make a billing run on a running service, and fetch its files."""

from pathlib import Path
from typing import Any

import click

from gridtally.client import Client, RefusedError, models
from gridtally.inputs.decoding.hashing import sha256
from gridtally.methods.common.interface import CHARGES
from service.cli.common.exits import Exit, end_with, gap_lines
from service.cli.common.options import SPAN
from service.cli.common.remote import with_client
from service.cli.output.run_folder import write_run
from service.cli.output.tables import print_table, print_warnings


@click.command()
@click.option("--market", required=True)
@SPAN
@click.option("--accept-gaps", is_flag=True, help="Bill what there is, though periods are missing.")
@click.option("--include-earlier", is_flag=True, help="Bill earlier spans' adjustments too.")
@click.option("--label", default="", help="Names a further run over a span that has had one.")
@click.option(
    "--out",
    type=click.Path(file_okay=False, path_type=Path),
    help="A folder for the run, its journal and every statement.",
)
@with_client
def bill(
    client: Client, start: str, accept_gaps: bool, label: str, out: Path | None, **options: Any
) -> None:
    """Bill what is due for a market and a span.

    The same command again gives the same run, so it is safe to retry.

    \b
    Exit codes:  0 billed    1 refused    4 periods are missing    75 unreachable
    """
    wanted: Any = {"from": start} | {name: v for name, v in options.items() if v is not None}
    key = f"bill-{sha256(wanted | {'label': label})}"
    earlier = {run["id"] for run in client.list_billing_runs(market=wanted["market"])["items"]}
    try:
        run = client.make_billing_run(wanted | {"accept_gaps": accept_gaps}, idempotency_key=key)
    except RefusedError as error:
        if not (gaps := error.problem.get("gaps")):
            raise
        spans = gap_lines(gaps)
        end_with(Exit.GAPS, f"Nothing is billed. Settle these, or give --accept-gaps:{spans}")
    _print_run(run)
    if run["id"] in earlier:
        click.echo(
            f"This run was made before, at {run['billed_at']}. To bill what has changed since, "
            "give a new --label.",
            err=True,
        )
    if out:
        try:
            count = write_run(client, run, out)
        except OSError as error:
            cure = "Mend that, and run the same command again."
            raise click.ClickException(f"Cannot write to {out}: {error.strerror}. {cure}") from None
        click.echo(f"Wrote the journal and {count} statement{'s' * (count != 1)} to {out}.")


def _print_run(run: models.BillingRun) -> None:
    click.echo(f"{run['id']}: {_amounts(run['totals']) or 'nothing is due'}")
    if run["items"]:
        names = ["participant", *["month"] * run["include_earlier"], "currency", *CHARGES, "total"]
        print_table(names, ([str(row.get(name, "")) for name in names] for row in run["items"]))
    if left := run["earlier_adjustments"]:
        click.echo(f"Due for earlier spans, and not in this run: {_amounts(left)}.")
    print_warnings(run["warnings"])


def _amounts(by_currency: dict[str, str]) -> str:
    return ", ".join(f"{amount} {code}" for code, amount in by_currency.items())
