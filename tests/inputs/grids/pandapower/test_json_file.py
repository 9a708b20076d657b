"""pandapower's JSON: against its own load flow, and on files that must be refused."""

import json
import math
import random
import sys

import pytest
from click.testing import CliRunner

import gridtally
from service.cli import main
from tests.support.grid_tools import (
    assert_agrees,
    assert_balances_at_its_voltages,
    cell,
    refusal,
    warnings_of,
    write_with,
)

EXAMPLES = ("case9", "case300", "mv_oberrhein", "example_multivoltage", "create_cigre_network_hv")
BUILT = ("as_built", "star_hv", "star_mv", "tables", "open_winding", "pi", "warm", "no_angles")
ONLY_AS_SOLVED = ("by_voltage", "two_slacks")

LINE = {"from_bus": 0, "to_bus": 1, "length_km": 10, "r_ohm_per_km": 0.2, "x_ohm_per_km": 0.4}
TRAFO = {"hv_bus": 1, "lv_bus": 2, "sn_mva": 1, "vn_hv_kv": 20, "vn_lv_kv": 0.4, "pfe_kw": 1}
TAP = {"tap_side": "hv", "tap_neutral": 0, "tap_pos": 2, "tap_step_percent": 2.5}
FEEDER = {
    "bus": [{"vn_kv": 20, "name": "Nord", "zone": 3.0, "area": "A"}, {"vn_kv": 20}, {"vn_kv": 0.4}],
    "ext_grid": [{"bus": 0, "vm_pu": 1.0}],
    "line": [LINE | {"c_nf_per_km": 10, "max_i_ka": 0.5}],
    "trafo": [TRAFO | TAP | {"vk_percent": 5, "vkr_percent": 1, "i0_percent": 0.2}],
    "load": [{"bus": 2, "p_mw": 0.5, "q_mvar": 0.1}],
}


def frame(rows):
    rows = [{"in_service": True} | row for row in rows]
    columns = list(dict.fromkeys(column for row in rows for column in row))
    data = [[row.get(column) for column in columns] for row in rows]
    split = {"columns": columns, "index": list(range(len(rows))), "data": data}
    return {"_module": "pandas.core.frame", "_class": "DataFrame", "_object": json.dumps(split)}


def net(**members):
    """A dict of cells is merged into the first row of the feeder's table."""
    given = {"format_version": "3.3.0", "sn_mva": 1, "f_hz": 50} | FEEDER
    for name, value in members.items():
        merges = name in FEEDER and isinstance(value, dict)
        given[name] = [FEEDER[name][0] | value, *FEEDER[name][1:]] if merges else value
    contents = {n: frame(v) if isinstance(v, list) else v for n, v in given.items()}
    wrapped = {"_module": "pandapower.auxiliary", "_class": "pandapowerNet", "_object": contents}
    return json.dumps(wrapped).encode()


@pytest.fixture(scope="module")
def written(tmp_path_factory):
    folder = tmp_path_factory.mktemp("pandapower")
    return folder, write_with("write_pandapower.py", folder, *EXAMPLES)


def read(written, name):
    return gridtally.read_network((written[0] / f"{name}.json").read_bytes())


@pytest.mark.parametrize("name", EXAMPLES + BUILT + ONLY_AS_SOLVED)
def test_it_agrees_with_pandapowers_load_flow(written, name):
    assert_agrees(solved := read(written, name), written[1][name])
    assert_balances_at_its_voltages(solved)
    assert "columns_unused" not in warnings_of(solved)
    if name not in ONLY_AS_SOLVED:
        assert_agrees(read(written, f"{name}.unsolved"), written[1][name])


def test_what_needs_a_solution_says_so(written):
    assert "Call runpp" in refusal((written[0] / "two_slacks.unsolved.json").read_bytes())
    unsolved = read(written, "by_voltage.unsolved").warnings
    loads, wards = (w.detail for w in unsolved if w.code == "voltage_dependent_loads")
    assert "at 1 p.u." in loads
    assert "at the solved voltage: 'ward_0'" in wards


def test_a_maps_points_are_kept_and_a_drawings_are_not(written):
    buses = read(written, "mv_oberrhein").buses
    assert cell(buses, "0", "longitude") == pytest.approx(7.765225672614365)
    assert cell(buses, "0", "latitude") == pytest.approx(48.41091584192147)
    drawn = read(written, "case9")
    assert math.isnan(drawn.buses.latitude[0])
    assert "coordinates_unused" in warnings_of(drawn)


def test_ids_labels_lengths_and_ratings():
    network = gridtally.read_network(net(name="Feeder"))
    branches = network.branches
    assert (network.file_format, network.name, network.warnings) == (
        "pandapower JSON",
        "Feeder",
        (),
    )
    assert [cell(network.buses, "0", c) for c in ("name", "zone", "area")] == ["Nord", "3", "A"]
    assert list(network.units.id) == ["ext_grid_0", "load_0"]
    assert list(branches.id) == ["line_0", "trafo_0"]
    assert list(branches.rating_mw) == pytest.approx([17.320508, 1])
    assert cell(branches, "line_0", "length_km") == 10


@pytest.mark.parametrize("table", ["ward", "xward"])
def test_what_a_ward_draws_as_an_impedance_is_its_load_and_no_loss(table):
    """On the slack's bus, at 1.05 p.u."""
    ward = {"bus": 0, "ps_mw": 1, "qs_mvar": 0, "pz_mw": 2, "qz_mvar": 3}
    ward |= {"r_ohm": 0, "x_ohm": 5, "vm_pu": 1.05} if table == "xward" else {}
    network = gridtally.read_network(net(ext_grid={"vm_pu": 1.05}, **{table: [ward]}))
    assert cell(network.units, f"{table}_0", "p_mw") == pytest.approx(1 + 2 * 1.05**2)
    assert [cell(network.buses, "0", c) for c in ("shunt_mw", "shunt_mvar")] == [0, -3]
    assert warnings_of(network)["voltage_dependent_loads"].elements == (f"{table}_0",)


@pytest.mark.parametrize("sender_in_service", [True, False])
def test_a_dc_line_from_a_dead_bus_carries_nothing(sender_in_service):
    buses = [*FEEDER["bus"], {"vn_kv": 20, "in_service": sender_in_service}]
    link = {"from_bus": 3, "to_bus": 1, "p_mw": 1, "loss_percent": 0, "loss_mw": 0}
    network = gridtally.read_network(
        net(bus=buses, dcline=[link | {"vm_from_pu": 1, "vm_to_pu": 1}])
    )
    assert list(network.units.id[network.units.in_service]) == ["ext_grid_0", "load_0"]
    assert "dcline_0/to" in warnings_of(network)["dead_islands"].elements


def test_the_columns_of_version_2():
    old = {"format_version": "2.14.0", "bus_geodata": [{"x": 8.0, "y": 49.0}]}
    network = gridtally.read_network(net(**old, load={"const_z_percent": 50}))
    assert cell(network.branches, "trafo_0", "tap") == pytest.approx(1.05)
    assert cell(network.buses, "0", "latitude") == 49
    assert "voltage_dependent_loads" in warnings_of(network)
    shifter = {"tap_phase_shifter": True, "tap_step_percent": None, "tap_step_degree": 1.5}
    branches = gridtally.read_network(net(**old, trafo=shifter)).branches
    assert [cell(branches, "trafo_0", c) for c in ("tap", "shift_deg")] == pytest.approx([1, 3])


def test_nothing_that_a_file_names_is_imported(tmp_path, monkeypatch):
    (tmp_path / "site_controllers.py").write_text("class Own: pass")
    monkeypatch.syspath_prepend(tmp_path)
    own = {"_module": "site_controllers", "_class": "Own", "_object": "{}"}
    network = gridtally.read_network(net(controller=[{"object": own}], extra=own))
    assert "site_controllers" not in sys.modules
    assert warnings_of(network)["controllers_unused"].elements == ("0",)


def test_what_a_user_added_is_named_and_in_a_later_format_refused():
    added = {"load": {"tariff": "B"}, "substation": [{"name": "S"}]}
    warning = warnings_of(gridtally.read_network(net(**added)))["columns_unused"]
    assert set(warning.elements) == {"load.tariff", "substation"}
    assert "'load.tariff'" in refusal(net(**added, format_version="3.9.0"))


ONE_WAY = {"from_bus": 0, "to_bus": 1, "rft_pu": 1, "xft_pu": 1, "rtf_pu": 1, "xtf_pu": 2}


@pytest.mark.parametrize(
    ("change", "said"),
    [
        ({"svc": [{"bus": 1}]}, "Rows '0' of 'svc' cannot be represented"),
        ({"impedance": [ONE_WAY]}, "differs by direction"),
        ({"user_pf_options": {"tdpf": True}}, "'tdpf'"),
        ({"trafo": {"tap_dependent_impedance": True}}, "'tap_dependent_impedance'"),
        ({"trafo": {"vkr_percent": 6}}, "Row '0' of 'trafo': 'vkr_percent' is above"),
        ({"trafo": {"tap_pos": -40}}, "'tap_pos'"),
        ({"load": {"bus": 7}}, "'bus' is '7', no index of 'bus'"),
        ({"load": {"p_mw": None}}, "Give 'p_mw' a value"),
        ({"ext_grid": {"in_service": False}}, "no slack in service"),
        ({"switch": [{"bus": 2, "element": 0, "et": "l", "closed": False}]}, "does not end at"),
        ({"format_version": "1.6.1"}, "2.0 or later"),
    ],
)
def test_what_cannot_be_read_is_refused_by_name(change, said):
    assert said in refusal(net(**change))


def test_any_odd_cell_is_read_or_refused():
    odd = [None, "", "x", -1, 0, 1e308, 1e-308, 10**400, math.nan, math.inf, True, [], {"a": 1}]
    cells = [(table, column) for table, rows in FEEDER.items() for column in rows[0]]
    outcomes, chance = set(), random.Random(0)
    for _ in range(300):
        changes = {table: {column: chance.choice(odd)} for table, column in chance.sample(cells, 2)}
        try:
            outcomes.add(type(gridtally.read_network(net(**changes))).__name__)
        except gridtally.InvalidInputError:
            outcomes.add("refused")
    assert outcomes == {"Network", "refused"}


def test_the_command_line_takes_it_for_a_grid(tmp_path):
    (path := tmp_path / "net.json").write_bytes(net())
    done = CliRunner().invoke(main, ["check", str(path)])
    assert (done.exit_code, "pandapower JSON" in done.output) == (0, True)
