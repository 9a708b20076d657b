"""Errors, warnings, and all that is queued."""

from gridtally.store.database.tables import Status
from service.api.common.shapes import flag, many, moment, one, optional, shape, text, whole

Answer = shape(
    "Answer",
    option=text("A form field of the tables' options. It may be another than the doubt's."),
    value=text(
        "Send the same again with the option at this value, or without the option if this is "
        "empty. `ignore_columns` and `ignore_meters` are lists: add it, after a comma."
    ),
    label=text("The answer in words."),
)
Doubt = shape(
    "Doubt",
    option=text(),
    question=text(),
    answers=many(Answer),
    takes_others=flag("The answers are only the likely values of the option."),
)
Fault = shape(
    "Fault",
    pointer=text("A JSON Pointer."),
    detail=text(),
    file=optional(text("The name of the meter file that has it.")),
    line=optional(whole("Of a table, from 1.")),
    doubt=optional(one(Doubt, "Where an option of the tables would settle it.")),
)
Gap = shape(
    "Gap", market=text("Null if there is none yet.", null=True), start=moment(), end=moment()
)
Progress = shape("Progress", done=whole(), total=whole())
Problem = shape(
    "Problem",
    type=text(),
    title=text(),
    status=whole(),
    code=text("Stable: programs may act on it."),
    detail=text(),
    errors=optional(
        many(
            Fault,
            "With a 422: every fault, up to 100.",
        )
    ),
    settlement=optional(text("With a 409: the one in the way.")),
    gaps=optional(many(Gap, "With `gaps_in_span`.")),
    progress=optional(one(Progress, "With `still_summing`: the periods that are worked out.")),
)
Notice = shape("Warning", code=text(), detail=text(), elements=many(text(), "Up to 200 ids."))
Failure = shape("Failure", code=text(), detail=text())

Queued = shape(
    "Queued",
    id=text(),
    status=text(enum=[status.value for status in Status]),
    progress=one(Progress),
    error=one(Failure, null=True),
    submitted_at=moment(),
    submitted_by=text("A key's id.", null=True),
    finished_at=moment(null=True),
    cancelled_by=text(null=True),
)
Made = shape("Made", id=text(), created_at=moment(), created_by=text())
