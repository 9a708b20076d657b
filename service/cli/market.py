"""`gridtally market`: keep a market's register on a running service."""

import json
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any, get_args

import click

from gridtally.client import Client, Form
from gridtally.client.operations import PENDING
from gridtally.inputs.decoding.json_text import is_json, join_members, split_members, write_json
from gridtally.inputs.submissions.sent import CommitmentSource
from gridtally.inputs.tables.table_set import TABLES
from gridtally.library.sources import grid_content
from gridtally.market.entry_tables import TABLES_TO_SEND
from gridtally.market.schema import MISSING_READINGS, TABLE_OPTIONS
from gridtally.market.states import ON_REQUEST
from service.cli.common.exits import Exit, end_with, require_success
from service.cli.common.options import (
    AS_JSON,
    FILE,
    FILE_OR_FOLDER,
    TIMEOUT,
    TO,
    all_of,
    option_once,
    table_option,
)
from service.cli.common.remote import with_client
from service.cli.output import register as output
from service.cli.output.progress import progress_bar
from service.cli.output.submitted import show_batch

_UNSETTLED = ("waiting", "ready", "settling", "failed", "stale")


_name = click.argument("name")
_from = click.option(
    "--from", "start", required=True, help="A time with an offset, or a local date."
)
_table_options = all_of([table_option(name, field) for name, field in TABLE_OPTIONS.items()])
_waiting = all_of(
    [click.option("--wait", is_flag=True, help="Wait until the periods are settled."), TIMEOUT]
)


@click.group()
def market() -> None:
    """Keep a market's standing data and readings, and settle from them."""


@market.command()
@_name
@click.option("--timezone", required=True, help="Such as Europe/Berlin.")
@click.option("--minutes", type=int, required=True, help="The length of its periods.")
@click.option("--auto-settle", is_flag=True, help="Settle a period when its last reading arrives.")
@with_client
def create(client: Client, name: str, timezone: str, minutes: int, auto_settle: bool) -> None:
    """Give a market a register, or change its settings."""
    output.show_market(
        client.put_market(
            name, {"timezone": timezone, "minutes": minutes, "auto_settle": auto_settle}
        )
    )


@market.command("set")
@_name
@click.argument("file", type=FILE, required=False)
@_from
@click.option("--to", help="The same; it is not included. By default there is no end.")
@click.option("--reason", required=True, help="Why, for whoever reads the history.")
@option_once("network", FILE_OR_FOLDER, "A grid file.")
@option_once("tariff", FILE, "A tariff in JSON, which is merged into the earlier one.")
@all_of([option_once(name, FILE, TABLES[name]) for name in TABLES_TO_SEND])
@option_once(
    "commitment", click.Choice(get_args(CommitmentSource)), "What says whether a generator runs."
)
@option_once(
    "missing_readings",
    click.Choice(MISSING_READINGS),
    "What becomes of a unit with no reading.",
)
@_table_options
@click.option("--preview", is_flag=True, help="Show what it would change, and record nothing.")
@AS_JSON
@with_client
def set_terms(client: Client, name: str, file: Path | None, as_json: bool, **given: Any) -> None:
    """Make an entry: set terms from some time on. FILE has any of them in JSON."""
    terms = split_members(file.read_bytes()) if file else {}
    terms |= {n: write_json(given[n]) for n in ("commitment", "missing_readings") if given[n]}
    if given["tariff"]:
        terms["tariff"] = join_members(split_members(given["tariff"].read_bytes()))
    plain = {"from": given["start"], "to": given["to"], "reason": given["reason"]}
    members = {n: write_json(text) for n, text in plain.items() if text} | {
        "set": join_members(terms)
    }
    files = [_part(part, given[part]) for part in ("network", *TABLES_TO_SEND) if given[part]]
    form = Form([("submission", ("submission", join_members(members))), *files, *_options(given)])
    if given["preview"]:
        _show(client.preview_entry(name, form), output.show_entry_preview, as_json)
    else:
        _show(client.add_entry(name, form), output.show_entry, as_json)


@market.command()
@_name
@click.argument("files", type=FILE, nargs=-1)
@click.option("--readings", type=FILE, multiple=True, help="The same as one of FILES.")
@click.option("--preview", is_flag=True, help="Store nothing; show how it is read, and its effect.")
@_table_options
@_waiting
@AS_JSON
@with_client
def deliver(
    client: Client,
    name: str,
    files: tuple[Path, ...],
    preview: bool,
    wait: bool,
    timeout: float,
    as_json: bool,
    **given: Any,
) -> None:
    """Deliver meter files, or one file of JSON, whole or not at all. A retry changes nothing.

    \b
    Exit codes:  0 taken, perhaps with warnings    1 refused
                 3 with --wait, a period failed    75 unreachable or not done: run it again
    """
    if not (paths := [*files, *given["readings"]]):
        raise click.UsageError("Give at least one meter file.")
    options, first = _options(given), paths[0].read_bytes()
    if not is_json(first):
        body: Any = Form([*(_part("readings", path) for path in paths), *options])
    elif len(paths) > 1 or options:
        raise click.UsageError("A file of JSON is delivered alone, and takes no option of tables.")
    else:
        body = json.loads(first) if split_members(first) else {}
    if preview:
        _show(client.preview_readings(name, body), output.show_delivery_preview, as_json)
        return
    delivery = client.deliver_readings(name, body)
    _show(delivery, output.show_delivery, as_json)
    if wait and delivery["batch"]:
        with progress_bar("Settling") as progress:
            batch = client.get_batch(delivery["batch"], wait=timeout, progress=progress)
        if not as_json:
            show_batch(batch)
        require_success(batch, timeout)


@market.command()
@_name
@_from
@TO
@click.option("--check", is_flag=True, help="Exit with 4 unless every period is settled or void.")
@AS_JSON
@with_client
def status(client: Client, name: str, start: str, to: str, check: bool, as_json: bool) -> None:
    """Show the state of each period, and why."""
    periods = client.list_periods(name, from_=start, to=to)
    _show(periods, lambda page: output.show_calendar(page["items"]), as_json)
    if check and (count := sum(period["state"] in _UNSETTLED for period in periods["items"])):
        end_with(Exit.GAPS, f"Periods that are not settled as they stand: {count}.")


@market.command()
@_name
@_from
@TO
@click.option("--run", help="A label, such as 'initial' or 'R1'.")
@click.option("--preview", is_flag=True, help="Bill nothing; wait, and show what would change.")
@click.option(
    "--include",
    type=click.Choice(ON_REQUEST),
    multiple=True,
    help="Also settle these, which are otherwise left alone.",
)
@_waiting
@AS_JSON
@with_client
def settle(
    client: Client,
    name: str,
    start: str,
    to: str,
    wait: bool,
    timeout: float,
    as_json: bool,
    **marks: Any,
) -> None:
    """Settle what is ready, and revise what is stale. A retry never bills twice.

    \b
    Exit codes:  0 accepted, or with --wait succeeded    1 refused
                 3 failed, in whole or in part          75 unreachable or not done: run it again
    """
    wait = wait or marks["preview"]
    request: Any = {"from": start, "to": to, **marks}
    with progress_bar("Settling") as progress:
        batch = client.settle_market(name, request, wait=timeout * wait, progress=progress)
    changes = None if batch["status"] in PENDING else client.get_batch_changes(batch["id"])
    if as_json:
        click.echo(json.dumps({**batch, "changes": changes}, indent=2))
    else:
        output.show_settling(batch, changes, is_preview=marks["preview"])
        if changes and not marks["preview"]:
            output.show_left(client.list_periods(name, from_=start, to=to)["items"])
    if wait:
        require_success(batch, timeout)


def _show(answer: Any, in_words: Callable[[Any], None], as_json: bool) -> None:
    if as_json:
        click.echo(json.dumps(answer, indent=2))
    else:
        in_words(answer)


def _part(name: str, path: Path) -> tuple[str, tuple[str, bytes]]:
    """A file's name need not be valid text on disk."""
    return name, (path.name.encode(errors="replace").decode(), grid_content(path))


def _options(given: Mapping[str, Any]) -> list[tuple[str, str]]:
    return [(name, str(given[name])) for name in TABLE_OPTIONS if given[name]]
