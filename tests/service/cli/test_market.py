"""`gridtally market`: a year in a market's life, and the exit codes that a scheduler acts on."""

import csv
import json
from collections import Counter
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from zoneinfo import ZoneInfo

import pytest
from click.testing import CliRunner

from service.cli import main
from tests.support.grids import ROOT
from tests.support.register import MWH, at, owed, rows

EXAMPLES = ROOT / "examples"
FILES = ("january-generators", "january-loads", "february-to-december", "late-reading")
TERMS = ("--network", EXAMPLES / "six-bus-network.json", "--tariff", EXAMPLES / "tariff.json")


@pytest.fixture
def run(shared_service):
    def run_command(*words, code=0, key=shared_service.key):
        env = {"GRIDTALLY_URL": shared_service.url, "GRIDTALLY_KEY": key}
        result = CliRunner().invoke(main, list(map(str, words)), env=env, catch_exceptions=False)
        assert result.exit_code == code, result.output
        return json.loads(result.stdout) if "--json" in words else result.output

    return run_command


def file(name):
    return EXAMPLES / "year" / name


def final_submission(day, p_mw):
    """What a caller with no register would send, once all is known."""
    start, end = (
        datetime.combine(day + timedelta(n), time(), ZoneInfo("Europe/Berlin")) for n in (0, 1)
    )
    tariff = json.loads((EXAMPLES / "tariff.json").read_text())
    tariff["usage"]["price_per_mwh"] = "0.55" if day.month >= 4 else "0.50"
    return {
        "period": {
            "start": start.isoformat(),
            "minutes": (end.timestamp() - start.timestamp()) / 60,
        },
        "network": json.loads((EXAMPLES / "six-bus-network.json").read_text()),
        "tariff": tariff,
        "owners": {"G3": "windco"} if day >= date(2026, 12, 15) else {},
        "readings": [{"unit": unit, "p_mw": value} for unit, value in p_mw.items()],
    }


def final_year():
    days = {}
    for name in FILES:
        for row in csv.DictReader(file(f"{name}.csv").read_text().splitlines()):
            own = days.setdefault(date.fromisoformat(row.pop("date")), {})
            own |= {title[:2]: float(cell) for title, cell in row.items() if cell}
    return [final_submission(day, p_mw) for day, p_mw in days.items()]


def test_a_year_in_a_markets_life(run, shared_service):
    def market(command, *words, **options):
        return run("market", command, "a-year", *words, **options)

    def bill(*span):
        printed = run(
            "bill", "--market=a-year", *span, "--timezone=Europe/Berlin", "--include-earlier"
        )
        totals = Counter()
        for line in shared_service.get(f"/v1/billing-runs/{printed.partition(':')[0]}")["items"]:
            totals[line["participant"]] += Decimal(line["total"])
        return totals

    january, rest = (
        ("--from=2026-01-01", "--to=2026-02-01"),
        ("--from=2026-02-01", "--to=2027-01-01"),
    )
    year = (january[0], rest[1])
    market("create", "--timezone=Europe/Berlin", "--minutes=1440")
    market("set", january[0], "--reason=It opens", *TERMS)
    for name in FILES[:2]:
        market("deliver", file(f"{name}.csv"))
    assert "Not settled: 1 waiting" in market("settle", *january, "--wait")
    market("set", january[0], "--reason=Rule 7", "--missing-readings=estimate")
    assert "estimated_readings" in market("settle", *january, "--wait")
    billed = bill(*january)
    market("set", "--from=2026-04-01", "--reason=April", "--tariff", file("april-tariff.json"))
    market("deliver", file("february-to-december.csv"))
    market("settle", *rest, "--wait")
    market("set", "--from=2026-12-15", "--reason=Sold", "--owners", file("sale.csv"))
    market("deliver", file("late-reading.csv"))
    assert "347 settled, 18 stale" in market("status", *year, "--check", code=4)
    preview = market("settle", *year, "--preview", "--json")["changes"]
    assert market("settle", *year, "--wait", "--json")["changes"] == preview
    assert "365 settled" in market("status", *year, "--check")
    submissions = final_year()
    assert billed != owed(*submissions[:31])
    assert billed + bill(*rest) == owed(*submissions)


def test_exit_codes_of_a_delivery(run, tmp_path):
    def deliver(hour, mwh, *words, **options):
        period = {"period": {"start": at(hour)}, "readings": rows(mwh)}
        (path := tmp_path / "hour.json").write_text(json.dumps({"periods": [period]}))
        return run("market", "deliver", "codes", path, *words, **options)

    assert "has no register" in deliver(0, MWH, code=1)
    run("market", "create", "codes", "--timezone=UTC", "--minutes=60", "--auto-settle")
    run("market", "set", "codes", "--from=2026-01-01", "--reason=It opens", *TERMS)
    agent = run("keys", "create", "agent", "--role=meter_agent").split()[-1]
    assert deliver(0, MWH, "--preview").splitlines() == [
        "It has: 6 new, 0 changed, 0 unchanged values in 1 period",
        "1 period would be settling.",
        "The periods that it makes ready would be billed at once.",
        "This is a preview. Nothing is stored.",
    ]
    assert "queued as bat_" in deliver(0, MWH, key=agent)
    assert "succeeded" in deliver(1, MWH, "--wait")
    assert "Warning (wrong_sign)" in deliver(2, MWH | {"L4": -70}, "--wait")
    deliver(3, {"L9": 1}, code=1)
    deliver(4, MWH, "--timezone=UTC", code=2)
    deliver(4, {unit: 20 * mwh for unit, mwh in MWH.items()})
    run("market", "settle", "codes", f"--from={at(4)}", f"--to={at(5)}", "--wait", code=3)


def test_a_preview_of_an_entry_records_nothing(run, shared_service):
    run("market", "create", "previewed", "--timezone=UTC", "--minutes=60")
    run("market", "set", "previewed", "--from=2026-01-01", "--reason=It opens", *TERMS)
    april = ("--from=2026-04-01", "--reason=April", "--tariff", file("april-tariff.json"))
    assert run("market", "set", "previewed", *april, "--preview").splitlines() == [
        '/tariff/usage/price_per_mwh from 2026-04-01T00:00:00Z: "0.50" becomes "0.55"',
        "It would make 0 periods stale.",
        "This is a preview. Nothing is recorded.",
    ]
    assert len(shared_service.get("/v1/markets/previewed/entries")["items"]) == 1
