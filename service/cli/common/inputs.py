"""The files that a command is given, as one submission."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import wraps
from pathlib import Path
from typing import Any

import click

from gridtally.grid.model.network import Network
from gridtally.inputs.decoding.json_text import is_json, join_members, read_json, split_members
from gridtally.inputs.decoding.text import decode
from gridtally.inputs.decoding.unpacking import gunzipped
from gridtally.inputs.grids import read_network
from gridtally.inputs.grids.psse.rawx import is_rawx
from gridtally.inputs.tables.options import TableOptions, TableOptionsSchema
from gridtally.inputs.tables.readings.files import File, Understanding
from gridtally.inputs.tables.table_set import TABLES
from gridtally.library.sources import Sources, grid_content
from service.cli.common.options import FILE, FILE_OR_FOLDER, all_of, option_once, table_option

# A bare grid has no period or prices of its own. A fixed hour keeps its results repeatable.
_GRID_START = "2000-01-01T00:00:00Z"


@dataclass(frozen=True)
class Assembled:
    document: dict[str, Any]  # a submission or a batch
    grid: Network | None
    understood: Sequence[Understanding]


@dataclass(frozen=True)
class Inputs(Sources):
    file: Path
    grid: bytes | None
    is_bare_grid: bool

    def network(self) -> tuple[Network | None, Any]:
        """That of any grid file, and the network as a submission would give it."""
        grid = read_network(self.grid) if self.grid is not None else None
        given = grid or read_json(self.members.get("network", b"null"))
        if isinstance(given, str):
            raise click.UsageError(
                "FILE names a stored network. Give its grid file with --network."
            )
        return grid, given

    def assembled(self) -> Assembled:
        """With no server."""
        grid, given = self.network()
        document, understood = self.document(given)
        options = TableOptions.read(self.options)
        if self.is_bare_grid:
            if "readings" in document and "period" not in document and not options.minutes:
                raise click.UsageError("The readings have no times. Give --minutes.")
            period = {
                "start": _GRID_START,
                "minutes": ("readings" in document and options.minutes) or 60,
            }
            document = {"period": period, "tariff": {"currency": "USD"}} | document
        return Assembled(document, grid, understood)

    def to_settle(self) -> dict[str, Any]:
        document = self.assembled().document
        if self.is_bare_grid and "tariff" not in self.members:
            click.echo("A grid alone has no prices: give --tariff for money.", err=True)
        return document


def with_inputs(command: Callable[..., None], *, takes_tariff: bool = True) -> Callable[..., None]:
    """FILE is a submission, a batch or a grid file. The command gets all of it as `inputs`."""
    table_options = TableOptionsSchema().fields

    @wraps(command)
    def gathered(
        file: Path | None, network: Path | None, tariff: Path | None = None, **given: Any
    ) -> None:
        if file is None and not (network or given["buses"]):
            raise click.UsageError("Give FILE, or a network as tables with --buses and --flows.")
        if file is None:
            file, network = network, None
        named_after = file or given["buses"][0]
        tables = {
            name: [File(path.name, path.read_bytes()) for path in paths]
            for name in TABLES
            if (paths := given.pop(name))
        }
        options = {name: str(value) for name in table_options if (value := given.pop(name))}
        content = gunzipped(grid_content(file)) if file else None
        members = split_members(content) if content and is_json(content) else None
        is_grid = members is None or "buses" in members or "_class" in members  # pandapower's
        is_grid = is_grid or is_rawx(decode(content or b"", lenient=True))
        members = {} if members is None or is_grid else members
        if is_grid and network:
            raise click.UsageError(
                "FILE is no submission. Give the grid file as FILE, and tables by their options."
            )
        if tariff:
            members["tariff"] = join_members(split_members(tariff.read_bytes()))
        grid = content if is_grid else (grid_content(network) if network else None)
        command(inputs=Inputs(members, tables, options, named_after, grid, is_grid), **given)

    declarations = [
        click.argument("file", type=FILE_OR_FOLDER, required=False),
        option_once("network", FILE_OR_FOLDER, "A grid file, in place of FILE's network."),
        *[option_once("tariff", FILE, "A tariff in JSON, in place of FILE's.")] * takes_tariff,
        *(
            click.option(f"--{name}", type=FILE, multiple=True, help=about)
            for name, about in TABLES.items()
        ),
        *(table_option(name, field) for name, field in table_options.items()),
    ]
    declared: Callable[..., None] = all_of(declarations)(gathered)
    return declared
