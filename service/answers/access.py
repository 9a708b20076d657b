"""Keys and webhooks."""

from gridtally.store.keys import Role
from service.answers.shapes import many, moment, shape, text, whole

_ROLES = [role.value for role in Role]
_Made = shape("Made", id=text(), created_at=moment(), created_by=text())

Identity = shape("Identity", key_id=text(), role=text(enum=_ROLES), participant=text(null=True))
Key = shape(
    "Key",
    _Made,
    name=text(),
    role=text(enum=_ROLES),
    participant=text(null=True),
    revoked_at=moment(null=True),
    revoked_by=text(null=True),
)
NewKey = shape("NewKey", Key, key=text("Keep it: only its hash is stored."))

Webhook = shape(
    "Webhook",
    _Made,
    url=text(),
    events=many(text()),
    market=text(null=True),
    removed_at=moment(null=True),
)
NewWebhook = shape("NewWebhook", Webhook, secret=text("For the Standard Webhooks signature."))
Delivery = shape(
    "Delivery",
    id=text("The `webhook-id` header: the same on every attempt."),
    event=text(),
    subject_id=text("The settlement or the batch."),
    status=text(enum=["pending", "delivered", "failed"]),
    due_at=moment("When it is next tried.", null=True),
    attempts=many(
        shape("Attempt", at=moment(), status_code=whole(null=True), error=text(null=True))
    ),
)
