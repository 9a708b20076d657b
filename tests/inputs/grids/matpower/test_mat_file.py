"""MATLAB's binary files. Those of version 7.3 are HDF5."""

import numpy as np
import pytest
from scipy.io import savemat

import gridtally
from gridtally.inputs.grids.identity import content_of
from tests.support import oracle
from tests.support.grid_tools import cell, refusal, write_with
from tests.support.grids import matpower_path
from tests.support.packed import saved
from tests.support.psse import rows


def test_version_7_3_is_the_same_network_as_in_version_7(tmp_path):
    case = oracle.read_case(matpower_path("case14"))
    case["bus_name"] = np.array([[f"Süd {n}"] for n in range(1, 15)], dtype=object)
    savemat(tmp_path / "7.mat", case | {"dcline": np.zeros((0, 17))})
    write_with("write_mat.py", tmp_path)
    older = gridtally.read_network((tmp_path / "7.mat").read_bytes())
    for name in ("struct.mat", "plain.mat"):
        content = (tmp_path / name).read_bytes()
        assert content.startswith(b"MATLAB 7.3")
        network = gridtally.read_network(content)
        assert cell(network.buses, "12", "name") == "Süd 12"
        assert content_of(network) == content_of(older)


@pytest.mark.parametrize("as_struct", [True, False])
def test_a_mat_file_is_the_same_network(as_struct):
    case = oracle.read_case(matpower_path("case9"))
    case["bus_name"] = np.array([[f"Bus {n}"] for n in range(9)], dtype=object)
    network = gridtally.read_network(saved(mpc=case) if as_struct else saved(**case))
    assert (network.file_format, rows(network, "buses")["3"]["name"]) == ("MATPOWER .mat", "Bus 2")
    names = "; ".join(f"'Bus {n}'" for n in range(9))
    text = matpower_path("case9").read_text() + f"mpc.bus_name = {{{names}}};"
    for table in ("buses", "branches", "units"):
        assert rows(network, table) == rows(gridtally.read_network(text.encode()), table)


def test_mat_files_that_are_not_read_say_why():
    assert "damaged" in refusal(b"MATLAB 7.3 MAT-file".ljust(600))
    assert "damaged" in refusal(saved(a=np.eye(9))[:140])
    assert "no mpc.baseMVA" in refusal(saved(a=np.eye(9)))
