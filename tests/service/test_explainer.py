"""The recomputing routes, answered by a process beside the web process."""

import http.client
import os
import signal
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import closing, contextmanager, suppress
from dataclasses import replace

import pytest

from service.explainer import NICENESS
from service.http import recomputing
from service.http.recomputing import Explainer
from service.http.routing import RECOMPUTING, ROLES
from tests.support.api import KEY
from tests.support.grids import example
from tests.support.servers import descendants, eventually, is_alive, serving

PATHS = (
    *("participants", "units", "buses", "branches", "contracts", "loss-factors", "supply"),
    *("participants/city", "branches/1-2", "traced-flows?participant=city", "games/loss", "bundle"),
    *("zones?unzoned=group", "transit?unzoned=group", "flow-decomposition?unzoned=group"),
    *("zones", "changes", "participants/nobody", "units?limit=x", "units?limit=1"),
)


def explainers(pid):
    return [child for child, line in descendants(pid).items() if "service.explainer" in line]


def test_every_route_of_these_resources_recomputes_apart(api):
    resources = ("Explanations.", "Games.", "Zones.", "Audit.")
    assert {endpoint for endpoint in ROLES if endpoint.startswith(resources)} <= RECOMPUTING


def test_the_answers_are_those_of_the_web_process_itself(api, tmp_path):
    path = f"/v1/settlements/{api.settle(example())['id']}/"
    key = api.post("/v1/keys", {"name": "city", "role": "participant", "participant": "city"}).json

    def answers():
        for rest in PATHS:
            for method, bearer, accept in (
                ("GET", KEY, "application/json"),
                ("GET", KEY, "text/csv"),
                ("GET", key["key"], "application/json"),
                ("GET", "unknown", "application/json"),
                ("HEAD", KEY, "application/json"),
            ):
                headers = {"Authorization": f"Bearer {bearer}", "Accept": accept}
                headers["X-Request-Id"] = "same"
                with api.app.test_client().open(path + rest, method=method, headers=headers) as r:
                    yield rest, r.status_code, dict(r.headers), r.data

    expected, context = list(answers()), api.app.extensions["gridtally"]
    assert {200, 401, 403, 404, 422} <= {answer[1] for answer in expected}
    url = api.database.engine.url.render_as_string(hide_password=False)
    settings = replace(context.settings, database_url=url, broker_url=f"folder://{tmp_path}/broker")
    explainer = Explainer(settings)
    api.app.extensions["gridtally"] = replace(context, explainer=explainer)
    try:
        assert list(answers()) == expected
    finally:
        process, control = explainer._running
        control.close()
    assert process.wait(60) == 0


def test_beyond_the_most_that_may_wait_a_question_is_turned_away(api, monkeypatch):
    monkeypatch.setattr(recomputing, "MOST_WAITING", 0)
    context = api.app.extensions["gridtally"]
    api.app.extensions["gridtally"] = replace(context, explainer=Explainer(context.settings))
    response = api.get("/v1/settlements/stl_1/units")
    assert (response.status_code, response.headers["Retry-After"]) == (503, "5")


def status_of(service, path):
    with closing(http.client.HTTPConnection(*service.address, timeout=120)) as connection:
        connection.request("GET", path, headers={"Authorization": f"Bearer {service.key}"})
        return connection.getresponse().status


@contextmanager
def frozen(pids):
    try:
        for pid in pids:
            os.kill(pid, signal.SIGSTOP)
        yield
    finally:
        for pid in pids:
            with suppress(ProcessLookupError):
                os.kill(pid, signal.SIGCONT)


@pytest.mark.slow
def test_ten_explanations_that_hang_hold_nothing_else_and_a_dead_explainer_returns(tmp_path):
    with serving(tmp_path, "--workers=1") as service, ThreadPoolExecutor(10) as threads:
        statement = f"/v1/settlements/{service.settle(example())['id']}"
        path = f"{statement}/participants/city"
        expected = service.get(path)

        def ask_ten():
            return [threads.submit(status_of, service, path) for _ in range(10)]

        # Each of the two web processes starts its own when it is first asked.
        eventually(lambda: wait(ask_ten()) and len(explainers(service.process.pid)) == 2)
        first, own = explainers(service.process.pid), os.getpriority(os.PRIO_PROCESS, 0)
        wait(ask_ten())
        lower = min(own + NICENESS, 19)
        assert [os.getpriority(os.PRIO_PROCESS, pid) for pid in first] == [lower, lower]
        cores = len(os.sched_getaffinity(0))
        assert [len(os.sched_getaffinity(pid)) for pid in first] == [max(cores - 1, 1)] * 2

        with frozen(first):
            asked = ask_ten()
            assert not wait(asked, timeout=1).done
            assert [status_of(service, p) for p in ("/healthz", statement)] == [200, 200]
        assert [answer.result() for answer in asked] == [200] * 10

        with frozen(first):
            orphaned = threads.submit(service.call, path)
            assert not wait([orphaned], timeout=2).done
            for pid in first:
                os.kill(pid, signal.SIGKILL)
        assert orphaned.result()[1]["code"] == "explainer_stopped"
        eventually(lambda: not any(map(is_alive, first)))
        assert service.get(path) == expected
        (second,) = explainers(service.process.pid)
    eventually(lambda: not is_alive(second))
