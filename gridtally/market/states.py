"""A period's state. Nothing marks a period as settled or stale: that follows from comparing the key
of its input today with the key that its settlement was made from, so no race can leave it wrong."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple

from gridtally.diagnostics import Notice

ON_REQUEST = ("failed", "void", "direct")  # what settling leaves alone, unless `include` names it
_MOST_CAUSES = 20
_DIRECT = Notice("submitted_directly", "The register did not make this, and leaves it as it is.")
_OTHER_LENGTH = Notice(
    "submitted_directly",
    "A direct submission of another length covers some or all of this. The register can settle it "
    "only once that is void.",
)
_ESTIMABLE = Notice("estimates_at_hand", "It is settled on estimates if settling is asked for.")


class State(StrEnum):
    WAITING = "waiting"
    READY = "ready"
    SETTLING = "settling"
    SETTLED = "settled"
    FAILED = "failed"
    VOID = "void"
    STALE = "stale"


class Attempt(NamedTuple):
    """A settlement that covers some of a period, and that none has superseded."""

    id: str
    status: str
    key: str | None  # of the input that it was made from; None if it was submitted directly
    error: Notice | None = None
    is_whole: bool = True  # it is of just this period


class Cause(NamedTuple):
    """An entry or a delivery that changed a period's input after settling had been asked for."""

    key_before: str | None
    notice: Notice


class Known(NamedTuple):
    """What is stored of a period's input, whenever an entry or a delivery touches it."""

    key: str | None = None
    lacking: Sequence[Notice] = ()
    wants_estimates: bool = False
    warnings: Sequence[Notice] = ()
    causes: Sequence[Cause] = ()
    refusal: tuple[str, Notice] | None = None  # the key that made no settlement, and why

    def after(self, cause: Notice) -> Sequence[Cause]:
        return (*self.causes, Cause(self.key, cause))[-_MOST_CAUSES:]

    def changes_since(self, key: str | None) -> list[Notice]:
        """A change that has been undone is left out."""
        last = max((n for n, c in enumerate(self.causes) if c.key_before == key), default=0)
        return [cause.notice for cause in self.causes[last:]]


@dataclass(slots=True)
class PeriodStatus:
    state: State
    settlement: Attempt | None = None
    reasons: Sequence[Notice] = ()

    @property
    def is_direct(self) -> bool:
        return self.settlement is not None and self.settlement.key is None

    @property
    def why_unbilled(self) -> Notice | None:
        """A warning, if a change to its input would go unnoticed: it never becomes stale."""
        if self.state is State.VOID:
            return Notice("period_void", "The period is void, so this changes no bill.")
        if self.state is State.SETTLED and self.is_direct:
            detail = "The period was submitted directly, so this does not change its bill."
            return Notice("submitted_directly", detail)
        return None


def status_of(known: Known, attempts: Sequence[Attempt], *, is_requested: bool) -> PeriodStatus:
    """`attempts` come newest first. A period `is_requested` until its batch has taken it in."""
    if is_requested:
        return PeriodStatus(State.SETTLING)
    for attempt in attempts:
        if attempt.status in ("queued", "running"):
            return PeriodStatus(State.SETTLING, attempt)
        if attempt.status == "succeeded":
            return _in_force(known, attempt, attempts[0])
    return _unsettled(known, [attempt for attempt in attempts if attempt.is_whole])


def _in_force(known: Known, holder: Attempt, newest: Attempt) -> PeriodStatus:
    if holder.key is None:
        return PeriodStatus(State.SETTLED, holder, [_DIRECT if holder.is_whole else _OTHER_LENGTH])
    if holder.key == known.key:
        return PeriodStatus(State.SETTLED, holder)
    # After a revision has failed, the old bill is still in force, and still out of date.
    failed = [failure] if (failure := _failure(known, newest)) else []
    lacking = known.lacking if known.key is None else ()
    reasons = [*known.changes_since(holder.key), *lacking, *failed, *known.warnings]
    return PeriodStatus(State.STALE, holder, reasons)


def _unsettled(known: Known, attempts: Sequence[Attempt]) -> PeriodStatus:
    newest = attempts[0] if attempts else None
    if void := next((attempt for attempt in attempts if attempt.status == "void"), None):
        failed = [failure] if (failure := _failure(known, newest)) else []
        return PeriodStatus(State.VOID, void, failed)
    if failure := _failure(known, newest):
        return PeriodStatus(State.FAILED, newest if _is_own(known, newest) else None, [failure])
    if known.lacking:
        estimable = [_ESTIMABLE] * bool(known.key)
        return PeriodStatus(State.WAITING, None, [*known.lacking, *estimable, *known.warnings])
    if newest and newest.status == "cancelled" and newest.key == known.key:
        cancelled = Notice("cancelled", f"'{newest.id}' was cancelled.", (newest.id,))
        return PeriodStatus(State.READY, None, [cancelled, *known.warnings])
    return PeriodStatus(State.READY, None, known.warnings)


def _failure(known: Known, newest: Attempt | None) -> Notice | None:
    """Why the input of today has no statement, if it has been tried."""
    if known.refusal and known.refusal[0] == known.key:
        return known.refusal[1]
    return newest.error if newest and _is_own(known, newest) else None


def _is_own(known: Known, attempt: Attempt | None) -> bool:
    """A failed direct submission counts for as long as the register has no input of its own."""
    return attempt is not None and attempt.status == "failed" and attempt.key == known.key
