"""A billing run's files: the run, its journal, and each participant's statement."""

import json
from io import BytesIO
from pathlib import Path
from zipfile import ZipFile

import click

from gridtally.client import Client, models
from gridtally.reports.archive import file_stem


def write_run(client: Client, run: models.BillingRun, folder: Path) -> int:
    """The number of statements. Doing it again writes the same files."""
    run_id, statements = run["id"], folder / "statements"
    _require_no_other_run(folder, run_id)
    statements.mkdir(parents=True, exist_ok=True)
    _write(folder / "run.json", _json(run))
    _write(folder / "journal.json", _json(client.get_journal(run_id)))
    _write(folder / "journal.csv", client.get_journal_csv(run_id).content)
    participants = dict.fromkeys(line["participant"] for line in run["items"])
    with ZipFile(BytesIO(client.get_run_statements(run_id, include="json").content)) as archive:
        # By our own names, so that no statement can be missing, and no file lands elsewhere.
        for stem in map(file_stem, participants):
            _write(statements / f"{stem}.json", _json(json.loads(archive.read(f"{stem}.json"))))
            for name in (f"{stem}.csv", f"{stem}.html"):
                _write(statements / name, archive.read(name))
    return len(participants)


def _require_no_other_run(folder: Path, run_id: str) -> None:
    """Its leftover statements could be sent out as this run's."""
    if (file := folder / "run.json").exists() and run_id.encode() not in file.read_bytes():
        raise click.ClickException(
            f"{folder} holds the files of another run. '{run_id}' is made: run the same command "
            "with another --out to fetch its files."
        )


def _json(document: object) -> bytes:
    return json.dumps(document, indent=2, ensure_ascii=False).encode() + b"\n"


def _write(file: Path, content: bytes) -> None:
    """Whole or not at all."""
    partial = file.with_name(f".{file.name}.part")
    partial.write_bytes(content)
    partial.replace(file)
