"""What every request of one application shares."""

from dataclasses import dataclass, field
from threading import BoundedSemaphore
from typing import cast

from flask import current_app

from gridtally.settings import Settings
from gridtally.store.database import Database
from worker.broker import Broker

THREADS = 32  # of one web process


@dataclass(frozen=True)
class Context:
    database: Database
    broker: Broker
    settings: Settings
    # Some threads are kept from waiting on results, so that /healthz always gets one.
    waiters: BoundedSemaphore = field(default_factory=lambda: BoundedSemaphore(THREADS * 3 // 4))


def context() -> Context:
    return cast(Context, current_app.extensions["gridtally"])
