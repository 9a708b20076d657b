"""The tariff's form, which is made from the schemas that the service serves."""

import json
from decimal import Decimal

from playwright.sync_api import expect

from tests.support.browser import MARKUP, button, tab_to
from tests.support.grids import ROOT

THROUGH_THE_FORM = """async (text) => {
    const { tariffForm } = await import("/console/js/tariff/form.js");
    const { parseExact } = await import("/console/js/tariff/json.js");
    window.form = await tariffForm(parseExact(text), { id: "test" });
    document.querySelector("main").replaceChildren(form.element);
    return JSON.stringify(form.value());
}"""
AWKWARD = """{
    "currency": "EUR",
    "loss": {"method": "loss_factors", "price_per_mwh": 12345678.123456789012, "exempt": [7, "a b"],
             "generator_share": null, "options": {"factors": {"G: 1": 0.02}, "offsets": true}},
    "usage": {"method": "tracing", "price_per_mwh": "0.50", "options": {}, "exempt": []},
    "trm": {"price_per_mwh": "branch_rate"},
    "cost": {}
}"""


def exact(text):
    return json.loads(text, parse_float=Decimal)


def example_tariffs():
    for file in sorted((ROOT / "examples").rglob("*.json")):
        document = json.loads(file.read_text())
        if "currency" in (tariff := document.get("tariff", document)):
            yield json.dumps(tariff)


def test_a_tariff_comes_back_as_it_was_but_for_what_is_edited(page, sign_in, look):
    def with_a_plug_in(route):
        document = route.fetch().json()
        rule = document["components"]["schemas"]["UsageRule"]["properties"]
        rule["method"]["enum"].append("by_distance")
        reach = {"type": "number", "default": 40, "description": MARKUP}
        rule["options"]["anyOf"].append({"title": "by_distance", "properties": {"reach_km": reach}})
        route.fulfill(json=document)

    page.route("**/openapi.json", with_a_plug_in)
    sign_in(at="#/try")
    loss, usage, trm = (page.get_by_role("group", name=n) for n in ("Loss", "Usage", "TRM"))
    loss.get_by_label("Price per MWh").fill("fifty")
    tab_to(trm.get_by_text("More settings"))
    trm.get_by_label("Default rating MW").fill("1,5")
    trm.get_by_text("More settings").click()
    button(page, "Settle a draft").click()
    expect(loss.get_by_label("Price per MWh")).to_have_attribute("aria-invalid", "true")
    expect(trm.locator(".fault").filter(has_text="1,5")).to_be_visible()
    look("tariff-faults", errors=1)

    tariffs = [*example_tariffs(), AWKWARD]
    assert len(tariffs) > 10
    for text in tariffs:
        assert exact(page.evaluate(THROUGH_THE_FORM, text)) == exact(text)

    loss.get_by_label("Factors", exact=True).fill("G: 1: 0.03\nL4: -.01")
    loss.get_by_label("Exempt").fill(f"city\n{MARKUP}\n")
    usage.get_by_label("Price per MWh").fill("0.100000000000000000010")
    usage.get_by_label("Method").select_option("by_distance")
    expect(usage.get_by_label("Load mix at")).to_have_count(0)
    usage.get_by_text("Options of by_distance").click()
    expect(usage.get_by_label("Reach km")).to_have_attribute("placeholder", "40")
    expect(usage.get_by_label("Reach km")).to_have_accessible_description(MARKUP)
    usage.get_by_label("Reach km").fill("55")
    trm.get_by_label("Price per MWh").fill("")
    expect(trm).to_contain_text("this charge is zero")
    wanted = exact(AWKWARD)
    del wanted["trm"]
    wanted["loss"]["exempt"] = ["city", MARKUP]
    wanted["loss"]["options"]["factors"] = {"G: 1": Decimal("0.03"), "L4": Decimal("-0.01")}
    wanted["usage"] |= {"price_per_mwh": "0.100000000000000000010", "method": "by_distance"}
    wanted["usage"]["options"] = {"reach_km": 55}
    assert exact(page.evaluate("JSON.stringify(form.value())")) == wanted
