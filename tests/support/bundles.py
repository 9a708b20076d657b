"""Verifying a bundle in a test."""

from gridtally.games.chunks import LocalRunner
from gridtally.reports.verification import verify_bundle


def differences(bundle):
    """Where it is not what its own network and input give."""
    return verify_bundle(bundle, LocalRunner()).differences
