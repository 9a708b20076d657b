"""`gridtally backup`, `restore` and `prune`."""

from contextlib import ExitStack
from datetime import timedelta
from pathlib import Path

import click

from gridtally.settings import Settings
from gridtally.store import upkeep
from gridtally.store.database import Database
from gridtally.store.migrate import require_current
from gridtally.store.tables import now
from service.cli.data_folder import DATA_DIR, own_folder
from service.cli.inputs import FILE


@click.command()
@click.argument("file", type=click.Path(dir_okay=False, path_type=Path))
@DATA_DIR
def backup(file: Path, data_dir: Path | None) -> None:
    """Copy the whole record to FILE. The service may be running."""
    upkeep.back_up(Database(Settings.from_environment(data_dir).database_url), file)
    click.echo(f"Backed up to {file}.")


@click.command()
@click.argument("file", type=FILE)
@DATA_DIR
def restore(file: Path, data_dir: Path | None) -> None:
    """Make a data folder from a backup. It never overwrites a record."""
    settings = Settings.from_environment(data_dir)
    with ExitStack() as stack:
        own_folder(stack, settings.data_dir)
        upkeep.restore(file, Database(settings.database_url))
    click.echo(f"Restored to {settings.data_dir}.")


@click.command()
@click.option(
    "--older-than", "days", type=click.IntRange(0, 36_500), required=True, help="In days."
)
@DATA_DIR
def prune(days: int, data_dir: Path | None) -> None:
    """Remove old drafts and comparisons. Nothing that was or could be billed is touched."""
    require_current(database := Database(Settings.from_environment(data_dir).database_url))
    removed = upkeep.prune(database, now() - timedelta(days=days))
    click.echo(
        "Removed {settlements} drafts, {comparisons} comparisons and {batches} batches.".format(
            **removed
        )
    )
