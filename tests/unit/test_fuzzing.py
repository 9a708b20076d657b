"""Damaged files give a result or a clear refusal. GRIDTALLY_TEST_FUZZ_ROUNDS runs more of them."""

import gzip
import json
import os
import random
import re
import tracemalloc
from contextlib import suppress

import pytest

import gridtally
from gridtally.formats.batch import read_batch
from gridtally.formats.grid_files import psse
from gridtally.formats.json_text import split_members
from gridtally.formats.text import decode, lines_of
from tests.support.grids import ROOT, example
from tests.support.tables import read_table, workbook

ROUNDS = int(os.environ.get("GRIDTALLY_TEST_FUZZ_ROUNDS", 600))
PIECES = [
    *(bytes([byte]) for byte in b"\0\t\n\r \"%'()*+,-./:;=@[]^{}~\xa0\xff"),
    *b"... %{ end if 1e308 1e-999 1e999 NaN Inf -0 0 1:99999 mpc.bus [] 24:00 +99:00".split(),
    *b"0001-01-01 9999-12-31 unit time date end minutes kvarh true null".split(),
    *(b"\xef\xbb\xbf", b"\xc2\xb2", b"\xd9\xa3"),
]
STATEMENTS = b"""define_constants; x = [1 -2; 3 (4)]';
if x(1, end) > 2, mpc.bus(find(mpc.bus(:, PD) > 0), PD:QD) = sqrt(4) ^ 2; else disp('no'); end
mpc.dcline = [1 30 1 10 9 -2 3];"""
LONG = """Title
Date;Start;End;Unit;kWh;kvarh
25.10.2026;02:00;02:30;G1;1.234,5;3
25.10.2026;02:30;03:00;7;-2;
"""
WIDE = 'time,G1,Süd\n,MW,MW\n"Mar 25, 2026 1:00 PM",1.5,2\n2026-03-25T14:00+01:00,,"1,000.5"\n'
LOCAL = {"timezone": "Europe/Berlin", "repeated_hour": "in_order", "minutes": "30"}


def scan_raw(content):
    if psse.is_raw(text := decode(content, lenient=True)):
        psse.checked(lines_of(text))


CASE = (ROOT / "tests/support/three_bus.m").read_bytes() + STATEMENTS
READERS = {
    "matpower": (CASE, gridtally.read_network),
    "gzip": (gzip.compress(CASE, mtime=0), gridtally.read_network),
    "json": (json.dumps(example()["network"]).encode(), gridtally.read_network),
    "raw": ((ROOT / "tests/support/four_bus.raw").read_bytes(), scan_raw),
    "batch": (
        json.dumps(example() | {"periods": [{}, {"run": "a"}]}).encode(),
        lambda content: read_batch(split_members(content), lambda _: None),
    ),
    "long": (LONG.encode(), lambda content: read_table(content, **LOCAL)),
    "wide": (WIDE.encode(), lambda content: read_table(content, **LOCAL)),
    "xlsx": (workbook(a=[["unit", "mwh"], ["G1", 2]]), read_table),
    "contracts": (
        b"id,seller,buyer,kW\nC,G1,7,1.5\n",
        lambda content: read_table(content, "contracts"),
    ),
    "branches": (
        b"line;annual cost;in service\n1-2;1 200;no\n",
        lambda c: read_table(c, "branches"),
    ),
}


def damaged(content, dice):
    parts = re.findall(rb"\w+|.", content, re.DOTALL)
    for _ in range(dice.randint(1, 3)):
        at = dice.randrange(len(parts))
        parts[at] = dice.choice(
            [
                b"",
                dice.choice(PIECES),
                parts[at] + dice.choice(PIECES),
                dice.choice(parts),
                parts[at][:9] * 3000,
            ]
        )
    return b"".join(parts[: dice.choice([None] * 9 + [at])])


@pytest.mark.parametrize("name", READERS)
def test_no_damage_crashes_a_reader_or_fills_the_memory(name):
    sample, read = READERS[name]
    read(sample)
    tracemalloc.start()
    try:
        for seed in range(ROUNDS):
            content = damaged(sample, random.Random(seed))
            tracemalloc.reset_peak()
            with suppress(gridtally.InvalidInputError):
                read(content)
            assert tracemalloc.get_traced_memory()[1] < 20 * 2**20 + 50 * len(content), seed
    finally:
        tracemalloc.stop()
