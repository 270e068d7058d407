"""The one class of error, and the way from Python's own errors to it."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any


class Error(ValueError):
    """Bad input. A wrong operator is not an error: it gives a result that does not hold.

    Where Python has a class for the cause, such as TypeError, the error is of that class too.
    """

    __module__ = "sbpcert"

    #: The cause in a word: "input", "option", "file", "limit" or "unavailable".
    code = "input"


@cache
def _joint_class(other: Any) -> type[Error]:
    if issubclass(Error, other):
        return Error

    def reduce(error: Error) -> tuple[Any, ...]:
        return refusal, (str(error), error.code, other)

    members: dict[str, Any] = {
        "__init__": Exception.__init__,
        "__str__": Exception.__str__,
        "__reduce__": reduce,
    }
    return type("Error", (Error, other), {**members, "__module__": Error.__module__})


def refusal(message: str, code: str = "input", also: type = ValueError) -> Error:
    """An Error that `except also` catches too."""
    error = _joint_class(also)(message)
    error.code = code
    return error


def wrong_type(expected: str, value: object, also: type[Exception] = TypeError) -> Error:
    return refusal(f"expected {expected}, not {type(value).__name__}", also=also)


@contextmanager
def blaming(culprit: str) -> Iterator[None]:
    """Around the use of a caller's value: what goes wrong is an Error that names the culprit."""
    try:
        yield
    except Error as error:
        if "`" not in str(error):
            error.args = (f"{culprit}: {error}",)
        raise
    except (TypeError, ValueError, AttributeError, ArithmeticError, LookupError) as cause:
        raise refusal(f"{culprit}: {cause}", also=type(cause)) from cause


def switch(keyword: str, value: object) -> bool:
    """The truth of an argument, which an array does not have."""
    with blaming(f"`{keyword}`"):
        return bool(value)
