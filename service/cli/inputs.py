"""The files that a command is given, as one submission."""

from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

import click

from gridtally.formats.grid_file import is_json, read_network
from gridtally.formats.json_text import read_json

Command = TypeVar("Command", bound=Callable[..., Any])

FILE = click.Path(exists=True, dir_okay=False, path_type=Path)

# A bare grid has no period or prices of its own. A fixed hour keeps its results repeatable.
_GRID_PERIOD = {"start": "2000-01-01T00:00:00Z", "minutes": 60}
_GRID_TARIFF = {"currency": "USD"}


def submission_files(command: Command) -> Command:
    for declare in (
        click.option("--tariff", type=FILE, help="A tariff in JSON, in place of FILE's."),
        click.option("--network", type=FILE, help="A grid file, in place of FILE's network."),
        click.argument("file", type=FILE),
    ):
        command = declare(command)
    return command


def submission_document(file: Path, network: Path | None, tariff: Path | None) -> Any:
    content = file.read_bytes()
    document = read_json(content) if is_json(content) else None
    if document is None or (isinstance(document, dict) and "buses" in document):
        document = {
            "period": _GRID_PERIOD,
            "network": read_network(content),
            "tariff": _GRID_TARIFF,
        }
        if tariff is None:
            click.echo("A grid alone has no prices: give --tariff for money.", err=True)
    if not isinstance(document, dict):
        return document
    if network:
        document["network"] = read_network(network.read_bytes())
    elif isinstance(document.get("network"), str):
        raise click.UsageError("FILE names a stored network. Give its grid file with --network.")
    if tariff:
        document["tariff"] = read_json(tariff.read_bytes())
    return document
