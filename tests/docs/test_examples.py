"""The manual is true: its commands run and print what it shows, and its links lead somewhere.

A page's `console` blocks are one shell session, on a service of its own. Each line shown must
appear in the output, in order. Spacing is free, and `...` stands for anything.
"""

import json
import re
import shutil
import subprocess
import sys
from contextlib import nullcontext
from dataclasses import asdict
from pathlib import Path

import pytest

from gridtally.limits import Limits
from tests.support.grids import ROOT, example
from tests.support.results import by_id
from tests.support.servers import GRIDTALLY, environment, serving, unavailable

PAGES = sorted([*ROOT.glob("*.md"), *ROOT.glob("docs/**/*.md")])
END = "--- end of a command ---"


def name_of(page):
    return str(page.relative_to(ROOT))


def steps_of(page):
    """(command, lines shown). A command goes on while its lines end with a backslash."""
    blocks = re.findall(r"^```console\n(.*?)^```", page.read_text(), re.DOTALL | re.MULTILINE)
    return re.findall(r"^\$ ((?:.*\\\n)*.*)\n((?:(?!\$ ).*\n)*)", "".join(blocks), re.MULTILINE)


def assert_shows(output, shown):
    position, squeezed = 0, "".join(output.split())
    for piece in re.split(r"\n|\.\.\.", shown):
        position = squeezed.find("".join(piece.split()), position)
        assert position >= 0, f"{piece!r} is not in:\n{output}"


@pytest.mark.parametrize("page", [page for page in PAGES if steps_of(page)], ids=name_of)
def test_commands_print_what_the_page_shows(page, tmp_path):
    steps = steps_of(page)
    script = "".join(f"{command}\necho '{END}'\n" for command, _ in steps)
    if "curl" in script and not shutil.which("curl"):
        unavailable("curl is not installed.")
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    needs_service = re.search(
        "curl|GRIDTALLY_|gridtally (submit|market|charges|bill|keys|backup)", script
    )
    with serving(tmp_path) if needs_service else nullcontext() as service:
        env = environment(no_proxy="127.0.0.1")
        env["PATH"] = f"{Path(sys.executable).parent}:{env['PATH']}"
        if service:
            env |= {"GRIDTALLY_URL": service.url, "GRIDTALLY_OPERATOR_KEY": service.key}
            script = script.replace("http://127.0.0.1:8000", service.url)
        ended = subprocess.run(
            ["bash", "-ec", "exec 2>&1\n" + script],
            cwd=tmp_path,
            env=env,
            stdout=subprocess.PIPE,
            text=True,
            timeout=300,
        )
    assert ended.returncode == 0, ended.stdout
    for (_, shown), output in zip(steps, ended.stdout.split(END), strict=False):
        assert_shows(output, shown)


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


def test_operations_lists_every_limit_with_its_default():
    text = (ROOT / "docs/how-to/deploy.md").read_text()
    for name, value in asdict(Limits()).items():
        assert f"| `{name.upper()}` | {value:,} |" in text
