"""A total's standard error and its estimated part, in every table that sums periods."""

import csv
import json
import math
from decimal import Decimal

import pandas as pd
import pytest
from click.testing import CliRunner

import gridtally
from service.cli import main
from tests.support.grids import generator, line, load, network, slack

# The line cannot carry all of H's power away, so some coalitions have no solution.
NEAR = [load(f"N{mw}", 2, mw) for mw in (60, 110, 170, 260)]
GRID = network(
    [line(1, 2, 0.02, 0.25)],
    [slack("G", 1, 100), generator("H", 2, 700, v_pu=1.0), *NEAR, load("far", 1, 200)],
)
GAME = {"unsolved": "estimate", "supply": "slack", "solver": "sampled", "max_samples": 16}
PLAIN = {"currency": "EUR", "loss": {"price_per_mwh": 900}}
TARIFF = PLAIN | {"loss": PLAIN["loss"] | {"method": "shapley", "options": GAME}}
STARTS = pd.date_range("2026-03-02", periods=3, freq="h", tz="UTC")
PERIODS = [
    {"period": {"start": start.isoformat(), "minutes": 60}, "tariff": tariff}
    for start, tariff in zip(STARTS, (TARIFF, TARIFF, PLAIN), strict=True)
]
BATCH = {"network": GRID, "tariff": PLAIN, "periods": PERIODS}
SPAN = ("--from", "2026-03-02T00:00:00Z", "--to", "2026-03-02T03:00:00Z")


@pytest.fixture(scope="module")
def stated():
    """By each sampled period's statement and by participant: the error and the estimated part."""
    return [
        {
            row["id"]: (Decimal(row["std_error"]["total"]), Decimal(row["estimated"]["total"]))
            for row in gridtally.settle({"network": GRID} | own)["participants"]
        }
        for own in PERIODS[:2]
    ]


def assert_summed(found, stated):
    """Variances add, and so do the parts. Each stated error is rounded to a cent."""
    assert found.keys() == stated[0].keys()
    for name, (error, estimated) in found.items():
        errors, parts = zip(*(period[name] for period in stated), strict=True)
        assert float(error) == pytest.approx(math.hypot(*errors), abs=0.013)
        assert Decimal(estimated) == sum(parts)
    assert all(max(abs(Decimal(row[at])) for row in found.values()) > 1 for at in (0, 1))


def pairs(frame):
    return {name: (row.std_error, row.estimated) for name, row in frame.iterrows()}


def printed(*arguments, **environment):
    ended = CliRunner().invoke(main, list(map(str, arguments)), env=environment)
    assert ended.exit_code == 0, ended.output
    return ended.stdout


def last_cells(table, names):
    rows = filter(None, map(str.split, table.splitlines()))
    return {row[0]: (Decimal(row[-1]), Decimal(row[-2])) for row in rows if row[0] in names}


def test_frames_have_them_by_participant(stated):
    powers = {unit["id"]: unit["p_mw"] for unit in GRID["units"]}
    readings = pd.DataFrame([powers] * 2, STARTS[:2])
    results = gridtally.settle_periods(GRID, readings, TARIFF, quantity="MW")
    assert_summed(pairs(results.by_participant), stated)
    by_start = results.by("participant", "start").xs(STARTS[1], level="start")
    assert pairs(by_start) == stated[1]
    exact = gridtally.settle_periods(GRID, readings, PLAIN, quantity="MW")
    for table in (results.by_period, results.by("participant", "unit"), exact.by_participant):
        assert table.columns[-1] == "total"


def test_settle_prints_them_for_a_period_and_for_a_batch(stated, tmp_path):
    file = tmp_path / "input.json"
    file.write_text(json.dumps({"network": GRID} | PERIODS[0]))
    assert last_cells(printed("settle", file), stated[0]) == stated[0]
    file.write_text(json.dumps(BATCH))
    assert_summed(last_cells(printed("settle", file), stated[0]), stated)
    rows = csv.DictReader(printed("settle", file, "--csv").splitlines())
    assert_summed({r["id"]: (r["std_error_total"], r["estimated_total"]) for r in rows}, stated)


def test_an_export_has_each_periods_own(stated, quick_api, tmp_path):
    quick_api.settle(BATCH, "/v1/batches")
    url, file = str(quick_api.database.engine.url), tmp_path / "a.parquet"
    printed("export", file, *SPAN, GRIDTALLY_DATABASE_URL=url)
    periods = pd.read_parquet(file).set_index("participant").groupby("start")
    assert [pairs(rows) for _, rows in periods] == [*stated, dict.fromkeys(stated[0], (0, 0))]


def test_charges_prints_them_for_a_span_that_has_any(shared_service):
    batch = BATCH | {"market": "doubted"}
    stated = []
    for period in shared_service.settle(batch, "/v1/batches")["items"][:2]:
        rows = shared_service.get(f"/v1/settlements/{period['settlement']}/participants")["items"]
        stated.append(
            {r["id"]: [Decimal(r[n]["total"]) for n in ("std_error", "estimated")] for r in rows}
        )
    remote = {"GRIDTALLY_URL": shared_service.url, "GRIDTALLY_KEY": shared_service.key}
    table = printed("charges", "--market=doubted", *SPAN, **remote)
    assert_summed(last_cells(table, stated[0]), stated)
    last_hour = ("--from", "2026-03-02T02:00:00Z", *SPAN[2:])
    table = printed("charges", "--market=doubted", *last_hour, **remote)
    assert table.splitlines()[0].split()[-1] == "total"
