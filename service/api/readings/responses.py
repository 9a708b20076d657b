"""What a delivery and its preview are answered with.

A preview is in three parts. `effect` is what a real delivery tells too, and `content` only repeats
what was sent, so any caller gets those. `register` tells what the market already holds.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import asdict
from itertools import islice

import numpy as np

from gridtally.arrays import FloatArray
from gridtally.diagnostics import MAX_LISTED_ELEMENTS, Notice, listing
from gridtally.inputs.tables.readings.files import Understanding
from gridtally.inputs.tables.readings.rows import Channel
from gridtally.inputs.tables.times.zones import utc_text
from gridtally.market.clock import Clock
from gridtally.market.deliveries import Delivery
from gridtally.market.delivery_summary import Metered
from gridtally.market.states import PeriodStatus, State
from gridtally.reports.sheet import Row
from gridtally.store.register.delivery_outlook import Outlook
from gridtally.store.register.recording import Recorded
from service.api.common.records import fields_of

FIELD_OF = {
    ("active", True): "mwh",
    ("active", False): "p_mw",
    ("reactive", True): "mvarh",
    ("reactive", False): "q_mvar",
    ("voltage", False): "v_pu",
}
COUNTED = ["files", "periods", "new", "changed", "unchanged"]

_MOST_WARNINGS = 1000
_MOST_PLOTTED_VALUES = 200_000
_MOST_SHARES = 8
_PLOTTED_DECIMALS = 6


def effect(made: Recorded, delivery: Delivery) -> Row:
    warnings = (
        {"period_start": utc_text(start), **asdict(notice)}
        for start, notices in made.warnings.items()
        for notice in notices
    )
    return {
        "market": made.record.market,
        **fields_of(made.record, COUNTED),
        "made_stale": made.made_stale,
        "warnings": list(islice(warnings, _MOST_WARNINGS)),
        "warning_groups": list(_warning_groups(made.warnings)),
        "periods_with_warnings": len(made.warnings),
        "understood": list(map(_understood, delivery.understood)),
    }


def content(delivery: Delivery, clock: Clock, wanted: str | None) -> Row:
    """The `wanted` meter has its values, and so have as many others as there is room for."""
    metered = Metered.of(delivery, clock)
    room = _MOST_PLOTTED_VALUES // len(delivery.starts)
    read = np.count_nonzero(~np.isnan(metered.p_mw), axis=0).tolist()
    meters = [
        {
            **_named(channel, delivery),
            "periods": read[place],
            "mwh": round(mwh, _PLOTTED_DECIMALS),
            "p_mw": _plotted(metered.p_mw[:, place])
            if place < room or delivery.name_of(channel.meter) == wanted
            else None,
        }
        for place, (channel, mwh) in enumerate(
            zip(metered.channels, metered.mwh.tolist(), strict=True)
        )
    ]
    end = clock.holding(delivery.starts[-1])[1]
    return {"starts": list(map(utc_text, delivery.starts)), "end": utc_text(end), "meters": meters}


def register(
    made: Recorded,
    delivery: Delivery,
    statuses: Sequence[PeriodStatus],
    outlook: Outlook,
    clock: Clock,
) -> Row:
    by_state, waiting = defaultdict(list), {}
    for start, status in zip(delivery.starts, statuses, strict=True):
        by_state[status.state.value].append(start)
        if status.state is State.WAITING:
            waiting[start] = [r for r in status.reasons if r not in made.warnings.get(start, ())]
    changes = [
        {
            "start": utc_text(change.start),
            **_named(change.channel, delivery),
            "field": FIELD_OF[change.channel.role, change.channel.is_energy],
            "before": change.before,
            "after": change.after,
        }
        for change in outlook.changes
    ]
    units = {
        delivery.name_of(meter): {
            "count": len({share.unit for share in shares}),
            "items": [share._asdict() for share in shares[:_MOST_SHARES]],
        }
        for meter, shares in outlook.shares.items()
    }
    return {
        "generation_mw": _plotted(outlook.generation_mw),
        "load_mw": _plotted(outlook.load_mw),
        "largest_changes": changes,
        "units": units,
        "stale": list(_stretches(made.stale, clock)),
        "settled_at_once": list(_stretches(made.settled_at_once, clock)),
        "states": {state: list(_stretches(starts, clock)) for state, starts in by_state.items()},
        "waiting_for": list(_warning_groups(waiting)),
    }


def _warning_groups(by_start: Mapping[int, Sequence[Notice]]) -> Iterator[Row]:
    by_code: dict[str, dict[int, list[Notice]]] = defaultdict(lambda: defaultdict(list))
    for start, notices in by_start.items():
        for notice in notices:
            by_code[notice.code][start].append(notice)
    for code, own in by_code.items():
        elements = dict.fromkeys(e for some in own.values() for n in some for e in n.elements)
        yield {
            "code": code,
            "detail": own[min(own)][0].detail,
            "elements": list(islice(elements, MAX_LISTED_ELEMENTS)),
            "periods": len(own),
            "first_start": utc_text(min(own)),
            "last_start": utc_text(max(own)),
        }


def _understood(file: Understanding) -> Row:
    labels = dict.fromkeys(label for label, _ in file.facts)
    texts = {
        label.lower(): " ".join(text for its, text in file.facts if its == label)
        for label in labels
    }
    parts = {name: listing(some) for name, some in vars(file.parts).items() if some}
    return {"file": file.file, **texts, **parts}


def _named(channel: Channel, delivery: Delivery) -> Row:
    return {"meter": delivery.name_of(channel.meter), "direction": channel.direction}


def _plotted(p_mw: FloatArray) -> list[float | None]:
    rounded = np.round(p_mw, _PLOTTED_DECIMALS).astype(object)
    rounded[np.isnan(p_mw)] = None
    return list(rounded)


def _stretches(starts: Iterable[int], clock: Clock) -> Iterator[Row]:
    """Periods that follow each other, as one."""
    found: list[tuple[int, int, int]] = []
    for start in sorted(starts):
        first, _, count = found.pop() if found and found[-1][1] == start else (start, start, 0)
        found.append((first, clock.holding(start)[1], count + 1))
    return ({"start": utc_text(s), "end": utc_text(e), "periods": n} for s, e, n in found)
