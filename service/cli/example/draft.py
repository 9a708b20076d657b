"""One submission, settled as a draft and printed."""

import shlex
import time
from pathlib import Path
from threading import Event
from urllib.parse import quote

import click

from gridtally.client import Client, RefusedError, UnreachableError
from gridtally.inputs.decoding.json_text import join_members, split_members
from service.cli.output.tables import print_statement

_WAIT_SECONDS = 120


def show_draft(client: Client, path: Path, stop: Event) -> None:
    draft = join_members(split_members(path.read_bytes()) | {"draft": b"true"})
    try:
        settlement = client.call("POST", "/v1/settlements", draft, wait=1)
        deadline = time.monotonic() + _WAIT_SECONDS
        while settlement["finished_at"] is None and time.monotonic() < deadline:
            if stop.is_set():
                return
            settlement = client.call("GET", f"/v1/settlements/{settlement['id']}", wait=1)
    except (RefusedError, UnreachableError) as error:
        raise click.ClickException(f"{path} was refused: {error}") from None
    if settlement["statement"] is None:
        raise click.ClickException(f"{path} is {settlement['status']}: {settlement['error']}")
    statement = settlement["statement"]
    print_statement(statement, f"{path}, settled as a draft")
    payer = max(statement["participants"], key=lambda row: float(row["total"]))["id"]
    why = f"{client.url}/v1/settlements/{settlement['id']}/participants/{quote(payer, safe='')}"
    click.echo(f"\nTry next, in another terminal: why does {payer} pay what it pays?")
    header = shlex.quote(f"Authorization: Bearer {client.key}")
    click.echo(f"  curl -H {header} {shlex.quote(why + '?format=csv')}")
