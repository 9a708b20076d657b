"""What `gridtally market` prints. It stays short however many periods there are."""

import json
from collections import Counter
from collections.abc import Iterable, Sequence
from decimal import Decimal
from itertools import groupby
from typing import Final

import click

from gridtally.client import models
from service.cli.output.batch_notes import count_of_periods
from service.cli.output.submitted import show_batch
from service.cli.output.tables import print_table, print_warnings

_COUNTS: Final = ("new", "changed", "unchanged")
_MOST_RUNS = 30
_MOST_REASONS = 10
_MOST_PARTICIPANTS = 40


def show_market(market: models.Register) -> None:
    when = "as soon as they are ready" if market["auto_settle"] else "on request"
    periods = f"periods of {market['minutes']} minutes in {market['timezone']}"
    click.echo(f"{market['id']}: {periods}, settled {when}")


def show_entry(entry: models.NewEntry) -> None:
    until = f" to {entry['to']}" if entry["to"] else ""
    click.echo(f"{entry['id']}: sets {', '.join(entry['sets'])} from {entry['from']}{until}")
    print_warnings(entry["warnings"])
    _show_effects(entry)


def show_entry_preview(preview: models.EntryPreview) -> None:
    def shown(value: object) -> str:
        if isinstance(value, list) and any(isinstance(row, dict) for row in value):
            return f"a list of {len(value)}"
        return "not set" if value is None else json.dumps(value, ensure_ascii=False)

    for change in preview["changes"][:_MOST_RUNS]:
        until = f" to {change['to']}" if change["to"] else ""
        values = f"{shown(change['before'])} becomes {shown(change['after'])}"
        click.echo(f"{change['pointer']} from {change['from']}{until}: {values}")
    if (hidden := preview["change_count"] - _MOST_RUNS) > 0:
        click.echo(f"There are {hidden} more changes.")
    print_warnings(preview["warnings"])
    click.echo(f"It would make {count_of_periods(preview['made_stale'])} stale.")
    if preview["queued"]:
        click.echo(f"It would have {count_of_periods(preview['queued'])} settled at once.")
    click.echo("This is a preview. Nothing is recorded.")


def show_delivery(delivery: models.NewMeterDelivery) -> None:
    _show_screened(delivery["id"], delivery)
    _show_effects(delivery)


def show_delivery_preview(preview: models.MeterDeliveryPreview) -> None:
    for file in preview["understood"]:
        click.echo(file["file"])
        for label, text in file.items():
            if label != "file":
                click.echo(f"  {label.replace('_', ' ').capitalize() + ':':<16}{text}")
    _show_screened("It has", preview)
    if preview["register"] and (changes := preview["register"]["largest_changes"]):
        click.echo("The largest changes:")
        print_table(["Meter", "Period", "In", "Before", "After"], map(_change_row, changes))
    for state, stretches in preview["register"]["states"].items() if preview["register"] else ():
        click.echo(
            f"{count_of_periods(sum(each['periods'] for each in stretches))} would be {state}."
        )
    if preview["made_stale"]:
        click.echo(f"It would make {count_of_periods(preview['made_stale'])} stale.")
    if preview["settles_at_once"]:
        click.echo("The periods that it makes ready would be billed at once.")
    click.echo("This is a preview. Nothing is stored.")


def show_calendar(periods: Sequence[models.CalendarPeriod]) -> None:
    """Each run of periods with one state and the same reasons, but for plainly settled ones."""
    click.echo(f"{count_of_periods(len(periods))}: {_by_state(periods)}")
    alike = groupby(periods, lambda p: (p["state"], [reason["detail"] for reason in p["reasons"]]))
    runs = [(state, why, list(run)) for (state, why), run in alike if why or state != "settled"]
    for state, why, run in runs[:_MOST_RUNS]:
        more = f" and the next {len(run) - 1}" if run[1:] else ""
        click.echo(" ".join([f"{run[0]['start']}{more}: {state}.", *why]))
    if hidden := len(runs[_MOST_RUNS:]):
        click.echo(f"There are {hidden} more such lines, which --json shows.")


def show_settling(
    batch: models.Batch, changes: models.BatchChanges | None, *, is_preview: bool
) -> None:
    if not batch["progress"]["total"]:
        click.echo("No period is ready or stale.")
        return
    if is_preview:  # whose drafts revise nothing, whether they are new or not
        batch = {**batch, "items": [i for i in batch["items"] if i["status"] != "succeeded"]}
    show_batch(batch)
    if changes and changes["periods"]:
        _show_changes(changes)
    if changes and changes["overtaken"]:
        click.echo(
            f"The input of {count_of_periods(changes['overtaken'])} has changed since. Ask again."
        )
    if is_preview:
        click.echo("This is a preview. Nothing is billed.")


def show_left(periods: Sequence[models.CalendarPeriod]) -> None:
    if left := [period for period in periods if period["state"] != "settled"]:
        click.echo(f"Not settled: {_by_state(left)}. `gridtally market status` says why.")


def _show_screened(
    lead: str, delivery: models.NewMeterDelivery | models.MeterDeliveryPreview
) -> None:
    counts = ", ".join(f"{delivery[kind]} {kind}" for kind in _COUNTS)
    click.echo(f"{lead}: {counts} values in {count_of_periods(delivery['periods'])}")
    for group in delivery["warning_groups"]:
        more = f" and {group['periods'] - 1} more" * (group["periods"] > 1)
        click.echo(f"Warning ({group['code']}) in {group['first_start']}{more}: {group['detail']}")


def _change_row(change: models.ChangedValue) -> list[str]:
    meter = " ".join(filter(None, (change["meter"], change["direction"])))
    values = (
        "" if value is None else f"{value:.9g}" for value in (change["before"], change["after"])
    )
    return [meter, change["start"], change["field"], *values]


def _show_changes(changes: models.BatchChanges) -> None:
    rows = shown = changes["items"]
    if len(rows) > _MOST_PARTICIPANTS:
        shown = sorted(rows, key=lambda row: -abs(Decimal(row["change"])))[:_MOST_PARTICIPANTS]
    print_table(
        ["Participant", "Currency", "Before", "After", "Change"],
        ([r["participant"], r["currency"], r["before"], r["after"], r["change"]] for r in shown),
    )
    if hidden := len(rows) - len(shown):
        click.echo(f"These are the largest changes. There are {hidden} more, which --json shows.")
    for reason in changes["reasons"][:_MOST_REASONS]:
        click.echo(f"In {count_of_periods(reason['periods'])}: {reason['detail']}")
    if hidden := len(changes["reasons"][_MOST_REASONS:]):
        click.echo(f"There are {hidden} more reasons, which --json shows.")


def _show_effects(recorded: models.NewEntry | models.NewMeterDelivery) -> None:
    if recorded["made_stale"]:
        click.echo(f"It makes {count_of_periods(recorded['made_stale'])} stale.")
    if recorded["batch"]:
        click.echo(f"The periods that it makes ready are queued as {recorded['batch']}.")


def _by_state(periods: Iterable[models.CalendarPeriod]) -> str:
    counts = Counter(period["state"] for period in periods)
    return ", ".join(f"{count} {state}" for state, count in counts.most_common())
