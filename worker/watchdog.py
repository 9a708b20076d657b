"""Ends a worker that has stopped taking work, so that it is started again.

When pool processes die in quick succession, Celery can lose count of which are free. The worker
then looks alive, but leaves its queues alone, or serves them with fewer processes than it has.
"""

import os
import signal
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from multiprocessing import RawArray
from threading import Event, Thread

from gridtally import logs
from worker.broker import BROKER_ERRORS, Broker

STALL_SECONDS = 15
_TICK_SECONDS = 1


class Watchdog:
    """Made before the pool forks, so that its processes share `_last_busy`."""

    def __init__(self, processes: int) -> None:
        self._last_busy = RawArray("d", processes)  # by the monotonic clock
        self._busy, self._index = Event(), 0

    def join(self, index: int) -> None:
        """In a pool process, as it starts."""
        self._index = index
        Thread(target=self._report_while_busy, daemon=True).start()

    @contextmanager
    def busy(self) -> Iterator[None]:
        self._busy.set()
        try:
            yield
        finally:
            self._busy.clear()
            self._last_busy[self._index] = time.monotonic()

    def watch(self, broker: Broker, queues: Sequence[str]) -> None:
        """In the main process."""
        _has_work(broker, queues)  # its first use imports modules, which must not cross a fork
        Thread(target=self._end_if_stalled, args=(broker, queues), daemon=True).start()

    def _report_while_busy(self) -> None:
        while self._busy.wait():
            self._last_busy[self._index] = time.monotonic()
            time.sleep(_TICK_SECONDS)

    def _end_if_stalled(self, broker: Broker, queues: Sequence[str]) -> None:
        """Stalled: all this while, messages have waited and some process has had no job."""
        last_empty = time.monotonic()
        while time.monotonic() - max(last_empty, min(self._last_busy)) < STALL_SECONDS:
            time.sleep(_TICK_SECONDS)
            if not _has_work(broker, queues):
                last_empty = time.monotonic()
        logs.warning("worker_stalled")
        os.kill(os.getpid(), signal.SIGTERM)
        # Jobs in hand may finish. Celery's own clean stop would wait for the lost ones too.
        while time.monotonic() - max(self._last_busy) < 5 * _TICK_SECONDS:
            time.sleep(_TICK_SECONDS)
        os._exit(1)


def _has_work(broker: Broker, queues: Sequence[str]) -> bool:
    try:
        return any(map(broker.depth, queues))
    except BROKER_ERRORS:
        return False
