"""Entries and terms."""

from typing import Any

from gridtally.inputs.submissions.schema import PeriodSchema
from service.api.common.schemas import Notice
from service.api.common.shapes import (
    anything,
    many,
    mapping,
    moment,
    one,
    optional,
    shape,
    text,
    whole,
)
from service.api.markets.schemas import Recorded
from service.api.networks.schemas import StoredNetwork

MOST_CHANGES = 20_000

_SUMMARY = {
    "from": moment(),
    "to": moment("Null for an open end.", null=True),
    "reason": text(),
    "made_at": moment("To the microsecond."),
    "made_by": text("A key's id."),
}
EntrySummary = shape("EntrySummary", id=text(), **_SUMMARY)
_OUTAGE = {
    "branch": optional(text()),
    "unit": optional(text()),
    "from": moment(),
    "to": moment(null=True),
}
Outage = shape("Outage", **_OUTAGE)


def _content() -> dict[str, Any]:
    return {
        "sets": many(text(), "The names of its fields and tables."),
        "set": mapping(anything(), "With the tables of a form as JSON, and a network as its id."),
        "prices": mapping(
            whole(), "By charge: how many periods its table prices. `terms` shows each."
        ),
        "outages": many(Outage),
    }


Entry = shape("Entry", EntrySummary, **_content())
TermsDifference = shape(
    "TermsDifference",
    pointer=text("A JSON Pointer into the terms."),
    **{"from": moment(), "to": moment("Null for an open end.", null=True)},
    before=anything(
        "Null if there is none. A unit's owner is the network's if no entry names one."
    ),
    after=anything(),
    overrides=text("The entry that had set it.", null=True),
)
EntryPreview = shape(
    "EntryPreview",
    market=text(),
    **{"from": moment(), "to": moment("Null for an open end.", null=True)},
    **_content(),
    network=one(StoredNetwork, "The one that it sets, as it was read.", null=True),
    changes=many(TermsDifference, f"The first {MOST_CHANGES:,}, in the order of time."),
    change_count=whole("How many there are in all."),
    made_stale=whole("How many settled periods it would make stale."),
    queued=whole("How many periods `auto_settle` would bill at once."),
    warnings=many(Notice, "The entry's own, and `overrides_later_entries`."),
    digest=text("Send it as `previewed`, so that what is recorded is what was shown."),
)
NewEntry = shape(
    "NewEntry",
    type("EntryRecorded", (Entry, Recorded), {}),
    warnings=many(Notice, "Where it does less, or more, than it seems to."),
)
Terms = shape(
    "Terms",
    period=one(PeriodSchema),
    entries=many(text(), "The ids of those that hold for it, the oldest first."),
    origins=mapping(text(), "For each value, by JSON Pointer: the entry that set it."),
    **{
        name: optional(anything())
        for name in (
            *("network", "tariff", "owners", "meters", "branches", "units", "contracts"),
            *("load_flow", "commitment", "missing_readings"),
        )
    },
)
