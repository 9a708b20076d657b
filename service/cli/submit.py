"""`gridtally submit`: send a period, or a batch of them, to a running service."""

import json
import time
from pathlib import Path
from typing import Any

import click

from gridtally.formats.json_text import join_members, split_members, write_json
from gridtally.store.tables import PENDING, Status
from service.cli.display import print_statement
from service.cli.inputs import submission_files
from service.cli.progress import progress_bar
from service.cli.remote import Exit, all_pages, describe, end_with, with_client
from service.client import Client


@click.command()
@submission_files
@click.option("--draft", is_flag=True, help="A what-if: kept, never billed.")
@click.option("--revises", metavar="ID", help="The settlement that this one replaces.")
@click.option("--wait", is_flag=True, help="Wait for the result.")
@click.option(
    "--timeout", type=click.FloatRange(0), default=600, show_default=True, help="Seconds to wait."
)
@click.option("--json", "as_json", is_flag=True, help="Print the answer as JSON.")
@with_client
def submit(client: Client, wait: bool, timeout: float, as_json: bool, **given: Any) -> None:
    """Send a submission, or a batch if FILE has "periods". Sending it again never bills twice.

    \b
    Exit codes:  0 accepted, or with --wait succeeded    1 refused
                 3 failed, in whole or in part          75 unreachable or not done: run it again
    """
    members = _members(client, **given)
    path = "/v1/batches" if "periods" in members else "/v1/settlements"
    answer = client.call("POST", path, join_members(members))
    path += f"/{answer['id']}"
    if wait:
        answer = _awaited(client, path, answer, time.monotonic() + timeout)
    if answer.get("next"):
        answer = all_pages(client, path)
    if as_json:
        click.echo(json.dumps(answer, indent=2))
    else:
        _show(answer)
    if answer["status"] in PENDING and wait:
        end_with(Exit.TRY_AGAIN, f"Still {answer['status']} after {timeout:g} s. It goes on.")
    if answer["status"] not in (*PENDING, Status.SUCCEEDED):
        end_with(Exit.FAILED, describe(answer["error"]) if answer["error"] else answer["status"])


def _members(
    client: Client,
    file: Path,
    network: Path | None,
    tariff: Path | None,
    draft: bool,
    revises: str | None,
) -> dict[str, bytes]:
    """As text, so that every digit arrives as it was written."""
    members = split_members(file.read_bytes())
    if network:
        stored = client.call(
            "POST", "/v1/networks", network.read_bytes(), content_type="application/octet-stream"
        )
        members["network"] = write_json(stored["id"])
    if tariff:
        members["tariff"] = join_members(split_members(tariff.read_bytes()))
    return members | {
        name: write_json(v) for name, v in (("draft", draft), ("revises", revises)) if v
    }


def _awaited(client: Client, path: str, answer: Any, deadline: float) -> Any:
    with progress_bar("Settling") as progress:
        while answer["status"] in PENDING and time.monotonic() < deadline:
            progress(answer["progress"]["done"], answer["progress"]["total"])
            time.sleep(0.1)  # a busy service answers at once, whatever was preferred
            answer = client.call("GET", path, wait=1)
    return answer


def _show(answer: dict[str, Any]) -> None:
    title = f"{answer['id']}: {answer['status']}"
    if answer.get("statement"):
        print_statement(answer["statement"], title)
        return
    counts = [f"{count} {status}" for status, count in answer.get("counts", {}).items() if count]
    click.echo(title + (f" ({', '.join(counts)})" if counts else ""))
    for period in answer.get("items", ()):
        if period["error"]:
            click.echo(
                f"Period {period['position']} {period['status']}, {describe(period['error'])}"
            )
