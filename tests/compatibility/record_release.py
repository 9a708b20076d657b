"""`python -m tests.compatibility.record_release` keeps what this version stores and promises.

Run it once for each release. What an earlier release recorded is never changed.
"""

import gzip
import inspect
import json
import shutil
from pathlib import Path
from tempfile import TemporaryDirectory

import click
from sqlalchemy import MetaData, select

import gridtally
from gridtally.store.database.connection import Database
from gridtally.store.database.migrate import migrate
from gridtally.store.maintenance import backups
from service import cli
from tests.compatibility.filling import fill
from tests.support.api import Api
from tests.support.grids import ROOT

RELEASES = Path(__file__).with_name("releases")
# What a running service holds for a while, and the log of restores.
_MAY_BE_EMPTY = {"sessions", "chunks", "restores"}


def public_names():
    """Each command with its flags and arguments, and each function with its parameters."""
    names, commands = [], click.Context(cli.main)
    for name in cli.main.list_commands(commands):
        command = cli.main.get_command(commands, name)
        for label, each in ({"": command} | getattr(command, "commands", {})).items():
            flags = [flag for parameter in each.params for flag in parameter.opts]
            names += [" ".join(f"gridtally {name} {label} {flag}".split()) for flag in ["", *flags]]
    for name in gridtally.__all__:
        member = getattr(gridtally, name)
        parameters = inspect.signature(member).parameters if inspect.isfunction(member) else ()
        names += [f"gridtally.{name}", *(f"gridtally.{name}({each})" for each in parameters)]
    return names


def empty_tables(database):
    with database.reading() as connection:
        (found := MetaData()).reflect(connection)
        return {
            name for name, t in found.tables.items() if not connection.execute(select(t)).first()
        }


def record(folder):
    with TemporaryDirectory() as scratch:
        migrate(database := Database(f"sqlite:///{scratch}/live.db"))
        facts = fill(Api(database)) | {"public_names": public_names()}
        if missed := empty_tables(database) - _MAY_BE_EMPTY:
            raise SystemExit(f"Nothing is stored in {sorted(missed)}. Extend filling.py.")
        folder.mkdir(parents=True)
        backups.back_up(database, copy := Path(scratch, "record.db"))
        (folder / "record.db.gz").write_bytes(gzip.compress(copy.read_bytes()))
    (folder / "facts.json.gz").write_bytes(gzip.compress(json.dumps(facts).encode()))
    shutil.copy(ROOT / "openapi.yaml", folder)


if __name__ == "__main__":
    record(RELEASES / gridtally.__version__)
