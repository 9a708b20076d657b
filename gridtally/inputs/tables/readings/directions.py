"""Import and export must be netted: neither added up, nor turned round twice."""

from collections import defaultdict
from collections.abc import Container, Iterable, Sequence
from dataclasses import replace

import numpy as np

from gridtally.inputs.tables import doubts
from gridtally.inputs.tables.parsing.cells import refuse
from gridtally.inputs.tables.parsing.quantities import Direction
from gridtally.inputs.tables.readings.rows import Channel, MeterRows
from gridtally.inputs.tables.readings.series import Series

_SIGNS = doubts.ask(
    "ignore_signs",
    "What does the minus before an import or export mean?",
    {"true": "It only marks the direction: an export of −2 is 2 exported"},
)


def with_firm_directions(files: Sequence[MeterRows]) -> list[MeterRows]:
    """'Load' over a column of all units is their own reading, unless 'Generation' stands by it."""
    active = [c for rows in files for c in rows.channels if c.role == "active"]
    is_paired = {channel.direction for channel in active} >= {"import", "export"}

    def firm(channel: Channel) -> Channel:
        direction = None if channel.is_loose and not is_paired else channel.direction
        return channel._replace(direction=direction, is_loose=False)

    return [replace(rows, channels=list(map(firm, rows.channels))) for rows in files]


def as_amounts(series: Series) -> Series:
    """For 'ignore_signs'. An import or export that has both signs stays as it is."""
    is_directed = np.array([channel.direction is not None for channel in series.channels])
    turned = is_directed & ~(series.values > 0).any(axis=0)
    return replace(series, values=np.where(turned, np.abs(series.values), series.values))


def require_unsigned(series: Series, unused: Container[str] = (), *, may_ask: bool = False) -> None:
    """Some agents write export as a negative import, which netting would add.

    `may_ask` says that the values are all of the files at hand, which an option could mend.
    """
    ways = defaultdict(list)
    for number, channel in enumerate(series.channels):
        if channel.direction and channel.meter not in unused:
            ways[channel.meter, channel.role].append(number)
    for number in (number for both in ways.values() if len(both) > 1 for number in both):
        if (negative := series.values[:, number] < 0).any():
            channel = series.channels[number]
            asks = may_ask and not (series.values[:, number] > 0).any()
            refuse(
                None,
                f"The {channel.direction} of '{channel.meter}' is negative in "
                f"{series.when(int(np.argmax(negative)))}, so it is not clear whether to add it or "
                "take it off. Give import and export as positive amounts."
                + " If the minus only marks the direction, set 'ignore_signs'."
                * asks,
                _SIGNS if asks else None,
            )


def require_one_netting(
    unit: str, usual: Direction, parts: Iterable[tuple[Channel, float, bool]]
) -> None:
    """`parts` are the unit's channels, each with its factor and whether `meters` lists it."""
    parts, ways = list(parts), defaultdict(set)
    for channel, _, _ in parts:
        ways[channel.meter].add(channel.direction)
    if all(channel.direction not in (None, usual) for channel, _, _ in parts):
        refuse(
            None,
            f"Only the {parts[0][0].direction} of '{unit}' is given. Add its {usual}, even if "
            "that is 0.",
        )
    for channel, factor, is_listed in parts:
        own = ways[channel.meter]
        if is_listed and None in own and len(own) > 1:
            refuse(
                None,
                f"Meter '{channel.meter}' has a plain value beside its import or export. Leave "
                "that out.",
            )
        if factor < 0 and not own & {None, usual}:
            refuse(
                None,
                f"The {channel.direction} of meter '{channel.meter}' is taken off '{unit}' as it "
                "is, and a negative factor would add it. Make the factor positive.",
            )
    with_it = [factor for channel, factor, _ in parts if channel.flows == usual]
    against = [c.meter for c, factor, _ in parts if c.flows not in (None, usual) and factor > 0]
    # One that is added, beside a usual one that is taken off, is a meter behind the connection.
    if with_it and against and not max(with_it) > 0 > min(with_it):
        refuse(
            None,
            f"The reading of '{unit}' is its {usual} less what flows the other way. Give "
            f"'{against[0]}' a factor of -1, and its {usual} a positive one.",
        )
