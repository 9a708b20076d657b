"""`gridtally study`: tariffs side by side over many periods, with no server."""

import os
import sys
from collections.abc import Iterable
from functools import partial
from pathlib import Path

import click

from gridtally.library.all_cores import cores
from gridtally.library.local_study import LocalStudy, request_of, run_study
from gridtally.library.study_files import as_csv, as_json, require_known_kind, save
from service.cli.common.exits import Exit, end_with
from service.cli.common.inputs import Inputs, with_inputs
from service.cli.common.options import FILE, WORKERS
from service.cli.output.progress import progress_bar
from service.cli.output.study import left_out_text, print_study, print_study_warnings

_REPORT = Path("study.html")


def _named(
    context: click.Context, option: click.Parameter, given: Iterable[str]
) -> dict[str, Path]:
    tariffs: dict[str, Path] = {}
    for text in given:
        name, has_name, path = text.partition("=")
        if not has_name or Path(text).is_file():
            name, path = Path(text).stem, text
        if name in tariffs:
            raise click.BadParameter(f"Two are called '{name}'. Name them, as in NAME={path}.")
        tariffs[name] = Path(str(FILE.convert(path, option, context)))
    return tariffs


def _writable(_: click.Context, __: click.Parameter, files: Iterable[Path]) -> list[Path]:
    """Told now, and not after an hour's work."""
    for file in files:
        try:
            require_known_kind(file)
        except ValueError as error:
            raise click.BadParameter(str(error)) from None
        if not (file.parent.is_dir() and os.access(file.parent, os.W_OK)):
            raise click.BadParameter(f"'{file.parent}' is no folder that can be written to.")
    return list(files)


@click.command()
@click.option(
    "--tariff",
    "tariffs",
    metavar="[NAME=]FILE",
    multiple=True,
    required=True,
    callback=_named,
    help="A tariff in JSON. Repeat it for each; changes are from the first.",
)
@click.option(
    "--out",
    type=click.Path(dir_okay=False, writable=True, path_type=Path),
    multiple=True,
    callback=_writable,
    help=f"A file to write: .html, .xlsx, .csv or .json. May be repeated.  [default: {_REPORT}]",
)
@click.option("--sample", type=int, help="Estimate the totals from this many periods.")
@click.option("--seed", type=int, default=0, help="Another draws another sample.")
@WORKERS
@click.option("--json", "output", flag_value="json", help="Print JSON, and write only --out.")
@click.option("--csv", "output", flag_value="csv", help="The same, with the participants as CSV.")
@partial(with_inputs, takes_tariff=False)
def study(
    inputs: Inputs,
    tariffs: dict[str, Path],
    out: list[Path],
    sample: int | None,
    seed: int,
    workers: int | None,
    output: str | None,
) -> None:
    """Show who gains and who loses under each tariff, over many periods, and write a report.

    FILE is a grid file, with --readings, or a batch, whose own tariff is not used. Days are
    counted in --timezone, or else in UTC.

    \b
    Exit codes:  0 done    1 refused, or every period failed
                 3 the sums leave out some periods
    """
    if inputs.is_bare_grid and "readings" not in inputs.tables:
        raise click.UsageError("A grid alone has no periods. Give a meter file with --readings.")
    request = request_of(tariffs, sample, seed)
    with progress_bar("Periods") as progress:
        done = run_study(inputs, inputs.network()[1], request, workers or cores(), progress)
    if output:
        sys.stdout.write(as_json(done) if output == "json" else as_csv(done))
    else:
        print_study(done.document, str(inputs.file))
    print_study_warnings(done.document, sys.stderr if output else sys.stdout)
    for file in out or [_REPORT] * (not output):
        _write(done, file, inputs.file.name)
        click.echo(f"Wrote {file}.", err=bool(output))
    if done.document["failed"]:
        end_with(Exit.FAILED, left_out_text(done.document))


def _write(done: LocalStudy, file: Path, title: str) -> None:
    try:
        save(done, file, title)
    except OSError as error:
        raise click.ClickException(f"Cannot write {file}: {error.strerror}.") from None
