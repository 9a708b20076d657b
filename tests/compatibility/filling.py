"""One of all that a record can hold, stored through the API."""

from tests.support.grids import example, priced, random_grid, submission
from tests.support.register import MWH, Register, at

MONTH = "from=2026-03-01&to=2026-04-01&timezone=Europe/Berlin"
DETAILS = ("", "/input", "/bundle", "/units", "/buses", "/branches", "/contracts", "/supply")


def _submit_periods(api):
    """Gives the paths to ask about, and other facts."""
    api.post("/v1/webhooks", {"url": "http://127.0.0.1/hook", "events": ["batch.finished"]})
    first = api.submit(example(), headers={"Idempotency-Key": "first"})
    api.work()
    span = {"from": "2026-03-02T13:00:00Z", "to": "2026-03-02T14:00:00Z"}
    run = api.post("/v1/billing-runs", span).json["id"]
    revision = example() | {"revises": first, "run": "R1", "owners": {"L6": "Zürich"}}
    revision["contracts"] = [{"id": "C1", "seller": "G2", "buyer": "L4", "p_mw": 5}]
    revised = api.settle(revision)["id"]
    voided = api.settle(example() | {"market": "void"})["id"]
    api.post(f"/v1/settlements/{voided}/void", {"reason": "A test"})
    ends = ("p_from_mw", "p_to_mw")
    solved = api.get(f"/v1/settlements/{first}/branches").json["items"]
    flows = [{"branch": row["id"]} | {end: row[end] for end in ends} for row in solved]
    api.settle(example() | {"market": "measured", "flows": flows})
    api.settle(example() | {"draft": True, "load_flow": {"max_imbalance_mw": 0.001}})
    rules = priced() | {"usage": priced("ebe")["usage"], "trm": priced("contingency")["trm"]}
    rules["loss"] |= {"method": "shapley", "options": {"solver": "sampled"}}
    game = api.settle(submission(random_grid(1), market="game", **rules))["id"]
    periods = [{"period": {"start": "2026-03-05T00:00:00Z"}}, {"period": {"start": "never"}}]
    batch = api.settle(example() | {"periods": periods}, "/v1/batches")["id"]
    comparison = api.settle({"settlement": first}, "/v1/comparisons")["id"]
    key = api.post("/v1/keys", {"name": "a", "role": "participant", "participant": "city"}).json
    listed = api.get("/v1/settlements").json["items"]
    paths = [
        *(f"settlements/{row['id']}{tail}" for row in listed for tail in DETAILS),
        *(f"settlements/{first}/{tail}" for tail in ("participants/city", "branches/1-2")),
        *(f"settlements/{revised}/changes{tail}" for tail in ("", "/inputs")),
        *(f"settlements/{game}/{tail}" for tail in ("games/loss", "participants/P1")),
        *(f"billing-runs/{run}{tail}" for tail in ("", "/earnings", "/periods")),
        *(f"{book}?{MONTH}&group_by=day" for book in ("charges", "earnings")),
        *(f"batches/{batch}", f"comparisons/{comparison}", "keys", "webhooks"),
        f"networks/{listed[0]['network']}/branches",
    ]
    return paths, {
        "first": {"id": first, "submission": example()},
        "billed_span": span,
        "participant_key": key["key"],
    }


def _keep_a_register(api):
    """Hours 0 and 1 are billed, 0 is revised since and 1 is stale; 2 waits, and 3 is ready."""
    register, terms = Register(api, terms=False), example()
    for bus in terms["network"]["buses"]:
        bus["zone"] = "west" if bus["id"] in "124" else "east"
    register.set(0, network=terms["network"], tariff=terms["tariff"])
    register.set(1, 2, branches={"1-2": {"in_service": False}})
    register.deliver({0: MWH, 1: MWH, 2: {"G1": 108}})
    register.settle()
    span = {"market": register.name, "from": at(0), "to": at(2)}
    run = api.post("/v1/billing-runs", span).json["id"]
    register.deliver({0: {"L5": 69}})
    batch = register.settle(run="R1")["id"]
    tariffs = {"stamp": {"currency": "USD", **priced("pro_rata")}}
    study = api.settle(span | {"tariffs": tariffs}, "/v1/studies")["id"]
    factor_set = api.settle(span | {"reference": "load"}, "/v1/factor-sets")["id"]
    register.deliver({1: {"L6": 69}, 3: MWH})
    revised, hours = register.period(0)["settlement"], f"from={at(0)}&to={at(4)}"
    market = f"markets/{register.name}"
    paths = [
        *(f"{market}{tail}" for tail in ("", "/entries", "/deliveries", f"/terms?at={at(1)}")),
        *(f"{market}/{tail}?{hours}" for tail in ("periods", "readings")),
        *(f"settlements/{revised}{tail}" for tail in ("", "/sources", "/changes", "/map")),
        *(f"billing-runs/{run}{tail}" for tail in ("", "/statements/city", "/journal")),
        *(f"studies/{study}{tail}" for tail in ("", "/series")),
        *(f"factor-sets/{factor_set}", f"batches/{batch}/changes"),
        f"zone-compensation?market={register.name}&{hours}",
    ]
    return paths, {"study": {"id": study, "request": span | {"tariffs": tariffs}}}


def fill(api):
    """Returns what a later version needs to ask about it, with today's answers."""
    paths, facts = _submit_periods(api)
    more_paths, more_facts = _keep_a_register(api)
    answers = {f"/v1/{path}": api.get(f"/v1/{path}") for path in paths + more_paths}
    # Only a settlement that failed may have nothing to say.
    refused = [path for path in more_paths if answers[f"/v1/{path}"].status_code != 200]
    assert not refused, refused
    facts |= more_facts
    return facts | {
        "answers": {path: got.json for path, got in answers.items() if got.status_code == 200},
        "queued": api.submit(example() | {"draft": True}),
        "queued_study": api.submit(facts["study"]["request"], "/v1/studies"),
    }
