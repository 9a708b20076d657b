"""What a study is asked: its tariffs, and whether a sample will do."""

from collections.abc import Mapping
from dataclasses import dataclass

from marshmallow import fields

from gridtally.diagnostics import Fault, InvalidInputError, pointer
from gridtally.inputs.decoding.json_text import join_members, read_json, split_members, write_json
from gridtally.inputs.submissions.tariff import TariffSchema
from gridtally.inputs.validation.fields import Id, Whole
from gridtally.inputs.validation.schema import Faults, Strict, load_whole
from gridtally.market.many_periods.plan import Outline, plan
from gridtally.market.many_periods.source import Slot, Source
from gridtally.market.studies.study import Study

MAX_TARIFFS = 20


class StudyRequestSchema(Strict):
    tariffs = fields.Dict(
        required=True,
        metadata={
            "description": "By name. Each takes the place of the periods' own tariff.",
            "additionalProperties": {"$ref": "#/components/schemas/Tariff"},
        },
    )
    sample = Whole(
        "Estimate the totals from this many periods.", minimum=2, maximum=10**6, load_default=None
    )
    seed = Whole("Another draws another sample.", minimum=0, maximum=10**9, load_default=0)


@dataclass(frozen=True)
class StudyRequest:
    tariffs: dict[str, str]
    currency: str
    sample: int | None
    seed: int

    def as_batch_tariff(self) -> bytes:
        """All that a table of prices must agree with. The study's tariffs take its place."""
        return write_json({"currency": self.currency})

    def plan(
        self, source: Source, timezone: str, billed_in: str | None = None
    ) -> tuple[Study, Outline, list[list[Slot]]]:
        """`billed_in` is the currency that all the periods were billed in, if there is one.

        Raises InvalidInputError.
        """
        sampled = self.sample is not None and self.sample < len(source.slots)
        if sampled and len({slot.weight for slot in source.slots}) > 1:
            detail = (
                "These periods differ in 'weight'. A sample that missed the heavy ones would be "
                "far off, and its standard error would not show it. Study them all, with no sample."
            )
            raise InvalidInputError([Fault("/sample", detail)])
        study = Study(self.tariffs, timezone, billed_in == self.currency, sampled)
        return study, *plan(source, study, self.sample, self.seed)


def read_study_request(members: Mapping[str, bytes]) -> StudyRequest:
    """Raises InvalidInputError."""
    loaded = load_whole(StudyRequestSchema(), read_json(join_members(members)))
    if not 1 <= len(loaded["tariffs"]) <= MAX_TARIFFS:
        detail = f"Give from 1 to {MAX_TARIFFS} tariffs, each under a name."
        raise InvalidInputError([Fault("/tariffs", detail)])
    faults, currencies, name_schema = Faults(), [], Strict.from_dict({"name": Id()})()
    for name, document in loaded["tariffs"].items():
        at = pointer("tariffs", name)
        for complaint in name_schema.validate({"name": name}).get("name", []):
            faults.add(at, f"This name will not do. {complaint}")
        if currency := faults.load(TariffSchema(), document, at).get("currency"):
            currencies.append(currency.code)
            if currency.code != currencies[0]:
                detail = f"Tariffs are compared in one currency, and the first has {currencies[0]}."
                faults.add(f"{at}/currency", detail)
    faults.raise_any()
    texts = {name: text.decode() for name, text in split_members(members["tariffs"]).items()}
    return StudyRequest(texts, currencies[0], loaded["sample"], loaded["seed"])
