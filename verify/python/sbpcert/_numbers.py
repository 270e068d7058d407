"""Numbers to and from the library's text. They pass through Decimal, because int() and str()
refuse more than 4300 digits."""

from __future__ import annotations

import re
from decimal import Decimal
from fractions import Fraction
from numbers import Rational
from typing import Any

_NUMBER = re.compile(r"-?[0-9]+(/[0-9]+|(\.[0-9]*)?([eE][-+]?[0-9]+)?)")


def is_number(text: str) -> bool:
    return _NUMBER.fullmatch(text) is not None


def read_fraction(text: str) -> Fraction:
    top, _, bottom = text.partition("/")
    return Fraction(Decimal(top)) / int(Decimal(bottom or 1))


def write_fraction(value: Rational) -> str:
    top, bottom = Decimal(int(value.numerator)), Decimal(int(value.denominator))
    return str(top) if bottom == 1 else f"{top}/{bottom}"


class Rounded(Fraction):
    """An entry that the library cut to some digits. As input it counts as rounded, like a float."""


class Printed(Fraction):
    """A Fraction that prints as the library printed it. Released programs took the attributes of a
    result for strings, so it also compares, joins and formats as that text, and has its methods."""

    _text = ""

    @staticmethod
    def read(text: str) -> Printed:
        number = Printed(read_fraction(text))
        number._text = text
        return number

    def __str__(self) -> str:
        return self._text or write_fraction(self)

    def __repr__(self) -> str:
        return f"Fraction('{self}')"

    def __eq__(self, other: object) -> bool:
        return str(self) == other if isinstance(other, str) else super().__eq__(other)

    def __hash__(self) -> int:
        return super().__hash__()

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):
            raise AttributeError(name)
        return getattr(str(self), name)

    def __contains__(self, part: str) -> bool:
        return part in str(self)

    def __add__(self, other: Any) -> Any:
        return str(self) + other if isinstance(other, str) else super().__add__(other)

    def __radd__(self, other: Any) -> Any:
        return other + str(self) if isinstance(other, str) else super().__radd__(other)

    def __format__(self, spec: str) -> str:
        return format(float(self) if spec.endswith(tuple("eEfFgG%")) else str(self), spec)

    def __reduce__(self) -> tuple[Any, ...]:
        return Printed.read, (str(self),)
