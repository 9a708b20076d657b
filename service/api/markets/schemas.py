"""Markets."""

from service.api.common.shapes import flag, optional, shape, text, whole

Market = shape(
    "Market",
    id=text(),
    timezone=optional(text("This and the rest are given if it has a register.")),
    minutes=optional(whole()),
    auto_settle=optional(flag()),
)
Register = shape(
    "Register",
    id=text(),
    timezone=text(),
    minutes=whole(),
    auto_settle=flag(),
    queued=optional(whole("In a preview: how many periods `auto_settle` would bill at once.")),
)
Recorded = shape(
    "Recorded",
    id=text(),
    market=text(),
    made_stale=whole("How many settled periods it has made stale."),
    batch=text("Of the periods that `auto_settle` has queued.", null=True),
)
