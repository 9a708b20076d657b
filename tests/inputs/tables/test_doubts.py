"""A refusal that an option would settle is a question, and each of its answers settles it."""

import pytest

from gridtally.diagnostics import InvalidInputError
from tests.support.readings import BERLIN, CHICAGO, TWICE, UTC, read, run_from, table
from tests.support.tables import workbook

HOURLY = {"minutes": "60"}
AT = "2025-02-17T00:00Z"
BOTH_WAYS = "start,unit,import (MWh),export (MWh)\n"
SHEET = [["start", "G1 (MWh)"], [AT, 1]]


def hours(first, *values):
    return run_from(first, 60, *values)


def fault_of(text, **options):
    with pytest.raises(InvalidInputError) as caught:
        read(text, **options)
    (fault,) = caught.value.faults
    return fault


# A file, its options, and what it reads as under each answer.
CASES = {
    "the unit": (
        f"start,G1\n{AT},2000\n",
        {"minutes": "30"},
        {
            ("quantity", unit): run_from("02-17T00:00", 30, value)
            for unit, value in {"MWh": 2000, "kWh": 2, "MW": 2000, "kW": 2}.items()
        },
    ),
    "the decimal mark": (
        f"start;G1 (MWh)\n{AT};1,234\n",
        HOURLY,
        {
            ("decimal", "point"): hours("02-17T00:00", 1234),
            ("decimal", "comma"): hours("02-17T00:00", 1.234),
        },
    ),
    "day and month": (
        table("start", "02/03/2025 00:00"),
        UTC | HOURLY,
        {
            ("date_order", "dmy"): hours("03-02T00:00", 1),
            ("date_order", "mdy"): hours("02-03T00:00", 1),
        },
    ),
    "start or end": (
        table("Settlement Date", "2025/02/17 01:00", "2025/02/17 02:00"),
        UTC,
        {
            ("timestamps", "start"): hours("02-17T01:00", 1, 2),
            ("timestamps", "end"): hours("02-17T00:00", 1, 2),
        },
    ),
    "hours from 0 or 1": (
        table("Date,Hour", "2025-02-17,1"),
        UTC,
        {
            ("timestamps", "end"): hours("02-17T00:00", 1),
            ("timestamps", "start"): hours("02-17T01:00", 1),
        },
    ),
    "no zone": (
        table("start", "2025-02-17 00:00"),
        HOURLY,
        {("timezone", "UTC"): hours("02-17T00:00", 1)},
    ),
    "a lost hour": (
        table("start", "2025-03-30 02:00"),
        BERLIN | HOURLY,
        {
            ("timezone", "Etc/GMT-1"): hours("03-30T01:00", 1),
            ("timezone", "UTC"): hours("03-30T02:00", 1),
        },
    ),
    "two zones of one name": (
        table("Start (CST)", "2025-02-17 09:00"),
        HOURLY,
        {
            ("timezone", "America/Chicago"): hours("02-17T15:00", 1),
            ("timezone", "Asia/Shanghai"): hours("02-17T01:00", 1),
        },
    ),
    "standard time in summer": (
        table("Start (EST)", "2025-07-17 09:00"),
        HOURLY,
        {("timezone", "Etc/GMT+5"): hours("07-17T14:00", 1)},
    ),
    "one of a repeated hour": (
        table("start", "2025-10-26 02:00"),
        BERLIN | HOURLY,
        {
            ("repeated_hour", "first"): hours("10-26T00:00", 1),
            ("repeated_hour", "second"): hours("10-26T01:00", 1),
        },
    ),
    "hour 25": (
        table("Date,Hour Ending", *(f"2025-11-02,{hour}" for hour in range(1, 26))),
        CHICAGO,
        {
            ("repeated_hour", "in_order"): hours("11-02T05:00", *range(1, 26)),
            ("repeated_hour", "hour_25"): hours("11-02T05:00", 1, 2, 25, *range(3, 25)),
        },
    ),
    "24 hours of 25": (
        table("Date,Period", *(f"2025-11-02,{hour}" for hour in range(1, 25))),
        CHICAGO | HOURLY,
        {
            ("repeated_hour", "in_order"): hours("11-02T05:00", *range(1, 25)),
            ("timezone", "Etc/GMT+6"): hours("11-02T06:00", *range(1, 25)),
        },
    ),
    "the length": (
        table("start", AT),
        {},
        {("minutes", str(n)): run_from("02-17T00:00", n, 1) for n in (5, 15, 30, 60)},
    ),
    "a length that overlaps": (
        table("start", AT, "2025-02-17T00:30Z"),
        HOURLY,
        {("minutes", "30"): run_from("02-17T00:00", 30, 1, 2)},
    ),
    "two lengths": (
        [
            table("start,minutes", f"{AT},60"),
            table("start,minutes", f"{AT},30").replace("G1", "007"),
        ],
        {},
        {("combine_minutes", "60"): hours("02-17T00:00", 1)},
    ),
    "two readings": (
        TWICE,
        {},
        {
            ("duplicates", rule): hours("02-17T00:00", 1, value)
            for rule, value in {"last": 5, "first": 2, "sum": 7}.items()
        },
    ),
    "a register": (
        f"time,G1 register (MWh)\n{AT},50\n2025-02-17T01:00Z,53\n",
        {},
        {("cumulative", "true"): hours("02-17T00:00", 3)},
    ),
    "a count that falls": (
        f"start,G1 (MWh)\n{AT},50\n2025-02-17T01:00Z,3\n",
        {"cumulative": "true"},
        {("cumulative", ""): hours("02-17T00:00", 50, 3)},
    ),
    "a sign": (
        f"{BOTH_WAYS}{AT},G1,-2,9\n",
        HOURLY,
        {("ignore_signs", "true"): hours("02-17T00:00", 7)},
    ),
    "unknown columns": (
        f'start,G1 (MWh),"X, old",Y\n{AT},1,2,3\n',
        HOURLY,
        {("ignore_columns", "X  old,Y"): hours("02-17T00:00", 1)},
    ),
    "unknown meters": (
        f"start,unit,mwh\n{AT},G1,1\n{AT},G1?,2\n{AT},Y,3\n",
        HOURLY,
        {("ignore_meters", "G1?,Y"): hours("02-17T00:00", 1)},
    ),
    "the sheet": (
        workbook(May=SHEET, June=[SHEET[0], [AT, 2]]),
        HOURLY,
        {("sheet", "May"): hours("02-17T00:00", 1), ("sheet", "June"): hours("02-17T00:00", 2)},
    ),
    "an option that the table contradicts": (
        table("start", AT),
        HOURLY | {"quantity": "kWh"},
        {("quantity", ""): hours("02-17T00:00", 1)},
    ),
}


@pytest.mark.parametrize(("text", "options", "expected"), CASES.values(), ids=CASES)
def test_each_answer_gives_its_own_figures(text, options, expected):
    found = {}
    for answer in fault_of(text, **options).doubt.answers:
        told = {name: v for name, v in (options | {answer.option: answer.value}).items() if v}
        found[answer.option, answer.value] = read(text, **told)
    assert found == expected


def test_an_answer_says_what_it_would_make_of_the_file():
    def labels(case):
        text, options, _ = CASES[case]
        return [answer.label for answer in fault_of(text, **options).doubt.answers]

    assert labels("day and month") == [
        "Day, month, year: 2 March 2025",
        "Month, day, year: 3 February 2025",
    ]
    assert labels("the decimal mark") == [
        "The point: it is 1234",
        "The comma: it is 1 and 234 thousandths",
    ]
    doubt = fault_of(f"start,G1 (MWh),comment\n{AT},1,Москва\n".encode("cp1251")).doubt
    assert {a.value: a.label for a in doubt.answers}["cp1251"] == "Москва (Cyrillic)"


def test_a_column_that_is_not_known_may_hold_the_readings():
    answer = fault_of(f"start,unit,Wert (kWh)\n{AT},G1,5000\n", **HOURLY).doubt.answers[0]
    assert (answer.option, answer.value) == ("value_column", "Wert (kWh)")


@pytest.mark.parametrize(
    ("text", "line"),
    [
        (f"start,G1 (MWh)\n{AT},1\n\n2025-02-17T01:00Z,lots\n", 4),
        (f"{BOTH_WAYS}{AT},G1,-2,9\n2025-02-17T01:00Z,G1,2,9\n", None),
        (f"start,G1 (MWh),G1 (MWh)\n{AT},1,2\n", 1),
    ],
)
def test_what_no_option_would_settle_is_no_question(text, line):
    fault = fault_of(text, **HOURLY, ignore_signs="true")
    assert (fault.doubt, fault.line) == (None, line)
    assert fault.file == (line and "readings1.csv")
