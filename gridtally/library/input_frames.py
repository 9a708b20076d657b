"""A DataFrame as a CSV file, so that it meets the same reader and the same checks as any other."""

import csv
from typing import Any

import pandas as pd

from gridtally.diagnostics import Fault, InvalidInputError

# They do not say which end of a period a time is, so the reader's own rules decide that.
_PLAIN_TIME_NAMES = (None, "snapshot", "snapshots", "timestep")
_TIMES = ("datetime64", "datetime", "date")


def csv_of(frame: pd.DataFrame | pd.Series, table: str) -> bytes:
    """The header is line 1. NaN becomes an empty cell, and a naive time stays naive."""
    if isinstance(frame, pd.Series):
        if frame.name is None:
            raise _refusal(table, "The Series has no name. Give it its column's, such as 'mwh'.")
        frame = frame.to_frame()
    levels = (frame.index.get_level_values(level) for level in range(frame.index.nlevels))
    labels = [column for level in levels for column in _columns_of(level, table)]
    body = frame.reset_index(drop=True).set_axis(list(map(_title, frame.columns)), axis="columns")
    if table != "readings":
        body = body.convert_dtypes()  # one NaN turns a column of ids into 4.0, 5.0
    whole = pd.concat([*labels, body], axis="columns")
    # Quotes keep a ';' in a name from passing for the separator, and the mark overrules `encoding`.
    text: str = whole.to_csv(index=False, quoting=csv.QUOTE_NONNUMERIC, lineterminator="\n")
    return text.encode("utf-8-sig")


def _columns_of(level: pd.Index, table: str) -> list[pd.Series]:
    if isinstance(level, pd.PeriodIndex):
        level = pd.IntervalIndex.from_arrays(level.start_time, (level + 1).start_time)
    if isinstance(level, pd.IntervalIndex):
        return [pd.Series(level.left, name="start"), pd.Series(level.right, name="end")]
    if level.name in _PLAIN_TIME_NAMES and level.inferred_type in _TIMES:
        return [pd.Series(level, name="time")]
    if level.name is not None:
        return [pd.Series(level, name="time" if level.name in _PLAIN_TIME_NAMES else level.name)]
    if level.inferred_type in ("integer", "empty"):  # row numbers
        return []
    raise _refusal(
        table,
        "The index has no name, and holds neither times nor row numbers. Convert it with "
        "pd.to_datetime, or name it, as with rename_axis('unit').",
    )


def _title(column: Any) -> str:
    """('G1', 'MW') is 'G1 MW'."""
    return " ".join(map(str, column)).strip() if isinstance(column, tuple) else str(column)


def _refusal(table: str, detail: str) -> InvalidInputError:
    return InvalidInputError([Fault(f"/{table}", detail)])
