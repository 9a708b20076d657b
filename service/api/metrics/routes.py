"""Prometheus metrics. All come from the database, so any web process gives the same."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from itertools import accumulate
from typing import Any

from flask import Response
from prometheus_client import CONTENT_TYPE_LATEST, generate_latest
from prometheus_client.core import (
    CounterMetricFamily,
    GaugeMetricFamily,
    HistogramMetricFamily,
    Metric,
)

from gridtally.market.states import State
from gridtally.store.database.columns import now
from gridtally.store.queue import counters, jobs
from gridtally.store.register import calendar, markets
from service.api.health.routes import live_queues
from service.http.context import context
from service.http.routing import Blueprint

routes = Blueprint("Metrics", __name__, description="This needs no key, and names no participant.")

# Of all registers together: this page needs no key, so it names no market.
_WATCHED = {
    State.WAITING: "Periods that lack terms or readings, up to a market's last with readings.",
    State.READY: "Periods that are complete and not settled, such as those that a warning holds.",
    State.STALE: "Settled periods whose input has changed since.",
    State.FAILED: "Periods whose input gave no statement.",
}
_TEXT = {
    "description": "The text format.",
    "content": {"text/plain": {"schema": {"type": "string"}}},
}


@routes.operation("GET /metrics", {200: _TEXT}, security=[])
def get_metrics() -> Response:
    """Queues, durations, failures and retries, for Prometheus"""
    return Response(generate_latest(_Collector()), content_type=CONTENT_TYPE_LATEST)


class _Collector:
    def collect(self) -> Iterator[Metric]:
        with context().database.snapshot() as connection:
            waiting, rows = jobs.waiting(connection), counters.totals(connection)
            by_market = [calendar.counts(connection, each) for each in markets.every(connection)]
        live = live_queues()
        yield GaugeMetricFamily(
            "gridtally_broker_up", "Whether the broker answers.", live is not None
        )
        depth = {queue: count for queue, (count, _) in waiting.items()}
        age = {queue: (now() - oldest).total_seconds() for queue, (_, oldest) in waiting.items()}
        staffed = dict.fromkeys(live or (), 1)
        yield _gauge("queue_depth", "Jobs not yet finished.", depth)
        yield _gauge("queue_oldest_age_seconds", "Since the oldest of them was made.", age)
        yield _gauge("worker_up", "Whether a worker takes from the queue.", staffed)
        for state, about in _WATCHED.items():
            count = sum(counts[state] for counts in by_market)
            yield GaugeMetricFamily(f"gridtally_periods_{state}", about, count)
        ended, ran, lost, sent = (
            [r for r in rows if r.name == n] for n in ("ended", "ran", "lost", "sent")
        )
        yield _counter("ended", "By final status, or error code.", ["kind", "outcome"], ended)
        failed = [row for row in ended if row.outcome not in ("succeeded", "cancelled")]
        yield _counter("failures", "Of any cause.", ["kind"], failed, ["settlements", "batches"])
        yield _counter("job_retries", "Jobs whose worker was lost.", ["queue"], lost, jobs.QUEUES)
        yield _counter("webhook_attempts", "By what came of them.", ["status"], sent, ["failed"])
        yield _histogram("turnaround_seconds", "From submission to the end.", "kind", ended)
        yield _histogram("job_duration_seconds", "Of one job's work.", "queue", ran)


def _gauge(name: str, about: str, by_queue: Mapping[str, float]) -> Metric:
    gauge = GaugeMetricFamily(f"gridtally_{name}", about, labels=["queue"])
    for queue in jobs.QUEUES:
        gauge.add_metric([queue], by_queue.get(queue, 0))
    return gauge


def _counter(name: str, about: str, labels: list[str], rows: list[Any], always: Any = ()) -> Metric:
    """`always` start at 0, or an alert would miss their first increase."""
    counts: dict[tuple[str, ...], int] = defaultdict(int, {(kind,): 0 for kind in always})
    for row in rows:
        counts[(row.kind, row.outcome)[: len(labels)]] += int(row.times)
    counter = CounterMetricFamily(f"gridtally_{name}", about, labels=labels)
    for values, count in sorted(counts.items()):
        counter.add_metric(values, count)
    return counter


def _histogram(name: str, about: str, label: str, rows: list[Any]) -> Metric:
    histogram = HistogramMetricFamily(f"gridtally_{name}", about, labels=[label])
    bounds = [*map(str, map(float, counters.BUCKETS_SECONDS)), "+Inf"]
    for kind in sorted({row.kind for row in rows}):
        own = [row for row in rows if row.kind == kind]
        counts = (sum(int(r.times) for r in own if r.bucket == b) for b in range(len(bounds)))
        buckets = list(zip(bounds, accumulate(counts), strict=True))
        histogram.add_metric([kind], buckets, sum(row.seconds for row in own))
    return histogram
