"""How a command ends when all is not well: its exit code, and its last words."""

import sys
from collections.abc import Iterable, Mapping
from enum import IntEnum
from typing import Any, NoReturn

import click

from gridtally.client.operations import PENDING


class Exit(IntEnum):
    REFUSED = 1  # mend the input or the key; 2 is a wrong command line
    FAILED = 3  # accepted, but not billed: it has no statement, or is void
    GAPS = 4
    TRY_AGAIN = 75  # EX_TEMPFAIL: the same command is safe to run again


def end_with(code: Exit, message: str) -> NoReturn:
    sys.stdout.flush()  # so that this comes last where both go to one file
    click.echo(message, err=True)
    raise click.exceptions.Exit(code)


def describe(error: Mapping[str, Any]) -> str:
    faults = [f"\n  {f['pointer'] or '/'}: {f['detail']}" for f in error.get("errors", ())]
    return f"{error['code']}:{''.join(faults) or ' ' + error['detail']}"


def require_success(work: Mapping[str, Any], waited_seconds: float) -> None:
    """Of a settlement or a batch."""
    if work["status"] in PENDING:
        end_with(Exit.TRY_AGAIN, f"Still {work['status']} after {waited_seconds:g} s. It goes on.")
    if work["status"] != "succeeded":
        end_with(Exit.FAILED, describe(work["error"]) if work["error"] else work["status"])


def end_with_gaps(which: str) -> NoReturn:
    end_with(Exit.GAPS, f"Some of the span has no succeeded settlement: {which}")


def gap_lines(gaps: Iterable[Mapping[str, Any]]) -> str:
    return "".join(f"\n  {gap['start']} to {gap['end']}" for gap in gaps)
