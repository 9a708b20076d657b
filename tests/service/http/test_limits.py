"""Past a limit, the refusal is quick and names the setting."""

import gzip
import json
import resource
import socket
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack

import pytest

from gridtally.store.database import tables
from tests.support.grids import example, matpower_path, priced, submission
from tests.support.servers import descendants, serving
from tests.support.tables import read_table


def with_units(count):
    document = example()
    document["network"]["units"] *= count
    return document


@pytest.mark.parametrize(
    ("setting", "value", "path", "body"),
    [
        ("max_json_depth", 3, "/v1/settlements", example()),
        ("max_json_values", 50, "/v1/batches", example() | {"periods": [{}]}),
        ("max_elements", 20, "/v1/settlements", with_units(4)),
        ("max_batch_periods", 2, "/v1/batches", example() | {"periods": [{}] * 3}),
        ("max_id_length", 128, "/v1/settlements", example() | {"market": "m" * 129}),
    ],
)
def test_each_limit_is_a_setting(quick_api, limit, setting, value, path, body):
    limit(**{setting: value})
    response = quick_api.post(path, body)
    assert response.status_code in (413, 422)
    assert f"GRIDTALLY_{setting.upper()}, which is {value}" in response.json["detail"]


def test_brackets_in_strings_do_not_count(quick_api):
    assert (
        quick_api.post("/v1/settlements", example() | {"run": '\\"' + "[" * 99}).status_code == 202
    )


def test_a_table_is_limited_in_cells(limit):
    limit(max_table_cells=9)
    with pytest.raises(ValueError, match="GRIDTALLY_MAX_TABLE_CELLS"):
        read_table("unit,mwh\n" + "G1,1\n" * 5)


def test_a_full_queue_turns_away_new_work_but_not_a_retry(api, limit):
    limit(max_queue_depth=3)
    api.submit(example())
    api.submit(example() | {"periods": [{}]}, "/v1/batches")
    refused = api.post("/v1/settlements", example() | {"market": "b"})
    assert (refused.status_code, refused.json["code"], refused.headers["Retry-After"]) == (
        503,
        "queue_full",
        "30",
    )
    assert api.post("/v1/settlements", example()).status_code == 200
    with api.database.reading() as connection:
        assert len(connection.execute(tables.settlements.select()).all()) == 1
    api.work()
    api.submit(example() | {"market": "b"})


def test_one_keys_haste_does_not_slow_another(quick_api, limit):
    key = quick_api.post("/v1/keys", {"name": "a", "role": "billing"}).json["key"]
    limit(max_requests_per_minute=3)
    *allowed, refused = (quick_api.get("/v1/methods", key=key) for _ in range(4))
    assert [response.status_code for response in (*allowed, refused)] == [200, 200, 200, 429]
    assert 0 < int(refused.headers["Retry-After"]) <= 20
    assert "GRIDTALLY_MAX_REQUESTS_PER_MINUTE" in refused.json["detail"]
    assert quick_api.get("/v1/methods").status_code == 200


def test_a_long_address_or_header_is_refused_in_json(service):
    status, answer = service.call("/v1/settlements?market=" + "a" * 5000)
    assert (status, answer["code"]) == (414, "address_too_long")
    assert service.headers["Content-Type"] == "application/problem+json"
    status, answer = service.call("/v1/methods", Prefer="a" * 9000)
    assert (status, answer["code"]) == (431, "headers_too_large")


def test_hostile_sizes_are_refused_on_default_limits_under_a_cap_on_memory_and_time(service):
    if not hasattr(resource, "prlimit"):
        pytest.skip("Only Linux can limit another process.")
    for pid, command in descendants(service.process.pid).items():
        if "gunicorn" in command:
            resource.prlimit(pid, resource.RLIMIT_DATA, (1500 * 2**20,) * 2)
    service.timeout = 30
    rows = json.dumps(example()).replace('"readings": [', '"readings": [' + "0," * 1_000_001)
    for body, words in [
        (gzip.compress(bytes(2**20), 9) * 2000, "MAX_UNPACKED_MB"),
        (b"[" * 10**7, "MAX_JSON_DEPTH"),
        (b"[" + b"[]," * 20_000_001, "MAX_JSON_VALUES"),
        (rows.encode(), "MAX_ELEMENTS"),
        (json.dumps(example()).replace('"40"', "1e999999999").encode(), "Must be an amount"),
        (json.dumps(example()).replace("108.4", "9" * 4000).encode(), "finite"),
    ]:
        status, problem = service.call("/v1/settlements", body)
        assert (status in (413, 422), words in problem["detail"]) == (True, True), problem
    with socket.create_connection(service.address, timeout=30) as client:
        head = f"Authorization: Bearer {service.key}\r\nContent-Length: {10**10}\r\n\r\n"
        client.sendall(b"POST /v1/networks HTTP/1.1\r\nHost: a\r\n" + head.encode())
        assert client.recv(12) == b"HTTP/1.1 413"


@pytest.mark.slow
def test_a_job_past_its_time_or_memory_fails_with_the_setting(tmp_path):
    limits = {"GRIDTALLY_MAX_JOB_SECONDS": "2", "GRIDTALLY_MAX_JOB_MEMORY_MB": "1000"}
    with serving(tmp_path, **limits) as service:
        grid = service.call("/v1/networks", matpower_path("case9241pegase").read_bytes())[1]["id"]
        slow = submission(grid, **{name: priced("ebe")[name] for name in ("usage", "cost")})
        error = service.call("/v1/settlements", slow, Prefer="wait=100")[1]["error"]
        assert (error["code"], "MAX_JOB_SECONDS" in error["detail"]) == ("time_limit", True)
        pool = [pid for pid, line in descendants(service.process.pid).items() if "celery" in line]
        if hasattr(resource, "prlimit"):
            assert (1000 * 2**20,) * 2 in [resource.prlimit(p, resource.RLIMIT_DATA) for p in pool]
        service.settle(example())


@pytest.mark.slow
def test_slow_clients_and_many_waiters_do_not_starve_healthz(tmp_path):
    with serving(tmp_path, GRIDTALLY_MAX_IDLE_SECONDS="3") as service, ExitStack() as stack:
        grid = service.call("/v1/networks", matpower_path("case300").read_bytes())[1]["id"]
        endless = {
            "method": "shapley",
            "options": {"flow_model": "dc", "target_error": 1e-6, "max_samples": 10**6},
        }
        path = (
            "/v1/settlements/"
            + service.call("/v1/settlements", submission(grid, usage=endless))[1]["id"]
        )
        key = f"Host: a\r\nAuthorization: Bearer {service.key}\r\n"
        beginnings = [
            "",
            "GET /healthz HTTP/1.1\r\nHo",
            f"POST /v1/networks HTTP/1.1\r\n{key}Content-Length: 99\r\n\r\n{{",
            "GET /healthz HTTP/1.0\r\n\r\n",  # and never hangs up
            f"GET {path} HTTP/1.1\r\n{key}Prefer: wait=60\r\n\r\n",
        ]
        clients = [
            stack.enter_context(socket.create_connection(service.address, 30)) for _ in range(400)
        ]
        for number, client in enumerate(clients):
            client.sendall(beginnings[number % 5].encode())
        service.timeout = 10
        with ThreadPoolExecutor(4) as threads:
            assert set(threads.map(lambda _: service.call("/healthz")[0], range(20))) == {200}
        assert clients[1].recv(1) == b""
        assert clients[2].recv(12) == b"HTTP/1.1 400"
        service.call(f"{path}/cancel", b"")
        assert clients[4].recv(12) == b"HTTP/1.1 200"
