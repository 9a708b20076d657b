"""A batch that was settled with no server, for a terminal."""

from typing import TextIO

from gridtally.reports.sheet import Row
from service.cli.output.batch_notes import (
    PeriodNote,
    count_of_periods,
    unbilled_lines,
    warning_line,
)
from service.cli.output.tables import print_bills


def print_sums(result: Row, title: str) -> None:
    """A table for each currency."""
    counts = ", ".join(f"{count} {status}" for status, count in result["counts"].items() if count)
    print(f"\n{title}\nPeriods: {counts}\n")
    total_label = "Total (incomplete)" if result["left_out"] else "Total"
    for total in result["totals"]:
        currency = total["currency"]
        rows = [row for row in result["participants"] if row["currency"] == currency]
        print_bills(rows, total, currency, "MWh", total_label)


def print_grouped_warnings(result: Row, file: TextIO) -> None:
    for warning in result["warnings"]:
        first = PeriodNote(**warning["first"], code=warning["code"], detail=warning["detail"])
        print(warning_line(first, warning["periods"]), file=file)


def left_out_text(result: Row) -> str:
    notes = [
        PeriodNote(**period, code=group["code"], status=group["status"])
        for group in result["left_out"]
        for period in group["periods"]
    ]
    periods = count_of_periods(sum(result["counts"].values()))
    return "\n".join([*unbilled_lines(notes), f"The sums leave out {len(notes)} of {periods}."])
