"""Warnings where money follows a grid file's own lengths or owners, which 0.1.0 did not keep."""

from collections.abc import Iterator
from functools import partial

from gridtally.diagnostics import Notice
from gridtally.grid.model.network import Network
from gridtally.inputs.submissions.sent import SentSubmission
from gridtally.inputs.validation.rows import gives_field


def file_data_warnings(network: Network, sent: SentSubmission) -> Iterator[Notice]:
    """`network` is as it stood in the period."""
    if network.file_format in (None, "JSON"):
        return
    branches, tariff = network.branches, sent.tariff
    stated = partial(gives_field, branches, sent.branches)

    # With no length of its own, a submission can only mean the file's.
    if tariff.cost.basis == "length" and (own := stated("length_km")).any():
        from_file = branches.in_service & ~own & (branches.length_km > 0)
        if from_file.any():
            detail = (
                "Branches that 'branches' gives no 'length_km', and that are priced on the grid "
                "file's. A length of 0 there makes one cost nothing"
            )
            yield Notice.about("lengths_from_file", detail, branches.id[from_file])
    if tariff.trm.priced or tariff.cost.priced:
        from_file = branches.in_service & branches.is_owned & ~stated("owner") & ~stated("owners")
        if from_file.any():
            detail = (
                "Branches whose earnings go to the owner that the grid file names, since "
                "'branches' gives them no 'owner'"
            )
            yield Notice.about("owners_from_file", detail, branches.id[from_file])
