"""RAW and RAWX as tools write them, and as accidents leave them."""

import json

import pytest

import gridtally
from gridtally.inputs.grids.identity import network_id
from tests.support.grids import ROOT
from tests.support.psse import EVERY_RECORD, GRID_FILES, read, refusal, rows, three_bus_raw, warned

RAW = (ROOT / "tests/support/four_bus.raw").read_text()
RAWX = (GRID_FILES / "version-35.rawx").read_text()


@pytest.mark.parametrize(
    ("encoding", "line_end"), [("utf-8", "\n"), ("cp1252", "\r\n"), ("utf-16", "\r")]
)
def test_a_raw_file_keeps_its_ids_names_ratings_taps_and_shunts(encoding, line_end):
    network = gridtally.read_network(RAW.replace("\n", line_end).encode(encoding))
    buses, branches = rows(network, "buses"), rows(network, "branches")
    assert [(buses[b]["name"], buses[b]["shunt_mvar"]) for b in ("B2", "B3")] == [
        ("LIÈGE", 10),
        ("TOWN", 5),
    ]
    # A winding's own reactance is half of its two pairs' less the third pair's.
    assert [(b["x_pu"], b["tap"], b["rating_mw"]) for b in branches.values()] == [
        pytest.approx(row)
        for row in ((0.06, 1, 150), (0.05, 0.975, 120), (0.03, 1, 100), (0.07, 1, 40))
    ]
    assert rows(network, "units")["B1-G1"]["slack"]


@pytest.mark.parametrize("end", ["0\xa0/", "0, /", "0.0 /", "00 /", "/ a remark\n0 /"])
def test_a_raw_section_ends_however_its_zero_is_spelled(end):
    for respelled in (RAW.replace("0 / END", end), RAW.replace("0 / END OF VSC", end)):
        assert rows(gridtally.read_network(respelled.encode()), "buses")["B3"]["shunt_mvar"] == 5


def test_a_raw_file_that_is_cut_short_or_has_a_damaged_section_end_is_refused():
    lines = RAW.splitlines()
    for last in range(1, 35):  # line 35 ends the switched shunts, the last section that is used
        assert "cut short" in refusal("\n".join(lines[:last]))
    for end, words in (
        ("O /", "Line 26: 'O' is no record"),
        ("/", "Line 35: The section that ends here is not in its place"),
    ):
        assert words in refusal(RAW.replace("0 / END OF VSC", end))


@pytest.mark.parametrize(("last", "tail", "shunt_mvar"), [(23, "Q", 0), (35, "", 5)])
def test_a_raw_file_may_end_early_with_q_or_after_its_shunts_without(last, tail, shunt_mvar):
    network = gridtally.read_network("\n".join([*RAW.splitlines()[:last], tail]).encode())
    assert len(rows(network, "branches")) == 4
    assert rows(network, "buses")["B3"]["shunt_mvar"] == shunt_mvar


@pytest.mark.parametrize(
    "name", ["version-30.raw", "switched-shunt.raw", "switching-device.raw", None]
)
def test_no_lost_or_doubled_section_end_and_no_cut_changes_the_grid_unseen(name):
    lines = ((GRID_FILES / name).read_text() if name else EVERY_RECORD).splitlines()
    whole, ends = network_id(read("\n".join(lines))), [n for n, x in enumerate(lines) if x == "0"]
    damaged = [lines[:n] + lines[n + 1 :] for n in ends] + [
        lines[: n + 1] + lines[n:] for n in ends
    ]
    # A cut before the substations, which may be left out, loses only what those add.
    damaged += [lines[:n] for n in range(1, len(lines)) if name or n <= ends[-8]]
    refused = 0
    for kept in damaged:
        try:
            assert network_id(read("\n".join(kept))) == whole, kept
        except gridtally.InvalidInputError:
            refused += 1
    assert refused > len(lines) / 2


@pytest.mark.parametrize(
    ("written", "name"),
    [
        ("'KING'S MILL'", "KING'S MILL"),
        ("'KING''S MILL'", "KING'S MILL"),
        ("'ST JAMES' PARK'", "ST JAMES' PARK"),
        ("'ST JOHNS' '", "ST JOHNS'"),
        ('"A, B / C"', "A, B / C"),
        ("'SAY \"A\"'", 'SAY "A"'),
        ("MILL", "MILL"),
        ("", None),
    ],
)
def test_a_name_is_read_in_any_quotes(written, name):
    assert rows(read(RAW.replace("'TOWN'", written)), "buses")["B3"]["name"] == name


def test_a_name_may_end_in_an_apostrophe_where_blanks_part_the_fields():
    bus = rows(read(RAW.replace("'TOWN'", "'ST JOHNS' '").replace(",", " ")), "buses")["B3"]
    assert (bus["name"], bus["base_kv"]) == ("ST JOHNS'", 110)


@pytest.mark.parametrize(
    "titles",
    [
        "@! A\nB",
        "A\n@! B",
        "@! A\n@! B",
        "@! A\n",
        "@! remark\nA\nB",
        "@! remark\nA\n2030 summer peak",
    ],
)
def test_a_comment_may_stand_as_a_title_or_beside_the_titles(titles):
    header, _, _, *records = RAW.splitlines()
    assert list(read("\n".join([header, titles, *records])).buses.id) == list(read(RAW).buses.id)


SWITCHED_SHUNT = {
    31: "3,0,1,1,0,100,{},27",
    33: "3,1,0,1,1,1,0,100,{},27,1,40",
    35: "3,'1',1,0,1,1,1,0,0,100,{},27,1,1,40",
}


@pytest.mark.parametrize("name", ["' '", ""])
@pytest.mark.parametrize("version", SWITCHED_SHUNT)
def test_a_switched_shunt_is_never_misread_under_a_wrong_or_missing_version(version, name):
    text = three_bus_raw(version, switched_shunt=SWITCHED_SHUNT[version].format(name))
    for named in ("", *range(29, 36)):
        renamed = text.replace(f", {version},", f", {named},", 1)
        if named in (version, "") or {named, version} == {32, 33}:
            assert rows(network := read(renamed), "buses")["B3"]["shunt_mvar"] == 27
            assert ("version_inferred" in warned(network)) == (not named)
        else:
            assert f"names version {named}, and its records fit version" in refusal(renamed)


@pytest.mark.parametrize(
    ("plain", "respelled"),
    [
        (",", "\t"),
        (",", " , "),
        ("'", '"'),
        ("\n0 /", "\n@! I, J\n\n0 /"),
        ("0, 100.0", "@!IC,SBASE\n 0 1.0E+2"),
        ("0, 100.0, 33", "0,, 33"),
        ("0, 100.0, 33", ",100, 33"),
        ("0 / END", "0 END"),
        ("80.0,20.0,0.0,0.0,0.0,0.0,1,1,0", "8.0D1,20,,,,,1 / a remark, with 'a quote"),
        ("3,'1',1,1,1,80", "3.0,1,,,,80"),
        ("1,2,'1'", "-1,-2,'1'"),
        ("\nQ\n", "\n\x1a"),
    ],
)
def test_another_spelling_is_the_same_grid(plain, respelled):
    assert plain in RAW
    assert network_id(read(RAW.replace(plain, respelled))) == network_id(read(RAW))


@pytest.mark.parametrize("between", ["' '", "100.0,' '"])
def test_version_29_has_its_switched_shunts_with_or_without_rmpct(between):
    lines = (GRID_FILES / "version-30.raw").read_text().replace("E-30.0", "E-29.3").splitlines()
    lines.insert(lines.index("1.0, 0.0") + 5, f"5,1,1.05,0.95,0,{between},27.0,2,80.0")
    assert rows(read("\n".join(lines)), "buses")["B5"]["shunt_mvar"] == 27


@pytest.mark.parametrize(
    ("plain", "damaged", "words"),
    [
        ("80.0", "8O.0", "Line 9: PL of this load is '8O.0', but must be a number"),
        ("80.0", "nan", "Line 9: PL of this load is 'nan'"),
        ("3,'1',1,", "3,'1',1.5,", "Line 9: STAT of this load is '1.5'"),
        ("3,'1',1,", "9,'1',1,", "Line 9: This load is at bus 9, which has no record"),
        (
            "0.0,10.0",
            "0.0,10.0,7",
            "Line 11: This fixed shunt record ends with BL, but '7' follows",
        ),
        ("'TOWN'", "'TOWN", "Line 6: The quote"),
        ("0.01,0.06", "0.01,", "Line 16: XPU of this branch is left out"),
        ("0.975", "97.5", "Line 18: Winding 1 has a ratio of 97.5"),
        ("33,0,0.0,0.0,0.0\n1.0", "33,4,0.0,0.0,0.0\n1.0", "correction table 4 is not in the file"),
        (" 33,", " 36,", "Line 1: RAW version 36 is not read"),
        ("0, 100.0", "1, 100.0", "Line 1: IC is 1"),
        ("0 / END OF FACTS", "'UPFC',1,2,1,50.0\n0 /", "Line 33: The series FACTS device 'UPFC'"),
        ("0 / END OF MULTI-T", "'RING',1,1,0,1\n3,1\n1,3\n0 /", "multi-terminal DC line 'RING'"),
        ("0 / END OF INDUCTION", "3,'1',1\n0 /", "induction machine 3"),
        ("0 / END OF GNE", "'OURS','model',1,3\n0 /", "Line 36: The GNE device 'OURS'"),
    ],
)
def test_a_refusal_gives_the_line_and_the_cause(plain, damaged, words):
    assert words in refusal(RAW.replace(plain, damaged, 1))


def test_rawx_is_the_same_grid_as_raw_in_any_order_of_fields():
    document = json.loads(RAWX)
    loads = document["network"]["load"]
    loads["fields"], loads["data"] = loads["fields"][::-1], [row[::-1] for row in loads["data"]]
    network = gridtally.read_network(json.dumps(document).encode())
    assert network.file_format == "PSS/E RAWX"
    assert network_id(network) == network_id(read((GRID_FILES / "version-35.raw").read_text()))


@pytest.mark.parametrize(
    ("plain", "changed", "words"),
    [
        ('"dgenq"', '"dgenx"', "Table 'load': The field 'dgenx' is not known"),
        ('"zone": {', '"battery": {', "Table 'battery': It is not known"),
        ("75.5", '"much"', "Row 2 of 'load': PL of this load is 'much'"),
        ('"met", "len"', '"bp", "len"', "Row 1 of 'acline': Branch 'L-1-2-1' is bypassed"),
        ('"wpf"', '"droopname"', "Row 1 of 'generator': 'B1-G1' follows a voltage droop"),
    ],
)
def test_rawx_refuses_by_name_what_is_not_known_or_not_modelled(plain, changed, words):
    assert words in refusal(RAWX.replace(plain, changed))
