"""All that a plug-in imports, stable in later releases. See docs/how-to/write-a-plug-in.md."""

from gridtally.diagnostics import Fault, InvalidInputError, Notice, SettlementError
from gridtally.entry_points import PluginError, installed_methods
from gridtally.inputs.grids import installed_grid_formats
from gridtally.inputs.grids.grid_format import GridDocument, GridFormat, GridSource
from gridtally.inputs.tables.layouts import installed_layouts, long
from gridtally.inputs.tables.layouts.layout import Layout, Setting
from gridtally.inputs.tables.parsing.cells import Cells, refuse, text_of
from gridtally.inputs.tables.readings.rows import MeterRows
from gridtally.methods.common.interface import (
    CHARGES,
    DEFAULT_GENERATOR_SHARE,
    Allocation,
    AllocationProblem,
    Method,
    Option,
    Split,
)
from gridtally.methods.common.sides import pro_rata_split, sides

__all__ = [
    "CHARGES",
    "DEFAULT_GENERATOR_SHARE",
    "Allocation",
    "AllocationProblem",
    "Cells",
    "Fault",
    "GridDocument",
    "GridFormat",
    "GridSource",
    "InvalidInputError",
    "Layout",
    "MeterRows",
    "Method",
    "Notice",
    "Option",
    "PluginError",
    "Setting",
    "SettlementError",
    "Split",
    "load_plugins",
    "pro_rata_split",
    "read_long_table",
    "refuse",
    "sides",
    "text_of",
]


def load_plugins() -> None:
    """Now, and not at their first use. Raises PluginError."""
    installed_methods()
    installed_grid_formats()
    installed_layouts()


def read_long_table(cells: Cells, setting: Setting) -> MeterRows:
    """A header, then a row for each meter and period: what a layout can turn its file into."""
    return long.LAYOUT.read(cells, setting)
