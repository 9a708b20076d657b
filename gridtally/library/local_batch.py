"""A batch settled here and now, a period at a time, by the rules that the service applies."""

from bisect import bisect_left
from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

from gridtally.billing.settle import settle
from gridtally.billing.spans import Span
from gridtally.billing.statement import Statement
from gridtally.billing.sums import Sum, Sums
from gridtally.diagnostics import Fault, InvalidInputError, SettlementError, faults_in_brief
from gridtally.games.chunks import Progress
from gridtally.inputs.decoding.bulk import OnDemand
from gridtally.inputs.submissions.batch import BatchRequestSchema, parse_period
from gridtally.inputs.submissions.reader import ParsedSubmission, network_in
from gridtally.inputs.submissions.schema import SubmissionSchema
from gridtally.inputs.validation.fields import time_text
from gridtally.methods.common.interface import CHARGES
from gridtally.reports.sheet import Amount, Row, figure

_COUNTED = ("succeeded", "repeated", "failed", "refused")
# They tell the service what to do with a batch. Here a whole batch is always a what-if.
_FOR_THE_RECORD = {"draft", *(BatchRequestSchema().fields.keys() - SubmissionSchema().fields)}


def settle_batch(
    batch: Mapping[str, Any],
    progress: Progress | None = None,
    on_statement: Callable[[Statement], None] | None = None,
) -> Row:
    """Each participant's sums, the warnings by code, and the periods that the sums leave out.

    Raises InvalidInputError if the batch has no periods or no sound network.
    """
    periods = batch.get("periods")
    if not isinstance(periods, list | OnDemand) or not periods:
        raise InvalidInputError([Fault("/periods", "Must be a list of at least one period.")])
    shared = {name: value for name, value in batch.items() if name not in _FOR_THE_RECORD}
    shared["network"] = network_in(batch.get("network"), lambda _: None)
    run = _Run(shared, on_statement)
    for position, own in enumerate(periods):
        if progress:
            progress(position, len(periods))
        run.add(position, own)
    return run.document()


@dataclass(frozen=True, order=True)
class _Holder:
    span: Span
    position: int
    content_key: str


@dataclass
class _Run:
    shared: dict[str, Any]
    on_statement: Callable[[Statement], None] | None
    sums: Sums = field(default_factory=Sums)
    counts: Counter[str] = field(default_factory=Counter)
    holders: list[_Holder] = field(default_factory=list)  # in order of time, and none overlap
    warnings: dict[str, Row] = field(default_factory=dict)
    left_out: dict[str, Row] = field(default_factory=dict)

    def add(self, position: int, own: Any) -> None:
        try:
            parsed = parse_period(self.shared, own, lambda _: None)
        except InvalidInputError as error:
            place = {"position": position, "start": _start_as_sent(own)}
            self._leave_out(place, "refused", "invalid_input", faults_in_brief(error.faults))
            return
        place = {"position": position, "start": time_text(parsed.submission.period.start)}
        if parsed.draft:
            self._leave_out(place, "refused", "draft", "A draft is in no sum. Remove 'draft'.")
        elif (holder := self._take(position, parsed)) is None:
            self._settle(place, parsed)
        elif holder.content_key == parsed.content_key:
            self.counts["repeated"] += 1
        else:
            start, end = time_text(holder.span.start), time_text(holder.span.end)
            detail = (
                f"Period {holder.position} already holds {start} to {end}, with other content. "
                "Remove one of the two, or correct its time."
            )
            self._leave_out(place, "refused", "period_taken", detail)

    def document(self) -> Row:
        return {
            "counts": {status: self.counts[status] for status in _COUNTED},
            "participants": [
                {"id": s.participant} | _sum_row(s) for s in self.sums.by_participant()
            ],
            "totals": list(map(_sum_row, self.sums.totals())),
            "warnings": list(self.warnings.values()),
            "left_out": list(self.left_out.values()),
        }

    def _take(self, position: int, parsed: ParsedSubmission) -> _Holder | None:
        """Hold the period's span, unless an earlier period holds some of it: that is returned."""
        period = parsed.submission.period
        mine = _Holder(Span(period.start, period.end), position, parsed.content_key)
        place = bisect_left(self.holders, mine)
        for other in self.holders[max(place - 1, 0) : place + 1]:
            if other.span.start < period.end and period.start < other.span.end:
                return other
        self.holders.insert(place, mine)
        return None

    def _settle(self, place: Row, parsed: ParsedSubmission) -> None:
        try:
            statement = settle(parsed.submission)
        except SettlementError as error:
            self._leave_out(place, "failed", error.code, error.detail)
            return
        self.sums.add(statement)
        if self.on_statement:
            self.on_statement(statement)
        self.counts["succeeded"] += 1
        for code, notice in {n.code: n for n in statement.warnings}.items():
            first = {"code": code, "periods": 0, "first": place, "detail": notice.detail}
            self.warnings.setdefault(code, first)["periods"] += 1

    def _leave_out(self, place: Row, status: str, code: str, detail: str) -> None:
        self.counts[status] += 1
        group = self.left_out.setdefault(code, {"code": code, "status": status, "periods": []})
        group["periods"].append(place | {"detail": detail})


def _sum_row(summed: Sum) -> Row:
    """Shaped as a statement's participant."""
    row: Row = {"currency": summed.currency.code, "periods": summed.periods}
    for name in CHARGES:
        row[name] = {"mwh": figure(summed.mwh[name])} if name in summed.mwh else {}
        row[name]["charge"] = Amount(summed.currency.text(summed.minor[name]))
    row["total"] = Amount(summed.currency.text(sum(summed.minor.values())))
    for kind, minor in summed.doubt.items():
        row[kind] = {"total": None if minor is None else Amount(summed.currency.text(minor))}
    return row


def _start_as_sent(own: Any) -> str | None:
    period = own.get("period") if isinstance(own, dict) else None
    start = period.get("start") if isinstance(period, dict) else None
    return start[:40] if isinstance(start, str) and start.isprintable() else None
