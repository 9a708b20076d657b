"""How much is too much. Each limit is a setting, which docs/operations.md lists."""

import os
import resource
from contextlib import suppress
from dataclasses import dataclass, fields
from functools import cache

from gridtally.diagnostics import Fault, InvalidInputError
from gridtally.settings import SettingsError

MB = 2**20


class LimitError(InvalidInputError):
    def __init__(self, detail: str, limit: str, at: str = "") -> None:
        value = getattr(limits(), limit)
        cure = f"The limit is {setting_name(limit)}, which is {value}."
        super().__init__([Fault(at, f"{detail} {cure}")])


@dataclass(frozen=True)
class Limits:
    max_body_mb: int = 256
    max_unpacked_mb: int = 512
    max_table_cells: int = 10_000_000
    max_read_seconds: int = 100
    max_job_memory_mb: int = 4096


@cache
def limits() -> Limits:
    given = {}
    for field in fields(Limits):
        if text := os.environ.get(setting_name(field.name), "").strip():
            if not (text.isdecimal() and int(text)):
                raise SettingsError(f"{setting_name(field.name)} must be a whole number above 0.")
            given[field.name] = int(text)
    return Limits(**given)


def setting_name(limit: str) -> str:
    return f"GRIDTALLY_{limit.upper()}"


def cap_memory() -> None:
    """For this process: past the limit, an allocation raises MemoryError. Only Linux obeys."""
    with suppress(ValueError, OSError):
        resource.setrlimit(resource.RLIMIT_DATA, (limits().max_job_memory_mb * MB,) * 2)
