import hashlib
import json

import numpy as np
import pytest

from gridtally.inputs.decoding.hashing import checked_sha256


def as_released(document):
    text = json.dumps(document, separators=(",", ":"), sort_keys=True)
    return hashlib.sha256(text.encode()).hexdigest()


@pytest.mark.parametrize(
    "value",
    [
        *(0.0, -0.0, 1e-4, 9.9e-5, -1e-5, 1.5e-7, 5e-324, 1e15, 1e16, -1.25e22, 10.00001, 10**30),
        *([1e-5, 1e-7, [2e-5]], (1, None, True), np.float64(1e-7), {"b": 1e-5, "B": {}, "a": []}),
        *("Zürich", "\x7f", "\ud800", 'a":1e-7,', "a\\", "a/b", ":1e-7,", "[0.00001]", "net_1e5"),
    ],
    ids=ascii,
)
def test_an_input_keeps_its_hash_however_it_is_spelled(value):
    for document in ({"z": value, "a": 1}, {"z": 2e-5, "m": value, "a": 3e-9}):
        assert checked_sha256(document) == as_released(document)


def test_numbers_of_every_size_keep_their_hash():
    dice = np.random.default_rng(0)
    numbers = dice.normal(size=20_000) * 10.0 ** dice.integers(-25, 25, 20_000)
    document = {"long": numbers.tolist(), "short": [float(f"{n:.2g}") for n in numbers]}
    assert checked_sha256(document) == as_released(document)
