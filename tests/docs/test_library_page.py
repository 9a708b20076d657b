"""A page's Python is one session: its code runs, and prints what the page shows."""

import doctest
import re

from tests.support.grids import ROOT


def run_python_of(page):
    blocks = re.findall(r"^```(python|pycon)\n(.*?)^```", page, re.DOTALL | re.MULTILINE)
    names, runner = {}, doctest.DocTestRunner(optionflags=doctest.NORMALIZE_WHITESPACE)
    for kind, code in blocks:
        if kind == "python":
            exec(code, names)
        else:
            shown = doctest.DocTestParser().get_doctest(code, names, "the page", None, 0)
            assert runner.run(shown).failed == 0
    return blocks


def test_the_page_runs(service, monkeypatch):
    monkeypatch.chdir(ROOT)
    monkeypatch.setenv("GRIDTALLY_OPERATOR_KEY", service.key)
    page = (ROOT / "docs/how-to/use-python.md").read_text()
    blocks = run_python_of(page.replace("http://127.0.0.1:8000", service.url))
    assert len(list(filter(None, blocks[0][1].splitlines()))) == 5


def test_the_page_of_studies_runs(monkeypatch):
    monkeypatch.chdir(ROOT)
    assert run_python_of((ROOT / "docs/how-to/compare-tariffs.md").read_text())
