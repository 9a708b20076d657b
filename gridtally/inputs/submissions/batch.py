"""A batch: the fields of a submission that its periods share, and what each period adds.

Periods are kept as text until their turn, so a year of them never stands parsed in memory.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from marshmallow import fields

from gridtally.diagnostics import Fault, InvalidInputError
from gridtally.grid.model.network import Network
from gridtally.inputs.decoding.json_text import (
    join_members,
    laid_over,
    read_json,
    split_items,
    write_json,
)
from gridtally.inputs.grids.document.owners import without_former_owners
from gridtally.inputs.grids.identity import network_id
from gridtally.inputs.submissions.factor_sets import FindFactorSet, no_factor_sets
from gridtally.inputs.submissions.reader import (
    FindNetwork,
    ParsedSubmission,
    network_in,
    read_submission,
)
from gridtally.inputs.submissions.schema import SubmissionSchema
from gridtally.inputs.validation.fields import Flag, Id
from gridtally.inputs.validation.schema import Faults, Strict
from gridtally.limits import describe, limits

_ONE_FOR_ALL = ("network", "market", "revise")


@dataclass(frozen=True)
class ResendPolicy:
    """What a batch does with periods that have been sent before."""

    revise: bool = False
    revises: str | None = None

    @classmethod
    def of(cls, shared: Mapping[str, Any]) -> "ResendPolicy":
        return cls(**{name: shared[name] for name in _OF_THE_BATCH if name in shared})


class _ResendPolicySchema(Strict):
    revise = Flag(
        "A period that is taken with other content is revised, not refused.", load_default=False
    )
    revises = Id(
        "An earlier batch. Its void periods are settled again, where this has the same content.",
        load_default=None,
    )


class _SharedSchema(_ResendPolicySchema, SubmissionSchema):
    pass


_OF_THE_BATCH = tuple(_ResendPolicySchema().fields)
_SHARED = _SharedSchema(partial=["period", "period.start", "period.minutes"])


class BatchRequestSchema(_SharedSchema):
    """The fields of a submission, which hold for every period unless it says otherwise."""

    class Meta:
        exclude = ("period",)

    periods = fields.List(
        fields.Dict(),
        required=True,
        metadata={
            "description": "Each has its `period`, and any other field of a submission but "
            "`network` and `market`. Objects are merged into the batch's; lists replace them."
        },
    )


@dataclass(frozen=True, eq=False)
class Batch:
    market: str
    network: Network
    shared: bytes
    periods: Sequence[bytes]
    resend_policy: ResendPolicy


def read_batch(
    members: dict[str, bytes], find_network: FindNetwork, periods: Sequence[bytes] | None = None
) -> Batch:
    """Raises InvalidInputError for faults in what is shared. A period's own come later.

    `periods` stand in for the member of that name.
    """
    members, faults = dict(members), Faults()
    listed = members.pop("periods", b"null")
    periods = periods or split_items(listed)
    if not periods:
        faults.add("/periods", "Must be a list of at least one period.")
    elif len(periods) > limits().max_batch_periods:
        faults.add(
            "/periods", f"Has too many. Send several batches. {describe('max_batch_periods')}"
        )
    data = faults.load(_SHARED, read_json(join_members(members)))
    network = None
    if "network" in data:
        try:
            network = network_in(data["network"], find_network)
        except InvalidInputError as error:
            faults.extend(error.faults)
    faults.raise_any()
    assert network is not None
    assert periods is not None
    members["network"] = write_json(network_id(network))
    return Batch(data["market"], network, join_members(members), periods, ResendPolicy.of(data))


def read_period(
    shared: Mapping[str, Any],
    content: bytes,
    find_network: FindNetwork,
    find_factor_set: FindFactorSet = no_factor_sets,
) -> ParsedSubmission:
    """`shared` stays a document, since it is only checked once a period is merged into it."""
    return parse_period(shared, read_json(content), find_network, find_factor_set)


def parse_period(
    shared: Mapping[str, Any],
    own: Any,
    find_network: FindNetwork,
    find_factor_set: FindFactorSet = no_factor_sets,
) -> ParsedSubmission:
    if not isinstance(own, dict):
        raise InvalidInputError([Fault("", "Must be a JSON object.")])
    if named := [name for name in _ONE_FOR_ALL if name in own]:
        detail = "A batch has one of these for all its periods. Send another batch."
        raise InvalidInputError(Fault(f"/{name}", detail) for name in named)
    shared = {name: value for name, value in shared.items() if name not in _OF_THE_BATCH}
    document = laid_over(without_former_owners(shared, own), own)
    return read_submission(document, find_network, find_factor_set)
