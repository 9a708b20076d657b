"""PyPSA's netCDF file and CSV folder: against its own load flow, and on what must be refused."""

import io
import random

import h5py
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
    zipped,
)

FOLDER = {
    "buses.csv": "name,v_nom\na,110\nb,110\n",
    "lines.csv": "name,bus0,bus1,r,x\nab,a,b,1,4\n",
    "generators.csv": "name,bus,control,p_set\ncoal,a,Slack,0\nsun,b,PQ,\n",
    "loads.csv": "name,bus,p_set\ntown,b,99\n",
    "snapshots.csv": ",snapshot\n0,2030-01-01 00:00:00\n1,2030-01-01 01:00:00\n",
    "loads-p_set.csv": ",town\n0,20\n1,30\n",
}


def folder(**files):
    changed = {f"{name}.csv": text for name, text in files.items()}
    return zipped({f"grid/{name}": text for name, text in (FOLDER | changed).items()})


@pytest.fixture(scope="module")
def written(tmp_path_factory):
    place = tmp_path_factory.mktemp("pypsa")
    return place, write_with("write_pypsa.py", place)


def content_of(written, name):
    path = written[0] / name
    if path.is_dir():
        return zipped({file.name: file.read_bytes() for file in path.iterdir()})
    return path.read_bytes()


@pytest.mark.parametrize("form", ["", ".unsolved", ".nc"])
@pytest.mark.parametrize("name", ["every_component", "every_standard_type"])
def test_it_agrees_with_pypsas_load_flow(written, name, form):
    network = gridtally.read_network(content_of(written, name + form))
    assert_agrees(network, written[1][name])
    assert "columns_unused" not in warnings_of(network)
    if form != ".unsolved":
        assert_balances_at_its_voltages(network)


@pytest.mark.parametrize(("form", "format"), [("", "PyPSA CSV folder"), (".nc", "PyPSA netCDF")])
def test_ids_labels_and_the_snapshot(written, form, format):
    network = gridtally.read_network(content_of(written, f"every_component.unsolved{form}"))
    warnings = warnings_of(network)
    assert (network.file_format, network.name) == (format, "Every component")
    assert "'2030-05-01 06:00:00', the first of its 3" in warnings["snapshot"].detail
    assert warnings["other_carriers"].elements == ("heat",)
    assert {"Line 1", "Transformer 1", "2", "T2"} < set(network.branches.id)
    assert {"Load wind", "Generator wind", "city", "dc/bus0", "dc/bus1"} < set(network.units.id)
    assert [cell(network.buses, "007", c) for c in ("zone", "latitude")] == ["NL", 52.5]
    assert cell(network.buses, "Süd", "longitude") == 9
    assert [cell(network.branches, "Line 1", c) for c in ("length_km", "rating_mw")] == [40, 900]
    assert cell(network.branches, "T3", "rating_mw") == 320


@pytest.mark.parametrize(
    ("name", "said"),
    [
        ("scenarios.nc", "'scenario'"),
        ("periods.nc", "'investment_periods'"),
        ("periods", "'investment_periods'"),
    ],
)
def test_several_networks_in_one_are_refused(written, name, said):
    assert said in refusal(content_of(written, name))


def test_a_unit_with_no_set_point_takes_its_result_or_is_named():
    bare = gridtally.read_network(folder())
    assert (cell(bare.units, "town", "p_mw"), cell(bare.units, "sun", "p_mw")) == (20, 0)
    assert warnings_of(bare)["no_dispatch"].elements == ("sun",)
    optimised = gridtally.read_network(folder(**{"generators-p": ",sun\n0,7\n1,8\n"}))
    assert cell(optimised.units, "sun", "p_mw") == 7
    assert warnings_of(optimised)["dispatch_from_results"].elements == ("sun",)


def test_what_a_user_added_is_named_and_from_a_later_version_refused():
    added = {"buses": "name,v_nom,operator\na,110,X\nb,110,\n", "notes": "name\nfirst\n"}
    warning = warnings_of(gridtally.read_network(folder(**added)))["columns_unused"]
    assert set(warning.elements) == {"buses.operator", "notes"}
    assert "'buses.operator'" in refusal(folder(**added, network="name,pypsa_version\n,1.9.0\n"))


@pytest.mark.parametrize(
    ("files", "said"),
    [
        ({"processes": "name,bus0\np,a\n"}, "'processes' cannot be represented"),
        ({"lines": "name,bus0,bus1,type\nab,a,b,rare\n"}, "Its type 'rare'"),
        ({"lines": "name,bus0,bus1,R,x\nab,a,b,1,4\n"}, "Write 'lines.R' as PyPSA does"),
        ({"lines": "name,bus0,bus1,r,x\nab,a,c,1,4\n"}, "'bus1' is 'c'"),
        ({"lines": "name,bus0,bus1,r,x\nab,a,b,1\n"}, "Line 2 of lines.csv has 4 cells"),
        ({"buses": "name,v_nom,carrier\na,110,AC\nb,110,DC\n"}, "another carrier"),
        ({"loads": "name,bus\ntown,a\ntown,b\n"}, "the row 'town' twice"),
        ({"loads-p_set": ";town\n0;20\n1;30\n"}, "must have commas"),
        ({"loads-p_set": ",town\n0,20\n"}, "a row for each of the 2 snapshots"),
        ({"loads-p_set": ",town\n1,30\n0,20\n"}, "starting with '2030-01-01 00:00:00'"),
        ({"lines": "name,bus0,bus1,x,Num parallel\nab,a,b,4,2\n"}, "'lines.num_parallel'"),
        ({"lines": "bus0,name,bus1,x\na,ab,b,4\n"}, "first column of lines.csv"),
        ({"lines": ""}, "lines.csv is empty"),
        ({"loads-p_set": ",town\n0,NaN\n1,30\n"}, "has a gap at '2030-01-01 00:00:00'"),
        ({"loads-p_set": ",city\n0,20\n1,30\n"}, "is for 'city'"),
    ],
)
def test_what_cannot_be_read_is_refused_by_name(files, said):
    assert said in refusal(folder(**files))


def test_any_damaged_folder_is_read_or_refused():
    outcomes, chance = set(), random.Random(0)
    for _ in range(300):
        name, text = chance.choice(list(FOLDER.items()))
        at, odd = (
            chance.randrange(len(text)),
            chance.choice(['"', ",", "\n", "\0", "e999", "-", ""]),
        )
        try:
            gridtally.read_network(zipped(FOLDER | {name: text[:at] + odd + text[at + 1 :]}))
            outcomes.add("read")
        except gridtally.InvalidInputError:
            outcomes.add("refused")
    assert outcomes == {"read", "refused"}


def hdf5_file(build):
    packed = io.BytesIO()
    with h5py.File(packed, "w") as file:
        build(file)
    return packed.getvalue()


def test_no_other_file_is_read_and_no_more_than_the_limit(tmp_path):
    (other := tmp_path / "other").write_bytes(b"a")

    def linked(file):
        file["buses_i"] = h5py.ExternalLink(str(other), "buses_i")

    def outside(file):
        file.create_dataset("buses_i", (1,), "S1", external=[(str(other), 0, 1)])

    def vast(file):
        file.create_dataset("buses_i", (2**32,), "f8", chunks=True)

    assert "is a link" in refusal(hdf5_file(linked))
    assert "lies in another file" in refusal(hdf5_file(outside))
    assert "GRIDTALLY_MAX_UNPACKED_MB" in refusal(hdf5_file(vast))


def test_other_files_of_the_kind_say_what_to_do():
    assert "export_to_netcdf" in refusal(hdf5_file(lambda file: file.create_group("buses")))
    assert "netCDF 3" in refusal(b"CDF\x01" + bytes(40))


def test_a_missing_extra_is_named(tmp_path, monkeypatch):
    content = hdf5_file(lambda _: None)
    (tmp_path / "h5py.py").write_text("raise ImportError")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path), prepend=":")
    assert "the extra 'hdf5'" in refusal(content)


def test_the_command_line_takes_the_folder_itself(tmp_path):
    assert "not PyPSA's" in CliRunner().invoke(main, ["check", str(tmp_path)]).output
    for name, text in FOLDER.items():
        (tmp_path / name).write_text(text)
    done = CliRunner().invoke(main, ["check", str(tmp_path)])
    assert done.exit_code == 0
    assert "PyPSA CSV folder" in done.output
    assert "20.0000 MW" in done.output


@pytest.mark.parametrize("links", ["K,c,b,5", "K,b,c,-5", "K,c,d,5\nM,d,b,5"])
def test_a_link_from_an_island_with_no_generator_carries_nothing(links):
    buses = "name,v_nom\na,110\nb,110\nc,110\nd,110\n"
    network = gridtally.read_network(folder(buses=buses, links=f"name,bus0,bus1,p_set\n{links}\n"))
    assert list(network.units.id[network.units.in_service]) == ["coal", "sun", "town"]
    assert {"K/bus0", "K/bus1"} <= set(warnings_of(network)["dead_islands"].elements)
