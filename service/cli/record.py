"""`gridtally reconcile` and `export`, which read the database itself."""

from datetime import UTC, datetime
from importlib.util import find_spec
from pathlib import Path

import click
from marshmallow import ValidationError

from gridtally.billing.spans import Span
from gridtally.store.billing.books import BOOKS
from gridtally.store.maintenance import reconciling
from service.cli.common.data_folder import DATA_DIR, open_record
from service.cli.common.exits import end_with_gaps, gap_lines
from service.cli.common.options import ACCEPT_GAPS, SPAN
from service.http.span_query import SpanSchema

_BOOKS = {book.party: book for book in BOOKS}


@click.command()
@click.option("--market", help="By default, every market.")
@click.option("--since", type=click.DateTime(["%Y-%m-%d"]), help="Only from this UTC day on.")
@click.option("--rebuild", is_flag=True, help="Make wrong totals again from their periods.")
@DATA_DIR
def reconcile(
    market: str | None, since: datetime | None, rebuild: bool, data_dir: Path | None
) -> None:
    """Check the stored totals against the periods. The service may be running.

    \b
    Exit codes:  0 they agree, or were rebuilt    1 they differ
    """
    database, first = open_record(data_dir), since and since.replace(tzinfo=UTC)
    days = []
    for day in reconciling.reconcile(database, market, first, rebuild=rebuild):
        days.append(day)
        for fault in day.faults:
            click.echo(f"Market '{day.market}', {day.start:%Y-%m-%d}: {fault}")
    if market and not days:
        raise click.ClickException(f"Market '{market}' has nothing to check. Is that its name?")
    checked = f"Periods: {sum(day.periods for day in days):,}. Days: {len(days):,}."
    if wrong := sum(bool(day.faults) and not day.rebuilt for day in days):
        cure = "" if rebuild else " Mend the totals with --rebuild."
        raise click.ClickException(f"{checked} Days with faults: {wrong:,}.{cure}")
    rebuilt = sum(day.rebuilt for day in days)
    click.echo(f"{checked} " + (f"Days rebuilt: {rebuilt:,}." if rebuilt else "The totals agree."))


@click.command()
@click.argument("file", type=click.Path(dir_okay=False, path_type=Path))
@SPAN
@click.option("--market", default="default", show_default=True)
@click.option(
    "--by",
    type=click.Choice(list(_BOOKS)),
    default="participant",
    show_default=True,
    help="Whom a row is for. An owner's rows have what its branches earn.",
)
@ACCEPT_GAPS
@DATA_DIR
def export(
    file: Path,
    start: str,
    to: str,
    timezone: str | None,
    market: str,
    by: str,
    accept_gaps: bool,
    data_dir: Path | None,
) -> None:
    """Write each period's charges to FILE, as Parquet. The service may be running.

    \b
    Exit codes:  0 complete    1 refused    4 written, but periods are missing
    """
    if find_spec("pyarrow") is None:
        raise click.ClickException("Parquet needs pyarrow: pip install 'gridtally[parquet]'")
    from gridtally.store.billing import parquet

    span = _span(start, to, timezone)
    exported = parquet.export(open_record(data_dir), _BOOKS[by], market, span, file)
    click.echo(f"Exported to {file}. Periods: {exported.periods:,}. Rows: {exported.rows:,}.")
    if exported.gaps and not accept_gaps:
        end_with_gaps(gap_lines(exported.gaps))


def _span(start: str, to: str, timezone: str | None) -> Span:
    """Read as the API reads one."""
    try:
        span: Span = SpanSchema().load({"from": start, "to": to, "timezone": timezone})["span"]
    except ValidationError as error:
        faults = (f"--{name}: {' '.join(texts)}" for name, texts in error.messages_dict.items())
        raise click.ClickException(" ".join(faults)) from None
    return span
