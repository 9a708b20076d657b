"""How much is too much. Each limit is a setting, which docs/reference/settings.md lists."""

import os
import resource
from contextlib import suppress
from dataclasses import dataclass, fields
from functools import cache

from gridtally.diagnostics import Fault, InvalidInputError
from gridtally.settings import SettingsError

MB = 2**20


class LimitError(InvalidInputError):
    def __init__(self, detail: str, limit: str) -> None:
        super().__init__([Fault("", f"{detail} {describe(limit)}")])


@dataclass(frozen=True)
class Limits:
    max_body_mb: int = 256
    max_unpacked_mb: int = 512
    max_json_depth: int = 32
    max_json_values: int = 20_000_000
    max_table_cells: int = 10_000_000
    max_elements: int = 1_000_000
    max_batch_periods: int = 110_000
    max_id_length: int = 128
    max_read_seconds: int = 100
    max_idle_seconds: int = 20
    max_requests_per_minute: int = 20_000
    max_queue_depth: int = 250_000
    max_job_seconds: int = 1800
    max_job_memory_mb: int = 4096
    lease_seconds: int = 20


@cache
def limits() -> Limits:
    given = {}
    for field in fields(Limits):
        if text := os.environ.get(setting_name(field.name), "").strip():
            if not (text.isdecimal() and int(text)):
                raise SettingsError(f"{setting_name(field.name)} must be a whole number above 0.")
            given[field.name] = int(text)
    return Limits(**given)


def describe(limit: str) -> str:
    return f"The limit is {setting_name(limit)}, which is {getattr(limits(), limit)}."


def setting_name(limit: str) -> str:
    return f"GRIDTALLY_{limit.upper()}"


def cap_memory() -> None:
    """For this process: past the limit, an allocation raises MemoryError. Only Linux obeys."""
    with suppress(ValueError, OSError):
        resource.setrlimit(resource.RLIMIT_DATA, (limits().max_job_memory_mb * MB,) * 2)
