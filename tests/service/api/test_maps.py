"""The map's columns, held against the tables that explain a statement."""

from decimal import Decimal

import pytest

from gridtally.store import layouts
from tests.support.grids import example, load, needed_options, random_grid, submission
from tests.support.hours import alone, batch, hour, void
from tests.support.results import by_id


def rows(table):
    return [dict(zip(table, row, strict=True)) for row in zip(*table.values(), strict=True)]


def key_of(api, role, participant=None):
    wanted = {"name": role, "role": role, "participant": participant}
    return api.post("/v1/keys", wanted).json["key"]


def test_the_map_has_the_figures_of_the_tables(quick_api):
    api, document = quick_api, example()
    document["period"]["minutes"] = 30
    document["readings"] = [{"unit": r["unit"], "p_mw": r["mwh"]} for r in document["readings"]]
    document["network"]["branches"][9]["in_service"] = False
    document["network"]["branches"][0] |= {"from_bus": "2", "to_bus": "1"}  # against its flow
    path = f"/v1/settlements/{api.settle(document)['id']}"
    drawn = api.get(f"{path}/map", key=key_of(api, "billing")).json
    buses = rows(drawn["buses"])

    solved = api.all_pages(f"{path}/branches")
    for branch, row in zip(rows(drawn["branches"]), solved, strict=True):
        assert [buses[branch[end]]["id"] for end in ("from_bus", "to_bus")] == [
            row["from_bus"],
            row["to_bus"],
        ]
        assert all(branch[name] == row[name] for name in ("id", "in_service", "rating_mw"))
        flow_mw = row["p_from_mw"] if row["p_from_mw"] > 0 else -row["p_to_mw"]
        assert [branch["flow_mw"], branch["loss_mw"]] == pytest.approx(
            [flow_mw, row["loss_mw"]], abs=1e-6
        )
    assert drawn["branches"]["flow_mw"][0] < 0

    factors = [row["loss_factor"] for row in api.all_pages(f"{path}/loss-factors")]
    assert drawn["buses"]["loss_factor"] == pytest.approx(factors, abs=1e-6)
    for unit, row in zip(rows(drawn["units"]), api.all_pages(f"{path}/units"), strict=True):
        bus = buses[unit["bus"]]  # which has no other unit
        assert (bus["id"], unit["total"]) == (row["bus"], row["total"])
        per_mwh = float(Decimal(row["total"])) / (row["p_mw"] / 2)
        assert bus["charge_per_mwh"] == pytest.approx(per_mwh, abs=1e-6)


def test_a_participant_gets_only_what_its_own_flows_and_units_show(quick_api):
    api, document = quick_api, example()
    for bus in document["network"]["buses"]:
        bus |= {"name": "secret", "zone": "secret"}
    document["network"]["branches"][1]["name"] = "secret"
    # Another's unit shares its bus, and must not be in that bus's charge.
    document["network"]["units"].append(load("secret", 4, 1))
    document["readings"].append({"unit": "secret", "mwh": 1})
    path = f"/v1/settlements/{api.settle(document | {'owners': {'L4': 'mill'}})['id']}"
    key = key_of(api, "participant", "mill")
    answer, whole = api.get(f"{path}/map", key=key), api.get(f"{path}/map").json
    own, traced = answer.json, api.all_pages(f"{path}/traced-flows?participant=mill")

    assert "secret" not in answer.text
    assert set(own["buses"]) == {"id", "x", "y", "has_coordinates", "charge_per_mwh"}
    assert set(own["branches"]) == {"id", "from_bus", "to_bus", "in_service"}
    assert own["branches"]["id"] == sorted(row["branch"] for row in traced)
    assert len(traced) < len(whole["branches"]["id"])
    ends = {row["branch"]: {row["sending_bus"], row["receiving_bus"]} for row in traced}
    buses, everyones = rows(own["buses"]), by_id(rows(whole["buses"]))
    for branch in rows(own["branches"]):
        assert {buses[branch[end]]["id"] for end in ("from_bus", "to_bus")} == ends[branch["id"]]
    assert own["buses"]["id"] == sorted(set().union(*ends.values()))
    assert all(bus[axis] == everyones[bus["id"]][axis] for bus in buses for axis in "xy")
    (unit,) = rows(own["units"])
    assert (unit["id"], buses[unit["bus"]]["id"]) == ("L4", "4")
    charged = {bus["id"]: bus["charge_per_mwh"] for bus in buses if bus["charge_per_mwh"]}
    assert charged == {"4": pytest.approx(float(unit["total"]) / 70, abs=1e-6)}
    assert api.get(f"{path}/map", key=key_of(api, "participant", "nobody")).status_code == 404


def test_places_are_worked_out_once_and_outages_do_not_move_them(api, monkeypatch):
    first = api.get(f"/v1/settlements/{api.settle(alone(hour(1)))['id']}/map").json
    monkeypatch.delattr(layouts, "places_of")
    changed = alone(hour(2, 60))
    changed["network"]["branches"][0]["in_service"] = False
    changed["network"]["branches"][1]["x_pu"] = 0.15
    second = api.get(f"/v1/settlements/{api.settle(changed)['id']}/map").json
    factor_set = api.settle({"batch": batch(hour(3))}, "/v1/factor-sets")["id"]
    third = api.get(f"/v1/factor-sets/{factor_set}/map", key=key_of(api, "billing")).json
    for other in (second, third):
        assert other["layout"] == first["layout"]
        assert all(other["buses"][name] == first["buses"][name] for name in ("id", "x", "y"))
    assert third["units"]["id"] == ["G1", "G2", "G3", "L4", "L5", "L6"]


def test_a_period_with_no_load_flow_has_a_map_with_no_flows(quick_api):
    api, grid = quick_api, random_grid(1)
    loss = {"method": "loss_factors", "quantity": "metered", "price_per_mwh": "40"}
    loss["options"] = needed_options("loss_factors", grid)
    settled = api.settle(submission(grid, loss=loss))
    path, owner = f"/v1/settlements/{settled['id']}/map", grid["units"][0]["participant"]
    whole = api.get(path).json
    assert len(whole["branches"]["id"]) == len(grid["branches"])
    assert {"flow_mw", "loss_mw", "loss_factor"}.isdisjoint({*whole["branches"], *whole["buses"]})
    own = api.get(path, key=key_of(api, "participant", owner)).json
    assert (own["branches"]["id"], set(own["units"]["participant"])) == ([], {owner})


def test_neighbours_go_by_time_and_are_in_force(quick_api):
    api = quick_api
    ids = {start: api.settle(alone(hour(start)))["id"] for start in (9, 1, 5, 7)}
    ids[3] = api.settle(alone(hour(3), owners={"L5": "city"}))["id"]
    revised = api.settle(alone(hour(1, 60), revises=ids[1]))["id"]
    void(api, ids[7])
    api.settle(alone(hour(11), draft=True))
    api.settle(alone(hour(12), market="other"))
    path = f"/v1/settlements/{ids[5]}/neighbours"
    assert api.get(path).json == {"previous": ids[3], "next": ids[9], "last": ids[9]}
    assert api.get(path, key=key_of(api, "participant", "steelworks")).json["previous"] == revised
    assert api.get(f"/v1/settlements/{ids[9]}/neighbours").json["next"] is None
