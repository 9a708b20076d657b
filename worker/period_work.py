"""The jobs of work over many periods: a chunk's, or the last one, which merges their parts."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from sqlalchemy import Connection, Table

from gridtally.market.factor_sets.rules import read_rules
from gridtally.market.factor_sets.work import FactorWork
from gridtally.market.many_periods.part import Part
from gridtally.market.many_periods.plan import Outline, Work
from gridtally.market.studies.study import Study
from gridtally.reports.factor_set import factor_set_document
from gridtally.reports.study import study_document
from gridtally.store.database.connection import Database
from gridtally.store.database.study_tables import factor_sets, studies
from gridtally.store.queue import jobs, results, work_items
from gridtally.store.studies import period_work


@dataclass(frozen=True)
class Kind:
    reopen: Callable[[dict[str, Any]], Work]  # from its `document`
    result: Callable[[Any, Outline, Iterable[Part]], Mapping[str, Any]]


KINDS: dict[Table, Kind] = {
    studies: Kind(lambda document: Study(**document), study_document),
    factor_sets: Kind(lambda document: FactorWork(read_rules(document)), factor_set_document),
}


def run(database: Database, claim: jobs.Claim) -> Callable[[Connection], list[jobs.Job] | None]:
    """Computes the job, and returns the writes that store it."""
    subject_id, kind = claim.subject_id, KINDS[work_items.table_of(claim.subject_id)]
    item = period_work.frozen(database, subject_id)
    work = kind.reopen(item.work)
    if claim.chunk is None:
        result = kind.result(work, item.outline, period_work.parts(database, subject_id, item))
        packed = results.pack({**result, "span": item.span})
        return lambda connection: results.succeed(connection, subject_id, packed)
    number = int(claim.chunk)
    chunk = period_work.open_chunk(database, subject_id, item, number)
    periods, part = len(chunk.contents), work.compute(chunk).pack()
    return lambda connection: period_work.store_part(
        connection, subject_id, item, number, periods, part
    )
