"""`gridtally serve`: the whole service on one machine."""

import os
import shlex
import socket
from collections import Counter
from contextlib import ExitStack, suppress
from dataclasses import replace
from pathlib import Path
from threading import Event

import click

from gridtally.client import Client, UnreachableError
from gridtally.settings import Settings, SettingsError
from gridtally.store.database.connection import Database
from gridtally.store.database.migrate import migrate
from gridtally.store.queue.jobs import BATCH_QUEUE, GAME_QUEUE, SETTLEMENT_QUEUE
from service.cli.common.data_folder import DATA_DIR, own_folder
from service.cli.example.draft import show_draft
from service.cli.example.market import offer_example_market
from service.cli.output.upgrade import report_upgrade
from service.runtime import commands, local_broker
from service.runtime.supervisor import Part, Supervisor
from worker.broker import Broker
from worker.stopping import stop_signal


@click.command()
@click.option("--host", default="127.0.0.1", show_default=True)
@click.option(
    "--port", type=click.IntRange(0, 65535), default=8000, show_default=True, help="0 picks one."
)
@DATA_DIR
@click.option(
    "--workers",
    type=click.IntRange(1),
    default=min(os.cpu_count() or 1, 4),
    help="Settlements computed at once.  [default: the cores, up to 4]",
)
@click.option(
    "--example",
    type=click.Path(exists=True, dir_okay=False, path_type=Path),
    help="Once up, settle this submission as a draft and show it, with the key.",
)
@click.option(
    "--example-market",
    is_flag=True,
    help="If the record has no market, make up one to look at. Show the key too.",
)
def serve(
    host: str,
    port: int,
    data_dir: Path | None,
    workers: int,
    example: Path | None,
    example_market: bool,
) -> None:
    """Run the API, the workers, the database and the broker."""
    stop, settings = stop_signal(), Settings.from_environment(data_dir)
    with ExitStack() as stack:
        own_folder(stack, settings.data_dir)
        listener = stack.enter_context(_listen(host, port))
        migrate(Database(settings.database_url), report_upgrade)
        if settings.operator_key is None:
            settings = replace(settings, operator_key=settings.make_operator_key())
            click.echo(
                f"Made an operator key, kept in {settings.key_file}: {settings.operator_key}"
            )
        supervisor = _start(stack, settings, listener, workers)
        reachable = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(host, host)
        url = f"http://{commands.address(reachable, listener.getsockname()[1])}"
        settings.url_file.write_text(url)
        client = Client(url, settings.require_operator_key(), retries=0, timeout_seconds=5)
        if _await_ready(client, supervisor, stop):
            if example_market:
                offer_example_market(replace(client, timeout_seconds=60))
            if example:
                show_draft(client, example, stop)
            if example or example_market:
                click.echo(
                    f"\nYour key:\n  export GRIDTALLY_OPERATOR_KEY={shlex.quote(client.key)}\n"
                )
            click.echo(f"Gridtally is serving on {url} (open it, and sign in with the key).")
            click.echo(f"The API's reference is at {url}/docs. Ctrl-C stops the service.")
        while not stop.wait(0.2):
            supervisor.restart_dead()


def _listen(host: str, port: int) -> socket.socket:
    """Bound here and handed to gunicorn, so that callers queue, not fail, while it restarts."""
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        return socket.create_server((host, port), family=family, backlog=2048)
    except OSError as error:
        reason = os.strerror(error.errno) if error.errno and error.errno > 0 else "no such host"
        raise SettingsError(
            f"Cannot listen on {commands.address(host, port)}: {reason}. Change --port or --host."
        ) from None


def _start(
    stack: ExitStack, settings: Settings, listener: socket.socket, workers: int
) -> Supervisor:
    server, description = None, "the one that GRIDTALLY_BROKER_URL names"
    if settings.broker_url is None:
        broker = local_broker.prepare(stack, settings.data_dir / "broker")
        settings = replace(settings, broker_url=broker.url)
        server, description = broker.server, broker.description
    Broker(settings.require_broker_url())
    click.echo(f"The broker is {description}.")
    supervisor = Supervisor(commands.environment(settings))
    users = [
        Part("web", commands.web(f"fd://{listener.fileno()}", 2), (listener.fileno(),)),
        Part("worker", commands.worker([SETTLEMENT_QUEUE, BATCH_QUEUE], workers)),
        Part("game worker", commands.worker([GAME_QUEUE], workers)),
        Part("sweeper", commands.sweeper()),
    ]
    stack.callback(supervisor.stop, seconds=2)
    stack.callback(supervisor.stop, *(part.name for part in users))  # before their broker
    for part in [server, *users] if server else users:
        supervisor.start(part)
    return supervisor


def _await_ready(client: Client, supervisor: Supervisor, stop: Event) -> bool:
    """False if told to stop first."""
    deaths: Counter[str] = Counter()
    while not stop.wait(0.1):
        deaths.update(supervisor.restart_dead())
        for name, count in deaths.items():
            if count >= 3:
                raise SettingsError(f"The {name} does not start. Its own message is above.")
        with suppress(UnreachableError):
            client.call("GET", "/readyz")
            return True
    return False
