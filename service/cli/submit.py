"""`gridtally submit`: send a period, or a batch of them, to a running service."""

import json
from dataclasses import replace
from typing import Any, cast

import click

from gridtally.client import Client, Form, RefusedError
from gridtally.client.models import Batch, Settlement, Statement
from gridtally.client.operations import PENDING
from gridtally.inputs.decoding.json_text import write_json
from service.cli.common.exits import Exit, end_with, require_success
from service.cli.common.inputs import Inputs, with_inputs
from service.cli.common.options import AS_JSON, TIMEOUT
from service.cli.common.remote import with_client
from service.cli.output.progress import progress_bar
from service.cli.output.submitted import show_batch, show_settlement


@click.command()
@with_inputs
@click.option("--draft", is_flag=True, help="A what-if: kept, never billed.")
@click.option(
    "--revise", is_flag=True, help="Revise the periods that are taken with other content."
)
@click.option(
    "--revises",
    metavar="ID",
    help="The settlement that this one replaces, or a void one or a batch to settle again.",
)
@click.option("--wait", is_flag=True, help="Wait for the result.")
@TIMEOUT
@AS_JSON
@with_client
def submit(
    client: Client, inputs: Inputs, wait: bool, timeout: float, as_json: bool, **marks: Any
) -> None:
    """Send a submission, or a batch if there are many periods. A retry never bills twice.

    \b
    Exit codes:  0 accepted, or with --wait succeeded    1 refused
                 3 failed or void, in whole or in part  75 unreachable or not done: run it again
    """
    given = {name: mark for name, mark in marks.items() if mark}
    answer = _send(client, inputs, given, timeout if wait else 0)
    if as_json:
        click.echo(json.dumps(answer, indent=2))
    elif "items" in answer:
        batch = cast(Batch, answer)
        show_batch(batch, _only_statement(client, inputs, batch))
    else:
        show_settlement(answer)
    if answer["status"] == "void":
        answer = cast(Settlement, answer)
        end_with(
            Exit.FAILED,
            f"void: This period was withdrawn at {answer['voided_at']} ({answer['void_reason']}), "
            "and is not billed. A retry does not undo that. To settle the same content again, "
            f"send it with --revises {answer['id']}",
        )
    if wait or answer["status"] not in PENDING:
        require_success(answer, timeout)


def _send(client: Client, inputs: Inputs, marks: dict[str, Any], wait: float) -> Settlement | Batch:
    members = inputs.members | {name: write_json(mark) for name, mark in marks.items()}
    form = Form(replace(inputs, members=members).form_parts(inputs.grid))
    names_batch = marks.get("revises", "").startswith("bat_")
    with progress_bar("Settling") as progress:
        if not (names_batch or {"periods", "revise"} & members.keys()):
            try:
                return client.submit_settlement(form, wait=wait, progress=progress)
            except RefusedError as error:
                # Only the service, which has the network, can read the table and count its periods.
                if [fault["pointer"] for fault in error.problem.get("errors", ())] != ["/periods"]:
                    raise
        return client.submit_batch(form, wait=wait, progress=progress)


def _only_statement(client: Client, inputs: Inputs, batch: Batch) -> Statement | None:
    """Of a file of one period, which went as a batch only for what a batch can be asked."""
    if "periods" in inputs.members or len(batch["items"]) > 1 or batch["status"] != "succeeded":
        return None
    settlement_id = batch["items"][0]["settlement"]
    return client.get_settlement(settlement_id)["statement"] if settlement_id else None
