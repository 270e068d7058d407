"""What a command returns: its JSON as a dict, the same as attributes, and its renderings."""

from __future__ import annotations

import copy
import ctypes
import json
import sys
from collections.abc import Iterable, Sequence
from typing import Any

from ._errors import Error, blaming, wrong_type
from ._library import Handle, Loaded, decode, encode, finish, library, parse, take_string
from ._notebook import result_html
from ._numbers import Printed, is_number
from ._signatures import public

# The keys whose strings are text, even where they look like a number.
_TEXT = {"operator", "name", "mesh", "matrix", "parameter", "nodes", "lambda", "rule", "source"}
_TEXT |= {"file", "detail", "note", "notes", "reason", "remarks", "cause", "hint", "reference"}


def _view(value: Any) -> Any:
    if isinstance(value, dict):
        return Record({key: _view(item) for key, item in value.items()})
    return [_view(item) for item in value] if isinstance(value, list) else value


def _with_fractions(value: Any) -> Any:
    if isinstance(value, list):
        return [_with_fractions(item) for item in value]
    return Printed.read(value) if isinstance(value, str) and is_number(value) else _view(value)


class Record(dict[str, Any]):
    """A JSON object. As a key, a real number is a string; as an attribute, it is a Fraction."""

    def __getattr__(self, key: str) -> Any:
        if key not in self:
            raise AttributeError(f"there is no `{key}` here, but: {', '.join(self)}")
        value = self[key]
        return value if key in _TEXT and isinstance(value, str) else _with_fractions(value)

    def __dir__(self) -> Iterable[str]:
        return [*super().__dir__(), *self]


# The rendering that was stopped may still be reading these.
_never_freed: list[Sequence[Handle]] = []


def _render(handles: Sequence[Handle], format: str) -> str:
    with blaming("`format`"):
        if not isinstance(format, str):
            raise wrong_type("the name of a format", format)
        name = encode(format)
    addresses = (ctypes.c_void_p * len(handles))(*(handle.address for handle in handles))
    try:
        return take_string(finish(library.sbp_task_render(addresses, len(handles), name)))
    except BaseException as cause:
        if not isinstance(cause, Error):
            _never_freed.append(handles)
        raise


def json_lines(handle: Handle) -> list[dict[str, Any]]:
    return [json.loads(line) for line in _render([handle], "json").split("\n") if line]


def _combine(schemes: list[dict[str, Any]]) -> dict[str, Any]:
    """Several SATs have the keys on which they agree, the worst verdict, and `schemes`."""
    first = schemes[0]
    if len(schemes) == 1:
        return first
    shared = {key: first[key] for key in first if all(s.get(key) == first[key] for s in schemes)}
    worst = min((s["verdict"] for s in schemes), key=("unstable", "undecided", "stable").index)
    return {**shared, "verdict": worst, "schemes": schemes}


class Result(Record):
    """The outcome of a command. It is true if its claim holds, and prints as the program's report.

    It is a dict of the command's JSON, in which real numbers are strings. Each key is also an
    attribute, at any depth, and there a real number is a Fraction:

    >>> import sbpcert
    >>> result = sbpcert.penalties("mn2004-2", nodes=8)
    >>> result["q"], result.q, result.sats["br2"].TD / 4
    ('5/2', Fraction('5/2'), Fraction(5, 4))

    Such a Fraction is exactly the number in the string. That number may itself be only a bound,
    as `q` is for many sizes at once, or an estimate, as `growth_rate` is.

    Attributes:
        holds: Whether the claim holds, exactly or to the rounding of the input.
        reason: Why it does not hold.
        remarks: What was inferred or changed on the way.
    """

    def __init__(self, command: str, handle: Handle) -> None:
        super().__init__(_combine(json_lines(handle)))
        verdict = library.sbp_verdict_name(library.sbp_result_verdict(handle.address))
        self._command = command
        self._handle: Handle | None = handle
        self._renderings: dict[str, str] = {}
        self._passes = decode(verdict) in ("certified", "approximate")
        self.reason: str = decode(library.sbp_result_reason(handle.address))
        self._own_remarks = decode(library.sbp_result_remarks(handle.address))
        self.remarks: str = self._own_remarks

    @property
    def _judgement(self) -> Result:
        """The result whose verdict stands for this one."""
        return self

    @property
    def holds(self) -> bool:
        """Whether the claim holds, exactly or to the rounding of the input."""
        return self._judgement._passes

    @public()
    def render(self, format: str) -> str:
        """The result as the program writes it.

        Args:
            format: One that the command's `--format` takes, such as "text", "json", "junit",
                "markdown" or "latex"; or "certificate", "coq" or "svg" for those files.
        """
        saved = self._renderings.get(format) if isinstance(format, str) else None
        return render([self], format) if saved is None else saved

    def _operator(self) -> Loaded:
        if self._handle is None and self.get("file"):
            return parse(self["file"].encode())
        address = self._handle and library.sbp_result_operator(self._handle.address)
        if self._handle is None or not address:
            raise Error(f"this result holds no operator\n{self.reason}".rstrip())
        return Loaded(address, self._handle)

    def _headline(self) -> str:
        subject = self.get("operator") or self.get("mesh") or self.get("name")
        return f"{self._command} of {subject}" if subject else self._command

    def __bool__(self) -> bool:
        # json.dump would write {} for a dict that is false, and so lose every refutation.
        return sys._getframe(1).f_globals.get("__name__") == "json.encoder" or self.holds

    def __str__(self) -> str:
        return self.remarks + (self.render("text") or self.reason)

    def __repr__(self) -> str:
        verdict = f": {self['verdict']}" if "verdict" in self else ""
        return f"<sbpcert.Result, {self._headline()}{verdict}>"

    def _repr_html_(self) -> str:
        return result_html(self, self._headline(), str(self))

    def __getstate__(self) -> dict[str, Any]:
        """A pickle cannot hold the library's result, so it keeps the two common renderings."""
        renderings = {format: self.render(format) for format in ("text", "json")}
        return {**vars(self), "_handle": None, "_renderings": renderings}

    def __copy__(self) -> Result:
        twin = type(self).__new__(type(self))
        twin.update(self)
        vars(twin).update(vars(self))
        return twin

    def __deepcopy__(self, memo: object) -> Result:
        twin = self.__copy__()
        twin.update(copy.deepcopy(dict(self)))
        return twin


def require_result(value: object) -> Result:
    if not isinstance(value, Result):
        raise wrong_type("a Result", value, AttributeError)
    return value


@public()
def render(results: Sequence[Result], format: str) -> str:
    """Several results of one command as one table, JUnit report or figure.

    Args:
        results: Such as the checks of several operators, whose dispersion "svg" draws in one plot.
        format: As for `Result.render`.
    """
    with blaming("`results`"):
        listed: Any = [results] if isinstance(results, Result) else results
        handles = [require_result(result)._handle for result in listed]
    kept = [handle for handle in handles if handle is not None]
    if len(kept) < len(handles):
        raise Error('a result from a pickle renders only on its own, as "text" or "json"')
    return _render(kept, format)
