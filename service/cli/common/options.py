"""The options that several commands take."""

from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any, TypeAlias

import click
from marshmallow import fields

Decorator: TypeAlias = Callable[[Any], Any]

FILE = click.Path(exists=True, dir_okay=False, path_type=Path)
FILE_OR_FOLDER = click.Path(exists=True, path_type=Path)  # a PyPSA network may be a folder


def all_of(decorators: Iterable[Decorator]) -> Decorator:
    """As if they stood above the command in this order."""
    innermost_first = list(decorators)[::-1]

    def apply(command: Any) -> Any:
        for decorator in innermost_first:
            command = decorator(command)
        return command

    return apply


def table_option(name: str, field: fields.Field[Any]) -> Decorator:
    about, choices = field.metadata["description"], field.metadata.get("enum")
    if isinstance(field, fields.Boolean):
        return click.option(f"--{name.replace('_', '-')}", is_flag=True, help=about)
    return option_once(name, click.Choice(choices, case_sensitive=False) if choices else str, about)


def option_once(name: str, kind: Any, about: str) -> Decorator:
    """An option whose second value is refused, where click would drop the first."""

    def only(_: click.Context, option: click.Parameter, values: tuple[Any, ...]) -> Any:
        if name in ("ignore_columns", "ignore_meters"):
            return ",".join(values)
        if len(set(values)) > 1:
            raise click.BadParameter("It is given twice. Keep one.", param=option)
        return next(iter(values), None)

    flag = f"--{name.replace('_', '-')}"
    return click.option(flag, type=kind, multiple=True, callback=only, help=about)


TO = click.option("--to", required=True, help="The same; it is not included.")
SPAN = all_of(
    [
        click.option("--from", "start", required=True, help="A time with an offset, or a date."),
        TO,
        click.option("--timezone", help="Such as Europe/Berlin. Dates need one."),
    ]
)
ACCEPT_GAPS = click.option(
    "--accept-gaps", is_flag=True, help="Exit with 0 even if periods are missing."
)
TIMEOUT = click.option(
    "--timeout", type=click.FloatRange(0), default=600, show_default=True, help="Seconds to wait."
)
AS_JSON = click.option("--json", "as_json", is_flag=True, help="Print the answer as JSON.")
WORKERS = click.option(
    "--workers", type=click.IntRange(1), help="Processes.  [default: one for each core]"
)
