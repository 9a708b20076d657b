"""Tables of buses, branches and flows: over a grid file, and in its place."""

import json

import pytest
from click.testing import CliRunner
from urllib3 import encode_multipart_formdata

import gridtally
from gridtally.library.sources import Sources
from gridtally.reports.network import network_document
from service.cli import main
from tests.support.grids import HOUR, ROOT
from tests.support.tables import workbook

BUSES, FLOWS = ((ROOT / f"examples/{name}.csv").read_text() for name in ("buses", "flows"))
GRID = (ROOT / "examples/six-bus-network.json").read_bytes()
TARIFF = {"currency": "EUR", "loss": {"method": "tracing", "price_per_mwh": 100}}
ENDS_MW = [("1-2", 71, -70), ("1-3", 81.5, -80.3), ("2-3", 20, -19.7)]
AS_JSON = {
    "period": HOUR,
    "tariff": TARIFF,
    "network": {
        "base_mva": 100,
        "buses": [{"id": n, "zone": z} for n, z in ((1, "North"), (2, "North"), (3, "South"))],
        "branches": [{"id": n, "from_bus": n[0], "to_bus": n[2]} for n, *_ in ENDS_MW],
        "units": [
            {"id": "G1", "kind": "generator", "bus": 1, "p_mw": 152.5},
            {"id": "L2", "kind": "load", "bus": 2, "p_mw": 50},
            {"id": "L3", "kind": "load", "bus": 3, "p_mw": 100},
        ],
    },
    "flows": [{"branch": n, "p_from_mw": a, "p_to_mw": b} for n, a, b in ENDS_MW],
}


def read(network=None, readings=None, **given):
    tables = {
        name: value.encode() if isinstance(value, str) and "\n" in value else value
        for name, value in given.items()
    }
    return Sources.of(readings, None, tables).document(network)[0]


def post(api, path, **parts):
    body, kind = encode_multipart_formdata(parts)
    return api.post(path, body, headers={"Content-Type": kind})


@pytest.mark.parametrize(
    "flows",
    [
        FLOWS,
        "branch,p_from_mw,p_to_mw\n1-2,71,-70\n1-3,81.5,-80.3\n2-3,20,-19.7\n",
        "Line;P from (kW);Loss (MW)\n1-2;71000;1,0\n1-3;81500;1,2\n2-3;20000;0,3\nTotal;;2,5\n",
        "from,to,p_to_mw,losses_mw\n1.0,2.0,-70,1\n1,3,-80.3,1.2\n2,3,-19.7,0.3\n",
    ],
)
def test_a_flow_may_be_given_halfway_or_at_either_end(flows):
    found = read(buses=BUSES, flows=flows)["flows"]
    assert [(f["branch"], float(f["p_from_mw"]), float(f["p_to_mw"])) for f in found] == ENDS_MW


def test_a_form_gives_the_same_statement_as_json(quick_api):
    rest = json.dumps({"period": HOUR, "tariff": TARIFF})
    location = post(
        quick_api, "/v1/settlements", submission=rest, buses=BUSES, flows=FLOWS
    ).location
    quick_api.work()
    found, expected = quick_api.get(location).json["statement"], gridtally.settle(AS_JSON)
    assert found["audit"]["input_sha256"] == expected["audit"]["input_sha256"]
    assert found["participants"] == expected["participants"]


def test_one_command_settles_the_tables(tmp_path):
    (tmp_path / "tariff.json").write_text(json.dumps(TARIFF))
    flags = [f"--{name}={ROOT}/examples/{name}.csv" for name in ("buses", "flows")]
    said = CliRunner().invoke(
        main, ["settle", *flags, f"--tariff={tmp_path}/tariff.json", "--json"]
    )
    assert json.loads(said.stdout)["participants"] == gridtally.settle(AS_JSON)["participants"]
    assert "Give FILE" in CliRunner().invoke(main, ["settle", flags[1]]).output


def test_a_workbook_laid_out_as_for_infrafair():
    book = workbook(
        Flows=[
            [None, "Line", "ID", "Flow sn1", "Losses sn1"],
            [1, "1-2", 1, "-30.5", "1.0"],
            [2, "1-2", 2, -20, 0],
        ],
        Network=[
            [None, "Node", "Generation sn1", "Demand sn1", "Country"],
            [1, " 1 ", "  0.0", " 50.0", "P "],
            [2, " 2 ", " 51.0", "  0.0", "E "],
        ],
        Assets=[[None, "Line", "ID", "Capacity (MW)"], [1, "1-2", 1, 90], [2, "1-2", 2, 60]],
    )
    document = read(buses=book, flows=book, branches=book, flow_tolerance_mw=0.5)
    network = document["network"]
    assert (list(network.units.id), list(network.buses.zone)) == (["G2", "L1"], ["P", "E"])
    assert list(network.branches.rating_mw) == [90, 60]
    assert [tuple(row.values()) for row in document["flows"]] == [
        ("1-2", -30, 31),
        ("1-2_2", -20, 20),
    ]
    assert document["flow_tolerance_mw"] == 0.5


def test_branches_with_ids_of_their_own_bring_their_ends_and_costs():
    branches = "id,from_bus,to_bus,cost_per_mwh,owner\nA,1,2,0.10,Grid\nB,3,1,,\n"
    document = read(buses=BUSES, branches=branches, flows="id,flow\nA,50\nB,-100\n", quantity="MW")
    first, second = network_document(document["network"])["branches"]
    assert (first["cost_per_mwh"], first["owner"], second["from_bus"]) == (0.1, "Grid", "3")
    assert document["flows"][1] == {"branch": "B", "p_from_mw": -100, "p_to_mw": 100}


@pytest.mark.parametrize(
    ("tables", "words"),
    [
        ({"flows": "branch,flow\n1-2,5\n"}, "'flow' names no unit of power"),
        ({"flows": "branch,flow_mwh\n1-2,5\n"}, "No header was found"),
        ({"flows": "branch,p_from_mw\n1-2,5\n"}, "just two of"),
        ({"flows": "branch,flow_mw,loss_mw\n1-2,5,\n1-3,5,1\n"}, "Line 2: 'loss_mw' is empty"),
        ({"flows": "branch,flow_mw\n1-2,5\n1-2,6\n"}, "apart by a 'circuit'"),
        ({"flows": "branch,flow_mw\n1-9,5\n"}, "'1-9' does not name two of the buses"),
        ({"flows": "branch,Flow sn1,Flow sn2\n1-2,5,6\n"}, "give the same thing"),
        ({"flows": "id,from,to,flow_mw\nA,2,1,5\n", "branches": "id,from,to\nA,1,2\n"}, "sign"),
        ({"buses": "bus,zone\n1,N\n"}, "No bus has any generation or load"),
        ({"buses": BUSES + "1,North,1,1\n"}, "Line 5: '1' is in line 2 too"),
        ({"flows": None}, "Give a grid file with this table"),
    ],
)
def test_tables_in_doubt_are_refused(tables, words):
    with pytest.raises(gridtally.InvalidInputError, match=words):
        read(**{"buses": BUSES, "flows": FLOWS} | tables)


@pytest.mark.parametrize(
    ("buses", "words"),
    [
        ("bus,lat,lon\n1,95,4\n", "Line 2: 'latitude': Must be from -90 to 90"),
        ("bus,lat,lon\n1,50,\n", "both a latitude and a longitude"),
        ("bus,zone\n9,N\n", "no bus '9'"),
        (BUSES, "has its own units"),
    ],
)
def test_faulty_labels_are_refused(buses, words):
    with pytest.raises(gridtally.InvalidInputError, match=words):
        read(gridtally.read_network(GRID), buses=buses)


def test_a_zones_meter_is_spread_over_the_zone_that_the_table_gives():
    document = read(
        gridtally.read_network(GRID),
        b"meter,MW\nM,100\n",
        buses="bus,zone\n4,West\n6,West\n",
        meters="meter,zone\nM,West\n",
    )
    assert {r["unit"]: r["p_mw"] for r in document["readings"]} == {"L4": 50, "L6": 50}


def test_a_network_is_stored_with_its_buses_table_or_from_tables_alone(quick_api):
    places = "Bus;Lat;Lon;Area\n2;50,85;-4,35;A\n"
    stored = post(quick_api, "/v1/networks", network=("grid.json", GRID), buses=places).json
    bus = quick_api.get(f"/v1/networks/{stored['id']}/buses").json["items"][1]
    assert (bus["latitude"], bus["longitude"], bus["area"]) == (50.85, -4.35, "A")
    assert post(quick_api, "/v1/networks", any_name=("grid.json", GRID)).json["id"] != stored["id"]
    made = post(
        quick_api, "/v1/networks", buses=BUSES, branches="branch,owner\n1-2,A\n2-3,B\n"
    ).json
    assert made["counts"] == {"buses": 3, "branches": 2, "units": 3, "islands": 1}
    (fault,) = post(quick_api, "/v1/networks", buses=BUSES, flows=FLOWS).json["errors"]
    assert fault["pointer"] == "/flows"


def test_an_option_that_a_table_contradicts_is_refused_with_no_readings_too(quick_api):
    """Whoever says that the comma is the decimal mark means 250,000 by 250.000, and not 250."""
    costs, grid = "branch,annual_cost\n1-2,250.000\n", gridtally.read_network(GRID)
    rest = json.dumps({"period": HOUR, "tariff": TARIFF})
    buses = "bus,generation_mw,load_mw\n1,5,0\n2,0,5\n"
    for network, tables in ((grid, {}), (None, {"buses": buses})):
        with pytest.raises(gridtally.InvalidInputError, match="'decimal' is 'comma', but"):
            read(network, branches=costs, decimal="comma", **tables)
    for path, parts in (("/v1/networks", {}), ("/v1/settlements", {"submission": rest})):
        refused = post(quick_api, path, buses=buses, branches=costs, decimal="comma", **parts)
        assert [fault["pointer"] for fault in refused.json["errors"]] == ["/decimal"]
