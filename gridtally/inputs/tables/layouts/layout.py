"""What a layout is, and what it is given."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

from gridtally.inputs.tables.companions.meters import Meters
from gridtally.inputs.tables.options import TableOptions
from gridtally.inputs.tables.parsing.cells import Cells
from gridtally.inputs.tables.parsing.table import names_listed, plain
from gridtally.inputs.tables.readings.rows import MeterRows


@dataclass(frozen=True, eq=False)
class Setting:
    """What is known of a meter file from outside it."""

    options: TableOptions
    meters: Meters
    usual_minutes: int | None = None  # of the submission's periods
    is_length_fixed: bool = False  # as in a register: no period may have another

    def ignores(self, meter: str) -> bool:
        """A meter that is known is never left out, however like an ignored one it is spelt."""
        return plain(meter) in self._ignored and not self.meters.is_name(meter)

    @cached_property
    def _ignored(self) -> set[str]:
        return names_listed(self.options.ignore_meters)


@dataclass(frozen=True)
class Layout:
    """One way to arrange readings in a file."""

    name: str
    summary: str
    recognises: Callable[[Cells, Setting], bool]
    read: Callable[[Cells, Setting], MeterRows]
