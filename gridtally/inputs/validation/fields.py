"""Marshmallow fields for single values. Each message says what would be right."""

import math
import re
from collections.abc import Iterable, Mapping
from contextlib import suppress
from datetime import UTC, datetime
from decimal import Decimal
from functools import cache
from numbers import Integral, Real
from typing import Any, TypeVar
from zoneinfo import ZoneInfo, available_timezones

import numpy as np
from marshmallow import ValidationError
from marshmallow.fields import Field

from gridtally.inputs.validation.size_limits import size_limits_apply
from gridtally.inputs.validation.wording import did_you_mean, shown
from gridtally.limits import describe, limits

MAX_NUMBER = 1e12
MAX_MONEY_DECIMALS = 18
MAX_TEXT_LENGTH = 256
FIRST_YEAR, LAST_YEAR = 1900, 2999

T = TypeVar("T")

_PATH_STEPS = frozenset((".", ".."))
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\ud800-\udfff]")
_DECIMAL = r"[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]{1,3})?"
_RFC_3339 = re.compile(
    r"\d{4}-\d\d-\d\d[Tt ]\d\d:\d\d(:\d\d(\.\d+)?)?(?P<offset>[Zz]|[+-]\d\d:\d\d)?"
)


class Scalar(Field[T]):
    """A field that also reads a bare value through `parse`, which big tables call by column."""

    default_error_messages = {
        "required": "This field is required.",
        "null": "Must not be null. Give a value, or leave the field out.",
    }

    def __init__(self, about: str, spec: Mapping[str, Any], **kwargs: Any) -> None:
        described = {"description": about} if about else {}
        super().__init__(metadata={**spec, **described}, **kwargs)

    def parse(self, value: Any) -> T:
        raise NotImplementedError

    def parse_all(self, values: list[Any]) -> list[T] | None:
        """A whole column at once, or None if some value needs a closer look by `parse`."""
        return None

    def _deserialize(self, value: Any, attr: Any, data: Any, **kwargs: Any) -> T:
        return self.parse(value)


class Text(Scalar[str]):
    """Free text. A whole number is taken as its digits."""

    def __init__(self, about: str = "", *, length: int = MAX_TEXT_LENGTH, **kwargs: Any) -> None:
        super().__init__(about, {"type": ["string", "integer"], "maxLength": length}, **kwargs)
        self.length = length

    def parse(self, value: Any) -> str:
        if not isinstance(value, str):
            if isinstance(value, bool) or not isinstance(value, Integral):
                raise ValidationError(f"Must be a string, not {shown(value)}.")
            value = str(value)
        if self._too_long(len(value)):
            raise ValidationError(f"Must have at most {self.length} characters.")
        if _UNPRINTABLE.search(value):
            raise ValidationError(f"Remove the control character from {shown(value)}.")
        return str(value)

    def _too_long(self, length: int) -> bool:
        return length > self.length


class Id(Text):
    def __init__(self, about: str = "", **kwargs: Any) -> None:
        super().__init__(about, length=limits().max_id_length, **kwargs)

    def parse(self, value: Any) -> str:
        if isinstance(value, str) and self._too_long(len(value)):
            raise ValidationError(f"Has too many characters. {describe('max_id_length')}")
        text = super().parse(value)
        # 'north' and 'north ' would get a bill each.
        if not text or text != text.strip():
            raise ValidationError(f"Must not be empty, or begin or end with a space: {text!r}.")
        if text in _PATH_STEPS:
            raise ValidationError(f"Must not be {text!r}, which no URL can hold. Rename it.")
        return text

    def parse_all(self, values: list[Any]) -> list[str] | None:
        if set(map(type, values)) != {str} or _UNPRINTABLE.search("".join(values)):
            return None
        sound = (
            all(values)
            and _PATH_STEPS.isdisjoint(values)
            and not self._too_long(max(map(len, values)))
        )
        return values if sound and list(map(str.strip, values)) == values else None

    def _too_long(self, length: int) -> bool:
        return length > self.length and size_limits_apply()


class IdOrObject(Scalar[Any]):
    """Something stored, by its id, or the thing itself, which is read later."""

    def __init__(self, about: str = "", **kwargs: Any) -> None:
        super().__init__(about, {"type": ["string", "object"]}, **kwargs)
        self._id = Id()

    def parse(self, value: Any) -> Any:
        return value if isinstance(value, Mapping) else self._id.parse(value)


class Ids(Scalar[list[str]]):
    """A list of ids, whose order matters."""

    def __init__(self, about: str = "", **kwargs: Any) -> None:
        self._id = Id()
        super().__init__(about, {"type": "array", "items": dict(self._id.metadata)}, **kwargs)

    def parse(self, value: Any) -> list[str]:
        if not isinstance(value, list | tuple):
            raise ValidationError(f"Must be a list of ids, not {shown(value)}.")
        return [self._id.parse(each) for each in value]


class Number(Scalar[float]):
    def __init__(
        self,
        about: str = "",
        *,
        minimum: float = -MAX_NUMBER,
        maximum: float = MAX_NUMBER,
        hint: str = "",
        **kwargs: Any,
    ) -> None:
        bounds = {"minimum": minimum, "maximum": maximum}
        spec = {name: bound for name, bound in bounds.items() if abs(bound) != MAX_NUMBER}
        super().__init__(about, {"type": "number", **spec}, **kwargs)
        self.minimum, self.maximum, self.hint = minimum, maximum, hint

    def parse(self, value: Any) -> float:
        if isinstance(value, bool) or not isinstance(value, float | int | Decimal | Real):
            cure = " Remove the quotes." if isinstance(value, str) else ""
            raise ValidationError(f"Must be a number, not {shown(value)}.{cure}")
        try:
            number = float(value)
        except OverflowError:
            number = math.inf
        if self.minimum <= number <= self.maximum:
            return number + 0.0  # no negative zero, which would change a hash
        if not math.isfinite(number):
            raise ValidationError(f"Must be a finite number, not {shown(value)}.")
        message = f"Must be from {self.minimum:g} to {self.maximum:g}, not {shown(value)}."
        raise ValidationError(f"{message} {self.hint}".strip())

    def parse_all(self, values: list[Any]) -> list[float] | None:
        if set(map(type, values)) <= {float, int, Decimal}:
            with suppress(OverflowError):
                numbers = np.array(list(map(float, values)))
                if ((self.minimum <= numbers) & (numbers <= self.maximum)).all():
                    return list((numbers + 0.0).tolist())
        return None


class Whole(Scalar[int]):
    def __init__(self, about: str = "", *, minimum: int, maximum: int, **kwargs: Any) -> None:
        spec = {"type": "integer", "minimum": minimum, "maximum": maximum}
        super().__init__(about, spec, **kwargs)
        self._number = Number(minimum=minimum, maximum=maximum)

    def parse(self, value: Any) -> int:
        number = self._number.parse(value)
        if not number.is_integer():
            raise ValidationError(f"Must be a whole number, not {shown(value)}.")
        return int(number)


class NumbersById(Scalar[dict[str, float]]):
    """An object that gives elements a number each. It is read in order of id."""

    def __init__(self, about: str = "", *, minimum: float, maximum: float, **kwargs: Any) -> None:
        self._id, self._number = Id(), Number(minimum=minimum, maximum=maximum)
        spec = {"type": "object", "additionalProperties": dict(self._number.metadata)}
        super().__init__(about, spec, **kwargs)

    def parse(self, value: Any) -> dict[str, float]:
        if not isinstance(value, Mapping):
            raise ValidationError(f"Must be an object with a number by id, not {shown(value)}.")
        ids, numbers = self._id.parse_all(list(value)), self._number.parse_all(list(value.values()))
        if ids is not None and numbers is not None:
            return dict(sorted(zip(ids, numbers, strict=True)))
        read, errors = {}, {}
        for key, number in value.items():
            try:
                if (name := self._id.parse(key)) in read:
                    raise ValidationError("This id is given twice. Keep one.")
                read[name] = self._number.parse(number)
            except ValidationError as error:
                errors[str(key)] = error.messages
        if errors:
            raise ValidationError(errors)
        return dict(sorted(read.items()))


class Flag(Scalar[bool]):
    def __init__(self, about: str = "", **kwargs: Any) -> None:
        super().__init__(about, {"type": "boolean"}, **kwargs)

    def parse(self, value: Any) -> bool:
        if not isinstance(value, bool):
            raise ValidationError(f"Must be true or false, not {shown(value)}.")
        return value


class Choice(Scalar[str]):
    def __init__(self, choices: Iterable[str], about: str = "", **kwargs: Any) -> None:
        self.choices = tuple(choices)
        super().__init__(about, {"type": "string", "enum": list(self.choices)}, **kwargs)
        if self.allow_none:
            self.metadata["enum"].append(None)

    def parse(self, value: Any) -> str:
        if isinstance(value, str) and value in self.choices:
            return value
        options = ", ".join(f"'{choice}'" for choice in self.choices)
        raise ValidationError(f"Must be one of {options}; not {shown(value)}.")


class Money(Scalar[Decimal | str]):
    """A decimal string or a number, or one of `words`."""

    def __init__(
        self, about: str = "", *, signed: bool = False, words: tuple[str, ...] = (), **kwargs: Any
    ) -> None:
        pattern = "^(" + "|".join((_DECIMAL, *words)) + ")$"
        super().__init__(about, {"type": ["string", "number"], "pattern": pattern}, **kwargs)
        self.signed, self.words = signed, words

    def parse(self, value: Any) -> Decimal | str:
        if isinstance(value, str) and value in self.words:
            return value
        if isinstance(value, bool) or not re.fullmatch(_DECIMAL, str(value)):
            words = "".join(f" or '{word}'" for word in self.words)
            raise ValidationError(
                f'Must be an amount such as "1234.50"{words}, not {shown(value)}.'
            )
        amount = Decimal(str(value))
        if amount < 0 and not self.signed:
            raise ValidationError(f"Must not be negative, but is {shown(value)}.")
        if amount.copy_abs() > MAX_NUMBER:
            raise ValidationError(f"Must be at most {MAX_NUMBER:g} in size, not {shown(value)}.")
        if len(decimal_text(amount).partition(".")[2]) > MAX_MONEY_DECIMALS:
            raise ValidationError(f"Must have at most {MAX_MONEY_DECIMALS} decimals.")
        return amount


class BranchMoney(Money):
    """Money that only ever multiplies a flow, and is held as a float like the flow."""

    _number = Number(minimum=0)

    def parse(self, value: Any) -> Any:
        return self._number.parse(super().parse(value) if isinstance(value, str) else value)


class Timestamp(Scalar[datetime]):
    def __init__(self, about: str = "", **kwargs: Any) -> None:
        super().__init__(about, {"type": "string", "format": "date-time"}, **kwargs)

    def parse(self, value: Any) -> datetime:
        text = value.isoformat() if isinstance(value, datetime) else value
        form = _RFC_3339.fullmatch(text) if isinstance(text, str) else None
        if form is None:
            raise ValidationError(
                f"Must be an RFC 3339 time such as '2026-03-02T13:00:00Z', not {shown(value)}."
            )
        if not form["offset"]:
            raise ValidationError(f"{text!r} has no offset. Add 'Z' for UTC, or one like '+01:00'.")
        try:
            moment = datetime.fromisoformat(text.upper())
        except ValueError as error:
            raise ValidationError(f"{shown(text)} is no real time: {error}.") from None
        if moment.microsecond or not FIRST_YEAR <= moment.year <= LAST_YEAR:
            raise ValidationError(
                f"Must be a whole second in the years {FIRST_YEAR} to {LAST_YEAR}."
            )
        return moment.astimezone(UTC)


class TimeZone(Scalar[ZoneInfo]):
    def __init__(self, about: str = "", **kwargs: Any) -> None:
        super().__init__(about, {"type": "string", "examples": ["Europe/Berlin"]}, **kwargs)

    def parse(self, value: Any) -> ZoneInfo:
        if not isinstance(value, str) or value not in _time_zones():
            hint = did_you_mean(str(value), _time_zones())
            raise ValidationError(f"Must be an IANA time zone, not {shown(value)}.{hint}")
        return ZoneInfo(value)


@cache
def _time_zones() -> set[str]:
    return available_timezones() - {"localtime"}


def decimal_text(amount: Decimal) -> str:
    """One spelling for each value: no exponent and no trailing zeros."""
    text = f"{amount:f}" if amount else "0"
    return text.rstrip("0").rstrip(".") if "." in text else text


def time_text(moment: datetime) -> str:
    return moment.astimezone(UTC).strftime("%Y-%m-%dT%H:%M:%SZ")
