"""What `gridtally restore` tells the operator: what is rolled back, and the steps to take."""

from collections.abc import Iterator
from textwrap import fill

from gridtally.inputs.validation.fields import time_text
from gridtally.store.database.connection import Record
from gridtally.store.maintenance.restores import Acts, Rollback

_RUNS = (
    "Billing runs made since are forgotten, with their Idempotency-Keys, so a retry would bill "
    "their periods a second time. Keep the billing job stopped. After the steps above, make each "
    "run again with its span and key, and invoice only what differs from its first invoice."
)
_VOIDS = "Voids made since are undone, so those periods are billed again. Void them again."
_SETTLEMENTS = (
    "Settlements and revisions sent since are gone, with their Idempotency-Keys. Send them again, "
    "oldest first, and corrected files with --revise."
)


def rollback_lines(rollback: Rollback) -> Iterator[str]:
    moment = rollback.last_change_at
    yield (
        f"All that was done after {time_text(moment)}, the backup's last change, is rolled back."
        if moment
        else "The backup is of an empty record, so everything is rolled back."
    )
    yield "Everyone is signed out of the console. Before others use the service:"
    steps = _found_steps(rollback.undone) if rollback.undone else _usual_steps(rollback)
    for number, (step, rows) in enumerate(steps, 1):
        yield fill(step, 100, initial_indent=f"\n{number}. ", subsequent_indent="   ")
        yield from (f"     {row}" for row in rows)


def _usual_steps(rollback: Rollback) -> list[tuple[str, list[str]]]:
    keys = (
        "Keys revoked since work again. Revoke them with `gridtally keys revoke ID`, and make "
        "again those that were made since. These work now:"
        if rollback.working_keys
        else "Only the first operator's key works. Make others with `gridtally keys create`."
    )
    webhooks = (
        "Webhooks removed since are called again, and those added since are gone. Check "
        "GET /v1/webhooks. Events that were pending are sent again."
    )
    return [
        (keys, list(map(_key, rollback.working_keys))),
        *((step, []) for step in (webhooks, _SETTLEMENTS, _VOIDS, _RUNS)),
    ]


def _found_steps(undone: Acts) -> list[tuple[str, list[str]]]:
    steps = {
        "Keys revoked since stay revoked. Those made since are gone: make them again.": [
            _key(key) for key in undone.keys if not key.revoked_at
        ],
        "Webhooks removed since stay removed. Those added since are gone: add them again.": [
            f"{hook.id} for {hook.market or 'every market'}"
            for hook in undone.webhooks
            if not hook.removed_at
        ],
        _SETTLEMENTS: [
            f"{count} in market '{market}'"
            for market, count in undone.settlements_by_market.items()
        ],
        _VOIDS: [f"{v.id}: {time_text(v.period_start)} in '{v.market}'" for v in undone.voids],
        _RUNS: [
            f"{run.id}: {time_text(run.span_start)} to {time_text(run.span_end)} in "
            f"'{run.market}', Idempotency-Key {run.idempotency_key or 'none'}"
            for run in undone.runs
        ],
    }
    return [(step, rows or ["There are none."]) for step, rows in steps.items()]


def _key(key: Record) -> str:
    return f"{key.id}: {key.name} ({key.role})"
