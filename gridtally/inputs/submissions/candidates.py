"""The methods that a comparison is to try, as whole tariffs."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, TypedDict

from marshmallow import ValidationError, fields, post_load, pre_load, validate, validates_schema

from gridtally.billing.comparison import Candidate, reasons_against
from gridtally.billing.submission import Submission
from gridtally.billing.tariff import Tariff
from gridtally.diagnostics import Fault, InvalidInputError
from gridtally.entry_points import installed_methods
from gridtally.grid.model.network import Network
from gridtally.inputs.submissions.copied_factors import with_copied_factors
from gridtally.inputs.submissions.factor_sets import FindFactorSet, no_factor_sets
from gridtally.inputs.submissions.method_fields import (
    MethodName,
    R,
    option_field,
    require_still_valid,
    with_method,
)
from gridtally.inputs.submissions.stored_tariff import TariffDocument, tariff_document
from gridtally.inputs.submissions.tariff import TariffSchema, build_tariff
from gridtally.inputs.validation.fields import Id, Number
from gridtally.inputs.validation.schema import Faults, Strict, load_whole
from gridtally.inputs.validation.size_limits import without_size_limits
from gridtally.methods.common.interface import DEFAULT_GENERATOR_SHARE

MAX_CANDIDATES = 50


@dataclass(frozen=True)
class RequestedMethod:
    """One column of a comparison. What it does not give comes from the tariff."""

    id: str
    method: str
    options: Mapping[str, Any] | None = None
    generator_share: float | None = None
    share_given: bool = False  # then a share of None asks for the method's default


class CandidateDocument(TypedDict):
    id: str
    method: str
    tariff: TariffDocument


class CandidateSchema(Strict):
    """A method's name alone is short for `{"method": name}`."""

    method = MethodName(required=True)
    id = Id("Names its column; the method's name by default.")
    options = fields.Dict(metadata={"description": "By default the tariff's, or the method's own."})
    generator_share = Number(
        "Over the tariff's. Null is the method's default.", minimum=0, maximum=1, allow_none=True
    )

    @pre_load
    def _name_alone(self, data: Any, **_: Any) -> Any:
        return {"method": data} if isinstance(data, str) else data

    @validates_schema
    def _options_suit_method(self, data: dict[str, Any], **_: Any) -> None:
        method = installed_methods()[data["method"]]
        known = {option.name: option_field(option) for option in method.options}
        if errors := Strict.from_dict(dict(known))().validate(data.get("options", {})):
            raise ValidationError({"options": errors})

    @post_load
    def _typed(self, data: dict[str, Any], **_: Any) -> RequestedMethod:
        data.setdefault("id", data["method"])
        return RequestedMethod(**data, share_given="generator_share" in data)


class CandidatesSchema(Strict):
    methods = fields.List(
        fields.Nested(CandidateSchema),
        validate=validate.Length(1, MAX_CANDIDATES),
        load_default=None,
        metadata={"description": "By default, every method that applies."},
    )

    @validates_schema
    def _ids_differ(self, data: dict[str, Any], **_: Any) -> None:
        ids = [requested.id for requested in data["methods"] or ()]
        for row, name in enumerate(ids):
            if name in ids[:row]:
                message = f"'{name}' is listed twice. Give each entry its own 'id'."
                raise ValidationError({"methods": {row: [message]}})


def read_methods(methods: Any) -> list[RequestedMethod] | None:
    loaded = load_whole(CandidatesSchema(), {"methods": methods})
    requested: list[RequestedMethod] | None = loaded["methods"]
    return requested


def build_candidates(
    submission: Submission,
    methods: Sequence[RequestedMethod] | None,
    *,
    loss_share_given: bool,
    network: Network,
    find_factor_set: FindFactorSet = no_factor_sets,
) -> list[Candidate]:
    base = submission.tariff
    if methods is not None:
        named = [_candidate(base, requested, {}, loss_share_given) for requested in methods]
        return [
            _with_factors(submission, network, candidate, row, find_factor_set)
            if requested.options
            else candidate
            for row, (requested, candidate) in enumerate(zip(methods, named, strict=True))
        ]
    every = (
        _candidate(
            base,
            RequestedMethod(name, name),
            method.quick_options(submission.network),
            loss_share_given,
        )
        for name, method in installed_methods().items()
    )
    return [c for c in every if not any(reasons_against(submission, rule) for rule in c.rules)]


def candidate_document(candidate: Candidate) -> CandidateDocument:
    return CandidateDocument(
        id=candidate.id, method=candidate.method, tariff=tariff_document(candidate.tariff)
    )


def reopen_candidate(document: CandidateDocument) -> Candidate:
    faults = Faults()
    with without_size_limits():
        loaded: Any = faults.load(TariffSchema(), document["tariff"], "/tariff")
    require_still_valid(faults)
    tariff = build_tariff(loaded)
    return Candidate(document["id"], document["method"], tariff)


def _with_factors(
    submission: Submission, network: Network, candidate: Candidate, row: int, find: FindFactorSet
) -> Candidate:
    """`network` has the units that are out of service too."""
    faults = Faults()
    tariff = with_copied_factors(candidate.tariff, submission.period.start, network, find, faults)
    if faults:
        raise InvalidInputError(
            Fault(fault.pointer.replace("/tariff/loss", f"/methods/{row}", 1), fault.detail)
            for fault in faults
        )
    return replace(candidate, tariff=tariff)


def _candidate(
    base: Tariff,
    requested: RequestedMethod,
    default_options: Mapping[str, Any],
    loss_share_given: bool,
) -> Candidate:
    method = installed_methods()[requested.method]

    def changed(rule: R, *, keep_share: bool = True) -> R:
        if rule.charge not in method.charges:
            return rule
        options = requested.options
        if options is None:
            options = rule.options if rule.method == method.name else default_options
        inherits_share = keep_share and not requested.share_given
        share = rule.generator_share if inherits_share else requested.generator_share
        return with_method(rule, method.name, options, share)

    # A stored tariff has its default share filled in, which must not override a method's own split.
    trm_share_given = (
        base.trm.generator_share != DEFAULT_GENERATOR_SHARE
        or "trm" in installed_methods()[base.trm.method].own_split
    )
    tariff = replace(
        base,
        loss=changed(base.loss, keep_share=loss_share_given),
        usage=changed(base.usage),
        trm=changed(base.trm, keep_share=trm_share_given),
        cost=changed(base.cost),
    )
    return Candidate(requested.id, method.name, tariff)
