"""What explains participants' rows of a billing run: its estimates, and its revisions' causes."""

from collections import defaultdict
from collections.abc import Container, Iterator
from dataclasses import replace
from datetime import datetime
from functools import cache

import orjson
from sqlalchemy import Connection, select

from gridtally.billing.invoice import Estimate
from gridtally.diagnostics import Notice
from gridtally.grid.model.network import natural_key
from gridtally.inputs.tables.companions.meters import Link, Meters
from gridtally.market.causes import Recipient
from gridtally.market.clock import seconds_of
from gridtally.market.entries import Changes
from gridtally.market.terms import StandingData
from gridtally.store.database import register_tables
from gridtally.store.database.connection import Record
from gridtally.store.database.tables import Status, billed, settlements, statements, warnings
from gridtally.store.forms.bill import Names, unpack_names
from gridtally.store.queue import stored_inputs
from gridtally.store.register import entries


def estimates(
    connection: Connection, run: Record, participants: Container[str]
) -> dict[str, list[Estimate]]:
    """By participant: of its own units, in the settlements that the run bills. Earliest first."""
    has_any = (warnings.c.settlement_id == settlements.c.id) & (
        warnings.c.code == "estimated_readings"
    )
    in_run = (billed.c.run == run.number, billed.c.sign > 0)
    query = select(*settlements.c["id", "period_start", "period_end"], statements.c.names)
    query = query.select_from(billed.join(settlements).join(statements).join(warnings, has_any))
    query = query.where(*in_run).order_by(settlements.c.period_start)
    found = defaultdict(list)
    for record in connection.execute(query).all():
        names, span = unpack_names(record.names), (record.period_start, record.period_end)
        holder = dict(zip(names.units, names.unit_participants, strict=True))
        # A warning's list of units is cut short, and the input's is not.
        stored = stored_inputs.of_settlement(connection, record.id)
        hours = stored["period"]["minutes"] / 60
        rows = (row for row in stored["readings"] if row.get("estimated"))
        for row in sorted(rows, key=lambda row: natural_key(row["unit"])):
            if (participant := holder.get(row["unit"])) and participant in participants:
                mwh = row["mwh"] if "mwh" in row else row["p_mw"] * hours
                found[participant].append(Estimate(record.id, *span, row["unit"], mwh))
    return found


class Causes:
    """What the register had found changed in the periods that a run revises. It reads only once."""

    def __init__(self, connection: Connection, run: Record) -> None:
        @cache
        def changes_of(entry_id: str) -> Changes:
            column = register_tables.entries.c
            packed = connection.execute(select(column.changes).where(column.id == entry_id))
            return entries.changes_in(packed.scalar_one())

        @cache
        def metering_until(last_entry: int) -> StandingData:
            """As it was when the revision was asked for, since a statement never changes."""
            known = register_tables.entries.c.number <= last_entry
            return entries.metering(connection, run.market, known)

        links_of = cache(_Links)
        self._names = _names_of_revised(connection, run)
        self._causes: list[tuple[datetime, Notice, Changes | _Links | None]] = []
        for start, last_entry, cause in _causes_since_billed(connection, run):
            if cause.code == "entry":
                self._causes.append((start, cause, changes_of(cause.elements[0])))
            else:
                meters = metering_until(last_entry).at(seconds_of(start)).meters
                self._causes.append((start, cause, links_of(meters) if meters else None))

    def told_to(self, participant: str) -> dict[datetime, list[Notice]]:
        """By the start of each period."""
        found: dict[datetime, list[Notice]] = defaultdict(list)
        for start, cause, source in self._causes:
            units = {u for names in self._names[start] for u in names.units_of.get(participant, ())}
            recipient = Recipient(participant, units)
            if isinstance(source, Changes):
                told = recipient.told_of_entry(cause, source)
            else:
                meters = source.of_units(units) if source else None
                told = recipient.told_of_delivery(cause, meters, seconds_of(start))
            if told not in found[start]:
                found[start].append(told)
        return dict(found)


class _Links:
    """A table of meters by unit, so that no participant's statement has to search all of it."""

    def __init__(self, meters: Meters) -> None:
        self._meters = meters
        self._by_unit: dict[str, list[Link]] = defaultdict(list)
        for link in meters.links:
            self._by_unit[meters.network.units.id[link.unit]].append(link)

    def of_units(self, units: set[str]) -> Meters:
        own = [link for unit in units for link in self._by_unit.get(unit, ())]
        return replace(self._meters, links=own)


def _causes_since_billed(
    connection: Connection, run: Record
) -> Iterator[tuple[datetime, int, Notice]]:
    """Of every revision after the one that the run reverses: some may never have been billed."""
    query = select(settlements.c.period_start, billed.c.sign, settlements.c.number)
    query = query.join_from(billed, settlements)
    in_run = query.where(billed.c.run == run.number, billed.c.reason == "revised")
    numbers = {(start, sign): number for start, sign, number in connection.execute(in_run)}
    if not numbers:
        return
    requests, column = register_tables.period_requests, settlements.c
    revisions = (
        select(column.period_start, column.number, *requests.c["last_entry", "reasons"])
        .join_from(settlements, requests)
        .where(column.market == run.market, ~column.draft, requests.c.reasons.is_not(None))
        .where(column.period_start.between(min(numbers)[0], max(numbers)[0]))
        .where(column.status.in_((Status.SUCCEEDED, Status.VOID)))
        .order_by(column.number)
    )
    for start, number, last_entry, reasons in connection.execute(revisions).all():
        if numbers.get((start, -1), number) < number <= numbers.get((start, 1), 0):
            for each in orjson.loads(reasons):
                yield start, last_entry, Notice.from_document(each)


def _names_of_revised(connection: Connection, run: Record) -> dict[datetime, list[Names]]:
    """By period start: those of the settlement that the run reverses, and of the one it bills."""
    query = select(settlements.c.period_start, statements.c.names)
    query = query.select_from(billed.join(settlements).join(statements))
    query = query.where(billed.c.run == run.number, billed.c.reason == "revised")
    found, opened = defaultdict(list), cache(unpack_names)  # its own cache is only of a few
    for start, packed in connection.execute(query):
        found[start].append(opened(packed))
    return found
