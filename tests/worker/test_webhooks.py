from datetime import timedelta

import pytest
from standardwebhooks import Webhook, WebhookVerificationError

from gridtally.store import webhooks
from gridtally.store.database.columns import now
from tests.support.grids import example
from tests.support.servers import eventually, free_port, receiver, serving
from worker import webhook_sender

ALLOWED = ["127.0.0.1"]


@pytest.fixture
def deliver(api, monkeypatch):
    def deliver_due(after_seconds=0, allowed=ALLOWED):
        monkeypatch.setattr(webhooks, "now", lambda: now() + timedelta(seconds=after_seconds))
        with api.database.reading() as connection:
            due = webhooks.due(connection, 10, busy=[])
        for delivery in due * 2:  # as two senders would
            webhook_sender.deliver(api.database, delivery, allowed)

    return deliver_due


def deliveries(api, hook):
    return api.get(f"/v1/webhooks/{hook['id']}/deliveries").json["items"]


def test_a_running_service_signs_its_events_to_the_specification(tmp_path):
    with receiver() as server, serving(tmp_path, GRIDTALLY_WEBHOOK_HOSTS="127.0.0.1") as service:
        hook = service.call("/v1/webhooks", {"url": f"{server.url}/in"})[1]
        batch = service.settle(example() | {"periods": [{}]}, "/v1/batches")
        eventually(lambda: len(server.requests) == 2)
        assert "whsec_" not in str(service.get("/v1/webhooks"))
    events = [Webhook(hook["secret"]).verify(body, headers) for _, headers, body in server.requests]
    assert [(event["type"], event["data"]["id"], event["data"]["status"]) for event in events] == [
        ("settlement.finished", batch["items"][0]["settlement"], "succeeded"),
        ("batch.finished", batch["id"], "succeeded"),
    ]
    _, headers, body = server.requests[0]
    with pytest.raises(WebhookVerificationError):
        Webhook(hook["secret"]).verify(body + b" ", headers)


def test_failures_are_retried_with_backoff_and_no_redirect_is_followed(api, deliver):
    with receiver(500, 307) as server:
        hook = api.post("/v1/webhooks", {"url": f"{server.url}/in"}).json
        api.settle(example())
        for seconds, requests in ((0, 1), (2, 1), (6, 2), (30, 2), (40, 3), (10**6, 3)):
            deliver(seconds)
            assert len(server.requests) == requests
    (delivery,) = deliveries(api, hook)
    assert [attempt["status_code"] for attempt in delivery["attempts"]] == [500, 307, 204]
    assert delivery["status"] == "delivered"
    assert {(path, h["webhook-id"]) for path, h, _ in server.requests} == {("/in", delivery["id"])}


def test_a_receiver_that_never_answers_is_given_up(api, deliver):
    hook = api.post("/v1/webhooks", {"url": f"http://127.0.0.1:{free_port()}"}).json
    api.settle(example())
    for days in range(12):
        deliver(days * 10**5)
    (delivery,) = deliveries(api, hook)
    assert (delivery["status"], len(delivery["attempts"])) == ("failed", 9)


def test_the_allow_list_holds_when_an_event_is_sent_too(api, deliver):
    with receiver() as server:
        hook = api.post("/v1/webhooks", {"url": server.url}).json
        api.settle(example())
        deliver(allowed=[])
    assert server.requests == []
    assert "allow-list" in deliveries(api, hook)[0]["attempts"][0]["error"]


def test_only_the_events_asked_for_are_kept(quick_api):
    wanted = [{"market": "other"}, {"events": ["batch.finished"]}, {}, {"market": "default"}]
    hooks = [quick_api.post("/v1/webhooks", {"url": "http://127.0.0.1", **w}).json for w in wanted]
    quick_api.call("DELETE", f"/v1/webhooks/{hooks[2]['id']}")
    quick_api.settle(example())
    assert [len(deliveries(quick_api, hook)) for hook in hooks] == [0, 0, 0, 1]


@pytest.mark.parametrize(
    ("url", "allowed"),
    [
        ("https://Billing.example/in", True),
        ("http://relay.example:8080", True),
        ("http://relay.example", False),
        ("https://billing.example.other.example", False),
        ("https://billing.example@other.example", False),
        ("https://other.example\\@billing.example", False),
        ("ftp://billing.example", False),
        ("billing.example", False),
    ],
)
def test_a_url_is_checked_without_being_called(url, allowed):
    assert (
        webhook_sender.refusal(url, ["billing.example", "relay.example:8080"]) is None
    ) == allowed
    assert webhook_sender.refusal(url, []) is not None
