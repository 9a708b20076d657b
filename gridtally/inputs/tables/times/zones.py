"""Time zones as tables name them, and the instants that a local time may be."""

import re
from collections.abc import Collection
from contextlib import suppress
from datetime import UTC, datetime, timedelta, timezone, tzinfo
from typing import NamedTuple
from zoneinfo import ZoneInfo

import numpy as np
from marshmallow import ValidationError

from gridtally.arrays import BoolArray, IntArray
from gridtally.inputs.tables import doubts
from gridtally.inputs.tables.parsing.cells import refuse
from gridtally.inputs.validation.fields import TimeZone
from gridtally.inputs.validation.wording import shown

MINUTE, HOUR, DAY = 60, 3600, 86_400  # times are whole seconds since 1970, local ones too

_EPOCH = datetime(1970, 1, 1)  # noqa: DTZ001
_OFFSET = re.compile(r"(?:utc|gmt)? ?([+-]) ?(\d\d?):?(\d\d)?")
_IANA_NAME = re.compile(r"[A-Z][a-z]+/[\w/+-]+|US/\w+")


class _Region(NamedTuple):
    zone: str
    standard_hours: float
    standard: str
    summer: str
    prevailing: tuple[str, ...] = ()


_REGIONS = (
    _Region("Europe/London", 0, "gmt", "bst"),
    _Region("Europe/Lisbon", 0, "wet", "west"),
    _Region("Europe/Berlin", 1, "cet", "cest"),
    _Region("Europe/Berlin", 1, "mez", "mesz"),
    _Region("Europe/Athens", 2, "eet", "eest"),
    _Region("America/New_York", -5, "est", "edt", ("et", "ept")),
    _Region("America/Chicago", -6, "cst", "cdt", ("ct", "cpt")),
    _Region("America/Denver", -7, "mst", "mdt", ("mt", "mpt")),
    _Region("America/Los_Angeles", -8, "pst", "pdt", ("pt", "ppt")),
    _Region("Australia/Sydney", 10, "aest", "aedt"),
    _Region("Australia/Adelaide", 9.5, "acst", "acdt"),
    _Region("Pacific/Auckland", 12, "nzst", "nzdt"),
)
_ONLY_WITH_TIMEZONE = ("ist", "jst", "kst", "ast", "adt", "awst", "sast", "msk", "akst", "akdt")
ZONE_WORDS = {"utc", *_ONLY_WITH_TIMEZONE} | {
    word for region in _REGIONS for word in (region.standard, region.summer, *region.prevailing)
}


def as_datetime(seconds: int) -> datetime:
    return _EPOCH + timedelta(seconds=int(seconds))


def local_text(seconds: int) -> str:
    return f"{as_datetime(seconds):%Y-%m-%d %H:%M}"


def utc_text(seconds: int) -> str:
    return f"{as_datetime(seconds).isoformat()}Z"


def instants(local: IntArray, zone: tzinfo) -> tuple[IntArray, IntArray]:
    """In UTC, as (earlier, later). They differ in a repeated hour, and swap in a lost one."""
    if (fixed := zone.utcoffset(None)) is not None:
        return (local - int(fixed.total_seconds()),) * 2
    distinct, of_row = np.unique(local, return_inverse=True)
    moments = distinct.astype("datetime64[s]").tolist()
    first, second = (
        np.array([zone.utcoffset(m) for m in folded], "timedelta64[s]").astype(np.int64)
        for folded in (moments, [moment.replace(fold=1) for moment in moments])
    )
    return local - first[of_row], local - second[of_row]


def is_summer_time(local: IntArray, zone: tzinfo) -> BoolArray:
    """Whether clocks are ahead of where they stand in January or July. Not in a repeated hour."""
    new_year = local.astype("datetime64[s]").astype("datetime64[Y]").astype("datetime64[s]")
    seasons = (new_year.astype(np.int64) + days * DAY for days in (0, 181))
    standard = np.minimum(*(moment - instants(moment, zone)[0] for moment in seasons))
    return np.asarray(local - np.maximum(*instants(local, zone)) > standard)


def zone_named(
    label: str, local: IntArray, told: ZoneInfo | None, beside: Collection[str], line: int
) -> tzinfo:
    """The zone of the `local` times that have this label. `beside` has the table's other labels."""
    name = label.lower()
    if name in ("z", "utc", "gmt", "utc/gmt", "gmt/utc"):
        return UTC
    if offset := _OFFSET.fullmatch(name):
        minutes = int(offset[1] + "1") * (60 * int(offset[2]) + int(offset[3] or 0))
        if -12 * 60 <= minutes <= 14 * 60:
            return timezone(timedelta(minutes=minutes))
    if _IANA_NAME.fullmatch(label):
        with suppress(ValidationError):
            return TimeZone().parse(label)
    if told and (own := _as_told(name, local, told, beside)):
        return own
    for region in _REGIONS:
        if name in region.prevailing or set(name.split("/")) == {region.standard, region.summer}:
            return ZoneInfo(region.zone)
        if name in (region.standard, region.summer):
            return _fixed(name, region, local, told, beside, line)
    return refuse(
        line,
        f"The time zone {shown(label)} is not known. Set 'timezone' to the zone that has it.",
        doubts.timezone(f"Which time zone is {shown(label)}?"),
    )


def _as_told(name: str, local: IntArray, told: ZoneInfo, beside: Collection[str]) -> tzinfo | None:
    """The offset of that name, if the clocks of the zone that was given bear it at these times."""
    moments = [as_datetime(local[row]) for row in (local.argmin(), len(local) // 2, local.argmax())]
    named = [
        {told.utcoffset(m) for m in (at, at.replace(fold=1)) if str(told.tzname(m)).lower() == name}
        for at in moments
    ]
    offset = next(iter(set.intersection(*named)), None)
    if offset is None or (len(beside) == 1 and len(set(is_summer_time(local, told))) > 1):
        return None
    return timezone(offset, name.upper())


def _fixed(
    name: str,
    region: _Region,
    local: IntArray,
    told: ZoneInfo | None,
    beside: Collection[str],
    line: int,
) -> tzinfo:
    zone = timezone(timedelta(hours=region.standard_hours + (name == region.summer)), name.upper())
    if {region.standard, region.summer} <= set(beside):
        return zone
    if told and np.array_equal(instants(local, told)[0], instants(local, zone)[0]):
        return zone
    if name == "cst" and not told:
        both = {"America/Chicago": "Central time in America", "Asia/Shanghai": "China's time"}
        refuse(
            line,
            "CST is a time zone in America and in China. Set 'timezone' to say which.",
            doubts.ask("timezone", "Which time zone is CST?", both),
        )
    # People write CET all year for what their clock shows, and some markets really keep EST.
    if (is_summer_time(local, ZoneInfo(region.zone)) != (name == region.summer)).any():
        hours = zone.utcoffset(None) / timedelta(hours=1)
        all_year = f"Etc/GMT{-hours:+g}" if hours.is_integer() else "Australia/Darwin"
        refuse(
            line,
            f"The times are marked {name.upper()}, which clocks do not show on some of these days. "
            f"If they keep it all year, set 'timezone' to {all_year}. If they follow the clocks, "
            f"mark them {region.standard.upper()}/{region.summer.upper()}.",
            doubts.ask(
                "timezone",
                f"Do the times keep {name.upper()} all year?",
                {all_year: f"Yes: they are always UTC{hours:+g}"},
            ),
        )
    return zone
