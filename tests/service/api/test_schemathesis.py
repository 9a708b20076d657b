"""Generated requests get no 5xx, and no answer outside openapi.yaml."""

import os
import subprocess
import sys
from pathlib import Path

from tests.support.grids import ROOT, example
from tests.support.servers import environment

CHECKS = "not_a_server_error,status_code_conformance,content_type_conformance"
CHECKS += ",response_schema_conformance"
EXAMPLES = os.environ.get("GRIDTALLY_TEST_SCHEMATHESIS_EXAMPLES", "8")


def test_schemathesis_finds_nothing(service, tmp_path):
    document = example()
    document["tariff"]["cost"]["method"] = "shapley"
    settlement = service.settle(document)
    span = {"from": "2026-03-02T13:00:00Z", "to": "2026-03-02T14:00:00Z"}
    real = {
        "settlement_id": settlement["id"],
        "network_id": settlement["network"],
        "batch_id": service.settle(document | {"periods": [{}]}, "/v1/batches")["id"],
        "comparison_id": service.settle({"submission": document}, "/v1/comparisons")["id"],
        "run_id": service.call("/v1/billing-runs", span)[1]["id"],
        "participant": "city",
        "branch": "1-2",
        "charge": "cost",
    }
    lines = (f'"path.{name}" = "{value}"' for name, value in real.items())
    (tmp_path / "schemathesis.toml").write_text("\n".join(["[parameters]", *lines]))
    ended = subprocess.run(
        [
            *(Path(sys.executable).with_name("schemathesis"), "run", ROOT / "openapi.yaml"),
            *("--url", service.url, "--header", f"Authorization: Bearer {service.key}"),
            *("--checks", CHECKS, "--max-examples", EXAMPLES, "--seed", "1", "--no-color"),
            *("--phases", "examples,fuzzing", "--suppress-health-check", "all"),
        ],
        cwd=tmp_path,
        env=environment(no_proxy="127.0.0.1"),
        capture_output=True,
        text=True,
        timeout=900,
    )
    assert ended.returncode == 0, ended.stdout
