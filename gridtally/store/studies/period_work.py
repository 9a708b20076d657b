"""Queued work over many periods. Each chunk is a job, and the item's own job merges their parts.

A part is stored in the transaction that ends its job, so a kill loses only the chunk in hand.
"""

import zlib
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass
from functools import partial
from typing import Any

import orjson
from sqlalchemy import Connection, Table, insert, select, update

from gridtally.grid.model.network import Network
from gridtally.inputs.grids.identity import network_id
from gridtally.market.many_periods.chunk import Chunk
from gridtally.market.many_periods.part import Part
from gridtally.market.many_periods.plan import Outline, Work
from gridtally.market.many_periods.sample import Stratum
from gridtally.market.many_periods.source import Slot, Source
from gridtally.store import networks
from gridtally.store.database import lookup
from gridtally.store.database.connection import Database, new_id
from gridtally.store.database.errors import NotFoundError
from gridtally.store.database.study_tables import period_chunks
from gridtally.store.database.tables import Status
from gridtally.store.queue import jobs, stored_inputs, work_items
from gridtally.store.studies import factor_sets, sources

# The most jobs that one item has queued, so that others' games get their turn.
JOBS_AT_ONCE = 64

_CHUNK = period_chunks.c


@dataclass(frozen=True, eq=False)
class Periods:
    """A source, with how it was asked for."""

    source: Source
    timezone: str = "UTC"
    billed_in: str | None = None  # the one currency of a market's periods
    keeps_prices: bool = False
    span: Mapping[str, Any] | None = None  # a market's `from`, `to` and `gaps`


@dataclass(frozen=True, eq=False)
class Frozen:
    """What was stored with the request."""

    work: dict[str, Any]  # its `document`
    outline: Outline
    chunks: int
    shared: str | None
    keeps_prices: bool
    span: Mapping[str, Any] | None
    network: str | None = None  # the id of its first period's


def add(
    connection: Connection,
    table: Table,
    periods: Periods,
    planned: tuple[Work, Outline, Sequence[Sequence[Slot]]],
    caller: str,
) -> tuple[str, list[jobs.Job]]:
    """`table` has the columns of all that is queued, and `market`."""
    source, (work, outline, chunks) = periods.source, planned
    subject_id = new_id(work_items.prefix_of(table))
    networks.add(connection, source.network)
    row = {"id": subject_id, "status": Status.QUEUED, "progress_total": outline.planned}
    connection.execute(insert(table), row | {"market": source.market, "submitted_by": caller})
    shared = source.shared.decode() if source.shared else None
    frozen = Frozen(
        *(work.document(), outline, len(chunks), shared, periods.keeps_prices, periods.span),
        network=network_id(source.network),
    )
    document = asdict(frozen)
    document["outline"]["strata"] = list(map(list, outline.strata))
    stored_inputs.add(connection, subject_id, document)
    for number, slots in enumerate(chunks):
        content = _pack({slot: source.contents[slot.position] for slot in slots})
        row = {"subject_id": subject_id, "number": number, "periods": content}
        connection.execute(insert(period_chunks), row)
    first = range(min(len(chunks), JOBS_AT_ONCE))
    return subject_id, [jobs.add(connection, subject_id, jobs.GAME_QUEUE, str(n)) for n in first]


def frozen(database: Database, subject_id: str) -> Frozen:
    with database.reading() as connection:
        document = stored_inputs.read_document(connection, subject_id)
    outline = document["outline"]
    outline["strata"] = [Stratum(*each) for each in outline["strata"]]
    return Frozen(**document | {"outline": Outline(**outline)})


def first_network(database: Database, subject_id: str) -> Network:
    if (name := frozen(database, subject_id).network) is None:
        raise NotFoundError(f"{subject_id} was stored without its grid. Make it again.")
    return networks.get(database, name)


def open_chunk(database: Database, subject_id: str, item: Frozen, number: int) -> Chunk:
    with database.reading() as connection:
        packed = connection.execute(select(_CHUNK.periods).where(*_at(subject_id, number)))
        contents = _unpack(packed.scalar_one())
        caller = lookup.get(connection, work_items.table_of(subject_id), subject_id).submitted_by
    find_network, find_set = partial(networks.find, database), factor_sets.finder(database, caller)
    if item.shared is not None:
        return Chunk(contents, item.shared.encode(), find_network, find_factor_set=find_set)
    inputs = sources.inputs_of(database, contents)
    billed = partial(sources.billed_sums, database, contents)
    return Chunk(inputs, None, find_network, billed, item.keeps_prices, find_set)


def store_part(
    connection: Connection, subject_id: str, item: Frozen, number: int, periods: int, part: bytes
) -> list[jobs.Job]:
    """For a locked work item. Returns the jobs that are now due."""
    computed = update(period_chunks).where(*_at(subject_id, number))
    connection.execute(computed.values(periods=None, part=part))
    done = work_items.lock(connection, subject_id).progress_done + periods
    work_items.change(connection, subject_id, progress_done=done)
    if (following := number + JOBS_AT_ONCE) < item.chunks:
        return [jobs.add(connection, subject_id, jobs.GAME_QUEUE, str(following))]
    is_last = done == item.outline.planned
    return [jobs.add(connection, subject_id, jobs.GAME_QUEUE)] if is_last else []


def parts(database: Database, subject_id: str, item: Frozen) -> Iterator[Part]:
    """In the plan's order, and one at a time."""
    for number in range(item.chunks):
        with database.reading() as connection:
            packed = connection.execute(select(_CHUNK.part).where(*_at(subject_id, number)))
            content = packed.scalar_one()
        yield Part.unpack(content)


def _at(subject_id: str, number: int) -> tuple[Any, Any]:
    return _CHUNK.subject_id == subject_id, _CHUNK.number == number


def _pack(contents: Mapping[Slot, bytes]) -> bytes:
    """JSON has no NUL, so that can part them."""
    slots = orjson.dumps(list(map(list, contents)))
    return zlib.compress(b"\0".join([slots, *contents.values()]), level=1)


def _unpack(packed: bytes) -> dict[Slot, bytes]:
    slots, *contents = zlib.decompress(packed).split(b"\0")
    return {Slot(*slot): own for slot, own in zip(orjson.loads(slots), contents, strict=True)}
