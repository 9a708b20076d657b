"""CGMES and UCTE-DEF, against pypowsybl's own load flow."""

import importlib.util
import zipfile

import pypowsybl
import pytest

import gridtally
from gridtally.inputs.grids.document.builder import read_network_document
from gridtally.inputs.grids.powsybl import reader as powsybl
from gridtally.inputs.grids.powsybl.units import load_flow_parameters
from tests.support.grid_tools import refusal
from tests.support.grids import ROOT, submission
from tests.support.packed import zipped
from tests.support.psse import rows
from tests.support.results import settled

UCTE = (ROOT / "tests/support/three_bus.uct").read_text()


def test_a_ucte_file_has_its_closed_coupler_as_one_bus_and_its_open_line():
    network = gridtally.read_network(UCTE.encode())
    assert rows(network, "units")["BCITY 12_load"]["bus"] == "BCITY 11"
    river, spare = (rows(network, "branches")[f"BDAM  11 BCITY {n} 1"] for n in (11, 12))
    assert (river["name"], river["in_service"], spare["in_service"]) == ("RIVER", True, False)
    assert river["x_pu"] == pytest.approx(30 * 100 / 380**2)
    assert river["rating_mw"] == pytest.approx(3**0.5 * 380)


def with_a_line_open_at_one_end():
    source = pypowsybl.network.create_ieee14()
    source.update_lines(id="L2-3-1", connected2=False)
    return source


SOURCES = {
    name: getattr(pypowsybl.network, f"create_{name}")
    for name in (
        *("ieee9", "ieee14", "ieee30", "ieee57", "ieee118", "ieee300"),
        *("micro_grid_be_network", "micro_grid_nl_network", "metrix_tutorial_six_buses_network"),
        *("four_substations_node_breaker_network", "eurostag_tutorial_example1_network"),
        "eurostag_tutorial_example1_with_tie_lines_and_areas",
    )
} | {
    "open_end": with_a_line_open_at_one_end,
    "raw": lambda: pypowsybl.network.load(ROOT / "tests/support/four_bus.raw"),
    "ucte": lambda: pypowsybl.network.load(ROOT / "tests/support/three_bus.uct"),
}


def assert_flows_agree(network, source):
    point = settled(submission(network)).point
    units, row = point.network.units, point.network.branches.row_of
    generators = source.get_generators().rename(index=str.strip)
    slack_buses = list(generators.loc[units.id[units.slack], "bus_id"])
    results = pypowsybl.loadflow.run_ac(source, load_flow_parameters(slack_buses))
    assert results[0].status.name == "CONVERGED"
    v_kv, compared = source.get_buses()["v_mag"], 0
    conductance = source.get_lines(all_attributes=True).query(
        "voltage_level1_id == voltage_level2_id or abs(g2 - g1) < 1e-9"
    )["g2"]
    for name, branch in source.get_branches().dropna(subset="p2").iterrows():
        if name.strip() in row and branch["bus2_id"]:
            on_bus_mw = conductance.get(name, 0) * v_kv[branch["bus2_id"]] ** 2
            assert point.p_to_mw[row[name.strip()]] + on_bus_mw == pytest.approx(
                branch["p2"], abs=1e-5
            )
            compared += 1
    for name, transformer in source.get_3_windings_transformers().iterrows():
        assert point.p_from_mw[row[f"{name.strip()}/3"]] == pytest.approx(
            transformer["p3"], abs=1e-5
        )
    for name, line in source.get_boundary_lines(all_attributes=True).iterrows():
        assert point.p_to_mw[row[name.strip()]] == pytest.approx(line["boundary_p"], abs=1e-5)
    assert compared


@pytest.mark.parametrize("name", SOURCES)
def test_flows_agree_with_pypowsybls_own(name):
    document, _ = powsybl.network_document(SOURCES[name]())
    assert_flows_agree(read_network_document(document), SOURCES[name]())


def test_our_reading_of_raw_agrees_with_pypowsybls_too():
    network = gridtally.read_network((ROOT / "tests/support/four_bus.raw").read_bytes())
    assert_flows_agree(network, SOURCES["raw"]())


def test_cgmes_is_read_from_a_zip_of_zips_with_its_dc_lines_named():
    export = SOURCES["four_substations_node_breaker_network"]().save_to_binary_buffer("CGMES")
    with zipfile.ZipFile(export) as archive:
        profiles = {f"{n}.zip": zipped(**{n: archive.read(n)}) for n in archive.namelist()}
    network = gridtally.read_network(zipped(**profiles, readme=b"not a profile"))
    assert network.file_format == "CGMES"
    assert {w.code: w.elements for w in network.warnings}["dc_lines"] == (
        "VSC1",
        "VSC2",
        "LCC1",
        "LCC2",
    )
    assert_flows_agree(network, pypowsybl.network.load_from_binary_buffer(export))


def test_what_cannot_be_represented_is_refused_by_name():
    with pytest.raises(gridtally.InvalidInputError, match="DC grid of nodes 'dn"):
        powsybl.network_document(pypowsybl.network.create_ac_dc_monopolar_network())


def test_without_the_extra_the_error_gives_the_install_command(monkeypatch):
    monkeypatch.setattr(importlib.util, "find_spec", lambda _: None)
    assert "pip install pypowsybl" in refusal(UCTE.encode())


def test_a_dc_line_from_a_dead_island_carries_nothing():
    source = SOURCES["four_substations_node_breaker_network"]()
    source.update_generators(id=["GH1", "GH2", "GH3"], connected=[False] * 3)
    document, warnings = powsybl.network_document(source)
    ends = {"VSC1", "VSC2", "LCC1", "LCC2"}
    assert not ends & {unit["id"] for unit in document["units"] if unit["in_service"]}
    assert ends <= set({w.code: w.elements for w in warnings}["dead_islands"])
