"""Gridtally's engine as a library: anyone can recompute a bill, with no server.

>>> statement = gridtally.settle(submission)  # the JSON of POST /v1/settlements, as a dict
"""

from collections.abc import Mapping
from typing import Any

from gridtally.billing import settle as _billing
from gridtally.diagnostics import InvalidInputError, SettlementError
from gridtally.formats.grid_file import read_network
from gridtally.formats.statement import statement_document
from gridtally.formats.submission import read_submission
from gridtally.games.chunks import LocalRunner, Progress
from gridtally.grid.network import Network
from gridtally.version import __version__

__all__ = [
    "InvalidInputError",
    "Network",
    "SettlementError",
    "__version__",
    "read_network",
    "settle",
]


def settle(submission: Mapping[str, Any], *, progress: Progress | None = None) -> dict[str, Any]:
    """The statement for a submission, both in the form that the HTTP API uses.

    Its `network` is the network itself: a dict, or what `read_network` returned.
    `progress(done, total)` is called as a game's chunks finish; `total` may grow.

    Raises InvalidInputError for faults in the input, and SettlementError where no bill can be
    made, as for a grid that does not solve.
    """
    filing = read_submission(submission, find_network=lambda _: None)
    statement = _billing.settle(filing.submission, LocalRunner(progress))
    return statement_document(statement, filing.inputs["network"], filing.input_sha256)
