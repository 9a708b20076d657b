"""What the commands that call a running service share: its address, and a key."""

import os
from collections.abc import Callable
from functools import wraps
from typing import Any

import click

from gridtally.client import Client, RefusedError, UnreachableError
from gridtally.settings import Settings
from service.cli.common.exits import Exit, describe, end_with

DEFAULT_URL = "http://127.0.0.1:8000"


def with_client(command: Callable[..., None]) -> Callable[..., None]:
    """The key is GRIDTALLY_KEY, or else the operator's. It is no flag: others can read those."""

    @click.option(
        "--url", envvar="GRIDTALLY_URL", show_envvar=True, help=f"[default: {DEFAULT_URL}]"
    )
    @click.option("--retries", type=click.IntRange(0), default=5, show_default=True)
    @wraps(command)
    def connected(url: str | None, retries: int, **arguments: Any) -> None:
        settings = Settings.from_environment()
        key = os.environ.get("GRIDTALLY_KEY", "").strip() or settings.operator_key
        if key is None or not (key.isascii() and key.isprintable()):
            end_with(Exit.REFUSED, "Set GRIDTALLY_KEY to a key for the service.")
        try:
            command(Client(url or settings.served_url() or DEFAULT_URL, key, retries), **arguments)
        except UnreachableError as error:
            end_with(Exit.TRY_AGAIN, str(error))
        except RefusedError as error:
            end_with(Exit.REFUSED, describe(error.problem))

    return connected
