"""The manual's example package, installed by pip into a folder of its own; and broken ones."""

import json
import re
import subprocess
import sys

import pytest
import yaml
from click.testing import CliRunner

import gridtally
from gridtally.entry_points import installed_methods
from gridtally.inputs.grids import installed_grid_formats
from gridtally.inputs.tables.layouts import installed_layouts
from gridtally.methods import METHODS
from gridtally.plugins import PluginError, load_plugins
from service.app import openapi_yaml
from service.cli import main
from tests.support.grids import ROOT, example
from tests.support.results import column
from tests.support.servers import GRIDTALLY, environment

ACME = {"package": "gridtally-acme", "version": "1.0"}
GRID = "ACME GRID\nline 1 2 0.02 0.1\nslack G1 1 100\nload L2 2 100\n"
METERS = "ACME METERS\nG1,2026-03-02T13:00Z,60700\nL2,2026-03-02T13:00Z,60000\n"
USAGE_MW = 255.496  # published for the six-bus grid, which has three units on each side


@pytest.fixture(scope="module")
def acme(tmp_path_factory):
    source, target = tmp_path_factory.mktemp("source"), tmp_path_factory.mktemp("site")
    page = (ROOT / "docs/how-to/write-a-plug-in.md").read_text()
    blocks = dict(re.findall(r"```(\w+)\n(.*?)```", page, re.S))
    (source / "pyproject.toml").write_text(blocks["toml"])
    (source / "gridtally_acme.py").write_text(blocks["python"])
    offline = ["--no-index", "--no-deps", "--no-build-isolation", "--no-cache-dir"]
    pip = [sys.executable, "-m", "pip", "install", "--quiet", *offline, "--target", target, source]
    subprocess.run(pip, check=True)
    return target


@pytest.fixture
def restart(monkeypatch):
    """`restart(*folders)` is as if this process had started with the packages in these."""
    path, built_in = list(sys.path), dict(METHODS)

    def start(*folders):
        monkeypatch.setattr(sys, "path", [*path, *map(str, folders)])
        for name in ("gridtally_acme", "other"):
            sys.modules.pop(name, None)
        METHODS.clear()
        METHODS.update(built_in)
        for table in (installed_methods, installed_grid_formats, installed_layouts):
            table.cache_clear()

    yield start
    start()


@pytest.fixture
def other(tmp_path):
    """A folder with a package in it, laid out as pip would."""

    def install(expression, group="methods"):
        (info := tmp_path / "site" / "other-2.0.dist-info").mkdir(parents=True)
        (info / "METADATA").write_text("Metadata-Version: 2.1\nName: other\nVersion: 2.0\n")
        (info / "entry_points.txt").write_text(f"[gridtally.{group}]\nit = other:IT\n")
        (info.parent / "other.py").write_text(f"from gridtally.plugins import *\nIT = {expression}")
        return info.parent

    return install


def period():
    document = example()
    document["tariff"]["usage"] = {"method": "equal", "price_per_mwh": "2"}
    for unit in document["network"]["units"]:
        unit.pop("participant", None)
    return document


def settled(api):
    path = f"/v1/settlements/{api.submit(period(), check=False)}"
    api.work()
    return path


def run(*arguments):
    result = CliRunner().invoke(main, list(map(str, arguments)), catch_exceptions=False)
    return result.exit_code, result.output


def test_a_new_process_finds_all_three_though_it_imports_the_plugin_first(acme, tmp_path):
    usage = {"method": "equal"}
    files = {
        "grid": GRID,
        "meters": METERS,
        "tariff": json.dumps({"currency": "EUR", "usage": usage}),
    }
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    start = "import gridtally_acme; from service.cli import main; main()"
    arguments = [
        "settle",
        "grid",
        "--readings",
        "meters",
        "--minutes",
        "60",
        "--tariff",
        "tariff",
        "--json",
    ]
    env = environment(PYTHONPATH=f"{ROOT}:{acme}")
    command = [sys.executable, "-c", start, *arguments]
    statement = json.loads(subprocess.check_output(command, env=env, cwd=tmp_path))
    assert statement["system"]["load_mw"] == 60
    assert statement["system"]["metered_loss_mw"] == pytest.approx(0.7)
    assert statement["audit"]["methods"]["equal"] == {"version": 1, "plugin": ACME}


def test_the_service_offers_bills_explains_and_compares_it(acme, restart, quick_api, tmp_path):
    restart(acme)
    assert quick_api.get("/v1/methods").json["items"][-1]["plugin"] == ACME
    schemas = yaml.safe_load(openapi_yaml())["components"]["schemas"]
    assert "equal" in schemas["UsageRule"]["properties"]["method"]["enum"]
    path = settled(quick_api)
    bundle = quick_api.get(f"{path}/bundle", check=False).json
    shares = list(column(bundle["statement"], "usage").values())
    assert shares == pytest.approx([USAGE_MW / 6] * 6, abs=1e-3)
    branches = quick_api.get(f"{path}/participants/G1").json["branches"]
    assert sum(row["usage_mw"] for row in branches) == pytest.approx(USAGE_MW / 6, abs=1e-3)
    assert bundle["plugins"] == [ACME]
    (file := tmp_path / "bundle.json").write_text(json.dumps(bundle))
    assert run("verify", file)[0] == 0
    file.write_text(json.dumps(bundle | {"plugins": []}))
    assert run("verify", file)[0] == 1
    assert gridtally.compare(example(), ["equal"])["methods"][0]["id"] == "equal"


@pytest.mark.parametrize("replaced", [False, True], ids=["removed", "its name reused"])
def test_a_bill_outlives_its_plugin(acme, other, restart, quick_api, tmp_path, replaced):
    restart(acme)
    path = settled(quick_api)
    stored = [path, f"{path}/bundle", f"{path}/input"]
    before = [quick_api.get(route, check=False).json for route in stored]
    restart(*([other("Method('equal', '', CHARGES, None)")] if replaced else []))
    assert [quick_api.get(route, check=False).json for route in stored] == before
    assert (
        quick_api.get(f"{path}/participants").json["items"]
        == before[0]["statement"]["participants"]
    )
    for route in (
        "units",
        "buses",
        "branches",
        "contracts",
        "supply",
        "traced-flows?participant=G1",
    ):
        assert quick_api.get(f"{path}/{route}").status_code == 200, route
    for route in ("participants/G1", "branches/1-2", "games/usage"):
        answer = quick_api.get(f"{path}/{route}")
        assert (answer.status_code, answer.json["code"]) == (409, "plugin_missing")
        assert "'gridtally-acme' 1.0" in answer.json["detail"]
    span = "from=2026-01-01T00:00:00Z&to=2027-01-01T00:00:00Z"
    assert len(quick_api.get(f"/v1/charges?market={before[0]['market']}&{span}").json["items"]) == 6
    if not replaced:
        answer = quick_api.post("/v1/comparisons", {"settlement": before[0]["id"]})
        assert (answer.status_code, answer.json["code"]) == (409, "method_unavailable")
    (file := tmp_path / "bundle.json").write_text(json.dumps(before[1]))
    status, output = run("verify", file)
    assert (status, "'gridtally-acme' 1.0, which is not installed" in output) == (1, True)


def test_a_worker_without_it_fails_the_job_which_can_be_sent_again(acme, restart, quick_api):
    restart(acme)
    settlement = quick_api.submit(period(), check=False)
    comparison = quick_api.submit(
        {"submission": example(), "methods": ["equal"]}, "/v1/comparisons", check=False
    )
    restart()
    quick_api.work()
    for path in (f"/v1/settlements/{settlement}", f"/v1/comparisons/{comparison}"):
        error = quick_api.get(path, check=False).json["error"]
        assert (error["code"], "'equal'" in error["detail"]) == ("method_unavailable", True)
    restart(acme)
    assert quick_api.get(settled(quick_api), check=False).json["status"] == "succeeded"


def test_a_worker_does_not_drop_an_option_that_it_lacks(acme, other, restart, quick_api):
    restart(other("Method('equal', '', CHARGES, None, options=(Option('cap', 0.5, ''),))"))
    settlement = quick_api.submit(period(), check=False)
    restart(acme)
    quick_api.work()
    error = quick_api.get(f"/v1/settlements/{settlement}").json["error"]
    assert (error["code"], "cap" in error["detail"]) == ("method_unavailable", True)


@pytest.mark.parametrize(
    ("expression", "group", "said"),
    [
        ("__import__('absent')", "methods", "fails to load other:IT .*absent"),
        ("print", "grid_formats", "is no GridFormat"),
        (
            "Method('tracing', '', CHARGES, None)",
            "methods",
            "'tracing', which Gridtally itself has",
        ),
        ("Method('equal', '', CHARGES, None)", "methods", "which the plug-in 'gridtally-acme'"),
        ("GridFormat('json', None, None)", "grid_formats", "which Gridtally itself has"),
        ("Layout('wide', '', None, None)", "meter_layouts", "which Gridtally itself has"),
        ("Method('A b', '', CHARGES, None)", "methods", "whose name"),
        ("Method('a', '', 'loss', None)", "methods", "whose charges"),
        ("Method('a', '', CHARGES, None, version='1')", "methods", "whose version"),
        (
            "Method('a', '', CHARGES, None, options=(Option('b', 'c', ''),))",
            "methods",
            "option 'b'",
        ),
    ],
)
def test_a_broken_plugin_is_named(acme, other, restart, expression, group, said):
    restart(acme, other(expression, group))
    with pytest.raises(PluginError, match=f"'other' 2.0 .*{said}.*pip uninstall other"):
        load_plugins()


def test_the_service_does_not_start_with_a_broken_plugin(other, tmp_path):
    env = environment(PYTHONPATH=f"{ROOT}:{other('1 / 0', 'meter_layouts')}")
    ended = subprocess.run(
        [GRIDTALLY, "serve"], env=env, cwd=tmp_path, capture_output=True, text=True, timeout=60
    )
    assert (ended.returncode, ended.stderr[:30]) == (1, "Error: The plug-in 'other' 2.0")


def test_a_reader_that_trips_has_refused_the_file(acme, restart, quick_api):
    restart(acme)
    headers = {"Content-Type": "application/octet-stream"}
    assert quick_api.post("/v1/networks", GRID, headers=headers).status_code == 201
    answer = quick_api.post("/v1/networks", GRID.replace("0.02", "x"), headers=headers)
    assert (answer.status_code, "'gridtally-acme' 1.0" in answer.json["detail"]) == (422, True)


def test_a_method_must_give_each_unit_a_share(other, restart):
    restart(other("Method('equal', '', CHARGES, lambda p: Allocation(p.total * p.weights[:1]))"))
    with pytest.raises(gridtally.SettlementError, match="one share to each unit"):
        gridtally.settle(period())
