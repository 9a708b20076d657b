"""Results as tables for a terminal."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import zip_longest
from typing import Any, Literal, TextIO

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from gridtally.billing.sums import IN_MWH
from gridtally.methods.common.interface import CHARGES

_DOUBT_TITLES = {"estimated": "On estimates", "std_error": "Std error"}


def print_table(
    header: Sequence[str], rows: Iterable[Sequence[str]], footer: Sequence[str] = ()
) -> None:
    """Cells are plain text, never markup, and a figure is never cut to fit."""
    table = Table(
        box=box.SIMPLE,
        show_footer=bool(footer),
        show_edge=False,
        pad_edge=False,
        padding=(0, 0, 0, 1),
    )
    for number, (title, total) in enumerate(zip_longest(header, footer, fillvalue="")):
        table.add_column(Text(title), Text(total), justify="right" if number else "left")
    for row in rows:
        table.add_row(*map(Text, row))
    Console(width=1000).print(table)


def print_warnings(
    warnings: Iterable[Mapping[str, Any]], file: TextIO | None = None, label: str = "Warning"
) -> None:
    for warning in warnings:
        print(f"{label} ({warning['code']}): {warning['detail']}", file=file)


def print_bills(
    rows: Sequence[Mapping[str, Any]],
    totals: Mapping[str, Any],
    currency: str,
    unit: Literal["MW", "MWh"],
    total_label: str = "Total",
) -> None:
    """Of participants, shaped as a statement's."""
    doubts = [name for name in _DOUBT_TITLES if any(name in row for row in rows)]

    def cells(name: str, row: Mapping[str, Any]) -> list[str]:
        quantities = [f"{row[charge][unit.lower()]:z.3f}" for charge in IN_MWH]
        amounts = [*(row[charge]["charge"] for charge in CHARGES), row["total"]]
        unsure = [row[each]["total"] or "unknown" for each in doubts if each in row]
        return [name, *quantities, *amounts, *unsure]

    in_money = ("Loss", "Usage", "TRM", "Cost", "Total", *(_DOUBT_TITLES[name] for name in doubts))
    print_table(
        [
            "Participant",
            *(f"{title}\n{unit}" for title in ("Loss", "Usage", "TRM")),
            *(f"{title}\n{currency}" for title in in_money),
        ],
        (cells(row["id"], row) for row in rows),
        cells(total_label, totals),
    )


def print_statement(statement: Mapping[str, Any], title: str) -> None:
    system, currency = statement["system"], statement["currency"]
    by_meters = ""
    if "unaccounted_mw" in statement["totals"]["loss"]:
        by_meters = (
            f"The meters show a loss of {system['metered_loss_mw']:.3f} MW, which is billed: "
            f"{system['unaccounted_mw']:z.3f} MW is unaccounted for\n"
        )
    print(
        f"\n{title}\nGeneration {system['generation_mw']:.3f} MW, load {system['load_mw']:.3f} MW, "
        f"loss {system['loss_mw']:.3f} MW\n{by_meters}"
    )
    print_bills(statement["participants"], statement["totals"], currency, "MW")
    print_warnings(statement["warnings"])
