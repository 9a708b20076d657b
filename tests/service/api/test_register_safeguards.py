"""Where input that is late, partial or misplaced could make a wrong bill without a word."""

import pytest

from tests.support.grids import example
from tests.support.register import EVER, MWH, Register, at, codes, direct, owed


def without(*units):
    return {unit: mwh for unit, mwh in MWH.items() if unit not in units}


def enter(register, start, end=None, **tables):
    span = {"from": at(start)} | ({"to": at(end)} if end else {})
    return register.form("entries", span | {"reason": "A test", **tables})


def give_price(register, hour, price, currency="USD"):
    table = f"start,loss ({currency}/MWh)\n{at(hour)},{price}"
    return enter(register, hour, hour + 1, prices=table).json


def priced(hour, price, **more):
    tariff = example()["tariff"] | more
    return direct(hour, tariff=tariff | {"loss": tariff["loss"] | {"price_per_mwh": price}})


def test_a_period_whose_table_of_prices_is_late_waits_for_it(api):
    register = Register(api, auto_settle=True)
    register.set(0, tariff={"loss": {"price_per_mwh": None}})
    assert codes(give_price(register, 0, 55)["warnings"]) == ["prices_awaited"]
    register.deliver(dict.fromkeys(range(3), MWH))
    assert give_price(register, 2, 57)["warnings"] == []
    api.work()
    assert register.states(0, 3) == ["settled", "waiting", "settled"]
    give_price(register, 1, 56)
    api.work()
    assert register.charged() == owed(priced(0, "55"), priced(1, "56"), priced(2, "57"))


def test_a_table_of_prices_leaves_the_tariffs_own_price_after_it(quick_api):
    register = Register(quick_api)
    register.deliver({0: MWH, 1: MWH})
    register.settle()
    made = give_price(register, 0, 55)
    assert (made["warnings"], register.states(0, 2)) == ([], ["stale", "settled"])


def test_prices_are_not_carried_into_another_currency(quick_api):
    register = Register(quick_api)
    enter(register, 0, prices=f"start,loss (USD/MWh)\n{at(0)},55\n{at(1)},56")
    register.set(1, tariff={"currency": "JPY"})
    register.deliver({0: MWH, 1: MWH})
    assert [codes(p["reasons"]) for p in register.periods(0, 2)] == [[], ["missing_prices"]]
    give_price(register, 1, 8000, "JPY")
    register.settle(1, 2)
    assert register.charged() == owed(priced(1, "8000", currency="JPY"))
    register.set(5, tariff=None)
    assert "names a currency" in give_price(register, 5, 55)["detail"]


def test_an_outage_outside_its_entry_is_not_dropped_without_a_word(quick_api):
    register, table = Register(quick_api), f"branch,from,to\n4-5,{at(1)},{at(3)}"
    assert enter(register, 3, outages=table).json["errors"][0]["pointer"] == "/outages"
    for span in ((2, None), (0, 2)):
        (warning,) = enter(register, *span, outages=table).json["warnings"]
        assert (warning["code"], warning["elements"]) == ("outage_cut_short", ["4-5"])
    assert enter(register, 1, 3, outages=table).json["warnings"] == []


@pytest.mark.parametrize("stand_in", ["zero", "network"])
def test_auto_settle_awaits_a_reading_that_has_a_stand_in(quick_api, stand_in):
    register = Register(quick_api, auto_settle=True)
    register.set(0, missing_readings=stand_in)
    register.deliver({0: MWH})
    first = register.deliver({1: without("L5")})
    assert (codes(first["warnings"]), first["batch"]) == (["unread_units"], None)
    register.deliver({1: {"L5": 70}})
    quick_api.work()
    assert register.charged() == owed(direct(0), direct(1))


def test_only_the_balance_tells_that_a_generator_is_missing(quick_api):
    register = Register(quick_api)
    register.set(0, missing_readings="zero")
    assert codes(register.deliver({0: without("G2")})["warnings"]) == ["unread_units"]
    assert register.deliver({1: without("G2") | {"G1": 160}})["warnings"] == []


def test_a_wrong_reading_is_not_put_down_to_a_unit_that_has_none(quick_api):
    register = Register(quick_api)
    register.set(0, missing_readings="zero")
    loads_mwh = sum(mwh for unit, mwh in MWH.items() if unit.startswith("L"))
    too_low = without("G2") | {"G1": loads_mwh - MWH["G3"] - 50}
    (warning,) = register.deliver({0: too_low})["warnings"]
    assert "a loss of -50.000 MW, so a reading seems wrong or yet to come" in warning["detail"]


def test_readings_that_do_not_fill_a_period_are_reported(quick_api):
    def deliver(*hours):
        lines = ["start,end,L5 (MWh)", *(f"{at(h)},{at(h + 0.5)},35" for h in hours)]
        return register.form("readings", {"readings": "\n".join(lines), "combine_minutes": "60"})

    register = Register(quick_api)
    (warning,) = deliver(0.5, 1, 1.5).json["warnings"]
    assert (warning["code"], warning["period_start"]) == ("unfilled_period", at(0))
    assert "whole period for: 'L5'" in deliver(0).json["detail"]


def test_one_direction_in_place_of_a_net_value_is_reported(quick_api):
    def deliver(hour, **mwh):
        header = ",".join(f"L5 {way} (MWh)" for way in mwh)
        table = f"start,{header}\n{at(hour)},{','.join(map(str, mwh.values()))}"
        return register.form("readings", {"readings": table}).json["warnings"]

    register = Register(quick_api)
    register.deliver({0: MWH, 1: MWH})
    assert deliver(0, **{"import": 72, "export": 2}) == []
    (warning,) = deliver(1, **{"import": 72})
    assert (warning["code"], warning["elements"]) == ("one_way", ["L5"])
    assert deliver(1, export=2) == []
    register.settle(0, 2)
    assert register.charged() == owed(direct(0), direct(1))


def test_a_correction_that_reaches_no_bill_says_so(quick_api):
    register = Register(api := quick_api)
    api.settle(direct(0))
    api.post(f"/v1/settlements/{api.settle(direct(1))['id']}/void", {"reason": "A test"})
    answer = register.deliver(dict.fromkeys(range(3), MWH))
    assert codes(answer["warnings"]) == ["submitted_directly", "period_void"]


def test_a_preview_promises_no_revision_of_a_period_of_another_length(quick_api):
    register, half = Register(quick_api), {unit: mwh / 2 for unit, mwh in MWH.items()}
    quick_api.settle(direct(0, half, period={"start": at(0), "minutes": 30}))
    register.deliver({0: MWH})
    assert "another length" in register.period(0)["reasons"][0]["detail"]
    assert register.settle(include=["direct"], preview=True)["progress"]["total"] == 0


def test_a_doubtful_correction_shows_in_the_calendar_until_it_is_cleared(quick_api):
    register = Register(quick_api)
    register.deliver({0: MWH})
    register.settle()
    register.deliver({0: {"L5": 142}})
    assert codes(register.period(0)["reasons"]) == ["delivery", "negative_loss"]
    register.set(0, meters=[{"meter": "L5", "unit": "L5", "factor": 0.5}])
    assert codes(register.period(0)["reasons"]) == ["delivery", "entry"]


def test_a_period_that_failed_does_not_set_what_is_usual(quick_api):
    register, in_kwh = Register(quick_api), MWH | {"L5": 70_000}
    register.deliver({0: in_kwh})
    assert register.settle()["status"] == "failed"
    assert "unusual_size" in codes(register.deliver({1: in_kwh})["warnings"])


def test_a_preview_tells_when_it_has_been_overtaken(api):
    register = Register(api)
    register.deliver({0: MWH, 1: MWH})
    path = f"/v1/batches/{register.settle(preview=True)['id']}/changes"
    assert api.get(path).json["overtaken"] == 0
    register.deliver({1: {"L5": 71}})
    assert api.get(path).json["overtaken"] == 1


def test_a_billing_run_warns_of_stale_periods(api):
    def warnings(start, end, **more):
        request = {"market": "north", "from": at(start), "to": at(end), **more}
        return codes(api.post("/v1/billing-runs", request).json["warnings"])

    register = Register(api)
    register.deliver({0: MWH, 1: MWH})
    register.settle()
    register.deliver({0: {"L5": 71}})
    assert warnings(0, 1) == warnings(1, 2, include_earlier=True) == ["stale_periods"]
    assert warnings(1, 2) == []
    key = api.post("/v1/keys", {"name": "own", "role": "participant", "participant": "city"}).json
    assert "stale" not in api.get("/v1/billing-runs", key=key["key"]).text
    register.settle(*EVER.values())
    assert warnings(0, 2) == []


def test_a_mistyped_year_makes_no_periods_awaited(quick_api):
    register = Register(quick_api)
    register.deliver({"2126-03-02T00:00:00Z": MWH, "2206-03-02T00:00:00Z": MWH})
    lines = quick_api.get("/metrics").text.splitlines()
    counts = dict(line.split() for line in lines if line.startswith("gridtally_periods_"))
    assert [float(counts[f"gridtally_periods_{s}"]) for s in ("waiting", "ready")] == [0, 2]


def test_an_entry_takes_a_table_of_contracts(quick_api):
    table = "contract,seller,buyer,MW,path\nC1,G3,L5,20,3-5"
    assert enter(Register(quick_api), 0, contracts=table).json["set"]["contracts"] == [
        {"id": "C1", "seller": "G3", "buyer": "L5", "p_mw": 20, "path": ["3-5"]}
    ]


def test_a_fault_in_a_table_of_meters_names_its_line_of_the_file(quick_api):
    refused = enter(Register(quick_api), 0, meters="meter,unit\nM1,G1\nM2,G9")
    ((pointer, detail),) = ((fault["pointer"], fault["detail"]) for fault in refused.json["errors"])
    assert pointer == "/meters"
    assert detail.startswith("Line 3: The network has no unit 'G9'.")


def test_a_market_is_found_by_any_name_that_it_can_be_given(api):
    """A no-break space, as pasted from a page, and the non-joiner of Persian spelling."""
    register = Register(api, name="zone\u00a0\u0628\u200c\u0647")
    assert register.put(auto_settle=True)["id"] == register.name
    register.deliver({0: MWH})
    api.work()
    assert register.charged() == owed(direct(0))
    assert api.get("/v1/markets/zone%00").status_code == 404
