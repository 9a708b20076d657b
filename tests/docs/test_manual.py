"""The manual's links lead somewhere, and its lists and recipes agree with the code."""

import json
import re
import shutil
import subprocess
from dataclasses import asdict
from pathlib import Path

import pytest

from gridtally.limits import Limits
from tests.support.grids import ROOT, example
from tests.support.manual import PAGES, name_of
from tests.support.results import by_id
from tests.support.servers import GRIDTALLY, environment


@pytest.mark.parametrize("page", PAGES, ids=name_of)
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text()):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall("^#+ (.*)", target.read_text(), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]


def test_a_method_is_added_as_contributing_says(tmp_path):
    (source,) = re.findall(
        r"```python\n(.*?)```", (ROOT / "CONTRIBUTING.md").read_text(), re.DOTALL
    )
    methods = shutil.copytree(ROOT / "gridtally", tmp_path / "gridtally") / "methods"
    (methods / "equal.py").write_text(source)
    table = (methods / "__init__.py").read_text().replace("    ebe,", "    ebe, equal,")
    (methods / "__init__.py").write_text(table.replace("ebe.METHOD,", "ebe.METHOD, equal.METHOD,"))
    (period := tmp_path / "six-bus.json").write_text(json.dumps(example()))
    command = [GRIDTALLY, "compare", period, "--method=equal", "--json"]
    env = environment(PYTHONPATH=f"{tmp_path}:{ROOT}")
    result = json.loads(subprocess.check_output(command, env=env))
    usage = by_id(result["participants"])["steelworks"]["methods"]["equal"]["usage"]
    assert usage["mw"] == pytest.approx(255.496 / 6, abs=1e-3)  # the published usage, among six


def test_every_limit_is_listed_with_its_default():
    text = (ROOT / "docs/reference/settings.md").read_text()
    for name, value in asdict(Limits()).items():
        assert f"| `{name.upper()}` | {value:,} |" in text


def test_every_metric_is_listed(quick_api):
    text = (ROOT / "docs/reference/settings.md").read_text()
    served = re.findall(r"^# TYPE (\w+)", quick_api.get("/metrics").text, re.MULTILINE)
    assert set(re.findall(r"`(gridtally_\w+)`", text)) == set(served)


def test_every_conflict_is_listed():
    files = [*ROOT.glob("gridtally/**/*.py"), *ROOT.glob("service/**/*.py")]
    raised = set(re.findall(r'ConflictError\(\s*"(\w+)"', "".join(map(Path.read_text, files))))
    assert "period_taken" in raised
    assert raised <= set(re.findall(r"`(\w+)`", (ROOT / "docs/reference/api.md").read_text()))


def test_python_goes_from_readings_to_charges_in_five_lines():
    page = (ROOT / "docs/how-to/use-python.md").read_text()
    first = re.search(r"```python\n(.*?)```", page, re.DOTALL)[1]
    assert len(list(filter(None, first.splitlines()))) == 5
