"""Copying the record to a backup, and back."""

import os
import sqlite3
from contextlib import closing
from pathlib import Path

from sqlalchemy import inspect

from gridtally.settings import SettingsError
from gridtally.store.database.connection import Database
from gridtally.store.database.migrate import migrate
from gridtally.store.database.tables import settlements


def back_up(database: Database, target: Path) -> None:
    """The record at one instant, while the service goes on."""
    _copy(_file_of(database), target)


def restore(source: Path, database: Database) -> None:
    _copy(source, _file_of(database))
    migrate(database)


def require_loaded(database: Database) -> None:
    if not inspect(database.engine).has_table(settlements.name):
        raise SettingsError("The database has no record. Load it, or set GRIDTALLY_DATABASE_URL.")


def _file_of(database: Database) -> Path:
    url = database.engine.url
    if url.get_backend_name() != "sqlite":
        raise SettingsError(
            "For PostgreSQL use pg_dump and pg_restore: see docs/how-to/back-up-and-upgrade.md."
        )
    return Path(str(url.database))


def _copy(source: Path, target: Path) -> None:
    """The target appears whole, checked and on disk, or not at all. Nothing is overwritten."""
    for leftover in (target, target.with_name(f"{target.name}-wal")):
        if leftover.exists():
            raise SettingsError(f"{leftover} exists. Move it away, or name another place.")
    partial = target.with_name(f"{target.name}.partial")
    try:
        partial.unlink(missing_ok=True)
        partial.touch(mode=0o600)
        with (
            closing(sqlite3.connect(f"{source.resolve().as_uri()}?mode=ro", uri=True)) as original,
            closing(sqlite3.connect(partial)) as copy,
        ):
            original.backup(copy)
            copy.execute("PRAGMA journal_mode = DELETE")  # one file, with no others beside it
            copy.execute("SELECT version_num FROM alembic_version")
            if copy.execute("PRAGMA integrity_check").fetchall() != [("ok",)]:
                raise sqlite3.DatabaseError("it is damaged")
        partial.rename(target)
        os.fsync(folder := os.open(target.parent, os.O_RDONLY))
        os.close(folder)
    except (sqlite3.Error, OSError) as error:
        partial.unlink(missing_ok=True)
        raise SettingsError(f"Cannot copy the record {source} to {target}: {error}.") from None
