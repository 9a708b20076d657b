"""Errors, warnings, health, and all that is queued."""

from gridtally.store.tables import Status
from service.answers.shapes import (
    many,
    moment,
    one,
    optional,
    shape,
    text,
    whole,
)

Problem = shape(
    "Problem",
    type=text(),
    title=text(),
    status=whole(),
    code=text("Stable: programs may act on it."),
    detail=text(),
    errors=optional(
        many(
            shape("Fault", pointer=text("A JSON Pointer."), detail=text()),
            "With a 422: every fault, up to 100.",
        )
    ),
    settlement=optional(text("With a 409: the one in the way.")),
)
Notice = shape("Warning", code=text(), detail=text(), elements=many(text(), "Up to 200 ids."))
Failure = shape("Failure", code=text(), detail=text())

Queued = shape(
    "Queued",
    id=text(),
    status=text(enum=[status.value for status in Status]),
    progress=one(shape("Progress", done=whole(), total=whole())),
    error=one(Failure, null=True),
    submitted_at=moment(),
    finished_at=moment(null=True),
)
Health = shape("Health", status=text())
Readiness = shape(
    "Readiness", Health, checks=one(shape("Checks", database=text(), broker=text(), worker=text()))
)
