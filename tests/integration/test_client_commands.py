"""`gridtally submit`, `charges` and `keys`, and the exit codes that a scheduler acts on."""

import json

import pytest
from click.testing import CliRunner

from service.cli import main
from tests.support.grids import example
from tests.support.servers import free_port, receiver

HOUR = ("--from", "2026-03-02T13:00:00Z", "--to", "2026-03-02T14:00:00Z")


@pytest.fixture
def run(service, tmp_path):
    def run_command(*arguments, key=service.key, url=service.url):
        (file := tmp_path / "input.json").write_text(json.dumps(arguments[-1]))
        words = [str(file) if isinstance(word, dict) else word for word in arguments]
        env = {"GRIDTALLY_URL": url, "GRIDTALLY_KEY": key}
        return CliRunner().invoke(main, words, env=env, catch_exceptions=False)

    return run_command


def test_exit_codes_of_submit(run):
    first, again = (run("submit", "--wait", "--json", example()) for _ in range(2))
    assert (first.exit_code, again.exit_code, again.stdout) == (0, 0, first.stdout)
    taken = run("submit", example() | {"owners": {"G1": "x"}})
    assert (taken.exit_code, taken.stderr.partition(":")[0]) == (1, "period_taken")
    assert "/markt" in run("submit", example() | {"markt": "a"}).stderr
    unsolvable = {"readings": [{"unit": "L4", "p_mw": 9000}], "missing_readings": "network"}
    assert run("submit", "--wait", "--draft", example() | unsolvable).exit_code == 3
    batch = run("submit", "--wait", "--draft", example() | {"periods": [{}, unsolvable]})
    assert (batch.exit_code, "Period 1 failed" in batch.stdout) == (3, True)
    assert run("submit", "--wait", "--timeout=0", example() | {"periods": [{}]}).exit_code == 75


def test_a_busy_service_is_tried_again_and_an_absent_one_is_a_temporary_failure(run):
    with receiver(503, 502, 503) as server:
        assert run("submit", "--retries=2", example(), url=server.url).exit_code == 75
        assert len(server.requests) == 3
    with receiver(503) as server:
        run("keys", "create", "a", "--role=billing", url=server.url)
        assert len(server.requests) == 1
    assert (
        run("charges", *HOUR, "--retries=0", url=f"http://127.0.0.1:{free_port()}").exit_code == 75
    )


@pytest.mark.parametrize("form", [[], ["--json"], ["--csv"]])
def test_charges_end_with_4_over_a_gap(run, form):
    run("submit", "--wait", example() | {"market": "m"})
    whole = run("charges", "--market=m", *HOUR, *form)
    assert (whole.exit_code, "371.24" in whole.stdout) == (0, True)
    longer = ("charges", "--market=m", *HOUR[:3], "2026-03-02T15:00:00Z", *form)
    assert [run(*longer, *flag).exit_code for flag in ([], ["--accept-gaps"])] == [4, 0]


def test_keys_are_made_listed_and_revoked(run):
    made = run("keys", "create", "invoicing", "--role=billing")
    key, key_id = made.stdout.strip(), made.stderr.split()[1].rstrip(".")
    assert run("charges", *HOUR, "--accept-gaps", key=key).exit_code == 0
    assert "forbidden" in run("keys", "list", key=key).stderr
    assert key_id in run("keys", "list").stdout
    run("keys", "revoke", key_id)
    assert "unauthorized" in run("charges", *HOUR, key=key).stderr
