"""The `gridtally` command."""

from typing import Any

import click

from gridtally import logs
from gridtally.diagnostics import InvalidInputError, SettlementError
from gridtally.settings import SettingsError
from gridtally.store.database import UNAVAILABLE
from gridtally.version import __version__
from service.cli import (
    charges,
    check,
    compare,
    keys,
    run_part,
    serve,
    settle,
    submit,
    upkeep,
    verify,
)


class _Commands(click.Group):
    def invoke(self, ctx: click.Context) -> Any:
        """What the user can mend is a message and exit code 1, not a traceback."""
        try:
            return super().invoke(ctx)
        except InvalidInputError as error:
            lines = (
                f"  {f.pointer}: {f.detail}" if f.pointer else f"  {f.detail}" for f in error.faults
            )
            raise click.ClickException("\n".join(["The input has faults.", *lines])) from None
        except (SettlementError, SettingsError) as error:
            raise click.ClickException(str(error)) from None
        except UNAVAILABLE as error:
            reason = str(getattr(error, "orig", "")).partition("\n")[0]
            raise click.ClickException(
                f"The database cannot be used: {logs.redacted(reason)}"
            ) from None


@click.group(cls=_Commands)
@click.version_option(__version__, prog_name="gridtally")
def main() -> None:
    """Who owes what for the grid: loss, usage, TRM and cost charges."""
    logs.configure()


for command in (
    *(serve.serve, check.check, settle.settle, compare.compare, verify.verify),
    *(submit.submit, charges.charges, keys.keys, *upkeep.COMMANDS, *run_part.COMMANDS),
):
    main.add_command(command)
