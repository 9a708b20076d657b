"""The periods to work on: when each one is, how often it counts, and which cannot be used."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any, NamedTuple, NotRequired, TypedDict

import orjson

from gridtally.diagnostics import Fault, InvalidInputError, SettlementError, faults_in_brief
from gridtally.grid.model.network import Network
from gridtally.inputs.decoding.json_text import join_members, read_json
from gridtally.inputs.submissions.batch import read_batch
from gridtally.inputs.submissions.reader import FindNetwork
from gridtally.inputs.submissions.schema import PeriodSchema
from gridtally.inputs.tables.overlay import Overlaid
from gridtally.inputs.validation.fields import Number, time_text
from gridtally.inputs.validation.schema import Faults, Strict, load_whole
from gridtally.market.clock import moment, seconds_of

NO_TARIFF = b'{"currency":"USD"}'  # it prices nothing

_PERIOD = PeriodSchema()
_WEIGHT = Strict.from_dict({"weight": Number(minimum=0, maximum=1e6)})()


class Slot(NamedTuple):
    """A period's place in its source."""

    position: int
    start: int  # in seconds since 1970
    minutes: int
    weight: float = 1.0  # how many times it counts; in a sample, with those that it stands for
    stratum: int = 0

    @property
    def time(self) -> datetime:
        return moment(self.start)


class LeftOut(TypedDict):
    position: int
    start: str | None
    code: str
    detail: str
    tariff: NotRequired[str]  # under which it failed


@dataclass(frozen=True, eq=False)
class Source:
    market: str
    network: Network  # of the first period, at least
    slots: list[Slot]  # in order of time
    contents: Sequence[bytes]  # by position: a batch's period, or what names a settlement
    shared: bytes | None  # a batch's other fields; None for a market's periods as they were billed
    left_out: list[LeftOut] = field(default_factory=list)


def batch_source(
    members: dict[str, bytes], find_network: FindNetwork, periods: Sequence[bytes] | None = None
) -> Source:
    """Takes what `read_batch` does, but needs no tariff. Raises InvalidInputError."""
    batch = read_batch({"tariff": NO_TARIFF} | members, find_network, periods)
    shared_period = read_json(members.get("period", b"{}"))
    slots, left_out, faults = list[Slot](), list[LeftOut](), Faults()
    for position, content in enumerate(batch.periods):
        own = skimmed(content)
        weight = faults.load(_WEIGHT, {"weight": own.get("weight", 1)}, f"/periods/{position}")
        try:
            slots.append(Slot(position, *_time_of(shared_period, own), weight.get("weight", 1.0)))
        except InvalidInputError as error:
            left_out.append(_left_out(position, None, error))
    faults.raise_any()
    slots = _without_overlaps(sorted(slots, key=lambda slot: slot.start), left_out)
    if not slots:
        raise InvalidInputError([Fault("/periods/0", left_out[0]["detail"])])
    return Source(batch.market, batch.network, slots, batch.periods, batch.shared, left_out)


def tables_source(overlaid: Overlaid, find_network: FindNetwork) -> Source:
    """Of a batch, or of one period, with its tables. Raises InvalidInputError."""
    members, periods = overlaid.members, overlaid.periods
    if periods is None and "periods" not in members:
        # A lone period's prices lie in the shared tariff, which a study replaces.
        has_prices = any(each.table == "prices" for each in overlaid.understood)
        periods = [join_members({"tariff": members["tariff"]} if has_prices else {})]
    return batch_source(members, find_network, periods)


def left_out_for(slot: Slot, error: InvalidInputError | SettlementError) -> LeftOut:
    return _left_out(slot.position, time_text(slot.time), error)


def _left_out(
    position: int, start: str | None, error: InvalidInputError | SettlementError
) -> LeftOut:
    if isinstance(error, SettlementError):
        return LeftOut(position=position, start=start, code=error.code, detail=error.detail)
    detail = faults_in_brief(error.faults)
    return LeftOut(position=position, start=start, code="invalid_input", detail=detail)


def skimmed(content: bytes) -> dict[str, Any]:
    """Only for a look at a few fields. The period is read properly in its turn."""
    try:
        own = orjson.loads(content)
    except orjson.JSONDecodeError:  # such as NaN, which the reader refuses by name
        own = read_json(content)
    return own if isinstance(own, dict) else {}


def _time_of(shared: dict[str, Any], own: dict[str, Any]) -> tuple[int, int]:
    given = own.get("period", {})
    period = load_whole(_PERIOD, shared | given if isinstance(given, dict) else given, "/period")
    return seconds_of(period["start"]), period["minutes"]


def _without_overlaps(slots: list[Slot], left_out: list[LeftOut]) -> list[Slot]:
    """A market would bill no minute twice."""
    kept: list[Slot] = []
    for slot in slots:
        if kept and slot.start < kept[-1].start + 60 * kept[-1].minutes:
            detail = (
                f"Period {kept[-1].position} already holds some of this time. Remove one of the "
                "two, or correct its time. To count a period twice, give it a 'weight'."
            )
            left_out.append(left_out_for(slot, SettlementError("period_taken", detail)))
        else:
            kept.append(slot)
    return kept
