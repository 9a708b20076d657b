"""Whether today's answer still says all that a release's said."""

import pytest


def assert_holds(new, old, at):
    """`new` may have more fields, and a recomputed figure may differ by solver noise."""
    if isinstance(old, dict):
        for name, value in old.items():
            assert_holds(new[name], value, f"{at}/{name}")
    elif isinstance(old, list):
        for number, pair in enumerate(zip(new, old, strict=True)):
            assert_holds(*pair, f"{at}/{number}")
    else:
        assert new == (pytest.approx(old, abs=1e-8, rel=0) if isinstance(old, float) else old), at
