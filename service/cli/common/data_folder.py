"""The folder that holds one machine's record."""

import fcntl
from contextlib import ExitStack
from pathlib import Path

import click

from gridtally.settings import DEFAULT_DATA_DIR, Settings, SettingsError
from gridtally.store.database.connection import Database
from gridtally.store.database.migrate import require_current

DATA_DIR = click.option(
    "--data-dir",
    type=click.Path(file_okay=False, path_type=Path),
    help=f"Where the record is kept.  [default: GRIDTALLY_DATA_DIR or ./{DEFAULT_DATA_DIR}]",
)


def own_folder(stack: ExitStack, folder: Path) -> None:
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        lock = stack.enter_context((folder / "serve.lock").open("w"))
        fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        raise SettingsError(
            f"Another `gridtally serve` is using {folder}. Stop it, or give another --data-dir."
        ) from None
    except OSError as error:
        raise SettingsError(f"Cannot use {folder}: {error.strerror}. Give --data-dir.") from None


def open_record(data_dir: Path | None) -> Database:
    """It must be up to date."""
    require_current(database := Database(Settings.from_environment(data_dir).database_url))
    return database
