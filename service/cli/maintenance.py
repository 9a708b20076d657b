"""`gridtally backup`, `restore` and `prune`."""

from contextlib import ExitStack
from datetime import timedelta
from pathlib import Path

import click

from gridtally.settings import Settings
from gridtally.store.database.columns import now
from gridtally.store.database.connection import Database
from gridtally.store.database.migrate import migrate
from gridtally.store.maintenance import backups, pruning, restores
from service.cli.common.data_folder import DATA_DIR, open_record, own_folder
from service.cli.common.options import FILE
from service.cli.output.rollback import rollback_lines


@click.command()
@click.argument("file", type=click.Path(dir_okay=False, path_type=Path))
@DATA_DIR
def backup(file: Path, data_dir: Path | None) -> None:
    """Copy the whole record to FILE. The service may be running."""
    backups.back_up(Database(Settings.from_environment(data_dir).database_url), file)
    click.echo(f"Backed up to {file}.")


@click.command()
@click.argument("file", type=FILE, required=False)
@click.option(
    "--replaces",
    type=FILE,
    help="The record that the backup replaces, if it can be read. Its revoked keys and removed "
    "webhooks stay so, and the rest that is rolled back is listed.",
)
@click.option("--revoke-keys", is_flag=True, help="Revoke every key in the backup.")
@click.option(
    "--already-loaded", is_flag=True, help="In place of FILE: pg_restore has loaded the database."
)
@DATA_DIR
def restore(
    file: Path | None,
    replaces: Path | None,
    revoke_keys: bool,
    already_loaded: bool,
    data_dir: Path | None,
) -> None:
    """Make a data folder from a backup, and say what that rolls back. It overwrites no record."""
    if already_loaded == (file is not None):
        raise click.UsageError("Give either FILE, the backup, or --already-loaded.")
    settings = Settings.from_environment(data_dir)
    database = Database(settings.database_url)
    replaced = restores.Acts.in_file(replaces) if replaces else None
    with ExitStack() as stack:
        own_folder(stack, settings.data_dir)
        stack.callback(database.engine.dispose)
        if file:
            backups.restore(file, database)
        else:
            backups.require_loaded(database)
            migrate(database)
        with database.writing() as connection:
            rollback = restores.take_over(connection, replaced, revoke_keys=revoke_keys)
    click.echo(f"Restored to {settings.data_dir}." if file else "Restored.")
    click.echo("\n".join(rollback_lines(rollback)))


@click.command()
@click.option(
    "--older-than", "days", type=click.IntRange(0, 36_500), required=True, help="In days."
)
@DATA_DIR
def prune(days: int, data_dir: Path | None) -> None:
    """Remove old drafts, comparisons and studies. What was or could be billed stays."""
    removed = pruning.prune(open_record(data_dir), now() - timedelta(days=days))
    click.echo(
        "Removed {settlements} drafts, {comparisons} comparisons, {studies} studies and "
        "{batches} batches.".format(**removed)
    )
