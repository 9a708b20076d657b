"""`gridtally check`: what a file is understood to say, before anything is submitted."""

from typing import Any

import click
import numpy as np

from gridtally.billing.settle import operate
from gridtally.billing.submission import Period
from gridtally.diagnostics import MAX_FAULTS, Fault, InvalidInputError
from gridtally.grid.flow.voltage_check import check_voltages
from gridtally.grid.model.network import Network
from gridtally.inputs.decoding.bulk import OnDemand
from gridtally.inputs.submissions.batch import parse_period
from gridtally.inputs.submissions.reader import ParsedSubmission, network_in, read_submission
from gridtally.inputs.validation.fields import time_text
from gridtally.reports.statement import warning_documents
from service.cli.common.inputs import Inputs, with_inputs
from service.cli.output.tables import print_warnings


@click.command()
@with_inputs
def check(inputs: Inputs) -> None:
    """Read a grid file or a submission, with any tables, and say whether it solves.

    Of a batch, every period is read and the first is solved. Exit with 1 if anything is wrong.
    """
    assembled = inputs.assembled()
    document, grid = assembled.document, assembled.grid
    format = str(grid.file_format) if grid else "Tables"
    _say("Format", format if inputs.is_bare_grid else "JSON submission")
    given = document.get("network")
    if (
        inputs.is_bare_grid
        and "flows" not in document
        and isinstance(given, Network)
        and np.isnan(given.branches.x_pu).all()
        and len(given.branches)
    ):
        print_warnings(warning_documents(given.warnings))
        return
    for table in assembled.understood:
        _say(table.table.title(), table.file)
        for label, fact in table.facts:
            _say(f"  {label}", fact)
    first, periods = _read_all(document)
    submission, whole = first.submission, first.network
    network, units = submission.network, submission.network.units
    _say("Buses", len(whole.buses))
    _say("Branches", f"{len(whole.branches)}, {network.branches.in_service.sum()} in service")
    _say("Units", f"{len(whole.units)}, {len(units)} in service")
    _say("Payers", len(submission.participants))
    _say("Islands", network.islands.count)
    if inputs.tables or not inputs.is_bare_grid:
        start, end = min(p.start for p in periods), max(p.end for p in periods)
        _say("Periods", f"{len(periods)}, from {time_text(start)} to {time_text(end)}")
    _say("Generation", f"{units.p_mw[units.is_generator].sum():.4f} MW")
    _say("Load", f"{units.p_mw[~units.is_generator].sum():.4f} MW")
    if not submission.flows:
        _say("Voltages", check_voltages(whole).summary)
    print_warnings(warning_documents(submission.warnings))
    point, warnings = operate(submission)
    solves = "yes," if point.has_flows else "not needed,"
    _say("Solves", f"{solves} with a loss of {point.loss_mw:.4f} MW")
    print_warnings(warning_documents(warnings[len(submission.warnings) :]))


def _read_all(batch: dict[str, Any]) -> tuple[ParsedSubmission, list[Period]]:
    """The first period, and the times of all."""
    if "periods" not in batch:
        only = read_submission(batch, lambda _: None)
        return only, [only.submission.period]
    periods, first, times, faults = batch.pop("periods"), None, [], list[Fault]()
    if not isinstance(periods, list | OnDemand) or not periods:
        raise click.ClickException("'periods' must be a list of at least one period.")
    network = network_in(batch.get("network"), lambda _: None)
    for position, period in enumerate(periods):
        try:
            parsed = parse_period(batch | {"network": network}, period, lambda _: None)
            first = first or parsed
            times.append(parsed.submission.period)
        except InvalidInputError as error:
            faults += error.within(f"/periods/{position}").faults
        if len(faults) >= MAX_FAULTS:
            break
    if faults or first is None:
        raise InvalidInputError(faults)
    return first, times


def _say(label: str, value: object) -> None:
    click.echo(f"{label + ':':<12}{value}")
