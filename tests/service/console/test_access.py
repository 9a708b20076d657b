"""Keys and webhooks. What a page says of a secret is tried with that secret."""

import re

from playwright.sync_api import expect
from standardwebhooks import Webhook

from tests.support.browser import MARKUP, button, link, rows_of, tab_to
from tests.support.register import direct
from tests.support.servers import Service, eventually, receiver


def shown_once(page):
    secret = page.locator("code.secret").inner_text()
    tab_to(button(page, "I have stored it"))
    assert secret not in page.content()
    return secret


def test_a_key_is_shown_once_and_revoked_only_on_a_yes(page, sign_in, look, service):
    service.settle(direct(0, market="keyed", owners={"L5": MARKUP}))
    own, dialog = sign_in(at="#/keys"), page.get_by_role("dialog")
    page.get_by_label("Who will hold it").fill(f"Desk {MARKUP}")
    tab_to(page.get_by_role("radio", name="Participant"), "Space")
    page.get_by_label("Whose bills", exact=True).fill("<img")
    page.get_by_role("option", name=MARKUP, exact=True).click()
    tab_to(page.get_by_label("Every market"), "Space")
    tab_to(button(page, "Make the key…"))
    expect(page.get_by_role("alert")).to_contain_text("Tick at least one market")
    page.get_by_label("keyed", exact=True).check()
    page.keyboard.press("Enter")
    expect(dialog.get_by_role("definition")).to_contain_text([f"Desk {MARKUP}", MARKUP, "keyed"])
    expect(dialog).not_to_contain_text("Check the spelling")
    tab_to(button(page, "Make the key"))
    expect(page.get_by_role("heading", name=f"The key for Desk {MARKUP}")).to_be_focused()
    look("keys")
    holder = Service(service.url, shown_once(page))
    known = holder.get("/v1/keys/current")
    assert (known["role"], known["participant"]) == ("participant", MARKUP)
    assert known["markets"] == ["keyed"]

    tab_to(button(page, f"Revoke Desk {MARKUP}"))
    expect(dialog).to_contain_text("It stops working at once")
    page.keyboard.press("Enter")  # one too many
    page.keyboard.press("Escape")
    assert holder.call("/v1/keys/current")[0] == 200
    page.keyboard.press("Enter")  # the focus is back on its button
    tab_to(button(page, "Revoke the key"))
    expect(rows_of(page, "Keys").first).to_contain_text("Revoked")
    assert holder.call("/v1/keys/current")[0] == 401

    rows_of(page, "Keys").filter(has_text="yours").get_by_role("button").click()
    expect(dialog).to_contain_text("You will be signed out")
    button(page, "Revoke the key").click()
    expect(button(page, "Sign in")).to_be_visible()
    assert Service(service.url, own["key"]).call("/v1/keys/current")[0] == 401


def test_a_webhook_signs_with_the_secret_shown_and_stops_when_deleted(page, sign_in, look, service):
    service.settle(direct(0, market="hooked"))
    sign_in(at="#/webhooks")
    address, dialog = page.get_by_label("Address to call"), page.get_by_role("dialog")
    with receiver() as server:
        address.fill(f"http://localhost:{server.server_port}")  # the same, by a name not allowed
        page.get_by_role("combobox", name="Market").select_option("hooked")
        tab_to(page.get_by_label("settlement.finished"), "Space")
        tab_to(button(page, "Add the webhook…"))
        tab_to(button(page, "Add the webhook"))
        expect(dialog.get_by_role("alert")).to_contain_text("'localhost' is not on the allow-list")
        tab_to(button(page, "Go back"))
        url = f"{server.url}/in?to={MARKUP.replace(' ', '+')}"
        address.fill(url)
        address.press("Enter")
        tab_to(button(page, "Add the webhook"))
        expect(page.get_by_role("heading", name="signing secret")).to_be_focused()
        look("webhooks")
        secret = shown_once(page)

        link(page, url).press("Enter")
        expect(page.get_by_text("No event has been sent")).to_be_visible()
        settlement = service.settle(direct(1, market="hooked"))
        _, headers, body = eventually(lambda: server.requests)[0]
        assert Webhook(secret).verify(body, headers)["data"]["id"] == settlement["id"]
        sent = re.compile(f"settlement.finished.*delivered.*HTTP 204.*{settlement['id']}")
        expect(rows_of(page, "Deliveries")).to_have_text(sent)
        look("webhook-deliveries")

        link(page, "← All webhooks").click()
        button(page, f"Delete {url}").press("Enter")
        tab_to(button(page, "Delete the webhook"))
        expect(rows_of(page, "Webhooks").first).to_contain_text("Deleted")
    assert service.get("/v1/webhooks")["items"][0]["removed_at"]
