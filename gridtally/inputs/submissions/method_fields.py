"""The fields that name a method and its options, which come from the table of methods."""

from collections.abc import Mapping
from dataclasses import replace
from functools import cache
from typing import Any, TypeVar

from marshmallow import Schema, missing

from gridtally.billing.tariff import Rule
from gridtally.diagnostics import SettlementError
from gridtally.entry_points import installed_methods
from gridtally.inputs.validation.fields import (
    Choice,
    Flag,
    Id,
    IdOrObject,
    Number,
    NumbersById,
    Scalar,
    Whole,
)
from gridtally.inputs.validation.schema import Faults, Strict
from gridtally.methods.common.interface import DEFAULT_GENERATOR_SHARE, ChargeName, Method, Option

R = TypeVar("R", bound=Rule)


def option_field(option: Option) -> Scalar[Any]:
    default, about = option.default, option.summary
    if default is None:
        return _optional_field(option)
    if isinstance(default, str):
        return Choice(option.choices, about, load_default=default)
    if isinstance(default, bool):
        return Flag(about, load_default=default)
    if isinstance(default, int):
        bounds = {"minimum": int(option.minimum), "maximum": int(option.maximum)}
        return Whole(about, **bounds, load_default=default)
    return Number(about, minimum=option.minimum, maximum=option.maximum, load_default=default)


def _optional_field(option: Option) -> Scalar[Any]:
    if option.kind == "id":
        return Id(option.summary, load_default=None)
    if option.kind == "id_or_object":
        return IdOrObject(option.summary, load_default=None)
    number = Number if option.kind == "number" else NumbersById
    return number(option.summary, minimum=option.minimum, maximum=option.maximum, load_default=None)


@cache
def option_schema(method: Method, charge: ChargeName) -> Schema:
    applying = (option for option in method.options if charge in option.charges)
    return Strict.from_dict({option.name: option_field(option) for option in applying})()


class MethodName(Scalar[str]):
    """Its choices are looked up as it reads, since plug-ins are loaded after this module."""

    def __init__(self, charge: ChargeName | None = None, **kwargs: Any) -> None:
        super().__init__("GET /v1/methods describes each.", {"type": "string"}, **kwargs)
        self.charge = charge

    def parse(self, value: Any) -> str:
        names = method_names(self.charge)
        return (
            str(value) if isinstance(value, str) and value in names else Choice(names).parse(value)
        )


def method_names(charge: ChargeName | None = None) -> list[str]:
    return [name for name, it in installed_methods().items() if charge in (None, *it.charges)]


def require_still_valid(faults: Faults) -> None:
    """Of input that was accepted once, perhaps by a process with other plug-ins."""
    first = next(iter(faults), None)
    if first and {"method", "options"} & set(first.pointer.split("/")):
        raise SettlementError(
            "method_unavailable",
            "A method or an option that was accepted is not installed here. Install the same "
            f"plug-ins wherever Gridtally runs, and send this again. {first.pointer}: "
            f"{first.detail}",
        )
    faults.raise_any()


def with_method(
    rule: R, method: str, options: Mapping[str, Any], generator_share: float | None
) -> R:
    """The rule under this method, with its defaults. Options for other charges are left out."""
    installed = installed_methods()[method]
    if generator_share is None and rule.charge not in installed.own_split:
        generator_share = DEFAULT_GENERATOR_SHARE
    known = option_schema(installed, rule.charge).fields.items()
    filled = {name: field.deserialize(options.get(name, missing)) for name, field in known}
    return replace(rule, method=method, options=filled, generator_share=generator_share)
