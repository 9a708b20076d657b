"""The manual is true: its commands and its Python run, and print what it shows.

A page's `console` blocks are one shell session. Each line shown must appear in the output, in
order. Spacing is free, and `...` stands for anything. A page's Python is one session too.

All pages share one service with the example market, as they do for a reader. So a page must leave
alone the periods whose figures another page shows.
"""

import doctest
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path
from shlex import join

import pytest

from tests.support.grids import ROOT
from tests.support.manual import PAGES, name_of
from tests.support.servers import environment, eventually, running, serving, unavailable

END = "--- end of a command ---"
URL_SHOWN = "http://127.0.0.1:8000"


@pytest.fixture(scope="module")
def settings(tmp_path_factory):
    """Those of a reader who has run `make run`."""
    folder = tmp_path_factory.mktemp("manual")
    with serving(folder, "--example-market") as service:
        yield {
            "GRIDTALLY_URL": service.url,
            "GRIDTALLY_OPERATOR_KEY": service.key,
            "GRIDTALLY_DATA_DIR": str(folder / "gridtally-data"),
            "no_proxy": "127.0.0.1",
        }


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    """A PATH whose `gridtally` starts at once."""
    folder = tmp_path_factory.mktemp("bin")
    script, address = str(Path(__file__).with_name("warm_command.py")), folder / "socket"
    call = join([sys.executable, "-I", "-S", script, "call", str(address)])
    (folder / "gridtally").write_text(f'#!/bin/sh\nexec {call} "$@"\n')
    (folder / "gridtally").chmod(0o755)
    command = [sys.executable, script, "serve", address]
    # Pipes, as its commands will have: Python remembers whether it may seek in a stream.
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
    with running(command, env=environment(), **pipes) as server, server.stdout:
        eventually(address.exists)
        yield f"{folder}:{Path(sys.executable).parent}:{os.environ['PATH']}"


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
def test_commands_print_what_the_page_shows(page, path, settings, tmp_path):
    if not shutil.which("curl"):
        unavailable("curl is not installed.")
    steps = steps_of(page)
    script = "".join(f"{command}\necho '{END}'\n" for command, _ in steps)
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    ended = subprocess.run(
        ["bash", "-ec", "exec 2>&1\n" + script.replace(URL_SHOWN, settings["GRIDTALLY_URL"])],
        cwd=tmp_path,
        env=environment(PATH=path, **settings),
        stdout=subprocess.PIPE,
        text=True,
        timeout=300,
    )
    assert ended.returncode == 0, ended.stdout
    for (_, shown), output in zip(steps, ended.stdout.split(END)[:-1], strict=True):
        assert_shows(output, shown)


@pytest.mark.parametrize("page", [p for p in PAGES if "```pycon" in p.read_text()], ids=name_of)
def test_python_prints_what_the_page_shows(page, settings, monkeypatch):
    monkeypatch.chdir(ROOT)
    monkeypatch.setenv("GRIDTALLY_OPERATOR_KEY", settings["GRIDTALLY_OPERATOR_KEY"])
    text = page.read_text().replace(URL_SHOWN, settings["GRIDTALLY_URL"])
    names, runner = {}, doctest.DocTestRunner(optionflags=doctest.NORMALIZE_WHITESPACE)
    for kind, code in re.findall(r"^```(python|pycon)\n(.*?)^```", text, re.DOTALL | re.MULTILINE):
        if kind == "python":
            exec(code, names)
        else:
            shown = doctest.DocTestParser().get_doctest(code, names, name_of(page), None, 0)
            assert runner.run(shown).failed == 0
