"""A market's calendar."""

from gridtally.market.states import State
from service.api.common.schemas import Notice
from service.api.common.shapes import many, moment, shape, text, whole

CalendarPeriod = shape(
    "CalendarPeriod",
    start=moment(),
    state=text(enum=[state.value for state in State]),
    settlement=text("The one in force, or else the one that its state is of.", null=True),
    reasons=many(Notice, "What it waits for, what holds it, or what has changed."),
)
CalendarMonth = shape(
    "CalendarMonth",
    month=text("Such as `2026-03`, on the market's clock."),
    periods=whole("How many of its periods have readings or estimates."),
)
